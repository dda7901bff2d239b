"""The names and codes of MICS rounds 4 to 6, with a file for each list."""

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mortflow.engine import grouping
from mortflow.errors import listed, refuse
from mortflow.inputs.records import codes, interviews, questionnaire, record_file
from mortflow.inputs.records.interviews import Interviews
from mortflow.inputs.records.record_file import RecordFile
from mortflow.inputs.records.sample import CHILDLESS, Sample
from mortflow.inputs.records.variables import SEX, UNKNOWN, Design, Variables, design_variables
from mortflow.inputs.study.specs import MICS_FILES, SurveySpec
from mortflow.locale import N_, tr
from mortflow.methods.arrays import FEMALE, MALE, Array, only


class Names(NamedTuple):
    result: str
    age: str
    # For children at home, elsewhere and dead: whether there are any, the sons and the daughters.
    children: tuple[tuple[str, ...], ...]
    # Sex, alive, age, years since death, and age at death.
    sibling: tuple[str, ...]
    # Died while pregnant, in childbirth, or within two months.
    timing: tuple[str, ...]
    parents: tuple[str, ...]


def _names(result: str, age: str, children: str, *others: str) -> Names:
    questions = tuple(tuple(question.split()) for question in children.split(","))
    return Names(result, age, questions, *(tuple(names.split()) for names in others))


ROUND_6 = _names(
    "wm17", "wb4", "cm2 cm3 cm4, cm5 cm6 cm7, cm8 cm9 cm10",
    "mm15 mm16 mm17 mm18 mm19", "mm22 mm23 mm24", "hl12 hl16",
)  # fmt: skip
ROUNDS_4_AND_5 = _names(
    "wm7", "wb2", "cm4 cm5a cm5b, cm6 cm7a cm7b, cm8 cm9a cm9b",
    "mm5 mm6 mm7 mm8 mm9", "mm10 mm11 mm12", "hl11 hl13",
)  # fmt: skip
KEY = ("hh1", "hh2", "ln")
DESIGN: Design = ([["stratum"], ["hh7", "hh6"], ["hh6"]], [["psu"], ["hh1"]])
_YES = codes.Coding(codes.is_alive, {1: 1, 2: 0} | UNKNOWN, strict=True)
# Numbers of two digits from here up are codes for no answer.
NO_ANSWER = 97
NEVER_MARRIED = 3
# The years in which a survey of these rounds could be made, generously bounded.
YEARS = (2005, 2060)
Files = dict[str, RecordFile]


@contextmanager
def opened(spec: SurveySpec) -> Iterator[Files]:
    """The survey's files, by their names in MICS_FILES."""
    with ExitStack() as stack:
        paths = spec.mics_files()
        if spec.path.is_file() and zipfile.is_zipfile(spec.path):
            paths = _unzip(spec, Path(stack.enter_context(tempfile.TemporaryDirectory())))
        names = [path.name.lower() for path in paths]
        if names.count("wm.sav") != 1 or len(set(names)) < len(names):
            what = tr(
                "it should be a folder or zip with one wm.sav, and has {names}",
                names=listed(names) or "none",
            )
            raise refuse(spec.file, what, tr("Name the folder or zip of one survey's SPSS files."))
        files = {}
        for name, path in zip(names, paths, strict=True):
            own = replace(spec, path=path, file=f"{spec.file}, {name}")
            files[name] = stack.enter_context(record_file.opened(own))
        yield files


def _unzip(spec: SurveySpec, folder: Path) -> list[Path]:
    found = []
    with record_file.readable(spec), zipfile.ZipFile(spec.path) as archive:
        for member in archive.infolist():
            if (
                name := PurePosixPath(member.filename.replace("\\", "/")).name
            ).lower() in MICS_FILES:
                found.append(record_file.extract(archive, member, folder / name.lower(), spec))
    return found


