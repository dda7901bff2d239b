"""What each stage reads. Ingest plans the jobs from this, and a stage is given nothing else."""

from typing import NamedTuple


class Stage(NamedTuple):
    # A stage runs where there is one of these tables, or links from one of these stages.
    runs_on: tuple[str, ...]
    also_reads: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    # A job takes one batch of rounds, unless the stage compares a region's rounds.
    across_rounds: bool = False


# Every stage draws or carries replicates.
COMMON_SETTINGS = ("uncertainty.replicates", "uncertainty.seed", "uncertainty.design_effect")

# In the order of the graph. A stage's name is that of its module.
STAGES = {
    "fertility": Stage(("births",), (), ("pf_ratio.ages",)),
    "maternal_mortality": Stage(("sisters",), ("fertility",), ("sisterhood.tfr",)),
    "child_mortality": Stage(
        ("children",),
        ("fertility",),
        (
            "family",
            "standard",
            "child_mortality.mean_age",
            "child_mortality.compare_families",
            "mortality_level.ages",
        ),
    ),
    "adult_mortality": Stage(
        ("parents", "siblings"),
        ("fertility",),
        ("family", "standard", "orphanhood.mean_age.mother", "orphanhood.mean_age.father"),
    ),
    "child_differentials": Stage(
        ("differentials", "child_loss"),
    ),
    "histories": Stage(
        ("birth_history", "fertility_history", "sibling_history"), ("ages_at_death",)
    ),
    "child_trend": Stage(
        ("child_mortality",),
        ("censuses",),
        ("family", "child_trend.ages", "child_trend.project_to", "age_adjustment.level"),
        across_rounds=True,
    ),
    "age_distribution": Stage(
        ("population",),
        ("child_trend",),
        (
            "family",
            "age_adjustment.level",
            "age_adjustment.growth_rate",
            "age_adjustment.open_age",
            "life_table.denominator",
        ),
        across_rounds=True,
    ),
    "death_distribution": Stage(
        ("deaths", "migration"),
        ("population", "age_distribution"),
        (
            "death_distribution.deaths_are",
            "death_distribution.rates_from",
            "death_distribution.ages",
            "death_distribution.e_open",
            "life_table.denominator",
        ),
        across_rounds=True,
    ),
    "life_tables": Stage(
        ("child_mortality", "adult_mortality", "child_trend", "indices", "rates"),
        (),
        (
            "family",
            "standard",
            "life_table.adult_from",
            "life_table.respondents",
            "life_table.adult_ages",
        ),
        across_rounds=True,
    ),
}
OUTPUTS = ("estimates", "life_tables", "findings", "links")
