"""Puts figures on the scale that the methods use, from what the study file and captions say."""

import numpy as np

from mortflow.base.text import mentions
from mortflow.engine.kinds import NOT_COUNTS
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.tables.long_rows.rows import Figures, LongRows
from mortflow.inputs.tables.source import Source
from mortflow.inputs.tables.values.frame import Frame
from mortflow.inputs.words import captions, vocabulary
from mortflow.inputs.words.captions import Caption
from mortflow.locale import N_, tr
from mortflow.methods.arrays import Array

# The counts that may be given as a mean for each woman who reports them.
_BY_WOMAN = ("ever_born", "dead", "surviving", "births", "sisters")
_HIGHEST_MEAN = 15
_OFTEN_SMALL = ("proportion_dead", "prevalence", "art", "pmtct")
NOMINAL_WOMEN = 10_000.0
_THEY_ARE_COUNTS = N_("If they are plain counts, give this table `per: 1`.")


def divisor(table: LongRows, source: Source, name: str, heading: Caption, values: Array) -> float:
    if name not in NOT_COUNTS:
        return _of_counts(table, source, heading)
    if name in ("mean_age", "ex"):
        return 1
    if name == "rate" and mentions(heading.text, vocabulary.PROBABILITY):
        what = tr(
            "{heading} speaks of probabilities of dying, which are not death rates", heading=heading
        )
        raise refuse(source.name, what, tr("Give the mx, or list the table under `life_table`."))
    if source.spec.per:
        return source.spec.per
    stated = next((c for c in (heading, *table.captions) if captions.per(c.text)), None)
    # Nobody heads a proportion of 0.9 "per cent", but 0.9 per cent may be dead.
    scaled = (values > 1).any() or (name in _OFTEN_SMALL and stated is heading)
    # A title's per cent covers a prevalence under 1 too, if a proportion could not be so high.
    scaled |= name == "prevalence" and (values > 0.6).any()
    if stated and name not in ("lx", "ex") and scaled:
        scale = captions.per(stated.text) or 1
        if not source.kind.is_figures:
            source.inferred(
                N_(
                    "the figures are read as per {scale:,}, from {stated}; `per:` sets another",
                    scale=scale,
                    stated=stated.cited,
                )
            )
            return scale
    if name.startswith("proportion") and (values > 1).sum() > (values <= 1).sum():
        source.inferred(
            N_(
                "{text} is read as percentages; `per:` sets another scale",
                text=quoted(heading.text),
            )
        )
        return 100
    return 1


def _of_counts(table: LongRows, source: Source, heading: Caption) -> float:
    if source.spec.thousands is not None:
        return 0.001 if source.spec.thousands else 1
    cure = tr("Give this table `thousands: true` or `thousands: false` in the study file.")
    for caption in (heading, *table.captions):
        if unit := captions.multiple(caption.text):
            cure = (
                cure if unit == "thousands" else tr("Write the counts in full. {cure}", cure=cure)
            )
            raise refuse(
                source.name,
                tr(
                    "{caption} speaks of {unit}",
                    caption=caption,
                    unit=tr("thousands") if unit == "thousands" else tr("millions"),
                ),
                cure,
            )
    for note in filter(captions.multiple, table.footnotes):
        source.doubt(
            N_(
                "the counts are read as they stand, despite {note}; see `thousands:`",
                note=quoted(note),
            )
        )
    return 1


