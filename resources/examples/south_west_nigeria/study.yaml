name: south_west_nigeria
title: Adjusted age distribution and mortality in South-West Nigeria
source: Olaniyan (2021), MPH dissertation, University of Ibadan; NDHS 2003-2018 and the 2006 census
notes: >-
  The matched life tables for 2020 are the dissertation's, built from its own projected 5q0, and
  in them women die younger than men. The model tables are this workflow's projection, in which
  women live longer. The dissertation's finding rests on one group: 7 of 34 daughters dead among
  mothers aged 15-19 in 2013.
rounds:
  "2003": 2003.5
  "2006": 2006-03-21
  "2008": 2008.7
  "2013": 2013.3
  "2018": 2018.8
  "2020": 2020.5
tables:
  population: population.csv
  children: children.csv
  indices: indices.csv
  published: published.csv
settings:
  family: west
  child_trend: {project_to: ["2006", "2020"]}
regions:
  South-West:
    age_adjustment: {level: {male: 17.3, female: 16.6}, growth_rate: {male: 0.0314, female: 0.0301}}
  Nigeria:
    age_adjustment: {level: 12.75, growth_rate: {male: 0.0314, female: 0.0294}}
