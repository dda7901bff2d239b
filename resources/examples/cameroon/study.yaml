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
