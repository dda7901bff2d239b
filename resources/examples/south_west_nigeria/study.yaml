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
# Model-made translations.
translations:
  fr:
    title: Structure par âge ajustée et mortalité dans le Sud-Ouest du Nigéria
    source: >-
      Olaniyan (2021), mémoire de santé publique, Université d'Ibadan ; EDS 2003-2018 et recensement
      de 2006
    notes: >-
      Les tables appariées pour 2020 sont celles du mémoire, construites sur son propre 5q0 projeté,
      et les femmes y meurent plus jeunes que les hommes. Les tables types sont la projection faite
      ici, où les femmes vivent plus longtemps. Le résultat du mémoire repose sur un seul groupe : 7
      filles décédées sur 34 chez les mères de 15-19 ans en 2013.
  es:
    title: Distribución por edad ajustada y mortalidad en el suroeste de Nigeria
    source: >-
      Olaniyan (2021), tesis de salud pública, Universidad de Ibadán; DHS 2003-2018 y censo de 2006
    notes: >-
      Las tablas emparejadas de 2020 son las de la tesis, construidas con su propio 5q0 proyectado,
      y en ellas las mujeres mueren antes que los hombres. Las tablas modelo son la proyección hecha
      aquí, en la que las mujeres viven más. El resultado de la tesis descansa en un solo grupo: 7
      de 34 hijas fallecidas entre las madres de 15-19 años en 2013.
  pt:
    title: Distribuição etária ajustada e mortalidade no sudoeste da Nigéria
    source: >-
      Olaniyan (2021), dissertação de saúde pública, Universidade de Ibadan; DHS 2003-2018 e censo
      de 2006
    notes: >-
      As tábuas emparelhadas de 2020 são as da dissertação, construídas com o seu próprio 5q0
      projetado, e nelas as mulheres morrem mais cedo do que os homens. As tábuas-modelo são a
      projeção feita aqui, em que as mulheres vivem mais. O resultado da dissertação baseia-se num só
      grupo: 7 de 34 filhas falecidas entre as mães de 15-19 anos em 2013.
