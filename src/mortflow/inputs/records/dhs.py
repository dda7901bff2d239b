"""Tabulates a DHS women's file (the individual recode)."""

import math
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.base.text import mentions
from mortflow.errors import InputError, listed, refuse
from mortflow.inputs.records import calendars, codes, dhs_gaps, dhs_histories
from mortflow.inputs.records.dhs_histories import Women
from mortflow.inputs.records.record_file import Chunk, code_text
from mortflow.inputs.records.sample import MOTHERS, Sample, distinct
from mortflow.locale import N_
from mortflow.methods.arrays import FEMALE, MALE, Array, only

# Children at home, elsewhere and dead.
CHILDREN = {MALE: ("v202", "v204", "v206"), FEMALE: ("v203", "v205", "v207")}
REQUIRED = ("v005", "v008", "v011", "v012", *CHILDREN[MALE], *CHILDREN[FEMALE])
# The variables that make up each part of the design, from the best to the last resort.
DESIGN = {
    "strata": (("v022",), ("v023",), ("v024", "v025"), ("v101", "v102")),
    "clusters": (("v021",), ("v001",)),
}
OPTIONAL = ("v000", "v008a", "v020", *(v for ways in DESIGN.values() for w in ways for v in w))
_UNKNOWN = dict.fromkeys((8, 9, 97, 98, 99), math.nan)
_SEX = codes.Coding(codes.sex_of, {1: MALE, 2: FEMALE} | _UNKNOWN)
_ALIVE = codes.Coding(codes.is_alive, {0: 0, 1: 1} | _UNKNOWN)
CODINGS = {
    "b4": _SEX,
    "mm1": _SEX,
    "b5": _ALIVE,
    "mm2": _ALIVE,
    "mm9": codes.Coding(codes.is_maternal, {code: code > 1 for code in range(7)} | _UNKNOWN),
    # Whether only ever-married women were asked.
    "v020": codes.Coding(
        lambda label: next(
            (m for w, m in (("married", 1), ("all", 0)) if mentions(label, [w])), None
        ),
        {0: 0, 1: 1} | _UNKNOWN,
    ),
}
BIRTHS, SIBLINGS = ("b3", "b4", "b7"), ("mm1", "mm2", "mm4", "mm8")
# An ever-married sample has a factor for all women in the whole country and for some variables.
FACTORS = {"v024": "r", "v101": "r", "v025": "u", "v102": "u", "v106": "e", "v190": "w"}
OTHER_RECODES = {"hv001": "a household", "mv001": "a men's", "bidx": "a births or children's"}
EXPECTED = "The women's file (individual recode, with IR in its name) has them all."


def tabulate(sample: Sample, stated_date: float | None) -> float:
    """Fill in the sample's tables, and return its date."""
    names = sample.file.names
    for variable, recode in OTHER_RECODES.items():
        if variable in names and "b3_01" not in names:
            cure = "Use the women's file: the individual recode, with IR in its name."
            raise refuse(
                sample.spec.file, f"it is {recode} recode, with {variable} and no b3_01", cure
            )
    lists = _lists(sample)
    repeated = [name for columns in lists.values() for name in columns]
    sample.require([*REQUIRED, *repeated], EXPECTED)
    sample.require(sample.grouping_variables, "Check `by:` and differentials.covariates.")
    optional = [name for name in names if name in OPTIONAL or name.startswith("awfact")]

    code, sums, siblings_seen = "", np.zeros(2), False
    for chunk in sample.file.chunks([*REQUIRED, *optional, *repeated, *sample.grouping_variables]):
        code = code_text(chunk["v000"][0].as_py()) if "v000" in chunk else ""
        women = _women(sample, chunk)
        days = _numbers(sample, chunk, "v008a") if "v008a" in chunk else np.nan
        sums += (women.weight * women.interview).sum(), (women.weight * days).sum()
        arrays = {
            stem: np.stack([_numbers(sample, chunk, n) for n in columns], axis=-1)
            for stem, columns in lists.items()
        }
        dhs_gaps.births(sample, women, arrays, *_children_ever_born(sample, chunk))
        _children(sample, chunk, women, arrays["b3"])
        dhs_histories.child_mortality(sample, women, arrays)
        for years in (3, 7):
            dhs_histories.fertility(sample, women, arrays["b3"], years)
        if "mm1" in arrays and np.isfinite(arrays["mm1"]).any():
            siblings_seen = True
            blank = [
                chunk[n].is_null().to_numpy(zero_copy_only=False) for n in lists.get("mm9", ())
            ]
            dhs_gaps.siblings(sample, women, arrays, np.transpose(blank))
            dhs_histories.siblings(sample, women, arrays)
    if not siblings_seen:
        says = N_(
            "it has no sibling histories (mm1), so there are no estimates of adult or maternal "
            "mortality from it."
        )
        sample.notes.append(("sibling_history", "missing_input", says))
    elif "mm9" not in lists:
        sample.notes.append(
            (
                "sisterhood",
                "missing_input",
                N_("it has no mm9, so there is no maternal mortality from it."),
            )
        )
    month, day = sums / (sample.total_weight or np.nan)
    return _date(sample, code, month, day, stated_date)


