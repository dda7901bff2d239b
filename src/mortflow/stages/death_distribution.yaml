theme: deaths
needs: [deaths or migration]
reads: [deaths, migration, population]
writes: [links, points, life_tables_single]
shared_methods: [life_table, single_year_table]
findings: [impossible_input, completeness_out_of_range, implausible, few_deaths, closed_early,
  ages_divided, missing_input, no_deaths, assumed_value, ages_regrouped]

tables:
  deaths:
    method: death_distribution
    about: 'Deaths by sex and age at death: last year''s in the household, or between two censuses.'
    labels: [sex, age]
    forms: [[deaths]]
  migration:
    method: death_distribution
    about: >-
      Net migrants between two censuses, filed under the later one: a year's with
      intercensal_annual, else the period's.
    labels: [sex, age]
    forms: [[net_migrants]]

settings:
  death_distribution.deaths_are:
    default: last_12_months
    meaning: or `intercensal_total` or `intercensal_annual`, filed under the later round
    accepts: {enum: [last_12_months, intercensal_total, intercensal_annual]}
  death_distribution.rates_from:
    default: average
    meaning: 'or `first` or `second`: which census''s household deaths to use'
    accepts: {enum: [average, first, second]}
  death_distribution.ages:
    default: [15, 55]
    meaning: the first and last groups fitted, or `auto`
    by_sex: true
    accepts:
      description: auto, or the first and last five-year groups, as in [15, 55]
      type: [string, array]
      pattern: ^auto$
      minItems: 2
      maxItems: 2
      items:
        description: a multiple of 5 from 5 to 95
        type: integer
        minimum: 5
        maximum: 95
        multipleOf: 5
  death_distribution.e_open:
    default: null
    default_means: by iteration
    meaning: life expectancy at the open age
    by_sex: true
    accepts: {description: years of life from 0.5 to 50, type: number, minimum: 0.5, maximum: 50}

methods:
  death_distribution:
    place: 100
    needs: [deaths, population]
    variants: '`ggb`, `seg`, `ggb_seg`, `brass_gb`, `preston_coale`, `reported`'
    by_age: [death_rate_above, entry_less_growth, entry_rate, ratio, sex_ratio_deaths,
      sex_ratio_rates]
    summary: [completeness, k1_k2, slope, intercept, first_age, last_age, completeness_by_range,
      e_open, growth_rate]
    title: Completeness of death reports
    about: >-
      Reported deaths are set against the change between two censuses, by growth balance (GGB),
      extinct generations (SEG) and the two combined. With one census they are set against its age
      structure, by Brass's growth balance and by Preston and Coale's method.
    assumes: >-
      Deaths and people are missed equally at all adult ages, ages are right, and migration is small
      or supplied. SEG alone also needs equal census coverage. With one census, fertility and
      mortality must also have been steady for decades.
    source: >-
      Hill (1987); Bennett and Horiuchi (1981, 1984); Hill and Choi (2004); Brass (1975); Preston,
      Coale and others (1980).
    age: Age
    columns: [death_rate_above, entry_less_growth, entry_rate, ratio, sex_ratio_deaths,
      sex_ratio_rates]
    main: [ratio]

indicators:
  intercept: [Intercept, 4]
  slope: [Slope, 4]
  completeness_by_range: [Completeness, 3]
  death_rate_above: [Death rate above the age, 5]
  e_open: [Life expectancy in the open group, 1]
  entry_less_growth: [Entry rate less growth, 5]
  entry_rate: [Entry rate, 5]
  first_age: [First group fitted, 0]
  k1_k2: [Coverage of first census over second, 3]
  last_age: [Last group fitted, 0]
  ratio: [Implied over counted, 3]
  sex_ratio_deaths: [Male deaths per 100 female, 0]
  sex_ratio_rates: [Male rate per 100 of female, 0]
