# measure: its name for a planner, its unit, and what to multiply it by
measures:
  1q0: [Infant mortality, "deaths before age 1 per 1,000 births", 1000]
  5q0: [Under-five mortality, "deaths before age 5 per 1,000 births", 1000]
  45q15: [Adult mortality, "deaths before age 60 per 1,000 people who reach 15", 1000]
  35q15: [Mortality from 15 to 50, "deaths before age 50 per 1,000 people who reach 15", 1000]
  e0: [Life expectancy at birth, years, 1]
  e15: [Life expectancy at 15, further years, 1]
  completeness: [Completeness of death reports, deaths reported per 100 that happened, 100]
  mmr: [Maternal mortality, "pregnancy-related deaths per 100,000 births", 1]
  tfr: [Total fertility, births a woman, 1]
  un_joint_score: [Errors in ages, UN joint score; under 20 is accurate, 1]
  whipple: [Rounding of ages, Whipple's index; under 110 is accurate, 1]

# indicator or input column: its heading, and its decimals
indicators:
  1q0: [1q0, 4]
  2q0: [2q0, 4]
  4q1: [4q1, 4]
  5q0: [5q0, 4]
  20q40: [20q40, 4]
  20q60: [20q60, 4]
  25q15: [25q15, 4]
  35q15: [35q15, 4]
  45q15: [45q15, 4]
  age_ratio: [Age ratio, 1]
  age_ratio_score: [Age ratio score, 1]
  alive: [Alive, 0]
  asfr: [Fertility rate, 4]
  births: [Births last year, 0]
  chi2: [Chi-square, 2]
  completeness: [Completeness, 3]
  completeness_by_range: [Completeness, 3]
  cumulated_fertility: [Cumulated fertility, 3]
  dead: [Dead, 0]
  death_rate_above: [Death rate above the age, 5]
  e0: [e0, 1]
  e5: [e5, 1]
  e15: [e15, 1]
  e60: [e60, 1]
  e_open: [Life expectancy in the open group, 1]
  entry_less_growth: [Entry rate less growth, 5]
  ever_born: [Ever born, 0]
  first_age: [First group fitted, 0]
  from_age: [From age, 1]
  growth_rate: [Growth rate, 4]
  heaping_at_12_months: [Heaping at 12 months, 2]
  k: [k, 4]
  k1_k2: [Coverage of first census over second, 3]
  last_age: [Last group fitted, 0]
  level: [Level, 2]
  lifetime_risk: [Lifetime risk, 4]
  logit_slope: [Yearly change in the logit, 4]
  maternal_deaths: [Pregnancy-related deaths, 0]
  mean_45q15: ["Mean 45q15, respondents 15-49", 4]
  mean_age: [Mean age at a birth, 1]
  mmr: ["Deaths per 100,000 births", 0]
  myers: [Myers's index, 1]
  one_in: ["Lifetime risk, 1 in", 0]
  odds_ratio: [Odds ratio, 2]
  p: [p, 4]
  parity: [Parity, 3]
  parity_equivalent: [F, 3]
  percent_error: [Error (%), 1]
  pf: [P/F, 3]
  population: [Population, 0]
  prmr: ["Pregnancy-related deaths per 100,000 births", 0]
  proportion_alive: [Proportion alive, 4]
  proportion_dead: [Proportion dead, 4]
  q: [q(x), 4]
  rate: [Death rate, 5]
  ratio: [Implied over counted, 3]
  reported_asfr: [Reported rate, 4]
  respondents: [Respondents, 0]
  sex_ratio: [Males per 100 females, 1]
  sex_ratio_deaths: [Male deaths per 100 female, 0]
  sex_ratio_rates: [Male rate per 100 of female, 0]
  sex_ratio_score: [Sex ratio score, 1]
  sister_units: [Sister units, 0]
  sisters: [Sisters, 0]
  survival: [Survival, 4]
  tfr: [Total fertility, 2]
  tfr_reported: [Total fertility as reported, 2]
  to_age: [To age, 0]
  un_joint_score: [UN joint score, 1]
  whipple: [Whipple's index, 1]
  women: [Women, 0]
  x: [x, 0]
  years_beyond_data: [Years from the nearest point, 1]

variants:
  brass: Brass and Hill
  timaeus: Timæus
  ggb: GGB
  seg: SEG
  ggb_seg: GGB-SEG
  log_quad: Log-quadratic
  y_transformation: Y-transformation
  carrier_farrag: Carrier-Farrag
  karup_king_newton: Karup-King-Newton
  united_nations: United Nations
  latin_american: Latin American
  south_asian: South Asian
  far_eastern: Far Eastern
  0-2: 0-2 years before
  0-4: 0-4 years before
  0-6: 0-6 years before
  0-14: 0-14 years before
  5-9: 5-9 years before
  10-14: 10-14 years before

# In the order of the report. `input` is the table whose counts the worked table repeats, `columns`
# the worked table's columns in order, and `main` those that get their interval and date.
methods:
  child_mortality:
    title: Child mortality from children ever born
    about: The share dead among the children of mothers of each age becomes the probability of dying by an exact age, and is dated.
    assumes: Fertility has been steady, mortality has changed evenly and follows the model family, and a child's risk does not depend on the mother's age or survival. Mothers under 25 usually overstate mortality.
    source: Brass's method with Trussell's equations (United Nations 1983, Manual X), or Palloni and Heligman's (1985) for the United Nations families.
    age: Mother's age
    input: children
    columns: [women, ever_born, dead, parity, proportion_dead, k, x, q, level, 1q0, 5q0]
    main: [q]
  child_graduation:
    title: Graduated child mortality
    about: The estimates for ages 2, 3 and 5 are averaged on the logit scale against a standard.
    assumes: The standard has the right age pattern in childhood.
    source: Brass's logit system (United Nations 1983, Manual X).
  mortality_level:
    title: Mortality level
    about: The mean model level of the most reliable groups of mothers.
    assumes: The model family fits.
    source: Coale, Demeny and Vaughan (1983); United Nations (1982).
  child_trend:
    title: Trend of child mortality
    about: A line through the logit of 5q0 from all rounds, weighted by deaths, and read at censuses and projection dates. It is drawn on the chart of under-five mortality above.
    assumes: Mortality changes at a steady pace. With one round the line is flat.
    source: Weighted least squares on the estimates from children ever born.
  family_spread:
    title: Spread across model families
    about: The same reports, read through each of the nine families. The spread is an error that the intervals do not include.
    assumes: One of the families resembles this population.
    source: Coale, Demeny and Vaughan (1983); United Nations (1982).
  birth_history:
    title: Birth histories
    about: Mortality and fertility counted directly from the dates of each birth and death.
    assumes: Mothers recall every birth and its dates. Children of mothers who died, or are now over 49, are missing.
    source: The synthetic cohort of The DHS Program's Guide to DHS Statistics.
    age: Woman's age
    columns: [asfr]
    main: [asfr]
  orphanhood:
    title: Adult mortality from orphanhood
    about: The share of people whose mother or father is alive becomes adult survival, and through the standard a 45q15.
    assumes: People report on their biological parents, parents die as other adults do, and mortality has changed evenly. Adoption makes the young understate it, and so does HIV.
    source: Brass and Hill (1973), dated as by Brass and Bamgboye (1981); Timæus (1992).
    age: Respondent's age
    input: parents
    columns: [alive, dead, proportion_alive, to_age, survival, 45q15]
    main: [45q15]
  siblings:
    title: Adult mortality from siblings
    about: The share alive among brothers and sisters who reached 15 becomes adult survival, and a 45q15.
    assumes: People remember dead siblings as well as living ones. Older respondents often do not.
    source: Timæus, Zaba and Ali (2001).
    age: Respondent's age
    input: siblings
    columns: [alive, dead, proportion_alive, to_age, survival, 45q15]
    main: [45q15]
  sibling_history:
    title: Sibling histories
    about: Adult and pregnancy-related mortality counted directly from the dates of siblings' births and deaths.
    assumes: Siblings and their dates are recalled in full. Families with no survivor go unreported.
    source: The DHS Program's Guide to DHS Statistics.
    age: Sibling's age
    columns: [rate]
    main: [rate]
  death_distribution:
    title: Completeness of death reports
    about: Reported deaths are set against the change between two censuses, by growth balance (GGB), extinct generations (SEG) and the two combined.
    assumes: Deaths and people are missed equally at all adult ages, ages are right, and migration is small or supplied. SEG alone also needs equal census coverage.
    source: Hill (1987); Bennett and Horiuchi (1981, 1984); Hill and Choi (2004).
    age: Age
    columns: [death_rate_above, entry_less_growth, ratio, sex_ratio_deaths, sex_ratio_rates]
    main: [ratio]
  pf_ratio:
    title: Fertility by the P/F ratio
    about: Last year's births give the age pattern of fertility, and young women's lifetime births its level.
    assumes: Fertility has been steady, and births are misreported equally at all ages. Ratios that rise with age suggest that fertility is falling, and then the result is too high.
    source: Brass's method (United Nations 1983, Manual X).
    age: Woman's age
    input: births
    columns: [women, ever_born, births, parity, reported_asfr, cumulated_fertility, parity_equivalent, pf, asfr]
    main: [asfr]
  sisterhood:
    title: Maternal mortality by the sisterhood method
    about: Sisters' deaths give the lifetime risk, and with total fertility the maternal mortality ratio. It measures pregnancy-related deaths, which are all deaths in pregnancy or soon after it, whatever the cause.
    assumes: Fertility and mortality have been steady, and sisters live where the respondents do. The estimate is for about twelve years before the survey.
    source: Graham, Brass and Snow (1989).
    age: Respondent's age
    input: sisters
    columns: [respondents, sisters, maternal_deaths, sister_units, lifetime_risk]
    main: [lifetime_risk]
  differentials:
    title: Differences between groups
    about: The share of children dead in each group, with a chi-square test. From records, also the odds that a mother has lost a child, with the other covariates held equal.
    assumes: The groups' mothers are alike in age. The chi-square test takes children as independent, so it overstates significance in a clustered sample. None of this shows cause.
    source: Pearson's test; logistic regression with errors linearised over clusters.
  age_quality:
    title: Quality of age reporting
    about: Indices of rounded and misstated ages, with the sex ratios and growth rates by age.
    assumes: The true age distribution is smooth. Wars, migration and swings in fertility also raise the scores.
    source: Whipple's and Myers's indices; the United Nations' (1952) joint score.
    age: Age
    columns: [population, age_ratio, sex_ratio, growth_rate]
  age_adjustment:
    title: Adjusted age distribution
    about: The census is fitted to a stable population by the Y-transformation, and smoothed by five formulas.
    assumes: The total is right. The Y-transformation also needs steady fertility and little migration.
    source: United Nations (1983, Manual X); Arriaga (1994).
    age: Age
    columns: [population, percent_error]
  life_table:
    title: Life tables
    about: Logit tables join child and adult survival. Model, matched and log-quadratic tables fill in the ages from a model. The others come from death rates, as given, observed or corrected.
    assumes: A table from child mortality alone takes its adult mortality from the model. An observed table takes the reported deaths as complete.
    source: United Nations (1983, Manual X); Coale, Demeny and Vaughan (1983); United Nations (1982); Wilmoth and others (2012).
