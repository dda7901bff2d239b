reads: [births]
writes: [links]
findings: [implausible, missing_input, negative_rate]

tables:
  births:
    method: pf_ratio
    about: Children ever born, and births in the last 12 months, by the mother's age.
    labels: [age]
    forms: [[women, ever_born, births]]
    ages: [15, 45]

settings:
  pf_ratio.ages:
    default: [20, 25]
    meaning: the list of groups whose P/F ratios are averaged
    accepts:
      description: a list of age groups, as in [20, 25, 30]
      type: array
      minItems: 1
      items: {enum: [15, 20, 25, 30, 35, 40, 45]}

methods:
  pf_ratio:
    place: 110
    needs: [births]
    by_age: [parity, reported_asfr, cumulated_fertility, parity_equivalent, pf, asfr]
    summary: [k, tfr_reported, tfr, mean_age]
    title: Fertility by the P/F ratio
    about: >-
      Last year's births give the age pattern of fertility, and young women's lifetime births its
      level.
    assumes: >-
      Fertility has been steady, and births are misreported equally at all ages. Ratios that rise
      with age suggest that fertility is falling, and then the result is too high.
    source: Brass's method (United Nations 1983, Manual X).
    age: Woman's age
    input: births
    columns: [women, ever_born, births, parity, reported_asfr, cumulated_fertility,
      parity_equivalent, pf, asfr]
    main: [asfr]

indicators:
  births: [Births last year, 0]
  cumulated_fertility: [Cumulated fertility, 3]
  parity_equivalent: [F, 3]
  pf: [P/F, 3]
  reported_asfr: [Reported rate, 4]
  tfr_reported: [Total fertility as reported, 2]
