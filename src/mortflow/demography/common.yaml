# What belongs to no one stage, in the form of a stage's declaration (see engine/declarations.py).

tables:
  published:
    about: Printed figures to check, labelled as in estimates.csv.
    labels: [method, variant, sex, group, age, indicator, source]
    forms: [[value]]
  reference:
    about: Dated figures from elsewhere, to draw beside the estimates. They feed nothing.
    labels: [sex, indicator, source]
    forms: [[value]]
  censuses:
    stored: []
  rounds:
    stored: []
  areas:
    stored: []
  pooled:
    stored: []

settings:
  family:
    default: west
    meaning: >-
      `north`, `south`, `east`, `west`, `latin_american`, `chilean`, `south_asian`, `far_eastern` or
      `general`
    accepts:
      enum: [north, south, east, west, latin_american, chilean, south_asian, far_eastern, general]
  model_tables:
    default: original
    meaning: '`extended` takes levels 22 to 33 from the United Nations'' tables for low mortality'
    accepts: {enum: [original, extended]}
  standard:
    default: null
    default_means: the family at e0 60
    meaning: 'the logit standard: `african`, `general`, `aids`, or a file with `age` and `lx`'
    accepts: {description: 'african, general, aids or a file name', type: [string, 'null']}
  on_error:
    default: stop
    meaning: '`skip` leaves bad rows out, each with a `bad_row` finding'
    study_wide: true
    accepts: {enum: [stop, skip]}
  headlines:
    default: best
    meaning: '`classical` puts first one method''s own estimate of each measure, at its own date'
    study_wide: true
    accepts: {enum: [best, classical]}
  outputs:
    default: full
    meaning: '`summary` leaves the working rows by age out of the estimates'
    study_wide: true
    accepts: {enum: [full, summary]}
  uncertainty.replicates:
    default: auto
    meaning: 0 for no intervals, or 40 to 20,000. `auto` is 1,000, and fewer in a large study
    study_wide: true
    accepts:
      description: auto, 0 for no intervals, or a whole number from 40 to 20,000
      type: [integer, string]
      anyOf: [{enum: [auto, 0]}, {type: integer, minimum: 40, maximum: 20000}]
  uncertainty.seed:
    default: 0
    meaning: another seed gives other replicates
    study_wide: true
    accepts: {description: a whole number, type: integer}
  uncertainty.design_effect:
    default: 1
    meaning: what a table's counts are divided by before they are redrawn
    by_sex: true
    accepts:
      description: a number from 0.1 to 100,000
      type: number
      minimum: 0.1
      maximum: 100000

