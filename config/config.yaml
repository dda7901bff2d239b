# The studies that `snakemake` runs: paths of study files, or names of bundled examples.
studies: [mokola, south_west_nigeria, cameroon, nigeria_maternal, simulated_country]
out: results

# Run only these regions or rounds, into a folder of their own.
regions: []
rounds: []

# What a study gets unless it says otherwise. docs/study-file.md explains each.
defaults:
  family: west
  standard: null
  on_error: stop
  child_mortality: {mean_age: null, compare_families: []}
  mortality_level: {ages: [20, 25, 30]}
  child_trend: {ages: [25, 45], project_to: []}
  age_adjustment: {level: null, growth_rate: null, open_age: null}
  orphanhood:
    mean_age: {mother: null, father: null}
  death_distribution: {deaths_are: last_12_months, rates_from: average, ages: [15, 55], e_open: null}
  pf_ratio: {ages: [20, 25]}
  sisterhood: {tfr: null}
  differentials: {covariates: {}}
  life_table: {adult_from: null, respondents: null, adult_ages: [15, 45], denominator: reported}
  uncertainty: {replicates: 1000, seed: 0, design_effect: 1}
