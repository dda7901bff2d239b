theme: areas
needs: [areas, points]
reads: [areas, rounds, population, deaths, children, hiv]
takes: [points]
writes: [trends, life_tables_single, comparisons, projections]
shared_settings: [family, model_tables, standard, death_distribution.deaths_are,
  best_estimate.corrections, best_estimate.exclude, best_estimate.errors,
  best_estimate.deaths_are_complete, best_estimate.deaths_from, best_estimate.crises,
  best_estimate.project_to]
shared_methods: [life_table, single_year_table]
findings: [assumed_value, mostly_pooled, not_pooled, carried, modelled, projected, above_parent,
  below_parent, missed_deaths]

methods:
  area_estimate:
    place: 3
    by_age: [deaths]
    summary: [1q0, 5q0, 45q15, e0, neonatal, 4q1, 10q5, 10q15, 35q15, 20q60, e15, e60, e65, deaths,
      crude_death_rate, standardised_rate, share_reported]
    title: Best estimate for an area
    about: >-
      An area's mortality is that of the whole, raised or lowered by as much as the area's own data
      differ from the whole's. Where those data are few or unreliable, only part of the difference
      is kept. An area is also drawn towards those of similar size and age structure, if these are
      found to predict mortality. The areas' deaths add up to those of the whole.
    assumes: >-
      Areas share most of their errors of reporting, and their differences change slowly. An area
      that reports fewer of its deaths than the others looks healthier than it is.
    source: Empirical Bayes, with the linear splines of Schmertmann and Gonzaga (2018).

finding_kinds:
  missed_deaths:
    severity: warning
    title: An area seems to miss many deaths
    when: >-
      its two censuses imply about a fifth more deaths than it reports, against its parent and
      beyond their own error
  mostly_pooled:
    severity: info
    title: Rests mostly on its parent
    when: >-
      a flag only: an area's own evidence removes under a quarter of the variance of its gap from
      its parent
  not_pooled:
    severity: info
    title: An area keeps its own best estimate
    when: >-
      a flag only: it is given figures that its parent is not, or no area above it has an estimate
