kinds:
  population: Population by age
  deaths: Deaths by age
  children: Children ever born and dead
  parents: Parents alive and dead
  siblings: Siblings alive and dead
  spouses: First spouses alive and dead
  births: Births in the last year
  parities: Women by number of children
  previous_births: Previous births alive and dead
  sisters: Sisters' deaths in pregnancy
  maternal_deaths: Deaths in pregnancy in the household
  migration: Net migrants
  differentials: Children dead by the mother's group
  rates: Death rates by age
  life_table: A life table
  indices: Estimates from other sources, to use
  reference: Estimates from other sources, to compare with
  published: Published figures, to check
  hiv: HIV prevalence by year

columns:
  range: Figures
  column: They are
  within: Larger area
  every: Repeat after so many rows
  sideways: Repeat after so many columns
  times: At most so many times
  blank: An empty cell stands for
  region: Region
  round: Round
  date: Date
  year: Year
  age: Age
  sex: Sex
  male: Males
  female: Females
  respondent_sex: Respondent's sex
  parent: Parent
  parity: Parity
  variable: Characteristic
  group: Group
  indicator: Indicator
  method: Method
  variant: Variant
  source: Source
  value: Value
  lower_limit: 95% from
  upper_limit: 95% to
  population: People
  deaths: Deaths
  women: Women
  ever_born: Ever born
  mean_ever_born: Mean ever born
  mean_dead: Mean dead
  mean_surviving: Mean surviving
  dead: Dead
  alive: Alive
  answers: Answers
  surviving: Surviving
  proportion_dead: Proportion dead
  proportion_alive: Proportion alive
  respondents: Respondents
  mean_age: Mean age at a birth
  births: Births in a year
  sisters: Sisters
  maternal_deaths: Pregnancy-related deaths
  net_migrants: Net migrants
  rate: Death rate
  prevalence: HIV prevalence
  art: Share treated
  pmtct: Share of pregnant women treated
  weight: Weight
  cluster: Cluster
  stratum: Stratum
  mother_alive: Mother alive
  father_alive: Father alive
  first_spouse_alive: First spouse alive
  sons_ever_born: Sons ever born
  sons_dead: Sons dead
  sons_surviving: Sons surviving
  daughters_ever_born: Daughters ever born
  daughters_dead: Daughters dead
  daughters_surviving: Daughters surviving

choices:
  "true": "Yes"
  "false": "No"
  mother: Mother
  father: Father
  region: Places
  census: A census
  dhs: A DHS
  mics: A MICS
  ipums: An IPUMS extract
  records: Other individual records
  survey: Another survey
  register: A civil register
  household: Households, in a census or survey
  last_12_months: The 12 months before the round
  intercensal_total: All the years between two censuses
  intercensal_annual: An average year between two censuses
  original: The original tables
  extended: Extended to low mortality
  stop: Stop, and list them
  skip: Leave them out
  best: The best estimate
  classical: Each method's own estimate
  full: All the working
  summary: A summary
  population: The whole population
  antenatal: Antenatal clinics
  average: The mean of both censuses
  first: The first census
  second: The second census
  pf_ratio: The P/F ratio
  gompertz: The Gompertz model
  siblings: Siblings
  none: None

settings:
  family: Model life table family
  model_tables: Range of the model tables
  standard: Standard life table
  on_error: Faulty rows
  headlines: Figures to put first
  outputs: Detail of the result files
  uncertainty.replicates: Number of replicates
  uncertainty.seed: Seed of the random numbers
  uncertainty.design_effect: Design effect of the tables
  best_estimate.deaths_from: Who reported the deaths
  best_estimate.deaths_are_complete: The deaths are complete
  best_estimate.crises: Years of war, famine or epidemic
  best_estimate.project_to: Project to the year
  best_estimate.corrections: Correct each method's usual bias
  best_estimate.errors: File of the methods' errors
  death_distribution.deaths_are: Period of the deaths
  death_distribution.rates_from: Census whose deaths are used
  death_distribution.ages: Ages fitted
  death_distribution.e_open: Life expectancy in the open group
  death_distribution.deaths_lag: Years from the deaths to the census
  death_distribution.growth_rate: Growth rate
  orphanhood.hiv.measured_in: Where HIV was measured
  orphanhood.hiv.transmission: Transmission from mother to child
  orphanhood.hiv.relative_fertility: Relative fertility with HIV
  orphanhood.mean_age.mother: Mothers' mean age at a birth
  orphanhood.mean_age.father: Fathers' mean age at a birth
  age_adjustment.level: Mortality level
  age_adjustment.growth_rate: Growth rate
  age_adjustment.open_age: Open age
  child_mortality.mean_age: Mothers' mean age at a birth
  child_mortality.compare_families: Families to compare
  child_mortality.country: Country code
  mortality_level.ages: Ages averaged
  child_trend.ages: Ages fitted
  child_trend.project_to: Years to read the trend at
  pf_ratio.ages: Ages averaged
  gompertz.f_ages: Ages of the F points
  gompertz.p_ages: Ages of the P points
  graduation.methods: Formulas for single years
  household_maternal.completeness: Completeness
  household_maternal.births_factor: Correction of births
  life_table.adult_from: Source of adult survival
  life_table.respondents: Respondents
  life_table.adult_ages: Respondents' ages
  life_table.extend_to: Open age
  life_table.single_years: Life tables by single years
  life_table.denominator: Population for the death rates
  sisterhood.tfr: Total fertility
  sisterhood.tfr_from: Source of total fertility
  el_badry.apply: Correct the parities
  el_badry.ages: Ages fitted
  el_badry.open_excess: Excess of the top parity
  preston_bennett.ages: Ages averaged
  previous_birth.age: Age of the previous child
  reverse_survival.q5: Under-five mortality of past periods
  small_area.completeness: Completeness
  widowhood.marriage_age: Mean age at marriage

# In the order that they are offered.
files:
  chapter.docx: The chapter, for Word
  tables.xlsx: The tables, for Excel
  report.html: The report, as one page
  headlines.csv: Headline estimates
  by_area.csv: A row for each region, to join to a map
  life_tables.csv: Life tables
  life_tables_single.csv: Life tables by single years
  trends.csv: Estimates by year
  comparisons.csv: Differences between sexes, dates and areas
  projections.csv: Projected life tables
  findings.csv: Findings
  evidence.csv: The evidence
  estimates.csv: Every method's estimates
  published.csv: Published figures
  provenance.json: Versions and checksums
