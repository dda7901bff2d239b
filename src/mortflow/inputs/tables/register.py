"""A death register with a row for each death, counted a block of rows at a time."""

import csv
import gzip
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import product

import pyarrow as pa
import pyarrow.csv

from mortflow.base.text import words
from mortflow.errors import refuse
from mortflow.inputs import decoding
from mortflow.inputs.tables.grid import delimited, formats
from mortflow.inputs.tables.grid.cells import Cells, check_shape, from_rows
from mortflow.inputs.tables.layout import headers
from mortflow.inputs.tables.layout.melting import YEAR
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words import ages, sexes, vocabulary
from mortflow.locale import N_, tr

LABELS = ("region", "round", "date", "sex", "age")
# The last age group, and the codes that registers use for an unknown age or sex.
OPEN_AGE, UNKNOWN_AGES, UNKNOWN_SEXES = 100, ("", "998", "999"), ("", "0", "3", "8", "9", "99")
BLOCK_BYTES = 1 << 24
Counts = Counter[tuple[str, ...]]


def as_table(source: Source) -> Cells | None:
    """The counts, if the file is text with a column of ages, no count, and rows that repeat."""
    spec = source.spec
    if (
        source.kind.name != "deaths"
        or spec.frame is not None
        or spec.cells
        or spec.records is False
    ):
        return None
    decoding.require_file(spec.path, spec.file)
    sample = _sample(source)
    if not sample or not formats.is_text(sample):
        return None
    encoding = spec.encoding or decoding.detect(sample[: sample.rfind(b"\n") + 1]) or "utf-8"
    try:
        lines = sample.decode(encoding, "replace").splitlines()[
            : -1 if len(sample) == delimited.SAMPLE_BYTES else None
        ]
        separator = spec.separator or max(delimited.SEPARATORS, key=lines[0].count)
        header, *rows = csv.reader(lines, delimiter=separator)
    except (LookupError, csv.Error):
        return None
    meanings = [(headers.meaning_of(text, source.kind, spec) or ("",))[0] for text in header]
    columns = {name: meanings.index(name) for name in LABELS if name in meanings}
    if "age" not in columns or not (spec.records or _are_records(meanings, columns, rows)):
        return None
    where = {words(name): set(values) for name, values in spec.where.items()}
    chosen = {at: where[words(text)] for at, text in enumerate(header) if words(text) in where}
    if len(chosen) < len(where):
        raise refuse(
            spec.file, tr("`where:` names a column that it lacks"), tr("Check its header.")
        )
    counts = _counted(source, _blocks(source, encoding, separator, len(header)), columns, chosen)
    message = N_(
        "each row is taken as one death, which gives {count:,}; `records: true` confirms it, or "
        "`columns:` names a column of counts",
        count=counts.total(),
    )
    (source.inferred if spec.records else source.doubt)(message)
    names = list(dict.fromkeys("round" if name == "date" else name for name in columns))
    table = [[*names, "deaths"], *_with_zeros(counts, spec.file)]
    return Cells(spec.file, from_rows(table, len(names) + 1), tr("a register of deaths"))


def _opened(source: Source) -> io.BufferedIOBase:
    with source.spec.path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    return gzip.open(source.spec.path) if is_packed else source.spec.path.open("rb")


def _sample(source: Source) -> bytes:
    """Empty if the file cannot be read, which the usual reader then reports."""
    try:
        with _opened(source) as file:
            return file.read(delimited.SAMPLE_BYTES)
    except decoding.UNREADABLE:
        return b""


def _are_records(meanings: list[str], columns: dict[str, int], rows: list[list[str]]) -> bool:
    """A table with some further label repeats each of its cells equally often. Records do not."""
    rows = [row for row in rows if len(row) == len(meanings)]
    repeats = Counter(tuple(row[at] for at in columns.values()) for row in rows)
    by_age = Counter(row[columns["age"]] for row in rows)
    is_uneven = len(set(by_age.values())) > 2 and ("date" in columns or len(repeats) < len(rows))
    return (
        "deaths" not in meanings
        and is_uneven
        and all(age.isdecimal() or age in UNKNOWN_AGES for age in by_age)
    )


def _blocks(source: Source, encoding: str, separator: str, width: int) -> Iterator[pa.RecordBatch]:
    names = [str(at) for at in range(width)]
    try:
        with _opened(source) as file:
            yield from pyarrow.csv.open_csv(
                file,
                pyarrow.csv.ReadOptions(
                    use_threads=False,
                    block_size=BLOCK_BYTES,
                    skip_rows=1,
                    column_names=names,
                    encoding=encoding,
                ),
                pyarrow.csv.ParseOptions(delimiter=separator),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
            )
    except (pa.ArrowInvalid, UnicodeError, *decoding.UNREADABLE) as error:
        what = tr("it cannot be read ({error})", error=str(error)[:200])
        raise refuse(source.name, what, tr("Check its `separator:` and `encoding:`.")) from None


def _counted(
    source: Source,
    blocks: Iterator[pa.RecordBatch],
    columns: dict[str, int],
    chosen: dict[int, set[str]],
) -> Counts:
    """By the labels in the order of LABELS, with a date as its year."""
    counts: Counts = Counter()
    keys = list(dict.fromkeys(map(str, [*columns.values(), *chosen])))
    for block in blocks:
        grouped = pa.table(block).group_by(keys, use_threads=False).aggregate([([], "count_all")])
        for row in grouped.to_pylist():
            if all(row[str(at)] in values for at, values in chosen.items()):
                labels = {name: row[str(at)].strip() for name, at in columns.items()}
                counts[_tidied(labels, source)] += row["count_all"]
    return counts


def _tidied(labels: dict[str, str], source: Source) -> tuple[str, ...]:
    if "date" in labels:
        date = labels.pop("date")
        year = re.search(YEAR, date) or re.match(r"(19|20)\d\d(?=(0\d|1[0-2])[0-3]\d$)", date)
        labels.setdefault("round", year[0] if year else date)
    if labels["age"] in UNKNOWN_AGES or words(labels["age"]) in vocabulary.UNKNOWN:
        labels["age"] = "unknown"
    elif labels["age"].isdecimal() and int(labels["age"]) <= ages.OLDEST:
        labels["age"] = str(int(labels["age"])) if int(labels["age"]) < OPEN_AGE else f"{OPEN_AGE}+"
    if labels.get("sex") in UNKNOWN_SEXES and labels["sex"] not in source.spec.sexes.values():
        labels["sex"] = "unknown"
    return tuple(labels[name] for name in LABELS if name in labels)


def _with_zeros(counts: Counts, name: str) -> Iterator[list[str]]:
    """Every region, round and sex at every age, since an age with no row had no deaths."""
    *series, given = (sorted(set(texts)) for texts in zip(*counts, strict=True)) if counts else [[]]
    years = [*map(str, range(OPEN_AGE)), f"{OPEN_AGE}+"]
    every_age = years if set(years) & set(given) else given
    series = [
        [text for text in texts if sexes.parse_sexes([text], {}) != [sexes.UNKNOWN_SEX]]
        for texts in series
    ]
    check_shape(name, math.prod(map(len, [*series, every_age])), 1)
    filled = dict.fromkeys(product(*series, every_age), 0) | counts
    return ([*labels, str(count)] for labels, count in filled.items())
