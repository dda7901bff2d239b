theme: children
needs: [differentials or child_loss]
reads: [differentials, child_loss]
findings: [few_deaths, separation, small_expected_count, empty_category]

tables:
  differentials:
    method: differentials
    about: Children ever born and dead, for each group of a variable such as education.
    of_children: true
    labels: [variable, group]
    forms: [[ever_born, dead]]
  child_loss:
    stored: [mothers, lost_a_child]

settings:
  differentials.covariates:
    default: {}
    default_means: none
    meaning: a survey's variables, each with its reference category
    study_wide: true
    accepts:
      description: variables with their reference categories
      type: object
      additionalProperties:
        $ref: '#/$defs/text'

methods:
  differentials:
    place: 130
    variants: the variable
    summary: [chi2, p, proportion_dead, odds_ratio]
    title: Differences between groups
    about: >-
      The proportions of children dead in the groups are compared by a chi-square test. With
      individual records, a logistic regression also gives the odds that a mother has lost a child,
      with the other characteristics held equal.
    assumes: >-
      The groups' mothers are alike in age. The chi-square test takes children as independent, so it
      overstates significance in a clustered sample. None of this shows cause.
    source: Pearson's test; logistic regression with errors linearised over clusters.

indicators:
  chi2: [Chi-square, 2]
  odds_ratio: [Odds ratio, 2]
  p: [p, 4]
