theme: deaths
needs: [maternal_deaths]
reads: [maternal_deaths, births, deaths, population]
takes: [fertility.links, death_distribution.links, one_census.links]
shared_settings: [death_distribution.deaths_are]
findings: [missing_input, few_deaths, implausible, completeness_out_of_range, assumed_value]

tables:
  maternal_deaths:
    method: household_maternal
    about: >-
      Women of the household who died in the last 12 months, in pregnancy or within two months of
      it, by age at death.
    labels: [age]
    forms: [[maternal_deaths]]
    ages: [15, 45]
    sex: female

settings:
  household_maternal.completeness:
    default: null
    default_means: the women's `ggb`, else `brass_gb`
    meaning: the share of deaths reported, or the variant of `death_distribution` that gives it
    accepts:
      description: a share from 0.05 to 5, or ggb, seg, ggb_seg, brass_gb or preston_coale
      type: [number, string, 'null']
      minimum: 0.05
      maximum: 5
      pattern: ^(ggb|seg|ggb_seg|brass_gb|preston_coale)$
  household_maternal.births_factor:
    default: null
    default_means: the P/F ratio's k
    meaning: what last year's births are multiplied by
    by_sex: true
    accepts: {description: a factor from 0.1 to 10, type: number, minimum: 0.1, maximum: 10}

methods:
  household_maternal:
    place: 125
    needs: [maternal_deaths, population, births]
    variants: '`reported`, `adjusted`'
    by_age: [rate]
    summary: [prmr, lifetime_risk, proportion_maternal, completeness, k]
    title: Maternal mortality from household deaths
    about: >-
      Last year's pregnancy-related deaths are set against last year's births, as reported and with
      each corrected for omissions.
    assumes: >-
      Pregnancy-related deaths are missed as often as other women's deaths. Households that break
      up after a mother's death report nothing.
    source: Stanton and others (2001).
    age: Woman's age
    input: maternal_deaths
    columns: [maternal_deaths, rate]
    main: [rate]
    chart:
      name: maternal-rates
      indicator: rate
      label: Deaths per 100,000 women
      scale: 100000
      from_zero: true
      caption: >-
        Pregnancy-related deaths in a year, which should follow the age pattern of births.

indicators:
  proportion_maternal: [Share of women's deaths at 15-49, 3]
