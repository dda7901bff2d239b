theme: children
needs: [children]
reads: [children]
takes: [parities.links, fertility.links]
writes: [links, points]
shared_settings: [family, standard]
findings: [partial_interval, not_monotonic, sex_ratio_at_birth, few_deaths, negative_multiplier, outside_model_range,
  missing_input, no_deaths, empty_category, unreliable_date, assumed_value, groups_pooled]

tables:
  children:
    method: child_mortality
    about: Children ever born and dead, by the child's sex and the mother's age. Count all women, or
      else give means per woman.
    of_children: true
    labels: [sex, age]
    forms: [[women, ever_born, dead], [women, ever_born, surviving],
      [women, ever_born, proportion_dead], [ever_born, dead], [ever_born, surviving],
      [ever_born, proportion_dead]]
    ages: [15, 45]
    stored: [women, ever_born, dead, uncounted]

settings:
  child_mortality.mean_age:
    default: null
    default_means: from `births`, else 27
    meaning: the mothers' mean age at a birth, for the UN families
    by_sex: true
    accepts: {description: an age from 15 to 60, type: number, minimum: 15, maximum: 60}
  child_mortality.compare_families:
    default: []
    default_means: none
    meaning: a list of families, or `all`, to work out in full
    accepts:
      description: all, none or a list of families
      type: [string, array, 'null']
      pattern: ^(all|none)$
      items:
        enum: [north, south, east, west, latin_american, chilean, south_asian, far_eastern, general]
  child_mortality.country:
    default: null
    default_means: none
    meaning: an ISO three-letter code, for the country's effect in the `rajaratnam` variant
    accepts: {description: a code such as BGD, type: [string, 'null']}
  mortality_level.ages:
    default: [20, 25, 30]
    meaning: the list of mothers' groups averaged
    accepts:
      description: a list of age groups, as in [20, 25, 30]
      type: array
      minItems: 1
      items: {enum: [15, 20, 25, 30, 35, 40, 45]}

methods:
  child_mortality:
    place: 10
    variants: the family, or `rajaratnam`
    by_age: [parity, proportion_dead, k, q, level, 1q0, 5q0]
    title: Child mortality from children ever born
    about: >-
      The proportion dead among the children of mothers of each age group is converted into the
      probability of dying by an exact age. Older mothers' children were born longer ago, so their
      estimates refer to earlier dates.
    assumes: >-
      Fertility has been steady, mortality has changed evenly and follows the model family, and a
      child's risk does not depend on the mother's age or survival. Mothers under 25 usually
      overstate mortality.
    source: >-
      Brass's method with Trussell's equations (United Nations 1983, Manual X), or Palloni and
      Heligman's (1985) for the United Nations families; and with no family, Rajaratnam and others
      (2010).
    age: Mother's age
    input: children
    columns: [women, ever_born, dead, parity, proportion_dead, k, x, q, level, 1q0, 5q0]
    main: [q]
  child_graduation:
    place: 20
    variants: the standard
    summary: [alpha, 1q0, 2q0, 5q0]
    title: Graduated child mortality
    about: The estimates for ages 2, 3 and 5 are averaged on the logit scale against a standard.
    assumes: The standard has the right age pattern in childhood.
    source: Brass's logit system (United Nations 1983, Manual X).
  mortality_level:
    place: 30
    variants: the family
    summary: [level, 1q0, 5q0]
    title: Mortality level
    about: The mean model level of the most reliable groups of mothers.
    assumes: The model family fits.
    source: Coale, Demeny and Vaughan (1983); United Nations (1982).
  family_spread:
    place: 50
    variants: each family
    summary: [5q0]
    title: Spread across model families
    about: >-
      The same reports, read through each of the nine families. The spread is an error that the
      intervals do not include.
    assumes: One of the families resembles this population.
    source: Coale, Demeny and Vaughan (1983); United Nations (1982).

indicators:
  2q0: [2q0, 4]
  q: [q(x), 4]
  x: [x, 0]
