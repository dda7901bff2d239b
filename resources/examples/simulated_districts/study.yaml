name: simulated_districts
title: 36 simulated districts in four provinces
source: Simulated by mortflow.simulate. No real place is described.
notes: >-
  One census, with last year's deaths in every household, of which a fifth go unreported, and
  children ever born from a sample of women.
rounds:
  "2020": 2020.0
areas: areas.csv
boundaries: {file: districts.geojson, key: code}
tables:
  children: children.csv
  population: population.csv
  deaths: deaths.csv
settings:
  uncertainty: {replicates: 200}
