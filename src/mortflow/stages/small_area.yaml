theme: areas
needs: [areas, children or deaths]
reads: [areas, children, deaths, population]
takes: [fertility.estimates, death_distribution.estimates]
shared_settings: [family, child_mortality.mean_age, mortality_level.ages,
  death_distribution.deaths_are]
findings: [missing_input, assumed_value, closed_early, completeness_out_of_range, above_parent,
  below_parent]

settings:
  small_area.completeness:
    default: ggb
    meaning: 'or `seg` or `none`: the parent''s completeness by which pooled rates are divided'
    study_wide: true
    accepts: {enum: [ggb, seg, none]}

methods:
  small_area:
    place: 105
    variants: '`children`, `deaths`'
    summary: [1q0, 5q0, 45q15, e0]
    title: Pooled estimates for small areas
    about: >-
      Each area's rates are drawn towards its parent's, as far as its counts are few. The intervals
      are for sampling error, and say which areas really differ from their parent.
    assumes: Areas report equally well, and those of one depth and size are alike before they are seen.
    source: Empirical Bayes, with the linear splines of Schmertmann and Gonzaga (2018).

finding_kinds:
  above_parent:
    severity: info
    title: Higher than its parent
    when: 'a flag only: the interval of an area''s gap from its parent lies wholly above 0'
  below_parent:
    severity: info
    title: Lower than its parent
    when: the same, wholly below
