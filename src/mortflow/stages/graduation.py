"""A census's five-year groups, split into single years of age."""

import numpy as np

from mortflow.demography import age_groups, constants
from mortflow.engine.batch import Batch
from mortflow.engine.series import layouts
from mortflow.locale import N_
from mortflow.methods import graduation
from mortflow.methods.arrays import Array, join


def estimate(batch: Batch) -> None:
    variants = batch.settings["graduation.methods"]
    census = age_groups.abridge(batch.rows("population"), "population")
    usable = (census.start == 0) & (census.open_age >= 5 * graduation.FEWEST_GROUPS)
    batch.sheet("graduation", "", census.keys).note(
        "missing_input",
        ~usable & bool(variants),
        N_("Graduation needs at least five five-year groups from age 0. Supply them."),
    )
    for places, (open_age,) in layouts(census.open_age, where=usable):
        fives = age_groups.close(census.fives[:, places], open_age)
        ages = np.arange(open_age + 1)
        for variant in variants:
            people = join(_split(variant, fives[..., :-1]), fives[..., -1:])
            with batch.sheet("graduation", variant, census.keys[places], ages) as sheet:
                census.report_breaks(sheet, places, needs_open_group=False)
                census.report_division(sheet, places)
                sheet.find(
                    "negative_count",
                    people[0] < 0,
                    N_(
                        "The {variant} graduation gives {count:,.1f} people at age {age}, because "
                        "the groups around it differ sharply. Use `monotone`, which never does."
                    ),
                    count=people[0],
                    age=ages,
                )
                sheet.by_age("population", people, np.isfinite(people[0]))


def _split(variant: str, fives: Array) -> Array:
    if variant == "monotone":
        return graduation.monotone(fives)
    table = constants.table("graduation", method=variant)
    panels = np.stack([table[f"g{group}"] for group in range(1, 6)], axis=-1)
    return graduation.osculatory(fives, panels.reshape(3, 5, 5))
