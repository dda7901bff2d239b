theme: life_tables
needs: [children or parents or siblings or indices or rates or life_table]
reads: [indices, rates, life_table]
takes: [child_mortality.links, adult_mortality.links, child_trend.links]
writes: [points, life_tables_single]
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
    about: >-
      1q0, 5q0, 45q15, e0, 35q15 or neonatal mortality known from elsewhere, with 95% limits if
      you have them. Delete the rows that you do not have.
    labels: [sex, indicator]
    forms: [[value]]
    optional_numbers: [lower_limit, upper_limit]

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
  life_table.extend_to:
    default: null
    default_means: none
    meaning: the open age, from 100 to 130, to which tables from death rates are extended
    accepts: {enum: [100, 105, 110, 115, 120, 125, 130, null]}
  life_table.single_years:
    default: false
    meaning: '`true` also gives every life table by single years of age'
    accepts: {description: true or false, type: boolean}

methods:
  life_table:
    place: 160
    needs: [children or rates or life_table or indices or deaths or population twice]
    # Reports on adults alone give no table, and deaths give the observed one.
    variants: the kind of table
    by_age: [observed_lx, mx]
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
  single_year_table:
    place: 170
    needs: [life_table.single_years]
    variants: the life table's
    by_age: [lx, qx, ex]
    title: Life tables by single years
    about: >-
      A smooth, falling curve is passed through each life table's survivors. The full tables are in
      life_tables_single.csv.
    assumes: Mortality changes smoothly within each age group. The curve adds no information.
    source: The monotone spline of Hyman (1983).
    age: Age
    width: 1
    columns: [lx, qx, ex]
    main: [ex]
    chart:
      name: single-year-tables
      indicator: qx
      label: q(x) per 1,000
      scale: 1000
      style: line
      log: true
      without_open_group: true
      caption: >-
        The probability of dying within a year at each age, on a log scale.

indicators:
  observed_lx: [Observed l(x), 5]
  lx: [l(x), 5]
  mx: [m(x), 5]
  qx: [q(x), 5]
  20q40: [20q40, 4]
  20q60: [20q60, 4]
  25q15: [25q15, 4]
  e5: [e5, 1]
  e60: [e60, 1]
