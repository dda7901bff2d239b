"""Turns a table file into rows of labels and numbers: a frame for each sex of a wide table."""

from dataclasses import replace

import numpy as np

from mortflow.errors import listed, quoted, refuse
from mortflow.methods.arrays import BOTH, FEMALE
from mortflow.readers import number_cells, sexes, subjects
from mortflow.readers.kinds import SHARED
from mortflow.readers.label_cells import LabelColumn
from mortflow.readers.log import Frame, Origin
from mortflow.readers.table_file import TableFile
from mortflow.readers.vocabulary import SEX_WORDS
from mortflow.text import mentions

# The file's column for each of the kind's numbers.
Places = dict[str, int]
Sets = dict[tuple[str, int], Places]


def frames(file: TableFile) -> list[Frame]:
    subjects.apply_keys(file)
    labelled, kind = _labels(file), file.kind
    by_owner: dict[str, dict[str, int]] = {}
    for at in file.body.numbers:
        name, whose = file.header.meanings[at]
        by_owner.setdefault(whose or "", {})[name] = at
    common = by_owner.pop("", {})
    sets = _column_sets(file, by_owner, common) or {("", BOTH): common}
    found = []
    for (column, code), places in _chosen(file, sets).items():
        frame = replace(labelled, columns=dict(labelled.columns))
        codes = {column: code}
        if "parent" in kind.labels and "parent" not in (column, *file.body.labels):
            codes["parent"] = subjects.parent(file)
        if kind.sex_column and kind.sex_column not in (column, *file.body.labels):
            codes[kind.sex_column] = subjects.sex(file)
        for name in codes.keys() - {"", *file.body.labels}:
            stored = "sex" if name == "parent" else name
            frame.columns[stored] = np.full(len(frame), codes[name], np.int8)
        subjects.check_coverage(file, list(places.values()))
        found.append(_with_numbers(file, frame, places))
    return found


def _column_sets(file: TableFile, by_owner: dict[str, Places], common: Places) -> Sets:
    """The sets of figures that a wide table holds, by the label and code that each stands for."""
    kind, sets = file.kind, {}
    parents, codes = (
        sexes.parse_parents([*by_owner]),
        sexes.parse_sexes([*by_owner], file.spec.sexes),
    )
    if sexes.AMBIGUOUS in codes:
        raise refuse(file.name, "the header M could be male or female beside H", sexes.SAY_WHICH)
    owners: Sets = {}
    for own, parent, sex in zip(by_owner.values(), parents, codes, strict=True):
        key = ("parent", parent) if parent >= 0 else (kind.sex_column or "sex", sex)
        if twice := owners.setdefault(key, {}).keys() & own.keys():
            texts = (quoted(file.header.texts[p[min(twice)]]) for p in (owners[key], own))
            what = f"{listed(texts)} could each be the {min(twice)}"
            raise refuse(file.name, what, "Choose with `columns:`, or remove the others.")
        owners[key] |= own
    if len(owners) == 1 and next(iter(owners))[0] in file.body.labels:
        # The column says whose each row is, whatever else the header mentions.
        return {("", BOTH): common | next(iter(owners.values()))}
    sex_column = kind.sex_column or ""
    if len(kind.numbers) == 1 and (sex_column, FEMALE) in owners:
        for own in (common, owners.get((sex_column, sexes.ALL_SEXES), {})):
            if any(mentions(file.header.texts[at], SEX_WORDS["both"]) for at in own.values()):
                owners.pop((sex_column, sexes.ALL_SEXES), None)
                owners.setdefault((sex_column, BOTH), own)
    for (column, code), own in owners.items():
        total, alone = code == sexes.ALL_SEXES, len(owners) == 1
        places = {name: at for name, at in common.items() if total or alone or name in SHARED} | own
        if not any(places.keys() >= set(form) for form in kind.forms):
            if total:
                continue
            whose = file.header.meanings[min(own.values())][1]
            cure = f"Give {listed(kind.forms[0])} for each."
            raise refuse(file.name, f"the columns for {whose} are only {listed(places)}", cure)
        if column in file.body.labels and not total:
            what = f"it gives the {column} both in a column and in its headers"
            raise refuse(file.name, what, "Keep one of them.")
        sets[column, code] = places
    return sets


def _chosen(file: TableFile, sets: Sets) -> Sets:
    """The sets that the study file's `sex:` or `parent:` leaves.

    A total with no sexes beside it is a total of something else, and says nothing of sex.
    """
    columns = {column for column, _ in sets}
    for column in columns - {""}:
        key = "parent" if column == "parent" else "sex"
        given = getattr(file.spec, key)
        own = {code: places for (name, code), places in sets.items() if name == column}
        if list(own) == [sexes.ALL_SEXES] and len(columns) == 1:
            return {("", BOTH): own[sexes.ALL_SEXES]}
        if not given:
            continue
        wanted = subjects.code_of(given)
        fits = [code for code in own if min(code, BOTH) == wanted]
        if not fits and len(own) > 1:
            if wanted == BOTH:
                continue
            what = f"the study file gives `{key}: {given}`, but no column is for that {key}"
            raise refuse(file.name, what, "Name the right one under `columns:`.")
        places = own[(fits or list(own))[0]]
        texts = listed(quoted(file.header.texts[at]) for at in places.values())
        if not fits:
            file.doubt(f"{texts} are read as {given}, as the study file's `{key}:` says")
        elif len(own) > 1:
            file.inferred(f"only {texts} are read, since the study file gives `{key}: {given}`")
        sets = {k: v for k, v in sets.items() if k[0] != column} | {(column, wanted): places}
    return sets


def _with_numbers(file: TableFile, frame: Frame, places: dict[str, int]) -> Frame:
    headers = frame.origins[0].headers | {
        name: file.header.texts[at] for name, at in places.items()
    }
    origin = replace(frame.origins[0], headers=headers)
    frame = replace(frame, columns=frame.columns | {"bad": frame["bad"].copy()}, origins=[origin])
    number_cells.read(file, frame, places)
    return frame


def _labels(file: TableFile) -> Frame:
    body, header = file.body, file.header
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
