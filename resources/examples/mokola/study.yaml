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
# Model-made translations.
translations:
  fr:
    title: La mortalité des enfants et des adultes à Mokola, Ibadan, 2006
    source: Ogunbiyi (2008), mémoire de santé publique, Université d'Ibadan
    notes: >-
      Selon le mémoire, 33 femmes sur 1 000 meurent entre 15 et 60 ans. Sa propre table de mortalité
      en donne 143, et ce calcul concorde avec la table.
  es:
    title: La mortalidad en la niñez y adulta en Mokola, Ibadán, 2006
    source: Ogunbiyi (2008), tesis de salud pública, Universidad de Ibadán
    notes: >-
      Según la tesis, 33 de cada 1.000 mujeres mueren entre los 15 y los 60 años. Su propia tabla de
      vida da 143, y este cálculo concuerda con la tabla.
  pt:
    title: A mortalidade de crianças e adultos em Mokola, Ibadan, 2006
    source: Ogunbiyi (2008), dissertação de saúde pública, Universidade de Ibadan
    notes: >-
      Segundo a dissertação, 33 em cada 1.000 mulheres morrem entre os 15 e os 60 anos. A sua
      própria tábua de vida dá 143, e este cálculo concorda com a tábua.
