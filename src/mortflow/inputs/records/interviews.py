"""The one tabulation of women's interviews, onto which DHS and MICS files are mapped."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mortflow.errors import InputError, refuse
from mortflow.inputs.records import calendars, histories, history_gaps
from mortflow.inputs.records.histories import Women
from mortflow.inputs.records.record_file import Chunk
from mortflow.inputs.records.sample import MOTHERS, Sample
from mortflow.inputs.records.variables import Design, Variables
from mortflow.locale import N_, tr
from mortflow.methods.arrays import FEMALE, MALE, Array, only


@dataclass(frozen=True)
class Interviews:
    """Some women's answers. Dates are century months, and a part that was not asked is None."""

    chunk: Chunk
    women: Women
    # For sons and daughters: those at home, elsewhere and dead, by woman.
    children: dict[int, Array] | None
    # By woman and birth: born, sex, died_at in months, and perhaps alive.
    births: dict[str, Array] | None
    # By woman and sibling: sex, alive, born, died, and perhaps maternal with `unasked`.
    siblings: dict[str, Array] | None = None
    # For a file of births alone: how many births each row stands for, with those not listed.
    stands_for: Array | None = None
    day: Array | float = np.nan


def women_of(
    given: Variables, weight: Array, interview: Array, born: Array, age: Array, design: Design
) -> Women:
    sample = given.sample
    unsound = ~(weight >= 0) | ~(interview > born) | ~(age < 97)
    if unsound.all():
        what = tr("{weight}, {interview}, {own_birth} or {age} is empty", **sample.terms)
        raise refuse(sample.spec.file, what, tr("Use the file as it was distributed."))
    sample.missing(N_("the weight, age or date of interview"), unsound, np.ones(len(age)))
    sample.check_weights(weight, sample.terms["weight"])
    weight = np.where(unsound, 0, weight)
    return Women(
        given.place(weight, design), weight, {"": weight}, age, born, np.nan_to_num(interview)
    )


def tabulate(sample: Sample, batches: Iterable[Interviews]) -> tuple[float, float]:
    """Returns the mean month and day of interview."""
    sums, asked = np.zeros(2), set()
    for batch in batches:
        women, births, siblings = batch.women, batch.births, batch.siblings
        sums += (women.weight * women.interview).sum(), (women.weight * batch.day).sum()
        if births:
            asked.add("births")
            history_gaps.births(sample, women, births, *_counted(batch, births))
            histories.child_mortality(sample, women, births)
        if batch.children:
            _children(sample, batch, batch.children)
            for years in (3, 7) if births else ():
                histories.fertility(sample, women, (births or {})["born"], years)
        if siblings and np.isfinite(siblings["sex"]).any():
            asked |= {"siblings", *siblings}
            history_gaps.siblings(sample, women, siblings)
            histories.siblings(sample, women, siblings)
    _say_what_is_lacking(sample, asked)
    month, day = sums / (sample.total_weight or np.nan)
    return month, day


def _say_what_is_lacking(sample: Sample, asked: set[str]) -> None:
    if "births" not in asked:
        says = N_(
            "it has no birth histories ({birth_date}), so it gives no direct estimates for "
            "children, and no fertility."
        )
        sample.note("birth_history", "missing_input", says)
    if "siblings" not in asked:
        says = N_(
            "it has no sibling histories ({siblings}), so there are no estimates of adult or "
            "maternal mortality from it."
        )
        sample.note("sibling_history", "missing_input", says)
    elif "maternal" not in asked:
        says = N_("it has no {timing}, so there is no maternal mortality from it.")
        sample.note("sisterhood", "missing_input", says)


def _counted(batch: Interviews, births: dict[str, Array]) -> tuple[Array, Array]:
    """Each woman's children, and the dead among them, which her history should hold."""
    if batch.children is None:
        assert batch.stands_for is not None
        dead = births["alive"] == 0 if "alive" in births else np.isfinite(births["died_at"])
        return batch.stands_for, batch.stands_for * dead[:, 0]
    both = batch.children[MALE] + batch.children[FEMALE]
    both = only(both, (both < 40).all(axis=0))
    return both.sum(axis=0), both[2]


def _children(sample: Sample, batch: Interviews, counts: dict[int, Array]) -> None:
    women, both = batch.women, counts[MALE] + counts[FEMALE]
    known = ((both >= 0) & (both < 40)).all(axis=0)
    sample.missing(N_("the numbers of children"), ~known, women.weight)
    sample.missing_by_age(women.domain, women.weight, women.age, ~known)
    weight, where = women.weight, (women.domain, women.age, known)
    everyone, born = women.denominators("women"), both.sum(axis=0)
    for sex, own in counts.items():
        values = {"ever_born": weight * own.sum(axis=0), "dead": weight * own[2]}
        sample.add_by_age("children", MOTHERS, sex, *where, values | everyone)
    if batch.births:
        ago = women.interview[:, None] - batch.births["born"]
        values = {
            "ever_born": weight * born,
            "births": weight * ((ago >= 1) & (ago <= 12)).sum(axis=-1),
        }
        sample.add_by_age("births", MOTHERS, FEMALE, *where, values | everyone)
    eligible = known & (women.age >= 15) & (women.age < 50)
    sample.add_differentials(batch.chunk, women.domain, weight, only(born, eligible), both[2])


def date_of(
    sample: Sample,
    code: str,
    month: float,
    day: float,
    stated: float | None,
    years: tuple[int, int] = calendars.ANY_PHASE,
) -> float:
    """`years` are those in which such a survey could have been made."""
    date, how = calendars.survey_date(code, month, day, years)
    if date is None:
        if stated is None:
            cure = tr(
                "Its calendar is not one that is known: give the round's date under `rounds:`."
            )
            raise InputError([f"{sample.spec.file}: {how}. {cure}"])
        says = N_("{how}, so they are in another calendar, and the study's date was used.", how=how)
        sample.notes.append(("", "doubtful_reading", says))
        return stated
    if how:
        sample.notes.append(("", "read_as", N_("{how}.", how=how)))
    if stated is not None and abs(stated - date) > 0.5:
        says = N_(
            "the study dates its round {stated:.2f}, but its interviews centre on {date:.2f}, "
            "which was used.",
            stated=stated,
            date=date,
        )
        sample.notes.append(("", "total_mismatch", says))
    return date
