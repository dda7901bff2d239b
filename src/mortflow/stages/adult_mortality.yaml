theme: adults
needs: [parents or siblings]
reads: [parents, siblings]
takes: [fertility.links]
writes: [links, points]
shared_settings: [family, standard, life_table.adult_from]
findings: [not_monotonic, few_deaths, outside_model_range, missing_input, unreliable_date,
  assumed_value, groups_pooled]

tables:
  parents:
    method: orphanhood
    about: >-
      Respondents whose mother or father is alive or dead, by the respondent's age. The parents'
      mean_age at a birth is optional.
    labels: [parent, respondent_sex, age]
    forms: [[alive, dead], [proportion_alive], [respondents, alive], [respondents, dead],
      [proportion_dead]]
    optional_numbers: [mean_age]
    ages: [0, 60]
    spare_first_group: true
    sex: female
    stored: [answers, dead, proportion_alive, mean_age]
  siblings:
    method: siblings
    about: Brothers and sisters who reached 15, by the sibling's sex and the respondent's age.
    labels: [sex, respondent_sex, age]
    forms: [[alive, dead], [proportion_alive], [proportion_dead]]
    ages: [20, 45]
    stored: [answers, dead, proportion_alive]

settings:
  orphanhood.mean_age.mother:
    default: null
    default_means: from `births`, else 27
    meaning: mean age at a birth; a table's `mean_age` overrides it
    by_sex: true
    accepts: {description: an age from 15 to 60, type: number, minimum: 15, maximum: 60}
  orphanhood.mean_age.father:
    default: null
    default_means: '34'
    meaning: the same for fathers
    by_sex: true
    accepts: {description: an age from 15 to 60, type: number, minimum: 15, maximum: 60}

methods:
  orphanhood:
    place: 70
    needs: [parents]
    variants: '`brass`, `timaeus`, `preston_chen`, `timaeus_adult`, `timaeus_nunn`, `masquelier`'
    by_age: [survival, to_age, 45q15, proportion_alive]
    summary: [mean_45q15, mean_age, from_age]
    title: Adult mortality from orphanhood
    about: >-
      The proportions of people whose mother or father is alive are converted into probabilities of
      adult survival. A standard life table then turns each into the probability of dying between
      ages 15 and 60, for a date some years before the inquiry.
    assumes: >-
      People report on their biological parents, parents die as other adults do, and mortality has
      changed evenly. Adoption makes the young understate it, and so does HIV.
    source: >-
      Brass and Hill (1973), dated as by Brass and Bamgboye (1981); Timæus (1992). Between two
      inquiries, Preston and Chen (1984) and Timæus (1991). With HIV, Timæus and Nunn (1997) and
      Masquelier and Timæus (2024).
    age: Respondent's age
    input: parents
    input_variants: [brass, timaeus]
    columns: [alive, dead, proportion_alive, to_age, survival, 45q15]
    main: [45q15]
  siblings:
    place: 80
    needs: [siblings]
    variants: '`timaeus`'
    by_age: [proportion_alive, survival, to_age, 45q15]
    summary: [mean_45q15, from_age]
    title: Adult mortality from siblings
    about: >-
      The proportions alive among brothers and sisters who reached age 15 are converted into the
      probability of dying between ages 15 and 60, for dates some years before the inquiry.
    assumes: People remember dead siblings as well as living ones. Older respondents often do not.
    source: Timæus, Zaba and Ali (2001).
    age: Respondent's age
    input: siblings
    columns: [alive, dead, proportion_alive, to_age, survival, 45q15]
    main: [45q15]

indicators:
  alive: [Alive, 0]
  from_age: [From age, 1]
  mean_45q15: ['Mean 45q15, respondents 15-49', 4]
  proportion_alive: [Proportion alive, 4]
  survival: [Survival, 4]
  to_age: [To age, 0]
