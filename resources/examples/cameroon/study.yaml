name: cameroon
title: Adult mortality in Cameroon, 1976-1987
source: Bangha, Estimating Adult Mortality in Cameroon from Census Data on Household Deaths (adjusted rates, Table 3)
notes: >-
  These life tables are built from the paper's death rates, which it had already corrected by
  growth balance. The paper prints no census counts, so the correction itself is shown in the
  simulated_country example.
rounds:
  "1976": 1976.3
  "1976-87": 1981.8
  "1987": 1987.3
tables:
  rates: rates.csv
  published: published.csv
# Model-made translations.
translations:
  fr:
    title: La mortalité adulte au Cameroun, 1976-1987
    notes: >-
      Ces tables sont construites à partir des taux de l'article, déjà corrigés par la balance de
      l'accroissement. L'article ne publie pas les effectifs recensés : la correction elle-même est
      montrée dans l'exemple du pays simulé.
  es:
    title: La mortalidad adulta en Camerún, 1976-1987
    notes: >-
      Estas tablas se construyen con las tasas del artículo, ya corregidas por el balance del
      crecimiento. El artículo no publica los recuentos censales, por lo que la corrección se
      muestra en el ejemplo del país simulado.
  pt:
    title: A mortalidade adulta nos Camarões, 1976-1987
    notes: >-
      Estas tábuas são construídas com as taxas do artigo, já corrigidas pelo balanço do
      crescimento. O artigo não publica as contagens dos censos, pelo que a correção é mostrada no
      exemplo do país simulado.