finding_kinds:
  impossible_input:
    severity: error
    touches: data
    title: No population could give these figures
    when: a series [could not be true](tables.md#impossible-figures), and was left out
    explains: true
  sample_figures:
    severity: error
    touches: data
    title: A table still holds the starter's simulated figures
    when: >-
      a table still holds the figures that `mortflow init` wrote. Beside real data they are left out
  published_differs:
    severity: error
    touches: nothing
    title: A published figure differs from the recomputed one
    when: a `published` figure is off by more than both half its last digit and 1%
  bad_row:
    severity: error
    touches: data
    title: Faulty rows were left out
    when: '`on_error: skip` passed over a faulty row'
  doubtful_reading:
    severity: warning
    touches: data
    title: A file may not mean what it was taken to
    when: a caption, a hidden row or a guessed code page may change the results
  incomplete_records:
    severity: warning
    touches: data
    title: A file of records has gaps or faults
    when: a record file has [gaps or faults](surveys.md#altered-files)
  unlikely_table:
    severity: warning
    title: A life table is hard to believe
    when: >-
      a `best`, `area`, `rates` or `given` table has rates that fall after 50, a threefold step, or
      under 2.5 or over 14 years left at 80
  sex_reversal:
    severity: warning
    touches: result
    title: Women appear to die younger than men
    when: female e0, or else e5, is below the male in one kind of life table
  completeness_out_of_range:
    severity: warning
    title: Death reports are too poor to correct reliably
    when: completeness is under 0.6 or over 1.1
  methods_disagree:
    severity: warning
    touches: result
    title: Methods disagree about adult mortality
    when: >-
      of two methods' 45q15 within five years, one is over a third above the other. It gives each
      region and sex's widest gap, and ignores estimates from under ten deaths
  implausible:
    severity: warning
    touches: result
    title: A result is implausible
    when: >-
      a logit beta is outside 0.6 to 1.4, a log-quadratic k beyond ±4, a P/F factor outside 0.5 to
      2, the open group outlives every model by far, people live past 100 on average, or a
      method's own page says so
  total_mismatch:
    severity: warning
    touches: data
    title: Figures that should agree do not
    when: a total is not the sum of its parts or areas, or a survey's date is not its round's
  partial_sum:
    severity: warning
    touches: data
    title: Some areas lack a table that others have
    when: >-
      a parent is the sum of only some of its [areas](areas.md#parents-tables), or they are too few
      to stand for it
  overlapping_areas:
    severity: warning
    touches: data
    title: Some areas hold the same people as others
    when: areas such as Urban and Rural are listed beside the provinces, with no `division`
  unlisted_area:
    severity: warning
    touches: data
    title: Some areas have no parent
    when: an area's parent is empty though it holds no others, or a survey's category is not listed
  unmatched_area:
    severity: warning
    touches: nothing
    title: Some areas and shapes do not match
    when: a shape is of no region, or a region has no shape
  name_variant:
    severity: warning
    touches: data
    title: A name is spelled in more than one way
    when: two regions' names nearly match
  poor_age_reporting:
    severity: warning
    title: Ages are poorly reported
    when: the UN joint score is over 40, or Whipple's index over 175, by more than chance could add
  not_monotonic:
    severity: warning
    title: Deaths seem to have gone unreported at some ages
    when: q(x) is under three quarters of the one before, or a share alive rises with age
  sex_ratio_at_birth:
    severity: warning
    title: Sons or daughters seem to have gone unreported
    when: children ever born are outside 99 to 110 boys per 100 girls, at the 5% level
  few_deaths:
    severity: warning
    title: Estimates rest on fewer than ten deaths
    when: an estimate rests on fewer than ten deaths
  extrapolated:
    severity: warning
    title: A projection reaches far beyond the data
    when: the trend is read over five years from its nearest point, or `hiv` after its last year
  closed_early:
    severity: warning
    touches: result
    title: A life table has no detail for old age
    when: a life table's data end at 70 or earlier
  ages_divided:
    severity: warning
    title: Wide age groups were divided
    when: groups wider than five years were divided
  negative_multiplier:
    severity: warning
    title: The pattern of births rules out an estimate
    when: a child mortality multiplier is not positive
    explains: true
  outside_model_range:
    severity: warning
    title: Data lie outside what the models cover
    when: >-
      no level fits, a survival ratio is not between 0 and 1, or a mean age is beyond the published
      tables
    explains: true
  negative_count:
    severity: warning
    title: An adjustment gives a negative count
    when: an age adjustment or a graduation gives a negative count
  missing_input:
    severity: warning
    touches: nothing
    title: More data would give more estimates
    when: a method lacks a table, a row or a setting
    explains: true
  separation:
    severity: warning
    title: An odds ratio has no finite value
    when: an odds ratio has no finite value
    explains: true
  heaping_at_12_months:
    severity: warning
    title: Ages at death are rounded to one year
    when: ten or more deaths at 12 months are over twice the mean of the four months around
  small_expected_count:
    severity: warning
    title: A chi-square test rests on small counts
    when: a cell of a chi-square test expects under five
  negative_rate:
    severity: warning
    title: A fertility rate came out negative
    when: an adjusted fertility rate is negative
    explains: true
  no_deaths:
    severity: info
    title: No deaths were reported in a group
    when: a group has no deaths, and so no estimate
    explains: true
  empty_category:
    severity: info
    title: A group has nobody in it
    when: a group has no births or no mothers
    explains: true
  not_estimable:
    severity: info
    title: An estimate could not be made
    when: a formula divides by zero
    explains: true
  unreliable_date:
    severity: info
    title: An estimate's date is unreliable
    when: dates stop receding with the respondents' age, or fall after the round
  assumed_value:
    severity: info
    title: A value was assumed
    when: a default or a model stood in for something not given
  groups_pooled:
    severity: info
    title: Age groups were pooled
    when: >-
      an age group has too few deaths for an estimate of its own, so an average was made from the
      groups' counts
  failed_replicates:
    severity: info
    title: An interval rests on fewer replicates than were drawn
    when: some replicates gave no value
  partial_interval:
    severity: info
    title: An interval carries only part of the sampling error
    when: a logit table's adult data were bare proportions
  lone_cluster:
    severity: info
    title: A stratum has a single cluster
    when: a stratum has one cluster
  missing_values:
    severity: info
    title: Some answers are missing
    when: a survey has missing answers
  unknown_age:
    severity: info
    title: Some ages are unknown
    when: a table has a row of unknown age
  ages_regrouped:
    severity: info
    title: Age groups were merged
    when: tables were closed at a lower, common open age, or ages 0-4 are one group
  total_changed:
    severity: info
    title: Smoothing changed the total
    when: the United Nations smoothing changed the total
  set_aside:
    severity: info
    title: Rows that no method uses were set aside
    when: totals, or rows that no method uses, were left out
  read_as:
    severity: info
    title: How a file was understood
    when: a file's reading was inferred
  age_reporting:
    severity: info
    title: The quality of age reporting
    when: the verdict on an index of age quality

indicators:
  1q0: [1q0, 4]
  5q0: [5q0, 4]
  35q15: [35q15, 4]
  45q15: [45q15, 4]
  alpha: [Alpha, 4]
  asfr: [Fertility rate, 4]
  beta: [Beta, 4]
  completeness: [Completeness, 3]
  dead: [Dead, 0]
  deaths: [Deaths, 0]
  e0: [e0, 1]
  e15: [e15, 1]
  ex: [e(x), 2]
  ever_born: [Ever born, 0]
  growth_rate: [Growth rate, 4]
  k: [k, 4]
  level: [Level, 2]
  mean_age: [Mean age at a birth, 1]
  mmr: ['Deaths per 100,000 births', 0]
  neonatal: [Neonatal, 4]
  parity: [Parity, 3]
  population: [Population, 0]
  proportion_dead: [Proportion dead, 4]
  tfr: [Total fertility, 2]
  un_joint_score: [UN joint score, 1]
  whipple: [Whipple's index, 1]
  women: [Women, 0]
