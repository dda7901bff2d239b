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
# Model-made translations.
translations:
  fr:
    title: Un pays simulé, avec la vérité à côté de chaque estimation
    source: simulées par mortflow.simulate ; aucun lieu ni personne réels
    notes: >-
      Toutes ces données sont simulées. Il y a deux recensements et une enquête auprès de 4 000
      femmes. Les ménages déclarent 75 % de leurs décès, le premier recensement omet 4 % des
      personnes, et un adulte sur cinq arrondit son âge. Les lignes noires des graphiques sont les
      vraies valeurs.
  es:
    title: Un país simulado, con la verdad junto a cada estimación
    source: simulados por mortflow.simulate; ningún lugar ni persona real
    notes: >-
      Todos estos datos son simulados. Hay dos censos y una encuesta a 4.000 mujeres. Los hogares
      declaran el 75 % de sus defunciones, el primer censo omite al 4 % de las personas y uno de
      cada cinco adultos redondea su edad. Las líneas negras de los gráficos son los valores
      verdaderos.
  pt:
    title: Um país simulado, com a verdade ao lado de cada estimativa
    source: simulados por mortflow.simulate; nenhum lugar ou pessoa real
    notes: >-
      Todos estes dados são simulados. Há dois censos e uma pesquisa com 4.000 mulheres. Os domicílios
      declaram 75% dos seus óbitos, o primeiro censo omite 4% das pessoas e um em cada cinco adultos
      arredonda a idade. As linhas pretas dos gráficos são os valores verdadeiros.
