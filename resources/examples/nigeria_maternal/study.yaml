name: nigeria_maternal
title: Rural and urban maternal mortality in Nigeria, 2008
source: Adebowale, Fagbamigbe and Bamgboye (2010); NDHS 2008
notes: >-
  The sisterhood method counts pregnancy-related deaths, whatever their cause, and describes the
  time about twelve years before the survey.
rounds:
  "2008": 2008.7
tables:
  births: births.csv
  sisters: sisters.csv
  published: published.csv
