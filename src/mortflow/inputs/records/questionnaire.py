"""Tabulates any questionnaire or census sample, given a mapping of its columns and codes."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mortflow.base.text import suggestion
from mortflow.engine.declarations import SEXES
from mortflow.errors import quoted, refuse
from mortflow.inputs.records.answers import Answers
from mortflow.inputs.records.gaps import Gap, Part
from mortflow.inputs.records.record_file import variable_name
from mortflow.inputs.records.sample import MOTHERS, Sample
from mortflow.inputs.words.ages import OLDEST
from mortflow.locale import N_, tr
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array, only

PREFIXES = {BOTH: "", MALE: "sons_", FEMALE: "daughters_"}
PARENTS = {"mother_alive": FEMALE, "father_alive": MALE}
SPOUSE = "first_spouse_alive"
COLUMNS = (
    *("age", "sex", "weight", "cluster", "stratum", "births", *PARENTS, SPOUSE),
    *(prefix + name for prefix in PREFIXES.values() for name in ("ever_born", "dead", "surviving")),
)
MOST_CHILDREN, MOST_BIRTHS = 30, 5
# Ages from here up are one group, which also takes in the usual top codes.
OPEN_AGE = 95
# Household lists ask about parents up to 15 or 18, so no older group is whole.
OLDEST_CHILD = 14
# With this many people at an age, none at the next is not chance.
CROWD = 20
# With fewer blank parities in every age group, leaving those women out does little harm.
MANY_UNSTATED = 0.05
_RESTS_ON = {
    "children": ("child_mortality", ("children", "differentials", "child_loss")),
    "births": ("pf_ratio", ("births",)),
}
# By kind and parent: the people of each single age, and those of them who answered.
Asked = defaultdict[tuple[str, int | None], Array]


class People(NamedTuple):
    domain: Array
    weight: Array
    age: Array
    sex: Array | None


def tabulate(sample: Sample) -> None:
    tabulation, done = Tabulation(sample), 0
    for chunk in sample.file.chunks(tabulation.variables):
        tabulation.add(answers := Answers(sample, chunk, done))
        done += answers.size
    tabulation.finish()


class Tabulation:
    """The one tabulation of persons, for any file whose columns are mapped onto COLUMNS."""

    def __init__(self, sample: Sample) -> None:
        _check_mapping(sample)
        self.sample, self.by_age = sample, np.zeros((2, OLDEST + 1))
        self.asked = Asked(lambda: np.zeros((2, OLDEST + 2)))
        self.variables = [
            *map(variable_name, sample.spec.columns.values()),
            *sample.grouping_variables,
        ]
        sample.require(self.variables, tr("Check `columns:`, `by:` and differentials.covariates."))

    def add(self, answers: Answers) -> None:
        sample, everyone = self.sample, np.ones(answers.size)
        weight = answers.number("weight", 1e12, whole=False) if "weight" in answers else everyone
        sample.missing("weight", np.isnan(weight), everyone)
        sample.check_weights(weight, sample.spec.columns.get("weight", ""))
        weight = np.nan_to_num(weight)
        stratum, cluster = (
            answers.column(n) if n in answers else None for n in ("stratum", "cluster")
        )
        domain = sample.place(answers.chunk, weight, stratum, cluster)
        age = np.floor(answers.number("age", OLDEST, whole=False))
        sex = answers.sex() if "sex" in answers else np.full(answers.size, FEMALE)
        sample.missing(N_("age or sex"), np.isnan(age + sex), weight)
        # Of the last records added: NaN for all but women of 15 to 49.
        self.mothers_age = only(age, (sex == FEMALE) & (age >= 15) & (age < 50))
        _children(answers, domain, weight, self.mothers_age, self.asked)
        people = People(domain, weight, age, sex if "sex" in answers else None)
        for name in (name for name in PARENTS if name in answers):
            add_parent(sample, name, people, dead := answers.dead(name))
            self.asked["parents", PARENTS[name]] += _by_single_age(age, np.isfinite(dead))
        if SPOUSE in answers:
            _add_spouses(sample, people, answers.dead(SPOUSE))
        places, bounds = sample.without_clusters(domain), [*range(OPEN_AGE + 1), math.inf]
        for code in (MALE, FEMALE):
            sample.add_by_age(
                "population", bounds, code, places, age, sex == code, {"population": weight}
            )
            ages = age[(sex == code) & (age >= 0)].astype(int)
            self.by_age[code] += np.bincount(ages, minlength=OLDEST + 1)

    def finish(self) -> None:
        sample, by_age = self.sample, self.by_age
        _drop_partly_asked(sample, self.asked)
        women, stated = self.asked["parities", None][:, 15:50].reshape(2, -1, 5).sum(axis=-1)
        if not (stated < (1 - MANY_UNSTATED) * women).any():
            sample.tables.pop("parities", None)
        if not (by_age[:, :5].any(axis=-1) & by_age[:, 65:].any(axis=-1)).all():
            # The file is of some people only, such as women of childbearing age.
            sample.tables.pop("population", None)
        elif (
            "age" not in sample.spec.missing
            and by_age[:, 98:100].sum() > 20 + 3 * by_age[:, 96:98].sum()
        ):
            what = tr("so many people are aged 98 or 99 that these look like codes for no answer")
            raise refuse(
                sample.spec.file,
                what,
                tr("Give `missing: {age: [98, 99]}`, or `missing: {age: []}` if they are ages."),
            )


def _by_single_age(age: Array, answered: Array) -> Array:
    ages = (age[(age >= 0) & where].astype(int) for where in (True, answered))
    return np.stack([np.bincount(own, minlength=OLDEST + 2) for own in ages])


def _drop_partly_asked(sample: Sample, asked: Asked) -> None:
    """Ages 15 to 17 cannot stand for 15-19, where a question or the file itself stops at 17."""
    for (kind, sex), (people, answered) in asked.items():
        ages = np.flatnonzero(answered > 0.2 * people)
        if len(ages) < 2:
            continue
        for edge, step in ((ages[0], -1), (ages[-1], 1)):
            beyond, group = edge + step, int(edge // 5 * 5)
            sharp = people[beyond] >= CROWD / 2 or min(answered[[edge, edge - step]]) >= CROWD
            if sharp and beyond // 5 == edge // 5 and 0 <= group < 65:
                whose = {None: N_("children"), MALE: N_("fathers"), FEMALE: N_("mothers")}[sex]
                says = N_(
                    "the answers about {whose} run only from age {first} to {last}, so the "
                    "group {span} was left out of {kind}.",
                    whose=whose,
                    first=ages[0],
                    last=ages[-1],
                    span=f"{group}-{group + 4}",
                    kind=kind,
                )
                sample.partly_asked.append((kind, sex, group))
                sample.notes.append(("", "incomplete_records", says))


def _unanswered(
    sample: Sample, kind: str, name: str, domain: Array, lacking: Array, mothers: Array
) -> None:
    """The childless need not answer, so an empty variable would leave them alone in the table."""
    method, kinds = _RESTS_ON[kind]
    says = N_(
        "{name} is empty for {share:.0%} of the mothers, so there are no estimates from it. If "
        "a blank means none, recode it to 0.",
        name=name,
    )
    sample.gaps.add(
        Gap(method, says, 0.4, tuple(map(Part, kinds))), domain, lacking * mothers, mothers
    )


def _check_mapping(sample: Sample) -> None:
    spec, mapped = sample.spec, sample.spec.columns.keys()
    for name in [
        *mapped,
        *(n for n in spec.missing if variable_name(n) not in sample.grouping_variables),
    ]:
        if name not in COLUMNS:
            raise refuse(
                spec.file,
                tr("{name} is not one of the columns of a record", name=quoted(name)),
                suggestion(name, COLUMNS),
            )
    if "age" not in mapped:
        raise refuse(
            spec.file,
            tr("its columns are not mapped"),
            tr("Give `columns:` with age, and the others that it has."),
        )
    born = [prefix for prefix in PREFIXES.values() if f"{prefix}ever_born" in mapped]
    for prefix in PREFIXES.values():
        if prefix not in born and mapped & {f"{prefix}dead", f"{prefix}surviving"}:
            raise refuse(
                spec.file,
                tr("`columns:` has no {prefix}ever_born", prefix=prefix),
                tr("Add it beside the dead or surviving."),
            )
    if SPOUSE in mapped and "sex" not in mapped:
        raise refuse(
            spec.file,
            tr("`columns:` has {spouse} but no sex", spouse=SPOUSE),
            tr("Add the respondent's sex."),
        )
    if "births" in mapped and "" not in born and len(born) < 2:
        raise refuse(
            spec.file,
            tr("`columns:` has births but no ever_born"),
            tr("Add it: the P/F ratio needs both."),
        )


def _children(answers: Answers, domain: Array, weight: Array, age: Array, ages: Asked) -> None:
    """`age` is NaN for all but women of 15 to 49."""
    sample, asked = answers.sample, np.isfinite(age)
    born, dead = {}, {}
    for sex, prefix in PREFIXES.items():
        if f"{prefix}ever_born" not in answers:
            continue
        born[sex] = answers.number(f"{prefix}ever_born", MOST_CHILDREN, asked)
        what = N_("{name} (if a blank means none, recode it to 0)", name=f"{prefix}ever_born")
        sample.missing(what, asked & np.isnan(born[sex]), weight * asked)
        name = next((n for n in (f"{prefix}dead", f"{prefix}surviving") if n in answers), None)
        if name:
            given = answers.number(name, MOST_CHILDREN, asked)
            cure = tr(
                "Correct the records, or leave them out with `on_error: skip` under `settings:`."
            )
            answers.reject(
                given > born[sex], name, tr("is more than {prefix}ever_born", prefix=prefix), cure
            )
            given = given if name.endswith("dead") else born[sex] - given
            # The childless are not asked the later questions.
            dead[sex] = np.where(
                born[sex] == 0, 0, only(given, (given >= 0) & (given <= born[sex]))
            )
            sample.missing(name, (born[sex] > 0) & np.isnan(dead[sex]), weight * (born[sex] > 0))
            _unanswered(
                sample, "children", name, domain, np.isnan(dead[sex]), weight * (born[sex] > 0)
            )
    known = np.all([np.isfinite(values) for values in dead.values()], axis=0)
    for sex in dead.keys() - ({BOTH} if len(dead) == 3 else set()):
        counts = {"women": weight, "ever_born": weight * born[sex], "dead": weight * dead[sex]}
        sample.add_by_age("children", MOTHERS, sex, domain, age, known, counts)
    if dead:
        sample.missing_by_age(domain, weight, age, ~known)
        ages["children", None] += _by_single_age(age, known)
    for totals in (born, dead):
        if totals.keys() == {MALE, FEMALE}:
            totals[BOTH] = totals[MALE] + totals[FEMALE]
    if BOTH in born:
        sample.add_parities(domain, weight, age, born[BOTH])
        ages["parities", None] += _by_single_age(age, np.isfinite(born[BOTH]))
    if "births" in answers:
        births = answers.number("births", MOST_BIRTHS, asked)
        births = np.where(np.isnan(births) & (born[BOTH] == 0), 0, births)
        sample.missing("births", asked & np.isnan(births), weight * asked)
        _unanswered(sample, "births", "births", domain, np.isnan(births), weight * (born[BOTH] > 0))
        ages["births", None] += _by_single_age(age, np.isfinite(births + born[BOTH]))
        counts = {"women": weight, "ever_born": weight * born[BOTH], "births": weight * births}
        sample.add_by_age(
            "births", MOTHERS, FEMALE, domain, age, np.isfinite(births + born[BOTH]), counts
        )
    if BOTH in dead:
        sample.add_differentials(answers.chunk, domain, weight, only(born[BOTH], known), dead[BOTH])
    else:
        sample.covariates = {}


def add_parent(sample: Sample, name: str, people: People, dead: Array, oldest: int = 64) -> None:
    """Add one of PARENTS, for respondents up to `oldest`. Those under 5 are often not asked."""
    domain, weight, age, sex = people
    asked = (age >= 5) & (age <= oldest)
    sample.missing(name, asked & np.isnan(dead), weight * asked)
    for code in (BOTH,) if sex is None else (MALE, FEMALE):
        where = np.isfinite(dead) & ((sex == code) | (code == BOTH))
        counts, bounds = {"answers": weight, "dead": weight * dead}, range(0, oldest + 2, 5)
        sample.add_by_age("parents", bounds, PARENTS[name], domain, age, where, counts, SEXES[code])


def _add_spouses(sample: Sample, people: People, dead: Array) -> None:
    """Those with no answer are taken never to have married."""
    domain, weight, age, sex = people
    for code in (MALE, FEMALE):
        where, counts = (
            np.isfinite(dead) & (sex == code),
            {"answers": weight, "dead": weight * dead},
        )
        sample.add_by_age(
            "spouses", range(20, 65, 5), BOTH, domain, age, where, counts, SEXES[code]
        )
