theme: ages
needs: [population]
reads: [population]
findings: [poor_age_reporting, missing_input, assumed_value, age_reporting]

tables:
  population:
    method: age_quality
    about: People counted, by sex and age. Single years work too.
    labels: [sex, age]
    forms: [[population]]

methods:
  age_quality:
    place: 140
    by_age: [population, age_ratio, sex_ratio, growth_rate]
    summary: [whipple, myers, age_ratio_score, sex_ratio_score, un_joint_score]
    title: Quality of age reporting
    about: >-
      The reporting of ages is judged by indices of digit preference, and by how smoothly the age
      groups and their sex ratios follow each other.
    assumes: >-
      The true age distribution is smooth. Wars, migration and swings in fertility also raise the
      scores.
    source: Whipple's and Myers's indices; the United Nations' (1952) joint score.
    age: Age
    columns: [population, age_ratio, sex_ratio, growth_rate]

indicators:
  age_ratio: [Age ratio, 1]
  age_ratio_score: [Age ratio score, 1]
  myers: [Myers's index, 1]
  sex_ratio: [Males per 100 females, 1]
  sex_ratio_score: [Sex ratio score, 1]