def tabulate(sample: Sample, files: Files, stated_date: float | None) -> float:
    """Fill in the sample's tables, and return its date."""
    known = files["wm.sav"].names
    if "cm5a" not in known and not {"wm17", "cm10"} <= known.keys():
        what = tr(
            "it has neither CM5A, as rounds 4 and 5 of MICS do, nor WM17 and CM10, as round 6 does"
        )
        raise refuse(
            sample.spec.file, what, tr("Map another round's women with `format: records`.")
        )
    names = ROUNDS_4_AND_5 if "cm5a" in known else ROUND_6
    sample.log.read(
        sample.spec.file,
        tr(
            "its variables are those of MICS round {text}",
            text="6" if names is ROUND_6 else "4 or 5",
        ),
    )
    sample.terms = {
        "weight": "wmweight",
        "interview": "WDOI",
        "own_birth": "WDOB",
        "age": names.age.upper(),
        "birth_date": "BH4C in bh.sav",
        "age_at_death": "BH9C",
        "children": tr("the CM questions"),
        "dead_children": " and ".join(names.children[-1][1:]).upper(),
        "siblings": "mm.sav",
        "sibling_dates": ", ".join(names.sibling[2:]).upper(),
        "timing": names.timing[0].upper(),
    }
    month, day = interviews.tabulate(sample, [_interviews(sample, files, names)])
    if "hl.sav" in files:
        _members(
            _whole(
                sample,
                files["hl.sav"],
                names,
                ["hhweight", "hl4", "hl6"],
                [*names.parents, *design_variables(DESIGN), *sample.by],
            ),
            names,
        )
    sample.file = files["wm.sav"]
    return interviews.date_of(sample, "", month, day, stated_date, YEARS)


def _whole(
    sample: Sample, file: RecordFile, names: Names, required: list[str], optional: list[str]
) -> Variables:
    """These variables of one file, which is small enough to hold."""
    sample.file = file
    sample.require(
        required,
        tr("A MICS file of this round has them, but {file} does not.", file=file.spec.file),
    )
    wanted = [*required, *(name for name in optional if name in file.names)]
    with record_file.readable(file.spec):
        chunks = list(file.chunks(wanted))
    columns = {
        n: pa.concat_arrays([c[n] for c in chunks] or [pa.array([], pa.float64())]) for n in wanted
    }
    yes_or_no = [
        "cm1",
        "bh5",
        *(own[0] for own in names.children),
        names.sibling[1],
        *names.timing,
        *names.parents,
    ]
    codings = dict.fromkeys(yes_or_no, _YES)
    codings |= dict.fromkeys(("bh3", "hl4", names.sibling[0]), SEX._replace(strict=True))
    return Variables(sample, columns, codings)


def _interviews(sample: Sample, files: Files, names: Names) -> Interviews:
    counts = [name for question in names.children for name in question]
    required = [*KEY, names.result, names.age, "wmweight", "wdoi", "wdob", *counts]
    given = _whole(
        sample,
        files["wm.sav"],
        names,
        [*required, *sample.grouping_variables],
        ["cm1", "mstatus", *design_variables(DESIGN)],
    )
    completed = given[names.result] == 1
    given.chunk = {name: column.filter(completed) for name, column in given.chunk.items()}
    women = interviews.women_of(
        given, given["wmweight"], given["wdoi"], given["wdob"], given[names.age], DESIGN
    )
    never = given["cm1"] == 0 if "cm1" in given else np.zeros(len(women.age), bool)
    if "mstatus" in given:
        # Some countries do not ask the never-married, whom UNICEF's own tables take as childless.
        unasked = (given["mstatus"] == NEVER_MARRIED) & np.all(
            [given.blank(n) for n in counts], axis=0
        )
        unasked &= given.blank("cm1") if "cm1" in given else True
        sample.faults[CHILDLESS] += int(unasked.sum())
        never |= unasked

    def count(question: tuple[str, ...], sex: int) -> Array:
        number = given[question[1 + sex]]
        return np.where(np.isnan(number) & ((given[question[0]] == 0) | never), 0, number)

    children = {
        sex: np.stack([count(own, sex) for own in names.children]) for sex in (MALE, FEMALE)
    }
    births = siblings = None
    if "bh.sav" in files:
        rows = _whole(
            sample, files["bh.sav"], names, [*KEY, "bh3", "bh4c", "bh5"], ["bh9c", "bh9u", "bh9n"]
        )
        births = _by_woman(_mothers(rows, given), len(never), _births(rows))
    if "mm.sav" in files and not files["mm.sav"].names.keys() & set(names.sibling):
        says = N_("its mm.sav is not of siblings, and may be the men's file, so it was not used.")
        sample.note("sibling_history", "missing_input", says)
    elif "mm.sav" in files:
        months = [f"{name}c" for name in names.sibling[2:4]]
        rows = _whole(
            sample, files["mm.sav"], names, [*KEY, *names.sibling], [*months, *names.timing]
        )
        woman = _mothers(rows, given)
        siblings = _by_woman(woman, len(never), _siblings(rows, names, women.interview[woman]))
    sample.file = files["wm.sav"]
    return Interviews(given.chunk, women, children, births, siblings)


