variants:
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
  children: From children
  deaths: From deaths
  log_quad: Log-quadratic
  0-2: 0-2 years before
  0-4: 0-4 years before
  0-6: 0-6 years before
  0-14: 0-14 years before
  5-9: 5-9 years before
  10-14: 10-14 years before
  logit: Logit

# The variants that keep their capitals within a sentence.
proper_names:
  brass: Brass and Hill
  rajaratnam: Rajaratnam
  sprague: Sprague
  beers: Beers
  arriaga: Arriaga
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
  north: North
  south: South
  east: East
  west: West
  general: General
  african: African
  chilean: Chilean
  aids: AIDS
  y_transformation: Y-transformation
  carrier_farrag: Carrier-Farrag
  karup_king_newton: Karup-King-Newton
  united_nations: United Nations
  latin_american: Latin American
  south_asian: South Asian
  far_eastern: Far Eastern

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
  indices: Estimates supplied
  from_1q0: From the 1q0 given
  from_35q15: From the 35q15 given
  from_neonatal: From the neonatal mortality given

# By kind of table, or by the source of some points.
subjects:
  population: population
  children: children ever born
  parents: parents' survival
  siblings: siblings' survival
  spouses: first spouses' survival
  births: recent births
  deaths: deaths
  reported_deaths: deaths
  corrected_deaths: deaths
  maternal_deaths: pregnancy-related deaths
  migration: migrants
  rates: death rates
  life_table: survivors by age
  given: survivors by age
  indices: indices of mortality
  sisters: sisters' deaths
  parities: women by parity
  previous_births: previous births
  differentials: children by group
  hiv: HIV
