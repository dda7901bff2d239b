reads: [indices, rates, life_table]
writes: [points]
across_rounds: true
shared_settings: [family, standard]
findings: [implausible, extrapolated, closed_early, ages_divided, outside_model_range,
  missing_input, assumed_value, partial_interval, ages_regrouped]

tables:
  rates:
    method: life_table
    about: Deaths a person-year, by sex and age.
    labels: [sex, age]
    forms: [[rate]]
  life_table:
    method: life_table
    about: A life table from elsewhere, as qx or lx. With ex, its open group is used too.
    labels: [sex, age]
    forms: [[qx], [lx]]
    optional_numbers: [ex]
  indices:
    method: life_table
    about: 1q0, 5q0, e0 or 45q15 known from elsewhere. Delete the rows that you do not have.
    labels: [sex, indicator]
    forms: [[value]]

settings:
  life_table.adult_from:
    default: null
    default_means: '`timaeus`, else `siblings`'
    meaning: 'or `brass`: the adult ratios of the logit and log-quadratic tables'
    accepts: {enum: [timaeus, brass, siblings, null]}
  life_table.respondents:
    default: null
    default_means: '`both`, else those given'
    meaning: or `male` or `female`
    accepts: {enum: [male, female, both, null]}
  life_table.adult_ages:
    default: [15, 45]
    meaning: 'their groups: two ages are a range, more are a list'
    range: true
    accepts:
      description: a list of age groups, as in [15, 45]
      type: array
      minItems: 1
      items: {enum: [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55]}

methods:
  life_table:
    place: 160
    needs: [children, parents, siblings, indices, rates, life_table]
    variants: the kind of table
    by_age: [observed_lx]
    summary: [e0, e5, e15, e60, 1q0, 5q0, 25q15, 20q40, 45q15, 20q60, alpha, beta, level, k]
    title: Life tables
    about: >-
      Logit tables join child and adult survival. Model, matched and log-quadratic tables fill in
      the ages from a model. The others come from death rates, as given, observed or corrected.
    assumes: >-
      A table from child mortality alone takes its adult mortality from the model. An observed table
      takes the reported deaths as complete.
    source: >-
      United Nations (1983, Manual X); Coale, Demeny and Vaughan (1983); United Nations (1982);
      Wilmoth and others (2012).

indicators:
  20q40: [20q40, 4]
  20q60: [20q60, 4]
  25q15: [25q15, 4]
  e5: [e5, 1]
  e60: [e60, 1]
