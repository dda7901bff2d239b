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
# Model-made translations.
translations:
  fr:
    title: 36 districts simulés dans quatre provinces
    source: Simulées par mortflow.simulate. Aucun lieu réel n'est décrit.
    notes: >-
      Un recensement, avec les décès de l'année écoulée dans chaque ménage, dont un cinquième n'est
      pas déclaré, et les enfants nés vivants d'un échantillon de femmes.
  es:
    title: 36 distritos simulados en cuatro provincias
    source: Simulados por mortflow.simulate. No se describe ningún lugar real.
    notes: >-
      Un censo, con las defunciones del último año en cada hogar, de las que una quinta parte no se
      declara, y los hijos nacidos vivos de una muestra de mujeres.
  pt:
    title: 36 distritos simulados em quatro províncias
    source: Simulados por mortflow.simulate. Não se descreve nenhum lugar real.
    notes: >-
      Um censo, com os óbitos do último ano em cada domicílio, dos quais um quinto não é declarado, e
      os filhos nascidos vivos de uma amostra de mulheres.
