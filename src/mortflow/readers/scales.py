"""Puts figures on the scale that the methods use, from what the study file and captions say."""

import numpy as np

from mortflow.errors import quoted, refuse
from mortflow.methods.arrays import Array
from mortflow.readers import captions, vocabulary
from mortflow.readers.kinds import NOT_COUNTS
from mortflow.readers.log import Frame
from mortflow.readers.table_file import TableFile
from mortflow.text import mentions

# The counts that may be given as a mean for each woman who reports them.
_BY_WOMAN = ("ever_born", "dead", "surviving", "births", "sisters")
_HIGHEST_MEAN = 15
_THEY_ARE_COUNTS = "If they are plain counts, give this table `per: 1`."


def divisor(file: TableFile, name: str, at: int, values: Array) -> float:
    if name not in NOT_COUNTS:
        return _of_counts(file, at)
    if name == "mean_age":
        return 1
    heading = file.heading(at)
    if name == "rate" and mentions(heading.text, vocabulary.PROBABILITY):
        what = f"{heading} speaks of probabilities of dying, which are not death rates"
        raise refuse(file.name, what, "Give the life table's rates (mx), not its qx.")
    if file.spec.per:
        return file.spec.per
    stated = next((c for c in (heading, *file.captions) if captions.per(c.text)), None)
    if stated and name in ("rate", "proportion_alive", "value") and (values > 1).any():
        scale = captions.per(stated.text) or 1
        if not file.kind.is_figures:
            file.inferred(
                f"the figures are read as per {scale:,}, from {stated}; `per:` sets another"
            )
            return scale
    if name == "proportion_alive" and (values > 1).sum() > (values <= 1).sum():
        file.inferred(f"{quoted(heading.text)} is read as percentages; `per:` sets another scale")
        return 100
    return 1


def _of_counts(file: TableFile, at: int) -> float:
    if file.spec.thousands is not None:
        return 0.001 if file.spec.thousands else 1
    cure = "Give this table `thousands: true` or `thousands: false` in the study file."
    for caption in (file.heading(at), *file.captions):
        if unit := captions.multiple(caption.text):
            cure = cure if unit == "thousands" else f"Write the counts in full. {cure}"
            raise refuse(file.name, f"{caption} speaks of {unit}", cure)
    for note in filter(captions.multiple, file.body.footnotes):
        file.doubt(f"the counts are read as they stand, despite {quoted(note)}; see `thousands:`")
    return 1


def to_counts(file: TableFile, frame: Frame, places: dict[str, int]) -> None:
    """Deal with means and shares that stand where counts belong, unless `per: 1` denies it."""
    counts = {name: at for name, at in places.items() if name not in NOT_COUNTS}
    if file.spec.per == 1 or not counts:
        return
    if {"alive", "dead"} <= counts.keys() and _relatives_as_shares(file, frame, counts):
        return
    people = next((name for name in ("women", "respondents") if name in counts), None)
    for name, at in counts.items():
        values = frame[name][frame["age"] != -1]
        values = values[np.isfinite(values)]
        fractional = (values % 1 > 0).any()
        # A title also covers columns that are not read, so it counts only if the figures fit it.
        said = [file.heading(at), *(file.captions if fractional and values.max() <= 100 else ())]
        mean = next((c for c in said if mentions(c.text, vocabulary.MEAN)), None)
        relative = next((c for c in said if captions.is_relative(c.text)), None)
        if mean and name in _BY_WOMAN and not captions.is_relative(said[0].text):
            if not people or values.max(initial=0) > _HIGHEST_MEAN:
                what = f"{mean} speaks of means, and counts of {name} are needed"
                raise refuse(file.name, what, f"Give the counts. {_THEY_ARE_COUNTS}")
            frame.columns[name] = frame[name] * frame[people] / (1000 if file.spec.thousands else 1)
            file.inferred(f"{name} is a mean, from {mean}, and is multiplied by the {people}")
        elif relative:
            what = f"{relative} speaks of shares or rates, and counts of {name} are needed"
            raise refuse(file.name, what, f"Give the counts. {_THEY_ARE_COUNTS}")


def _relatives_as_shares(file: TableFile, frame: Frame, counts: dict[str, int]) -> bool:
    """Alive and dead that add up to 1 or 100 on every row are not numbers of respondents."""
    alive, dead = frame["alive"], frame["dead"]
    given = np.isfinite(alive + dead)
    said = [*map(file.heading, counts.values()), *file.captions]
    stated = any(captions.is_relative(caption.text) for caption in said)
    # Those who did not know may be a third share.
    least = 0.8 if stated else 0.99
    sums = (alive + dead)[given]
    whole = [n for n in (1, 100, 1000) if ((sums >= least * n) & (sums <= 1.011 * n)).all()]
    if not whole or given.sum() < (1 if stated else 3):
        return False
    if not stated and not (alive[given] % 1 > 0).any():
        if whole == [100]:
            file.doubt(
                "alive and dead add up to 100 on every row, and are read as counts; if they are "
                "percentages, give proportion_alive instead, and otherwise `per: 1`"
            )
        return False
    file.inferred(f"alive and dead add up to {whole[0]:,}, so they are read as shares")
    frame.columns["proportion_alive"] = alive / (alive + dead)
    frame.columns |= {name: np.full(len(frame), np.nan) for name in ("alive", "dead")}
    return True
