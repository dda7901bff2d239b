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
# Model-made translations.
translations:
  fr:
    title: La mortalité maternelle rurale et urbaine au Nigéria, 2008
    source: Adebowale, Fagbamigbe et Bamgboye (2010) ; EDS 2008
    notes: >-
      La méthode des sœurs compte les décès liés à la grossesse, quelle qu'en soit la cause, et
      décrit une période située environ douze ans avant l'enquête.
  es:
    title: La mortalidad materna rural y urbana en Nigeria, 2008
    source: Adebowale, Fagbamigbe y Bamgboye (2010); DHS 2008
    notes: >-
      El método de las hermanas cuenta las muertes relacionadas con el embarazo, sea cual sea su
      causa, y describe unos doce años antes de la encuesta.
  pt:
    title: A mortalidade materna rural e urbana na Nigéria, 2008
    source: Adebowale, Fagbamigbe e Bamgboye (2010); DHS 2008
    notes: >-
      O método das irmãs conta as mortes relacionadas à gravidez, qualquer que seja a causa, e
      descreve cerca de doze anos antes da pesquisa.
