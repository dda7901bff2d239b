name: simulated_country
title: A simulated country, with the truth beside every estimate
source: simulated by mortflow.simulate; no real place or person
notes: >-
  All of these data are simulated. There are two censuses and a survey of 4,000 women. Households
  report 75% of their deaths, the first census misses 4% of people, and a fifth of adults round
  their age. The black lines on the charts are the true values.
rounds:
  "2000": 2000.0
  "2010": 2010.0
tables:
  population: population.csv
  deaths: deaths.csv
  children: children.csv
  births: births.csv
  parents: parents.csv
  siblings: siblings.csv
  sisters: sisters.csv
  differentials: differentials.csv
  reference: truth.csv
surveys:
  - {file: women.zip, format: dhs, round: "2006"}
settings:
  differentials: {covariates: {v106: secondary, v025: urban}}
