"""Turns long rows into frames of codes and numbers, one for each set of figures."""

from dataclasses import replace

import numpy as np

from mortflow.engine.declarations import SEXES
from mortflow.engine.kinds import NOT_COUNTS
from mortflow.errors import InputError, Problem, quoted
from mortflow.inputs.log import WHOLE
from mortflow.inputs.tables.long_rows.rows import LongRows
from mortflow.inputs.tables.source import Source
from mortflow.inputs.tables.values.figures import FigureReader
from mortflow.inputs.tables.values.frame import Frame, Origin
from mortflow.inputs.tables.values.labels import LabelColumn
from mortflow.inputs.words import numbers
from mortflow.locale import N_, tr
from mortflow.methods.arrays import BOTH


def frames(table: LongRows, source: Source) -> list[Frame]:
    decimal = source.spec.decimal or _decimal_mark(table, source)
    labelled, found = _labels(table, source), []
    for own in table.sets:
        columns = labelled.columns | {"bad": labelled["bad"].copy()}
        for name, code in own.codes.items():
            columns["sex" if name == "parent" else name] = np.full(len(labelled), code, np.int8)
        headers = table.headers | {name: column.header for name, column in own.figures.items()}
        origins = [Origin(source.name, headers, table.unused, table.file_columns)]
        found.append(replace(labelled, columns=columns, origins=origins))
        FigureReader(table, source, decimal, own.figures, found[-1]).read()
    return found


def _decimal_mark(table: LongRows, source: Source) -> str:
    columns = {id(f.numbers): (name, f) for own in table.sets for name, f in own.figures.items()}
    doubtful = [(name, f) for name, f in columns.values() if len(f.numbers.ambiguous())]
    scanned = [figures.numbers for _, figures in columns.values()]
    mark, inferred = numbers.decimal_mark(scanned, table.separator)
    if doubtful and (inferred or mark is None):
        figures = doubtful[0][1]
        row = int(figures.numbers.ambiguous()[0])
        text = figures.texts[row].as_py().strip()
        if all(name in NOT_COUNTS for name, _ in doubtful):
            # Rates and proportions do not run into thousands.
            mark = "," if "," in text and table.separator != "," else "."
        elif mark is None:
            what = tr(
                "{text} could have decimals or thousands, and nothing settles it", text=quoted(text)
            )
            cure = tr('Give this table `decimal: "."` or `decimal: ","` in the study file.')
            place = table.row_numbers[row], figures.header
            raise InputError([Problem(source.name, what, cure, *place)])
        value = figures.numbers.read(mark)[0][row]
        source.inferred(
            N_(
                "{text} is read as {value:.10g}; `decimal:` sets another",
                text=quoted(text),
                value=value,
            )
        )
    if mark == ",":
        source.say(tr("the decimal mark is a comma"))
    return mark or "."


def _labels(table: LongRows, source: Source) -> Frame:
    kind, origin = source.kind, Origin(source.name, table.headers, table.unused, table.file_columns)
    frame = Frame(kind.name, kind.method, _defaults(table, source), [origin], source.log)
    for name in kind.columns:
        if name in table.labels:
            LabelColumn(table, source, frame, name).read()
    frame.columns["unlabelled"] = frame["bad"].copy()
    frame.fault(
        table.overflowing,
        None,
        tr("it has more figures than the header has columns"),
        tr(
            "In a comma-separated file, put a number with a comma in quotation marks; or add a "
            "header."
        ),
    )
    return frame


def _defaults(table: LongRows, source: Source) -> dict[str, np.ndarray]:
    spec, count = source.spec, len(table.rows)
    texts = {"region": spec.region or WHOLE, "round": spec.round or "", "variant": "", "group": ""}
    if source.kind.is_figures:
        texts |= dict.fromkeys(("method", "indicator", "source"), "")
    in_every_row: dict[str, np.generic] = {
        **{name: np.int32(source.log.labels.code(text)) for name, text in texts.items()},
        "sex": np.int8(SEXES.index(source.kind.sex)),
        "respondent_sex": np.int8(BOTH),
        "origin": np.int16(0),
        "date": np.float64(np.nan),
    }
    return {
        "row": table.row_numbers[table.rows].astype(np.int32, copy=False),
        "line": table.rows,
        "bad": np.zeros(count, bool),
        # These take no memory, which counts in a table of millions of rows. They are read-only.
        **{name: np.broadcast_to(value, count) for name, value in in_every_row.items()},
        **{name: np.full(count, np.nan, np.float32) for name in ("age", "upper")},
    }
