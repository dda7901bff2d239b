"""The names and codes of IPUMS International. Each sample in an extract is a round."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.log import Log
from mortflow.inputs.records import codes
from mortflow.inputs.records.answers import Answers
from mortflow.inputs.records.questionnaire import PREFIXES, Tabulation
from mortflow.inputs.records.record_file import Chunk, RecordFile
from mortflow.inputs.records.sample import CHILDLESS, Sample, distinct
from mortflow.inputs.records.variables import SEX, UNKNOWN
from mortflow.locale import N_, tr
from mortflow.methods.arrays import FEMALE, Array

REQUIRED = {"age": "age", "sex": "sex", "weight": "perwt"}
COLUMNS = REQUIRED | {
    "ever_born": "chborn",
    "dead": "chdead",
    "surviving": "chsurv",
    "sons_ever_born": "chbornm",
    "sons_dead": "chdeadmale",
    "sons_surviving": "chsurvm",
    "daughters_ever_born": "chbornf",
    "daughters_dead": "chdeadfem",
    "daughters_surviving": "chsurvf",
    "births": "birthslyr",
    "mother_alive": "mortmot",
    "father_alive": "mortfat",
}
CODES = {"male": ["1"], "female": ["2"], "alive": ["1"], "dead": ["2"]}
# Unknown, and not in the universe of those asked.
MISSING = {name: ["98", "99"] for name, own in COLUMNS.items() if own.startswith("ch")} | {
    "age": ["999"],
    "sex": ["9"],
    "births": ["8", "9"],
    **{name: ["7", "8", "9"] for name in ("mother_alive", "father_alive")},
}
_ALIVE = codes.Coding(codes.is_alive, {1: 1, 2: 0} | UNKNOWN, strict=True)
CODINGS = {"sex": SEX._replace(strict=True), "mortmot": _ALIVE, "mortfat": _ALIVE}
NOT_IN_UNIVERSE, NEVER_MARRIED = 99, 1
# Households are resampled in this many groups, which is as valid as one by one and far smaller.
HOUSEHOLD_GROUPS = 64
_UNASKED = N_(
    "women of 15 to 49 were not asked about children (NIU). If they are the never-married, "
    "the parities of the young are too high: add MARST to the extract"
)


def tabulate(file: RecordFile, log: Log, covariates: Mapping[str, str]) -> dict[str, Sample]:
    """Each sample by its year, or only that of the survey's `round` if there are several."""
    spec, first = file.spec, Sample(file, log, covariates)
    first.require([*REQUIRED.values(), *first.grouping_variables], tr("Add it to the extract."))
    for name in CODINGS.keys() & file.names.keys():
        codes.categories(file, name, np.zeros(0), CODINGS[name])
    known = [*COLUMNS.values(), "year", "sample", "serial", "resident", "marst", "country"]
    wanted = [*(name for name in known if name in file.names), *first.grouping_variables]
    samples: dict[tuple[str, str], Tabulation] = {}
    done, countries = 0, set[str]()
    for chunk in file.chunks(wanted):
        countries |= _countries(chunk)
        if len(countries) > 1:
            what = tr(
                "its samples are of several countries ({codes})", codes=listed(sorted(countries))
            )
            raise refuse(spec.file, what, tr("Make an extract, and a study, for each country."))
        for key, own, start in _by_sample(chunk):
            if key not in samples:
                samples[key] = Tabulation(_sample(file, own, log, covariates))
            _add(samples[key], own, done + start)
        done += len(chunk["age"])
    years = [year for year, _ in samples]
    if len(set(years)) < len(years):
        what = tr(
            "several of its samples are of one year ({samples})",
            samples=listed(map(" ".join, samples)),
        )
        raise refuse(spec.file, what, tr("Make an extract, and a study, for each country."))
    if spec.round and len(years) > 1 and spec.round not in years:
        what = tr(
            "it has no sample of {round}, only of {years}",
            round=quoted(spec.round),
            years=listed(years),
        )
        raise refuse(
            spec.file, what, tr("Give one of those as its `round:`, or none for them all.")
        )
    for tabulation in samples.values():
        tabulation.finish()
    found = {year: own.sample for (year, _), own in samples.items()}
    if spec.round:
        return {
            spec.round: found[spec.round] if len(years) > 1 else next(iter(found.values()), first)
        }
    return found or {"": first}


