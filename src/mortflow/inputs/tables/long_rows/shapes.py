"""The shapes that a table may have, each a way from its outline to sets of figures."""

from collections.abc import Callable

from mortflow.base.text import mentions
from mortflow.engine.kinds import SHARED
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.tables.layout.outline import Outline
from mortflow.inputs.tables.long_rows import subjects
from mortflow.inputs.tables.long_rows.rows import Figures, FigureSet, LongRows
from mortflow.inputs.words import sexes
from mortflow.inputs.words.vocabulary import SEX_WORDS
from mortflow.locale import N_, Message, tr
from mortflow.methods.arrays import BOTH, FEMALE

# The file's column for each of the kind's numbers.
Places = dict[str, int]
Sets = dict[tuple[str, int], Places]


def _one_set(table: Outline) -> Sets:
    return {("", BOTH): {table.header.meanings[at][0]: at for at in table.body.numbers}}


def _owners_across(table: Outline) -> Sets:
    by_owner: dict[str, Places] = {}
    for at in table.body.numbers:
        name, whose = table.header.meanings[at]
        by_owner.setdefault(whose or "", {})[name] = at
    common = by_owner.pop("", {})
    sets = _column_sets(table, by_owner, common)
    return _chosen(table, sets or {("", BOTH): common}) if by_owner else {}


# Tried in turn, until one gives a set.
SHAPES: dict[Message, Callable[[Outline], Sets]] = {
    N_("columns for each sex or parent"): _owners_across,
    N_("a row for each series and age"): _one_set,
}


def long_rows(table: Outline) -> LongRows:
    subjects.apply_keys(table)
    shape, sets = next((name, sets) for name, read in SHAPES.items() if (sets := read(table)))
    table.source.say(tr("it has {shape}", shape=shape))
    body, header = table.body, table.header
    return LongRows(
        body.labels,
        [_figure_set(table, {column: code}, places) for (column, code), places in sets.items()],
        body.row_numbers,
        table.cells.file_columns and table.cells.file_columns[header.last_row + 1 :],
        body.rows,
        body.totals,
        body.overflowing,
        {name: header.texts[at] for at, (name, _) in header.meanings.items()},
        {text: body.columns[header.texts.index(text)] for text in header.unused},
        table.captions,
        body.footnotes,
        table.cells.separator,
    )


def _figure_set(table: Outline, codes: dict[str, int], places: Places) -> FigureSet:
    kind, body = table.source.kind, table.body
    if "parent" in kind.labels and "parent" not in (*codes, *body.labels):
        codes["parent"] = subjects.parent(table)
    if kind.sex_column and kind.sex_column not in (*codes, *body.labels):
        codes[kind.sex_column] = subjects.sex(table)
    subjects.check_coverage(table, list(places.values()))
    figures = {
        name: Figures(table.header.texts[at], table.heading(at), body.columns[at], body.numbers[at])
        for name, at in places.items()
    }
    return FigureSet({k: code for k, code in codes.items() if k and k not in body.labels}, figures)


def _column_sets(table: Outline, by_owner: dict[str, Places], common: Places) -> Sets:
    """The sets of figures that a wide table holds, by the label and code that each stands for."""
    kind, sets = table.source.kind, {}
    parents, codes = (
        sexes.parse_parents([*by_owner]),
        sexes.parse_sexes([*by_owner], table.source.spec.sexes),
    )
    if sexes.AMBIGUOUS in codes:
        raise refuse(
            table.source.name, tr("the header M could be male or female beside H"), sexes.SAY_WHICH
        )
    owners: Sets = {}
    for own, parent, sex in zip(by_owner.values(), parents, codes, strict=True):
        key = ("parent", parent) if parent >= 0 else (kind.sex_column or "sex", sex)
        if twice := owners.setdefault(key, {}).keys() & own.keys():
            texts = (quoted(table.header.texts[p[min(twice)]]) for p in (owners[key], own))
            what = tr("{texts} could each be the {twice}", texts=listed(texts), twice=min(twice))
            raise refuse(
                table.source.name, what, tr("Choose with `columns:`, or remove the others.")
            )
        owners[key] |= own
    if len(owners) == 1 and next(iter(owners))[0] in table.body.labels:
        # The column says whose each row is, whatever else the header mentions.
        return {("", BOTH): common | next(iter(owners.values()))}
    sex_column = kind.sex_column or ""
    if len(kind.numbers) == 1 and (sex_column, FEMALE) in owners:
        for own in (common, owners.get((sex_column, sexes.ALL_SEXES), {})):
            if any(mentions(table.header.texts[at], SEX_WORDS["both"]) for at in own.values()):
                owners.pop((sex_column, sexes.ALL_SEXES), None)
                owners.setdefault((sex_column, BOTH), own)
    for (column, code), own in owners.items():
        total, alone = code == sexes.ALL_SEXES, len(owners) == 1
        places = {name: at for name, at in common.items() if total or alone or name in SHARED} | own
        if not any(places.keys() >= set(form) for form in kind.forms):
            if total:
                continue
            whose = table.header.meanings[min(own.values())][1]
            cure = tr("Give {forms} for each.", forms=listed(kind.forms[0]))
            raise refuse(
                table.source.name,
                tr("the columns for {whose} are only {places}", whose=whose, places=listed(places)),
                cure,
            )
        if column in table.body.labels and not total:
            what = tr("it gives the {column} both in a column and in its headers", column=column)
            raise refuse(table.source.name, what, tr("Keep one of them."))
        sets[column, code] = places
    return sets


def _chosen(table: Outline, sets: Sets) -> Sets:
    """The sets that the study file's `sex:` or `parent:` leaves.

    A total with no sexes beside it is a total of something else, and says nothing of sex.
    """
    columns = {column for column, _ in sets}
    for column in columns - {""}:
        key = "parent" if column == "parent" else "sex"
        given = getattr(table.source.spec, key)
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
            what = tr(
                "the study file gives `{key}: {given}`, but no column is for that {key}",
                key=key,
                given=given,
            )
            raise refuse(table.source.name, what, tr("Name the right one under `columns:`."))
        places = own[(fits or list(own))[0]]
        texts = listed(quoted(table.header.texts[at]) for at in places.values())
        if not fits:
            table.source.doubt(
                N_(
                    "{texts} are read as {given}, as the study file's `{key}:` says",
                    texts=texts,
                    given=given,
                    key=key,
                )
            )
        elif len(own) > 1:
            table.source.inferred(
                N_(
                    "only {texts} are read, since the study file gives `{key}: {given}`",
                    texts=texts,
                    key=key,
                    given=given,
                )
            )
        sets = {k: v for k, v in sets.items() if k[0] != column} | {(column, wanted): places}
    return sets
