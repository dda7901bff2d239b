theme: best_estimate
needs: [points]
reads: [rounds, pooled, population, deaths, hiv]
takes: [points, household_maternal.estimates]
writes: [trends, evidence, comparisons, projections, life_tables_single]
shared_settings: [family, model_tables, standard,
  death_distribution.deaths_are, household_maternal.completeness]
batch_size: 600
shared_methods: [life_table, single_year_table]
findings: [conflicting_evidence, unmatched_setting, unused_evidence, missing_input, assumed_value,
  carried, modelled, repeated_inquiry, unusual_level, completeness_estimated, unlikely_rates, projected]

settings:
  best_estimate.corrections:
    default: true
    meaning: '`false` keeps each method''s errors, and removes no bias'
    accepts: {description: true or false, type: boolean}
  best_estimate.exclude:
    default: []
    default_means: none
    meaning: 'answers to leave out, as `[{method: orphanhood, round: 2006, age: [5, 10]}, {table: deaths, region: Zomba}]`'
    accepts:
      description: 'a list such as [{method: orphanhood, age: 5}]'
      type: array
      items:
        description: some of table, method, variant, region, round, sex and age
        type: object
        minProperties: 1
        additionalProperties: false
        properties:
          table: {$ref: '#/$defs/texts'}
          region: {$ref: '#/$defs/texts'}
          method: {$ref: '#/$defs/texts'}
          variant: {$ref: '#/$defs/texts'}
          round: {$ref: '#/$defs/texts'}
          sex: {enum: [male, female, both]}
          age:
            description: an age group's first year, or a list of them
            type: [integer, array]
            items: {description: a whole number, type: integer}
  best_estimate.errors:
    default: null
    default_means: built in
    meaning: a file in place of the [table of errors](best-estimate.md#the-errors)
    accepts: {description: a file name, type: [string, 'null']}
  best_estimate.deaths_are_complete:
    default: null
    default_means: not known
    meaning: whether the `deaths` table misses none
    accepts: {description: true or false, type: [boolean, 'null']}
  best_estimate.deaths_from:
    default: null
    default_means: either, as the data make likely
    meaning: '`register` or `household`: who reported the deaths'
    accepts: {enum: [register, household, null]}
  best_estimate.crises:
    default: []
    default_means: none
    meaning: 'years of excess mortality, as `[1994, [2020, 2021]]`'
    accepts:
      description: 'a list of years, or of first and last years, as in [1994, [2020, 2021]]'
      type: array
      items:
        description: a year, or a first and a last year
        type: [integer, array]
        minimum: 1800
        maximum: 2100
        minItems: 2
        maxItems: 2
        items: {description: a year such as 1994, type: integer, minimum: 1800, maximum: 2100}
  best_estimate.project_to:
    default: null
    default_means: none
    meaning: a later year to carry the estimate to
    accepts: {description: a year such as 2030, type: [integer, 'null'], minimum: 1800, maximum: 2100}

methods:
  best_estimate:
    place: 1
    variants: for `reported_mx`, that of its source
    by_age: [deaths, reported_mx]
    summary: [1q0, 5q0, 45q15, e0, neonatal, 4q1, 10q5, 10q15, 35q15, 20q60, e15, e60, e65, deaths,
      crude_death_rate, standardised_rate, share_reported, completeness, prmr]
    title: Best estimate
    about: >-
      The estimates of all the methods are combined into smooth curves over time, for under-five and
      for adult mortality. Each estimate is first corrected for the usual bias of its method. It is
      then weighted by all its errors, of which sampling error is usually the smallest.
    assumes: >-
      These data have the same kinds of error as similar data elsewhere. The size of most errors was
      measured by comparing real censuses, surveys and registers with the United Nations' estimates.
    source: After Alkema and New (2014), with a prior from the United Nations' series for countries.
  uncorrected_estimate:
    place: 2
    summary: [1q0, 5q0, 45q15, e0]
    title: The same without corrections
    about: What the best estimate would be with the same errors and no bias removed.
    assumes: No method is biased, which real data seldom bear out.
    source: As the best estimate.

finding_kinds:
  conflicting_evidence:
    severity: warning
    title: Some evidence conflicts with the rest
    when: >-
      a point, or one method's points in a round, lies far from what the other points say, and is
      down-weighted
  repeated_inquiry:
    severity: warning
    title: Two rounds hold the same answers
    when: two rounds of nearly the same date give the same points, so only one is counted
  unusual_level:
    severity: warning
    title: Reported mortality is unusually low
    when: a round's points are lower than the true level of nearly all places with such data
  unlikely_rates:
    severity: warning
    title: Reported deaths are unlikely at some ages
    when: >-
      beyond chance, a group's deaths are under a fifth of what the other ages imply, or its rate is
      off the best life table's by a factor of two
  completeness_estimated:
    severity: info
    title: How complete the deaths are taken to be
    when: there are reported deaths, and the study does not say that they are complete
  unmatched_setting:
    severity: warning
    title: A setting names nothing in the data
    when: an entry of `best_estimate.exclude` fits none of a region's points
  unused_evidence:
    severity: warning
    title: A method is left out of the best estimate
    when: the table of errors has no row for a method that offers points
  carried:
    severity: info
    title: A best estimate is carried beyond the data
    when: its date is over a year outside those of its points
  projected:
    severity: info
    title: A best estimate is a projection
    when: 'a flag only: its date is that of `best_estimate.project_to`, after the latest round'
  modelled:
    severity: info
    title: A best estimate comes from a model
    when: no point measures that sex and age

indicators:
  10q5: [10q5, 4]
  10q15: [10q15, 4]
  e65: [e65, 1]
  crude_death_rate: [Crude death rate, 5]
  standardised_rate: [Standardised death rate, 5]
  share_reported: [Share of deaths reported, 3]
  reported_mx: [Reported death rate, 5]