def _countries(chunk: Chunk) -> set[str]:
    """A sample's code is its country's, and then six digits."""
    if "country" in chunk:
        return set(distinct(chunk["country"])[0])
    codes = distinct(chunk["sample"])[0] if "sample" in chunk else []
    return {code[:-6] for code in codes if code.isdecimal() and len(code) > 6}


def _has_code(column: pa.Array, code: int) -> Array:
    texts, which = distinct(column)
    return np.array([text.removesuffix(".0").lstrip("0") == str(code) for text in texts])[which]


def _with_the_never_married(answers: Answers) -> Answers:
    """Where only the ever-married were asked, the others of those ages have had no children."""
    chunk, names = answers.chunk, [COLUMNS[f"{p}ever_born"] for p in PREFIXES.values()]
    names = [name for name in names if name in answers.spec.columns.values()]
    if "marst" not in chunk or not names:
        return answers
    age, unasked = (
        answers.number("age", 999, whole=False),
        _has_code(chunk[names[0]], NOT_IN_UNIVERSE),
    )
    childless = unasked & _has_code(chunk["marst"], NEVER_MARRIED) & (answers.sex() == FEMALE)
    childless &= (age >= np.fmin.reduce(age[~unasked], initial=np.inf)) & (age >= 15) & (age < 50)
    answers.sample.faults[CHILDLESS] += int(childless.sum())
    none = {n: pc.if_else(childless, pa.scalar(0).cast(chunk[n].type), chunk[n]) for n in names}
    return Answers(answers.sample, chunk | none, answers.offset)


def _by_sample(chunk: Chunk) -> list[tuple[tuple[str, str], Chunk, int]]:
    """Each sample's year and code, its records, and the place of the first."""
    size = len(chunk["age"])
    (years, year), (samples, sample) = (
        distinct(chunk[name]) if name in chunk else ([""], np.zeros(size, int))
        for name in ("year", "sample")
    )
    if len(years) == len(samples) == 1:
        return [((years[0], samples[0]), chunk, 0)]
    both = year * len(samples) + sample
    return [
        (
            (years[year[at]], samples[sample[at]]),
            {n: c.filter(both == both[at]) for n, c in chunk.items()},
            int(at),
        )
        for at in np.unique(both, return_index=True)[1]
    ]


def _sample(file: RecordFile, chunk: Chunk, log: Log, covariates: Mapping[str, str]) -> Sample:
    """A sample with the mapping of the variables that it has. One that it lacks is blank."""
    columns = {
        n: own for n, own in COLUMNS.items() if own in chunk and any(distinct(chunk[own])[0])
    }
    whole = [
        p
        for p in PREFIXES.values()
        if f"{p}ever_born" in columns and columns.keys() & {f"{p}dead", f"{p}surviving"}
    ]
    by_sex = {"sons_", "daughters_"} <= set(whole)
    dropped = (
        ["dead", "surviving"]
        if by_sex
        else [n for n in columns if n.startswith(("sons", "daughters"))]
    )
    if "ever_born" not in columns and not by_sex:
        dropped += ["dead", "surviving", "births"]
    columns = {name: own for name, own in columns.items() if name not in dropped} | REQUIRED
    if "serial" in chunk:
        columns["cluster"] = "serial"
    missing = {name: own for name, own in MISSING.items() if name in columns} | file.spec.missing
    return Sample(
        file, log, covariates, replace(file.spec, columns=columns, codes=CODES, missing=missing)
    )


def _add(tabulation: Tabulation, chunk: Chunk, done: int) -> None:
    sample = tabulation.sample
    if "serial" in chunk:
        serial = np.nan_to_num(
            chunk["serial"].cast(pa.float64()).to_numpy(zero_copy_only=False)
        ).astype(np.uint64)
        # Fibonacci hashing, since serial numbers often go up by thousands.
        mixed = serial * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(40)
        chunk = chunk | {"serial": pa.array((mixed % HOUSEHOLD_GROUPS).astype(float))}
    answers = _with_the_never_married(Answers(sample, chunk, done))
    tabulation.add(answers)
    if born := next((name for name in ("ever_born", "sons_ever_born") if name in answers), None):
        unasked = _has_code(answers.column(born), NOT_IN_UNIVERSE) & np.isfinite(
            tabulation.mothers_age
        )
        sample.faults[_UNASKED] += int(unasked.sum())
    if "resident" in chunk and {"2", "3"} <= set(distinct(chunk["resident"])[0]):
        says = N_(
            "it has both absent residents and visitors (RESIDENT), so some people may be "
            "counted twice."
        )
        sample.note("", "incomplete_records", says)
