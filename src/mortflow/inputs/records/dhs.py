"""The names and codes of DHS files: the women's, the births' and the household members'."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mortflow.base.text import mentions
from mortflow.errors import listed, refuse
from mortflow.inputs.records import codes, interviews, questionnaire
from mortflow.inputs.records.histories import Women
from mortflow.inputs.records.interviews import Interviews
from mortflow.inputs.records.record_file import code_text
from mortflow.inputs.records.sample import Sample
from mortflow.inputs.records.variables import SEX, UNKNOWN, Design, Variables, design_variables
from mortflow.locale import N_, tr
from mortflow.methods.arrays import FEMALE, MALE, Array

# Children at home, elsewhere and dead.
CHILDREN = {MALE: ("v202", "v204", "v206"), FEMALE: ("v203", "v205", "v207")}
WOMAN = ("v005", "v008", "v011", "v012")
# The last of each may be absent.
BIRTHS = {"born": "b3", "sex": "b4", "died_at": "b7", "alive": "b5"}
SIBLINGS = {"sex": "mm1", "alive": "mm2", "born": "mm4", "died": "mm8", "maternal": "mm9"}
DESIGN: Design = ([["v022"], ["v023"], ["v024", "v025"], ["v101", "v102"]], [["v021"], ["v001"]])
MEMBERS_DESIGN: Design = ([["hv022"], ["hv023"], ["hv024", "hv025"]], [["hv021"], ["hv001"]])
PARENTS = {"mother_alive": "hv111", "father_alive": "hv113"}
# An ever-married sample has a factor for all women in the whole country and for some variables.
FACTORS = {"v024": "r", "v101": "r", "v025": "u", "v102": "u", "v106": "e", "v190": "w"}
TERMS = dict(zip(("weight", "interview", "own_birth", "age"), WOMAN, strict=True)) | {
    "birth_date": "b3",
    "age_at_death": "b7",
    "children": "v202 to v207",
    "dead_children": "v206 and v207",
    "siblings": "mm1",
    "sibling_dates": "mm4, mm8",
    "timing": "mm9",
}
EXPECTED = N_("The women's (IR), births' (BR) and household members' (PR) files can be read.")


def _is_ever_married(label: str) -> bool | None:
    return True if mentions(label, ["married"]) else False if mentions(label, ["all"]) else None


_YES = codes.Coding(codes.is_alive, {0: 0, 1: 1} | UNKNOWN)
CODINGS = {
    **dict.fromkeys(("b4", "mm1", "hv104"), SEX),
    **dict.fromkeys(("b5", "mm2", "hv102", *PARENTS.values()), _YES),
    "mm9": codes.Coding(codes.is_maternal, UNKNOWN | {code: code > 1 for code in range(7)}),
    "v020": codes.Coding(_is_ever_married, _YES.usual),
}


def tabulate(sample: Sample, stated_date: float | None) -> float:
    """Fill in the sample's tables, and return its date."""
    names, sample.terms = sample.file.names, TERMS
    if {"v005", "mv001"} <= names.keys():
        what = tr("it is a couples' recode, which lacks the women who are in no union")
        raise refuse(sample.spec.file, what, EXPECTED)
    if "b3_01" in names or not names.keys() & {"bidx", "hv001", "hv005", "mv001"}:
        month, day = interviews.tabulate(sample, _women(sample))
    elif "bidx" in names:
        month, day = interviews.tabulate(sample, _births(sample))
    elif "hv105" in names:
        month, day = _members(sample), np.nan
    else:
        what = (
            tr("it is a men's recode, with mv001")
            if "mv001" in names
            else tr("it is a household recode, with no hv105")
        )
        raise refuse(sample.spec.file, what, EXPECTED)
    return interviews.date_of(sample, sample.country, month, day, stated_date)


def _read(sample: Sample, required: list[str], optional: list[str]) -> Iterator[Variables]:
    sample.require(required, EXPECTED)
    sample.require(sample.grouping_variables, tr("Check `by:` and differentials.covariates."))
    present = [name for name in (*optional, "v000", "hv000") if name in sample.file.names]
    for chunk in sample.file.chunks([*required, *present, *sample.grouping_variables]):
        codes_of_country = (chunk[name][0].as_py() for name in ("v000", "hv000") if name in chunk)
        sample.country = code_text(next(codes_of_country, ""))
        yield Variables(sample, chunk, CODINGS)


def _woman(given: Variables) -> Women:
    weight, interview, born, age = (given[name] for name in WOMAN)
    return interviews.women_of(given, weight / 1e6, interview, born, age, DESIGN)