def _lists(sample: Sample) -> dict[str, list[str]]:
    """The numbered variables of each history. Those that go together must all be there."""
    names = sample.file.names
    lists: dict[str, list[str]] = {}
    for stems, extra in ((BIRTHS, "b5"), (SIBLINGS, "mm9")):
        numbers = sorted(
            found[1] for name in names if (found := re.fullmatch(rf"{stems[0]}_(\d+)", name))
        )
        if numbers or stems is BIRTHS:
            numbers = numbers or ["01"]
            wanted = (*stems, extra) if f"{extra}_{numbers[0]}" in names else stems
            lists |= {stem: [f"{stem}_{number}" for number in numbers] for stem in wanted}
    return lists


def _numbers(sample: Sample, chunk: Chunk, name: str) -> Array:
    """A variable's numbers, or what its codes stand for; NaN where there is no answer."""
    column, coding = chunk[name], CODINGS.get(name.split("_")[0])
    if column.type == pa.string():
        # A file exported as text has its labels in place of its codes.
        texts, which = distinct(column)
        if coding and not all(text.isdecimal() or codes.is_no_answer(text) for text in texts):
            sample.file.labels[name] = {str(100 + at): text for at, text in enumerate(texts)}
            return codes.categories(sample.file, name, 100.0 + which, coding)
        column = pa.array([None if codes.is_no_answer(t) else t for t in texts], pa.string())
        column = column.take(which)
    try:
        values = column.cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        raise refuse(
            sample.spec.file, f"{name} holds text", "Use the Stata or SPSS file as distributed."
        ) from None
    if coding:
        return codes.categories(sample.file, name, values, coding)
    return codes.numbers(sample.file, name, values)


def _design(sample: Sample, chunk: Chunk, part: str) -> pa.Array | None:
    usual = DESIGN[part][0][0]
    given = (w for w in DESIGN[part] if all(v in chunk and any(distinct(chunk[v])[0]) for v in w))
    way = next(given, ())
    if way != (usual,):
        instead = N_("nothing can stand in for it")
        if way:
            instead = N_("{names} stands in for it", names=" by ".join(way))
        note = (
            "",
            "assumed_value",
            N_(
                "{usual} is empty or absent; for the {part}, {instead}.",
                usual=usual,
                part={"strata": N_("strata"), "clusters": N_("clusters")}[part],
                instead=instead,
            ),
        )
        sample.notes += [note] * (note not in sample.notes)
    if len(way) < 2:
        return chunk[way[0]] if way else None
    return pc.binary_join_element_wise(*(chunk[v].cast(pa.string()) for v in way), " ")


