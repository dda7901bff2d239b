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

# Words that the results' files hold in English.
terms: [measured, carried, modelled, simulated, assumed, agrees, differs, not recomputed, error,
  warning, info]