def _mothers(rows: Variables, women: Variables) -> Array:
    """The place among the women of each row's own, or -1."""
    own, others = (
        {n: np.nan_to_num(v[n], nan=-1).astype(np.int64) for n in KEY} for v in (women, rows)
    )
    if len(np.unique(grouping.identity(own, KEY))) < len(own["ln"]):
        what = tr("HH1, HH2 and LN do not tell its women apart")
        raise refuse(women.file.spec.file, what, tr("Use the file as it was distributed."))
    found = grouping.find(own, others, KEY)
    fault = N_(
        "rows of {file} are of no woman who was interviewed, and were left out",
        file=rows.file.path.name,
    )
    rows.sample.faults[fault] += int((found < 0).sum())
    return found


def _by_woman(woman: Array, count: int, columns: dict[str, Array]) -> dict[str, Array]:
    places = grouping.padded(np.flatnonzero(woman >= 0), woman[woman >= 0], count)
    return {
        name: np.append(values, False if values.dtype == bool else np.nan)[places]
        for name, values in columns.items()
    }


def _births(rows: Variables) -> dict[str, Array]:
    if "bh9c" in rows:
        months = rows["bh9c"]
    else:
        rows.sample.require(["bh9u", "bh9n"], tr("Without BH9C, they give the ages at death."))
        number, unit = only(rows["bh9n"], rows["bh9n"] < NO_ANSWER), rows["bh9u"]
        months = np.select(
            [unit == 1, unit == 2, unit == 3], [number // 30.4375, number, 12 * number], np.nan
        )
    alive = rows["bh5"]
    return {
        "born": only(rows["bh4c"], rows["bh4c"] < 9000),
        "sex": rows["bh3"],
        "alive": alive,
        "died_at": only(months, alive != 1),
    }


def _siblings(rows: Variables, names: Names, now: Array) -> dict[str, Array]:
    sex, alive, *years = (rows[name] for name in names.sibling)
    age, since, at_death = (12 * only(own, own < NO_ANSWER) for own in years)
    # Without the imputed months, an event is put in the middle of its year.
    born_in, died_in = (f"{name}c" for name in names.sibling[2:4])
    died = rows[died_in] if died_in in rows else now - since - 6
    born = (
        rows[born_in] if born_in in rows else np.where(alive == 0, died - at_death, now - age - 6)
    )
    found = {"sex": sex, "alive": alive, "born": born, "died": died}
    if all(name in rows for name in names.timing):
        answers = np.stack([rows[name] for name in names.timing])
        found["maternal"] = np.where((answers == 1).any(axis=0), 1, answers[0])
        found["unasked"] = rows.blank(names.timing[0])
    return found


def _members(given: Variables, names: Names) -> None:
    sample, weight = given.sample, np.nan_to_num(given["hhweight"])
    given.chunk |= {
        name: pa.nulls(len(weight), pa.float64()) for name in sample.by if name not in given
    }
    people = questionnaire.People(
        given.place(weight, DESIGN, counts=False), weight, given["hl6"], given["hl4"]
    )
    for name, own in zip(questionnaire.PARENTS, names.parents, strict=True):
        if own in given:
            questionnaire.add_parent(
                sample, name, people, 1 - given[own], questionnaire.OLDEST_CHILD
            )
