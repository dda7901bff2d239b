"""What the app needs to know of a file of records: its format, its year and its variables."""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow.compute as pc

from mortflow.app.study_file import text
from mortflow.base.text import mentions
from mortflow.errors import InputError
from mortflow.inputs.areas.divisions import NAMES
from mortflow.inputs.log import Log
from mortflow.inputs.records import mics, record_file, survey
from mortflow.inputs.records.ipums_file import IpumsFile
from mortflow.inputs.study.specs import SurveySpec
from mortflow.inputs.words.vocabulary import HEADERS

FORMATS = ("dhs", "mics", "ipums", "records")
# The usual variables for each division, of which a file's first is proposed.
_USUAL = [*NAMES.values(), ("geolev1",), ("urban",)]
_PLACES = frozenset([*HEADERS["region"], "region", "residence"])


class Division(NamedTuple):
    variable: str
    # Each category's records.
    counts: dict[str, int]


class Variables(NamedTuple):
    # Each one's name, with its label after it.
    described: dict[str, str]
    divisions: list[Division]


def format_of(path: Path) -> str | None:
    """None for a file that is better read as tables."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if any(name.lower().endswith("wm.sav") for name in archive.namelist()):
                return "mics"
    if re.search(r"(?i)\.dat(\.gz)?$", path.name):
        return "ipums"
    try:
        with record_file.opened(SurveySpec(path, path.name, "records")) as file:
            names = file.names.keys()
    except InputError:
        return None
    if names & {"v005", "hv005"}:
        return "dhs"
    return "ipums" if "perwt" in names else "records" if file.format in ("SPSS", "Stata") else None


def new_entry(path: Path, file_format: str) -> dict[str, Any]:
    """A DHS or a MICS gets a round of its own, or it would be filed under a lone census."""
    entry = {"file": text(path.name), "format": file_format}
    # The page of the data says what is wrong with it.
    with suppress(InputError):
        if file_format in ("dhs", "mics"):
            [read] = survey.tabulate(SurveySpec(path, path.name, file_format), {}, {}, Log(False))
            entry["round"] = text(f"{file_format.upper()} {read.round}")
    return entry


@contextmanager
def _opened(spec: SurveySpec) -> Iterator[record_file.RecordFile]:
    if spec.format == "mics":
        with mics.opened(spec) as files:
            yield files["wm.sav"]
    else:
        reader = IpumsFile if spec.format == "ipums" else record_file.RecordFile
        with record_file.opened(spec, reader) as file:
            yield file


def variables(spec: SurveySpec) -> Variables:
    """With the counts of those that are chosen, or are likely to divide the population."""
    with _opened(spec) as file:
        labels = {name: file.descriptions.get(name, "") for name in file.names}
        likely = [name for group in _USUAL for name in [n for n in group if n in labels][:1]]
        if spec.format == "records":
            likely += [n for n, label in labels.items() if mentions(f"{n} {label}", _PLACES)]
        chosen = (name for name in map(record_file.variable_name, spec.by) if name in labels)
        counts = {name: Counter[str]() for name in (*likely, *chosen)}
        for chunk in file.chunks(list(counts)) if counts else ():
            for name, column in chunk.items():
                for entry in pc.value_counts(column).to_pylist():
                    code = record_file.code_text(entry["values"])
                    counts[name][file.labels.get(name, {}).get(code, code)] += entry["counts"]
        described = {own: f"{own} {labels[name]}".strip() for name, own in file.names.items()}
        return Variables(described, [Division(file.names[n], own) for n, own in counts.items()])