def _women(sample: Sample) -> Iterator[Interviews]:
    births, siblings = _numbered(sample, BIRTHS, ["01"]), _numbered(sample, SIBLINGS, [])
    repeated = [name for history in (births, siblings) for own in history.values() for name in own]
    factors = [name for name in sample.file.names if name.startswith("awfact")]
    required = [*WOMAN, *CHILDREN[MALE], *CHILDREN[FEMALE], *repeated]
    for given in _read(sample, required, ["v008a", "v020", *design_variables(DESIGN), *factors]):
        women = _woman(given)
        born, reported = (
            {key: np.stack([given[n] for n in own], axis=-1) for key, own in history.items()}
            for history in (births, siblings)
        )
        if "maternal" in siblings:
            reported["unasked"] = np.stack([given.blank(n) for n in siblings["maternal"]], axis=-1)
        yield Interviews(
            given.chunk,
            replace(women, everyone=_all_women(given, women.weight)),
            {sex: np.stack([given[name] for name in own]) for sex, own in CHILDREN.items()},
            born,
            reported,
            day=given.get("v008a"),
        )


def _numbered(sample: Sample, history: dict[str, str], least: list[str]) -> dict[str, list[str]]:
    """The numbered variables of a history. Those that go together must all be there."""
    names, (first, *_, last) = sample.file.names, history.values()
    numbers = (
        sorted(m[1] for name in names if (m := re.fullmatch(rf"{first}_(\d+)", name))) or least
    )
    return {
        key: [f"{stem}_{number}" for number in numbers]
        for key, stem in history.items()
        if numbers and (stem != last or f"{stem}_{numbers[0]}" in names)
    }


def _births(sample: Sample) -> Iterator[Interviews]:
    """Each birth is taken as a woman with that one birth. The childless are not in the file."""
    sample.covariates = {}
    says = N_(
        "it has a row for each birth, so it gives no estimate that needs all women. Use "
        "the IR file for those."
    )
    sample.note("child_mortality", "missing_input", says)
    required = [*WOMAN, "bidx", *list(BIRTHS.values())[:-1]]
    for given in _read(sample, required, ["b5", "v008a", "v201", *design_variables(DESIGN)]):
        births = {key: given[name][:, None] for key, name in BIRTHS.items() if name in given}
        # The children's file (KR) looks the same, but lists only a mother's recent births.
        mother = np.cumsum(given["bidx"] == 1)
        rows = np.bincount(mother)[mother]
        counted = (
            given["v201"]
            if "v201" in given
            else rows * (1 + (np.nanmax(given["v008"] - given["b3"]) < 240))
        )
        inner = (mother > 0) & (mother < mother[-1])
        day = given.get("v008a")
        stands_for = np.where(inner, np.fmax(counted / rows, 1), 1)
        yield Interviews(given.chunk, _woman(given), None, births, None, stands_for, day)


def _members(sample: Sample) -> float:
    """Returns the mean month of interview."""
    sample.covariates, months = {}, 0.0
    parents = {name: own for name, own in PARENTS.items() if own in sample.file.names} or PARENTS
    required = ["hv005", "hv008", "hv102", "hv104", "hv105", *parents.values()]
    for given in _read(sample, required, design_variables(MEMBERS_DESIGN)):
        sample.check_weights(given["hv005"], "hv005")
        weight = np.nan_to_num(given["hv005"] / 1e6) * (given["hv102"] == 1)
        months += np.nansum(weight * given["hv008"])
        domain = given.place(weight, MEMBERS_DESIGN)
        people = questionnaire.People(domain, weight, given["hv105"], given["hv104"])
        for name, own in parents.items():
            questionnaire.add_parent(
                sample, name, people, 1 - given[own], questionnaire.OLDEST_CHILD
            )
    return months / (sample.total_weight or np.nan)


def _all_women(given: Variables, weight: Array) -> dict[str, Array]:
    """Where only ever-married women were asked, the denominators are scaled up to all women."""
    sample, chunk = given.sample, given.chunk
    if "v020" in chunk:
        ever_married = (given["v020"] == 1).any()
    else:
        ever_married = "awfactt" in chunk and (given["awfactt"] > 100).any()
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
        what = tr(
            "it is a sample of ever-married women, with no all-women factor for {lacking}",
            lacking=listed(lacking),
        )
        raise refuse(
            sample.spec.file,
            what,
            tr(
                "It needs awfactt, and `by:` only of {factors} with their factors.",
                factors=listed(FACTORS),
            ),
        )
    says = N_("it is a sample of ever-married women, so the all-women factors were applied.")
    sample.note("", "read_as", says)
    return {row: weight * given[name] / 100 for row, name in needed.items()}