def _women(sample: Sample, chunk: Chunk) -> Women:
    weight, interview, born, age = (
        _numbers(sample, chunk, n) for n in ("v005", "v008", "v011", "v012")
    )
    unsound = ~(weight >= 0) | ~(interview > born) | ~(age < 97)
    if unsound.all():
        raise refuse(sample.spec.file, "v005, v008, v011 or v012 is empty", EXPECTED)
    sample.missing(N_("the weight, age or date of interview"), unsound, np.ones(len(age)))
    sample.check_weights(weight, "v005")
    weight = np.where(unsound, 0, weight / 1e6)
    domain = sample.place(chunk, weight, *(_design(sample, chunk, part) for part in DESIGN))
    return Women(
        domain, weight, _all_women(sample, chunk, weight), age, born, np.nan_to_num(interview)
    )


def _all_women(sample: Sample, chunk: Chunk, weight: Array) -> dict[str, Array]:
    """Where only ever-married women were asked, the denominators are scaled up to all women."""
    if "v020" in chunk:
        ever_married = (_numbers(sample, chunk, "v020") == 1).any()
    else:
        ever_married = "awfactt" in chunk and (_numbers(sample, chunk, "awfactt") > 100).any()
    if not ever_married:
        return {"": weight}
    needed = {"": "awfactt"} | {
        f"@{row}": f"awfact{FACTORS.get(v, '?')}" for row, v in enumerate(sample.by, 1)
    }
    lacking = [
        v
        for v, name in zip(["All", *sample.by], needed.values(), strict=True)
        if name not in chunk or chunk[name].null_count
    ]
    if lacking:
        what = (
            f"it is a sample of ever-married women, with no all-women factor for {listed(lacking)}"
        )
        raise refuse(
            sample.spec.file,
            what,
            f"It needs awfactt, and `by:` only of {listed(FACTORS)} with their factors.",
        )
    note = (
        "",
        "read_as",
        N_("it is a sample of ever-married women, so the all-women factors were applied."),
    )
    sample.notes += [note] * (note not in sample.notes)
    return {row: weight * _numbers(sample, chunk, name) / 100 for row, name in needed.items()}


def _children_ever_born(sample: Sample, chunk: Chunk) -> tuple[Array, Array]:
    """Each woman's children, and the dead among them."""
    both = np.sum([[_numbers(sample, chunk, n) for n in own] for own in CHILDREN.values()], axis=0)
    both = only(both, (both < 40).all(axis=0))
    return both.sum(axis=0), both[2]


def _children(sample: Sample, chunk: Chunk, women: Women, birth_dates: Array) -> None:
    counts = {
        sex: np.stack([_numbers(sample, chunk, n) for n in names])
        for sex, names in CHILDREN.items()
    }
    both = counts[MALE] + counts[FEMALE]
    known = ((both >= 0) & (both < 40)).all(axis=0)
    sample.missing(N_("the numbers of children"), ~known, women.weight)
    weight, where = women.weight, (women.domain, women.age, known)
    everyone = women.denominators("women")
    for sex, own in counts.items():
        values = {"ever_born": weight * own.sum(axis=0), "dead": weight * own[2]}
        sample.add_by_age("children", MOTHERS, sex, *where, values | everyone)
    ago, born = women.interview[:, None] - birth_dates, both.sum(axis=0)
    values = {
        "ever_born": weight * born,
        "births": weight * ((ago >= 1) & (ago <= 12)).sum(axis=-1),
    }
    sample.add_by_age("births", MOTHERS, FEMALE, *where, values | everyone)
    eligible = known & (women.age >= 15) & (women.age < 50)
    sample.add_differentials(chunk, women.domain, weight, only(born, eligible), both[2])


def _date(sample: Sample, code: str, month: float, day: float, stated: float | None) -> float:
    date, how = calendars.survey_date(code, month, day)
    if date is None:
        if stated is None:
            cure = "Its calendar is not one that is known: give the round's date under `rounds:`."
            raise InputError([f"{sample.spec.file}: {how}. {cure}"])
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
