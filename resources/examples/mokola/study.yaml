name: mokola
title: Child and adult mortality in Mokola, Ibadan, 2006
source: Ogunbiyi (2008), MPH dissertation, University of Ibadan
notes: >-
  The dissertation reports that 33 in 1,000 women die between 15 and 60. Its own life table gives
  143, and this run agrees with the table.
rounds:
  "2006": 2007.0
tables:
  population: population.csv
  children: children.csv
  parents: parents.csv
  differentials: differentials.csv
  published: published.csv
settings:
  family: west
  standard: african
  orphanhood: {mean_age: {mother: 26}}
  life_table: {adult_from: brass, respondents: female}
