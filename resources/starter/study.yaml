# The results go to results/<name>/, and the name is this folder's unless you give one.
# name: my_study
title: A study to start from (its figures are simulated)

# Each census or survey, with its reference date.
rounds:
  "2020": 2020-07-01

# Replace the simulated figures in these files with your own, or fill in sheets of template.xlsx
# and name those. Every method whose tables are here will run.
tables:
  children: children.csv
  parents: parents.csv
  # population: {file: template.xlsx, sheet: population}
  # deaths: {file: template.xlsx, sheet: deaths}
  # births: {file: template.xlsx, sheet: births}
  # siblings: {file: template.xlsx, sheet: siblings}
  # sisters: {file: template.xlsx, sheet: sisters}

# surveys:
#   - {file: NGIR7BFL.DTA, format: dhs, round: "2018", by: [v024, v025]}

settings:
  family: west
  # child_mortality: {compare_families: all}
  # orphanhood: {mean_age: {mother: 27, father: 34}}
