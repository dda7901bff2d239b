"""Whom a table is about, where no column says: the study file's word first, then its captions."""

import numpy as np

from mortflow.base.text import mentions
from mortflow.engine.declarations import SEXES
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.tables.layout.outline import Outline
from mortflow.inputs.words import captions, sexes, vocabulary
from mortflow.locale import N_, tr

PARENTS = {"father": "male", "mother": "female"}


def apply_keys(table: Outline) -> None:
    """A key of the study file replaces a column that says the same on every row."""
    for key in ("region", "round", "sex", "parent"):
        column = (
            table.source.kind.sex_column if key == "sex" and table.source.kind.sex_column else key
        )
        if not (given := getattr(table.source.spec, key)) or column not in table.body.labels:
            continue
        label = table.body.labels[column]
        texts = [label.texts[code] for code in np.unique(label.codes[table.body.rows])]
        if len(texts) > 1:
            what = tr(
                "it has a {column} column, and the study file gives `{key}:` too",
                column=column,
                key=key,
            )
            raise refuse(table.source.name, what, tr("Keep one of them."))
        del table.body.labels[column]
        codes = sexes.parse_parents(texts) if key == "parent" else sexes.parse_sexes(texts, {})
        opposed = key in ("sex", "parent") and codes[0] == 1 - code_of(given)
        report = table.source.doubt if opposed else table.source.say
        report(
            N_(
                "the study file's `{key}: {given}` stands in for {text} in the table",
                key=key,
                given=given,
                text=quoted(texts[0]),
            )
        )


def code_of(given: str) -> int:
    return SEXES.index(PARENTS.get(given, given))


def sex(table: Outline) -> int:
    """The sex of a table that has no column for it, nor one for each sex."""
    found = captions.sole(table.captions, captions.sex_phrases(table.source.kind))
    if table.source.spec.sex:
        return code_of(table.source.spec.sex)
    if not found:
        table.source.say(
            tr(
                "there is no {sex_column} column, so the rows are for both sexes",
                sex_column=table.source.kind.sex_column,
            )
        )
        return code_of("both")
    if len(found) > 1:
        what = tr("{found} speak of different sexes", found=listed(found.values()))
        raise refuse(
            table.source.name, what, tr("Give this table `sex: male`, `female` or `both`.")
        )
    [(name, caption)] = found.items()
    table.source.doubt(
        N_(
            "the rows are taken as {name}, from {caption}; `sex:` confirms it or sets another",
            name=name,
            caption=caption.cited,
        )
    )
    return code_of(name)


def parent(table: Outline) -> int:
    """The parent of a table that has no column for it, nor one for each parent."""
    if table.source.spec.parent:
        return code_of(table.source.spec.parent)
    found = captions.sole(table.captions, vocabulary.ABOUT_PARENTS)
    either = [c for c in table.captions if captions.named(c.text, vocabulary.ABOUT_PARENTS)]
    if either and len(found) != 1:
        what = tr("both fathers and mothers are named, in {either}", either=listed(either))
        raise refuse(
            table.source.name, what, tr("Give this table `parent: mother` or `parent: father`.")
        )
    if "male" in found:
        table.source.doubt(
            N_(
                "the rows are taken as fathers, from {caption}; `parent:` confirms it",
                caption=found["male"].cited,
            )
        )
    elif not found:
        table.source.inferred(
            N_("no parent is named, so the rows are taken as mothers; `parent:` sets another")
        )
    return code_of("father" if "male" in found else "mother")


def check_coverage(table: Outline, columns: list[int]) -> None:
    """Warn of a table that seems to cover only some of the people that it will stand for."""
    own = [table.heading(at) for at in columns]
    regions = table.body.labels.get("region")
    places = captions.sole([*own, *table.captions], vocabulary.RESIDENCE)
    if len(places) == 1 and not table.source.spec.region:
        [(name, caption)] = places.items()
        if not (regions and any(mentions(t, vocabulary.RESIDENCE[name]) for t in regions.texts)):
            table.source.doubt(
                N_(
                    "{caption} speaks of {name} areas only, but the results will not say so; "
                    "name them in `region:` or in a region column",
                    caption=caption.cited,
                    name=name,
                )
            )
    married = [c for c in (*own, *table.captions) if mentions(c.text, vocabulary.MARRIED)]
    if married and "women" in table.source.kind.numbers:
        table.source.doubt(
            N_(
                "{caption} speaks of married women, but the method needs all women, or else the "
                "parities of the young are too high; add those who never married",
                caption=married[0].cited,
            )
        )
