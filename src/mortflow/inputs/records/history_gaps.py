"""Compares a survey's histories with what they should hold."""

import numpy as np

from mortflow.inputs.records.gaps import Gap, Part
from mortflow.inputs.records.histories import Women
from mortflow.inputs.records.sample import Sample
from mortflow.locale import N_
from mortflow.methods import histories as method
from mortflow.methods.arrays import FEMALE, Array, only

YOUNGEST_MOTHER = 8 * 12
# The usual months between births, to say how many a stretch of time could have held.
BIRTH_INTERVAL = 24
# Complete histories reach further back than this.
WHOLE_HISTORY = 20 * 12
# (the months of births that are needed, what is lost without them, and its tables)
NEEDS = (
    (12, N_("the P/F ratio"), (Part("births"),)),
    (36, N_("recent fertility"), (Part("fertility_history", "0-2"),)),
    (84, N_("the pregnancy-related ratio"), (Part("fertility_history", "0-6"),)),
    *(
        (
            60 * (number + 1),
            N_("child mortality {period} years ago", period=period),
            (Part("birth_history", period),),
        )
        for number, period in enumerate(method.PERIODS)
    ),
    (180, N_("heaping at 12 months"), (Part("ages_at_death"),)),
)
_SIBLING_TABLES = (Part("siblings"), Part("sibling_history"), Part("sisters"))


def births(
    sample: Sample, women: Women, history: dict[str, Array], born: Array, dead: Array
) -> None:
    """`born` and `dead` are each woman's counts. Impossible dates are blanked in `history`."""
    dates, weight = history["born"], women.weight * np.isfinite(born)
    listed, born, dead = np.isfinite(dates).sum(axis=-1), np.nan_to_num(born), np.nan_to_num(dead)
    with_age = (np.isfinite(dates) & (history["died_at"] <= 600)).sum(axis=-1)
    impossible = dates < women.born[:, None] + YOUNGEST_MOTHER
    fault = N_(
        "births ({birth_date}) are dated before the mother was 8 years old, or before her own "
        "birth ({own_birth}), and were left out of the histories"
    )
    sample.faults[sample.worded(fault)] += int(impossible[women.weight > 0].sum())
    dates = history["born"] = only(dates, ~impossible)

    ago, lost = women.interview[:, None] - dates, np.maximum(born - listed, 0)
    # A history is cut at a date that is the same for all, or else before a woman's oldest birth.
    first = np.fmin.reduce(dates, axis=None)
    by_date = women.interview.max() - first < WHOLE_HISTORY
    reach = women.interview - first if by_date else np.fmax.reduce(ago, axis=-1, initial=0)
    for months, what, parts in NEEDS:
        # The earliest birth in a file falls a little after the date at which it was cut.
        short = np.maximum(months - reach - by_date, 0) / BIRTH_INTERVAL
        lacking = weight * np.minimum(lost, short)
        says = N_(
            "the birth histories ({birth_date}) hold fewer births than {children} count, and "
            "may lack {share:.0%} of those of the last {months} months, so there is no estimate "
            "of {what}.",
            months=months,
            what=what,
        )
        expected = lacking + weight * (ago <= months).sum(axis=-1)
        sample.gaps.add(
            Gap("birth_history", sample.worded(says), 0.05, parts), women.domain, lacking, expected
        )

    # Recent children have had less time to die, so a cut history has fewer than its share of them.
    expected = weight * dead * np.minimum(listed / np.maximum(born, 1), 1)
    says = N_(
        "the birth histories lack the birth ({birth_date}) or age at death ({age_at_death}) of "
        "{share:.0%} of the dead children that {dead_children} count, so they give no child "
        "mortality."
    )
    gap = Gap(
        "birth_history",
        sample.worded(says),
        0.8 if by_date else 0.2,
        (Part("birth_history"), Part("ages_at_death")),
    )
    sample.gaps.add(gap, women.domain, expected - weight * with_age, expected)


def siblings(sample: Sample, women: Women, reports: dict[str, Array]) -> None:
    def add(gap: Gap, lacking: Array, among: Array) -> None:
        sums = (women.weight * x.sum(axis=-1) for x in (lacking & among, among))
        sample.gaps.add(gap, women.domain, *sums)

    born, died, dead = reports["born"], reports["died"], reports["alive"] == 0
    now = women.interview[:, None]
    for whom, among, dated in (
        (N_("dead"), dead, (born <= died) & (died <= now + 12)),
        (N_("living"), reports["alive"] == 1, born <= now),
    ):
        says = N_(
            "the dates ({sibling_dates}) are empty or impossible for {share:.0%} of the {whom} "
            "siblings, so there are no estimates of adult or maternal mortality.",
            whom=whom,
        )
        add(Gap("sibling_history", sample.worded(says), 0.25, _SIBLING_TABLES), ~dated, among)
    if "maternal" not in reports:
        return
    parts = (Part("sisters"), Part("sibling_history", column="pregnancy_related"))
    sisters = dead & (reports["sex"] == FEMALE) & (died - born >= 180) & (died - born < 600)
    # As in DHS reports, a death of unknown timing is not pregnancy-related, unless most are so.
    blank = reports["unasked"]
    unknown = np.isnan(reports["maternal"]) & ~blank
    withheld = N_("there is no estimate of maternal mortality")
    doubted = N_("maternal mortality may be too low: none of those deaths counts towards it")
    for state, lacking, most in ((N_("empty"), blank, 0.35), (N_("unknown"), unknown, 0.6)):
        for outcome, least, lost, until in ((withheld, most, parts, 2), (doubted, 0.15, (), most)):
            says = N_(
                "{timing} is {state} for {share:.0%} of the sisters who died at ages 15 to 49, so "
                "{outcome}.",
                state=state,
                outcome=outcome,
            )
            add(Gap("sisterhood", sample.worded(says), least, lost, until), lacking, sisters)
