theme: children
needs: [birth_history or fertility_history or sibling_history]
reads: [birth_history, fertility_history, sibling_history, ages_at_death]
writes: [points]
shared_settings: [family, standard]
findings: [few_deaths, heaping_at_12_months]

tables:
  birth_history:
    stored: [at_risk, deaths]
  ages_at_death:
    stored: [deaths]
  fertility_history:
    stored: [woman_years, births, women]
  sibling_history:
    stored: [person_years, deaths, pregnancy_related]

methods:
  birth_history:
    place: 60
    needs: [birth_history or fertility_history]
    variants: 'the years before: `0-4`, `5-9`, `10-14`; `0-2` for fertility; `0-14` for heaping'
    by_age: [asfr]
    summary: [neonatal, postneonatal, 1q0, 4q1, 5q0, tfr, heaping_at_12_months]
    title: Birth histories
    about: Mortality and fertility counted directly from the dates of each birth and death.
    assumes: >-
      Mothers recall every birth and its dates. Children of mothers who died, or are now over 49,
      are missing.
    source: The synthetic cohort of The DHS Program's Guide to DHS Statistics.
    age: Woman's age
    columns: [asfr]
    main: [asfr]
  sibling_history:
    place: 90
    needs: [sibling_history]
    variants: '`0-6`'
    by_age: [rate]
    summary: [35q15, prmr]
    title: Sibling histories
    about: >-
      Adult and pregnancy-related mortality counted directly from the dates of siblings' births and
      deaths.
    assumes: >-
      Siblings and their dates are recalled in full. Families with no survivor go unreported.
    source: The DHS Program's Guide to DHS Statistics.
    age: Sibling's age
    columns: [rate]
    main: [rate]
    chart:
      name: sibling-rates
      indicator: rate
      label: Deaths per 1,000 a year
      scale: 1000
      from_zero: true
      caption: Siblings' death rates in the seven years before the survey.

indicators:
  postneonatal: [Postneonatal, 4]
  4q1: [4q1, 4]
  heaping_at_12_months: [Heaping at 12 months, 2]
  prmr: ['Pregnancy-related deaths per 100,000 births', 0]
  rate: [Death rate, 5]
