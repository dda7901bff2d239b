theme: areas
needs: [areas, children or parents or siblings or deaths]
reads: [areas, rounds, children, parents, siblings, deaths, population]
takes: [death_distribution.estimates, best_estimate.estimates, best_estimate.life_tables,
  best_estimate.evidence]
writes: [life_tables_single, comparisons]
shared_settings: [death_distribution.deaths_are]
shared_methods: [life_table, single_year_table]
findings: [assumed_value, mostly_pooled, carried, modelled]

methods:
  area_estimate:
    place: 3
    summary: [1q0, 5q0, 45q15, e0]
    title: Best estimate for an area
    about: >-
      The best estimate of the whole, moved by how this area's counts depart from it. Small areas
      are drawn towards their parent. The interval has the errors of both steps.
    assumes: >-
      Areas differ little in how well they report, and have kept their differences since the deaths
      that were reported.
    source: Empirical Bayes, with the linear splines of Schmertmann and Gonzaga (2018).

finding_kinds:
  mostly_pooled:
    severity: info
    title: Rests mostly on its parent
    when: >-
      a flag only: an area's own counts remove under a quarter of the doubt about how it differs
      from its parent
