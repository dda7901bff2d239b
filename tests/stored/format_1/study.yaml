format_version: 1
name: stored
title: A simulated study, as release 1.0 took it
rounds: {"2000": 2000.0, "2010": 2010-01-01}
tables:
  population: population.csv
  deaths: {file: deaths.csv, encoding: cp1252, separator: ";", columns: {deaths: Décès déclarés}}
  children:
    - {file: male.csv, sex: male, round: 2010}
    - {file: female.csv, sex: female, round: 2010}
  parents: {file: parents.csv, round: "2010", decimal: "."}
  births: {file: births.csv, round: "2010", thousands: false}
  sisters: {file: sisters.csv, round: "2010", region: All}
  published: published.csv
settings:
  family: north
  orphanhood: {mean_age: {mother: 27, father: 34}}
  death_distribution: {ages: [15, 55]}
  uncertainty: {replicates: 40, seed: 1}