def to_counts(table: LongRows, source: Source, frame: Frame, figures: dict[str, Figures]) -> bool:
    """Deal with means and shares that stand where counts belong, unless `per: 1` denies it.

    Says whether any were found.
    """
    counts = {name: column for name, column in figures.items() if name not in NOT_COUNTS}
    if "surviving" in frame:
        _count_women(table, source, frame, counts)
    if source.spec.per == 1 or not counts:
        return False
    if {"alive", "dead"} <= counts.keys() and _relatives_as_shares(table, source, frame, counts):
        return True
    found = False
    people = next((n for n in ("women", "respondents") if n in source.kind.forms[0]), None)
    uncounted = people is not None and people not in counts
    for name, column in counts.items():
        given = (frame["age"] != -1) & np.isfinite(frame[name])
        highest = frame[name].max(where=given, initial=0)
        # A title also covers columns that are not read, so it counts only if the figures fit it.
        fits = highest <= 100 and (frame[name] % 1 > 0).any(where=given)
        said = [column.heading, *(table.captions if fits else ())]
        mean = next((c for c in said if mentions(c.text, vocabulary.MEAN)), None)
        relative = next((c for c in said if captions.is_relative(c.text)), None)
        if uncounted and people:
            frame.columns[name], found = frame[name] * frame[people], True
        elif mean and name in _BY_WOMAN and not captions.is_relative(said[0].text):
            if not people or highest > _HIGHEST_MEAN:
                what = tr(
                    "{mean} speaks of means, and counts of {name} are needed", mean=mean, name=name
                )
                raise refuse(
                    source.name,
                    what,
                    tr("Give the counts. {they_are_counts}", they_are_counts=_THEY_ARE_COUNTS),
                )
            whole = frame[name] * frame[people] / (1000 if source.spec.thousands else 1)
            frame.columns[name] = whole.round(9)
            source.inferred(
                N_(
                    "{name} is a mean, from {mean}, and is multiplied by the {people}",
                    name=name,
                    mean=mean.cited,
                    people=people,
                )
            )
            found = True
        elif relative:
            what = tr(
                "{relative} speaks of shares or rates, and counts of {name} are needed",
                relative=relative,
                name=name,
            )
            raise refuse(
                source.name,
                what,
                tr("Give the counts. {they_are_counts}", they_are_counts=_THEY_ARE_COUNTS),
            )
    return found


def _count_women(table: LongRows, source: Source, frame: Frame, counts: dict[str, Figures]) -> None:
    """Means per woman need no women. They get a nominal number, and are marked `uncounted`."""
    frame.columns["uncounted"] = np.full(len(frame), np.nan if "women" in counts else 1)
    if "women" in counts:
        return
    born = frame["ever_born"][frame["age"] != -1]
    if source.spec.per == 1 or (born > _HIGHEST_MEAN).any() or not (born % 1 > 0).any():
        found = listed(map(quoted, [*table.headers.values(), *table.unused]))
        cure = tr(
            "Add it, name it with `columns: {{{name}: YOUR HEADER}}`, or give means per woman.",
            name="women",
        )
        raise refuse(
            source.name, tr("the column women is missing (found {found})", found=found), cure
        )
    frame.columns["women"] = np.full(len(frame), NOMINAL_WOMEN)
    source.inferred(N_("it has no women, so the children are read as means per woman"))


def _relatives_as_shares(
    table: LongRows, source: Source, frame: Frame, counts: dict[str, Figures]
) -> bool:
    """Alive and dead that add up to 1 or 100 on every row are not numbers of respondents."""
    alive, dead = frame["alive"], frame["dead"]
    given = np.isfinite(alive + dead)
    said = [*(column.heading for column in counts.values()), *table.captions]
    stated = any(captions.is_relative(caption.text) for caption in said)
    # Those who did not know may be a third share.
    least = 0.8 if stated else 0.99
    sums = (alive + dead)[given]
    whole = [n for n in (1, 100, 1000) if ((sums >= least * n) & (sums <= 1.011 * n)).all()]
    if not whole or given.sum() < (1 if stated else 3):
        return False
    if not stated and not (alive[given] % 1 > 0).any():
        if whole == [100]:
            source.doubt(
                N_(
                    "alive and dead add up to 100 on every row, and are read as counts; if they "
                    "are percentages, give proportion_alive instead, and otherwise `per: 1`"
                )
            )
        return False
    source.inferred(
        N_("alive and dead add up to {whole:,}, so they are read as shares", whole=whole[0])
    )
    frame.columns["proportion_alive"] = alive / (alive + dead)
    frame.columns |= {name: np.full(len(frame), np.nan) for name in ("alive", "dead")}
    return True
