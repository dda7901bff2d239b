"""Turns a table file into rows of labels and numbers: a frame for each sex of a wide table."""

from dataclasses import replace

import numpy as np

from mortflow.errors import listed, refuse
from mortflow.methods.arrays import BOTH, FEMALE
from mortflow.readers import number_cells, sexes
from mortflow.readers.label_cells import LabelColumn
from mortflow.readers.log import Frame, Origin
from mortflow.readers.table_file import TableFile
from mortflow.schemas import SEXES

# In a wide table, the only figures that one column can give for both sexes.
SHARED = ("women", "mean_age")


def frames(file: TableFile) -> list[Frame]:
    labelled, kind = _labels(file), file.kind
    by_owner: dict[str, dict[str, int]] = {}
    for at in file.body.numbers:
        name, whose = file.header.meanings[at]
        by_owner.setdefault(whose or "", {})[name] = at
    common = by_owner.pop("", {})
    parents, codes = (
        sexes.parse_parents([*by_owner]),
        sexes.parse_sexes([*by_owner], file.spec.sexes),
    )
    if sexes.AMBIGUOUS in codes:
        raise refuse(file.name, "the header M could be male or female beside H", sexes.SAY_WHICH)
    found = [] if by_owner else [_with_numbers(file, labelled, common)]
    for (whose, own), parent, sex in zip(by_owner.items(), parents, codes, strict=True):
        total = sex == sexes.ALL_SEXES
        places = {name: at for name, at in common.items() if total or name in SHARED} | own
        if not any(places.keys() >= set(form) for form in kind.forms):
            if total:
                continue
            cure = f"Give {listed(kind.forms[0])} for each."
            raise refuse(file.name, f"the columns for {whose} are only {listed(places)}", cure)
        column = "parent" if parent >= 0 else kind.sex_column or "sex"
        if column in file.body.labels and not total:
            what = f"it gives the {column} both in a column and in its headers"
            raise refuse(file.name, what, "Keep one of them.")
        frame = replace(labelled, columns=dict(labelled.columns))
        if column not in file.body.labels:
            code = np.full(len(frame), max(parent, sex), np.int8)
            frame.columns["sex" if column == "parent" else column] = code
        found.append(_with_numbers(file, frame, places))
    return found


def _with_numbers(file: TableFile, frame: Frame, places: dict[str, int]) -> Frame:
    headers = frame.origins[0].headers | {
        name: file.header.texts[at] for name, at in places.items()
    }
    origin = replace(frame.origins[0], headers=headers)
    frame = replace(frame, columns=frame.columns | {"bad": frame["bad"].copy()}, origins=[origin])
    number_cells.read(file, frame, places)
    return frame


def _labels(file: TableFile) -> Frame:
    spec, body, header = file.spec, file.body, file.header
    for name in ("region", "round", "sex"):
        if getattr(spec, name) and name in body.labels:
            what = f"it has a {name} column, and the study file gives `{name}:` too"
            raise refuse(file.name, what, "Keep one of them.")
    names = {name: header.texts[at] for at, (name, _) in header.meanings.items()}
    origin = Origin(file.name, names, header.unused)
    frame = Frame(file.kind_name, file.kind.method, _defaults(file), [origin], file.log)
    for name in file.kind.columns:
        if name in body.labels:
            LabelColumn(file, frame, name).read()
    frame.columns["unlabelled"] = frame["bad"].copy()
    frame.fault(
        body.overflowing,
        None,
        "it has more figures than the header has columns",
        "In a comma-separated file, put a number with a comma in quotation marks; or add a header.",
    )
    return frame


def _defaults(file: TableFile) -> dict[str, np.ndarray]:
    spec, count = file.spec, len(file.body.rows)
    texts = {"region": spec.region or "All", "round": spec.round or "", "variant": "", "group": ""}
    if file.kind.is_figures:
        texts |= dict.fromkeys(("method", "indicator", "source"), "")
    of_women = file.kind_name in ("births", "sisters", "parents")
    codes = {"sex": FEMALE if of_women else BOTH, "respondent_sex": BOTH}
    if spec.sex and file.kind.sex_column:
        codes[file.kind.sex_column] = SEXES.index(spec.sex)
    return {
        "row": (file.body.rows + file.body.first_row).astype(np.int32),
        "origin": np.zeros(count, np.int16),
        "bad": np.zeros(count, bool),
        **{
            name: np.full(count, file.log.labels.code(text), np.int32)
            for name, text in texts.items()
        },
        **{name: np.full(count, code, np.int8) for name, code in codes.items()},
        **{name: np.full(count, np.nan) for name in ("date", "age", "upper")},
    }
