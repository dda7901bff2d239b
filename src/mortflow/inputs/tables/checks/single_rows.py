"""Figures that cannot be true of one row."""

import numpy as np

from mortflow.engine.kinds import KINDS, SHARES
from mortflow.inputs.tables.values.frame import Frame
from mortflow.locale import N_, Message, number, tr
from mortflow.methods.arrays import Array

# (a column, the one that it cannot exceed)
_AT_MOST = (
    ("dead", "ever_born"),
    ("surviving", "ever_born"),
    ("maternal_deaths", "sisters"),
    ("alive", "respondents"),
    ("dead", "respondents"),
)
# (a column, the people who report it, and the most that one of them could report)
_REPORTED_BY = (("ever_born", "women", 25), ("births", "women", 2), ("sisters", "respondents", 25))
_SWAPPED = N_("Check the figures, and that the columns are not swapped.")
_SCALE = N_("If the table is in percent or per 1,000, give it `per: 100` or `per: 1000`.")


def check(frame: Frame) -> None:
    for name in KINDS[frame.kind].numbers:
        if name != "net_migrants" and "rounding" not in frame:
            _fault(
                frame,
                frame[name] < 0,
                name,
                tr("is negative"),
                tr("Correct it; only net migrants can be."),
            )
    for part, whole in _AT_MOST:
        if part in frame and whole in frame:
            too_many = frame[part] > frame[whole] * (1 + 1e-9)
            _fault(
                frame,
                too_many,
                part,
                N_("is more than the {other:.10g} under {whole}", whole=whole),
                _SWAPPED,
                whole,
            )
    for name, people, most in _REPORTED_BY:
        if name in frame and people in frame:
            what = N_("cannot be reported by {other:.10g} {people}", people=people)
            _fault(frame, frame[name] > most * frame[people], name, what, _SWAPPED, people)
    if "surviving" in frame:
        _children(frame)
    if "alive" in frame:
        _relatives(frame)
    for name in (name for name in SHARES if name in frame):
        _fault(
            frame,
            frame[name] > 1,
            name,
            tr("is not between 0 and 1"),
            tr("Correct it. {scale}", scale=_SCALE),
        )
    if "prevalence" in frame:
        _fault(frame, frame["prevalence"] > 0.6, "prevalence", tr("is beyond any epidemic"), _SCALE)
    if "rate" in frame:
        # Among the very old, one death can come after a few weeks of exposure.
        _fault(
            frame,
            (frame["rate"] > 2) & ~(frame["age"] >= 95),
            "rate",
            tr("is too high for deaths a person-year"),
            _SCALE,
        )
    if frame.kind == "indices":
        value, is_e0 = frame["value"], frame["variant"] == frame.log.labels.code("e0")
        _fault(
            frame,
            ~is_e0 & ((value == 0) | (value >= 1)),
            "value",
            tr("is not between 0 and 1"),
            _SCALE,
        )
        _fault(
            frame,
            is_e0 & ((value < 10) | (value > 100)),
            "value",
            tr("is not a life expectancy"),
            tr("Give years."),
        )
        lower, upper = frame["lower_limit"], frame["upper_limit"]
        cure = tr("Give both 95% limits on the scale of the value, or neither.")
        outside = (lower > value) | (upper < value) | (~is_e0 & (upper >= 1))
        _fault(frame, outside, "value", tr("does not go with its limits"), cure)
        _fault(frame, np.isnan(lower) != np.isnan(upper), "value", tr("has only one limit"), cure)


def _fault(
    frame: Frame, where: Array, name: str, what: str | Message, cure: str | Message, other: str = ""
) -> None:
    def says(at: int) -> str:
        said = what if isinstance(what, str) else what.worded(other=frame[other][at])
        return f"{number(frame[name][at], '.10g')} {said}"

    frame.fault(where & ~frame["bad"], name, says, str(cure))


def _children(frame: Frame) -> None:
    implied = frame["ever_born"] - frame.columns["surviving"]
    # Weighted counts, rounded one by one, may be out by one.
    # Counts made from means carry those means' rounding.
    slack = np.where(frame["ever_born"] % 1 > 0, np.fmax(1.001, 0.015 * frame["women"]), 1.001)
    differs = np.abs(frame["dead"] - implied) > slack
    cure = tr("The dead and the surviving must add up to those ever born.")
    _fault(frame, differs, "dead", N_("does not go with {other:.10g} surviving"), cure, "surviving")
    implied = np.where(np.isnan(implied), frame["ever_born"] * frame["proportion_dead"], implied)
    frame.columns["dead"] = np.clip(
        np.where(np.isnan(frame["dead"]), implied, frame["dead"]), 0, frame["ever_born"]
    )
    del frame.columns["surviving"]


def _relatives(frame: Frame) -> None:
    alive, dead = frame.columns.pop("alive"), frame["dead"]
    share = frame.columns.get("proportion_alive", np.nan)
    share = np.where(np.isnan(share), 1 - frame.columns.get("proportion_dead", np.nan), share)
    asked = frame.columns.get("respondents", np.nan)
    dead = np.where(np.isnan(dead), asked - np.where(np.isnan(alive), asked * share, alive), dead)
    answers, frame.columns["dead"] = np.where(np.isnan(alive), asked, alive + dead), dead
    share = np.where(np.isnan(answers), share, np.nan)
    frame.columns |= {
        "answers": answers,
        "dead": np.where(np.isnan(answers), np.nan, frame["dead"]),
    }
    frame.columns["proportion_alive"] = share
    if "mean_age" in frame:
        odd = (frame["mean_age"] < 15) | (frame["mean_age"] > 60)
        _fault(
            frame,
            odd,
            "mean_age",
            tr("is not a parent's mean age at a birth"),
            tr("Give years, from 15 to 60."),
        )
