# measure: its name for a planner, its unit, and what to multiply it by
measures:
  1q0: [Infant mortality, "deaths before age 1 per 1,000 births", 1000]
  5q0: [Under-five mortality, "deaths before age 5 per 1,000 births", 1000]
  45q15: [Adult mortality, "deaths before age 60 per 1,000 people who reach 15", 1000]
  35q15: [Mortality from 15 to 50, "deaths before age 50 per 1,000 people who reach 15", 1000]
  e0: [Life expectancy at birth, years, 1]
  e15: [Life expectancy at 15, further years, 1]
  neonatal: [Neonatal mortality, "deaths in the first month per 1,000 births", 1000]
  4q1: [Child mortality, "deaths before age 5 per 1,000 who reach 1", 1000]
  10q5: [Mortality from 5 to 15, "deaths per 1,000 who reach 5", 1000]
  10q15: [Youth mortality, "deaths before age 25 per 1,000 who reach 15", 1000]
  20q60: [Old-age mortality, "deaths before age 80 per 1,000 who reach 60", 1000]
  e60: [Life expectancy at 60, further years, 1]
  e65: [Life expectancy at 65, further years, 1]
  deaths: [Deaths, in a year, 1]
  crude_death_rate: [Crude death rate, "per 1,000 people", 1000]
  standardised_rate: [Standardised death rate, "per 1,000 of WHO's standard population", 1000]
  share_reported: [Deaths reported, "per 100 estimated, at all ages", 100]
  completeness: [Completeness of death reports, deaths reported per 100 that happened, 100]
  mmr: [Maternal mortality, "pregnancy-related deaths per 100,000 births", 1]
  tfr: [Total fertility, births a woman, 1]
  un_joint_score: [Errors in ages, UN joint score; under 20 is accurate, 1]
  whipple: [Rounding of ages, Whipple's index; under 110 is accurate, 1]

variants:
  brass: Brass and Hill
  timaeus: Timæus
  ggb: GGB
  seg: SEG
  ggb_seg: GGB-SEG
  brass_gb: Brass GB
  preston_coale: Preston-Coale
  preston_bennett: Preston-Bennett
  preston_chen: Preston-Chen
  timaeus_adult: Timæus from 20
  timaeus_nunn: Timæus-Nunn
  masquelier: Masquelier
  hill_trussell: Hill and Trussell
  area: Pooled
  best: Best
  observed: Observed
  reported: Reported
  adjusted: Adjusted
  model: Model
  matched: Matched
  rates: Rates
  given: Given
  strong: Strong
  monotone: Monotone
  north: North
  south: South
  east: East
  west: West
  general: General
  african: African
  chilean: Chilean
  aids: AIDS
  children: From children
  deaths: From deaths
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

# By a life table's variant, or else by method.
sources:
  child_mortality: Mothers' reports
  birth_history: Birth histories
  orphanhood: Orphanhood
  siblings: Siblings
  sibling_history: Sibling histories
  observed: Reported deaths
  ggb: Corrected deaths, GGB
  seg: Corrected deaths, SEG
  ggb_seg: Corrected deaths, GGB-SEG
  brass_gb: Corrected deaths, Brass
  preston_coale: Corrected deaths, Preston-Coale
  timaeus_nunn: Orphanhood with HIV
  masquelier: Orphanhood with HIV
  widowhood: Widowhood
  rates: Rates given
  given: Life table given
  indices: Index given
  from_1q0: From the 1q0 given
  from_35q15: From the 35q15 given
  from_neonatal: From the neonatal mortality given

# Words that the results' files hold in English.
terms: [measured, carried, modelled, simulated, assumed, agrees, differs, not recomputed, error,
  warning, info]
