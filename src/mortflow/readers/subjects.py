"""Whom a table is about, where no column says: the study file's word first, then its captions."""

import numpy as np

from mortflow.errors import listed, quoted, refuse
from mortflow.readers import captions, sexes, vocabulary
from mortflow.readers.table_file import TableFile
from mortflow.schemas import SEXES
from mortflow.text import mentions

PARENTS = {"father": "male", "mother": "female"}


def apply_keys(file: TableFile) -> None:
    """A key of the study file replaces a column that says the same on every row."""
    for key in ("region", "round", "sex", "parent"):
        column = file.kind.sex_column if key == "sex" and file.kind.sex_column else key
        if not (given := getattr(file.spec, key)) or column not in file.body.labels:
            continue
        label = file.body.labels[column]
        texts = [label.texts[code] for code in np.unique(label.codes[file.body.rows])]
        if len(texts) > 1:
            what = f"it has a {column} column, and the study file gives `{key}:` too"
            raise refuse(file.name, what, "Keep one of them.")
        del file.body.labels[column]
        codes = sexes.parse_parents(texts) if key == "parent" else sexes.parse_sexes(texts, {})
        opposed = key in ("sex", "parent") and codes[0] == 1 - code_of(given)
        report = file.doubt if opposed else file.say
        report(f"the study file's `{key}: {given}` stands in for {quoted(texts[0])} in the table")


def code_of(given: str) -> int:
    return SEXES.index(PARENTS.get(given, given))


def sex(file: TableFile) -> int:
    """The sex of a table that has no column for it, nor one for each sex."""
    found = captions.sole(file.captions, captions.sex_phrases(file.kind))
    if file.spec.sex:
        return code_of(file.spec.sex)
    if not found:
        file.say(f"there is no {file.kind.sex_column} column, so the rows are for both sexes")
        return code_of("both")
    if len(found) > 1:
        what = f"{listed(found.values())} speak of different sexes"
        raise refuse(file.name, what, "Give this table `sex: male`, `female` or `both`.")
    [(name, caption)] = found.items()
    file.doubt(f"the rows are taken as {name}, from {caption}; `sex:` confirms it or sets another")
    return code_of(name)


def parent(file: TableFile) -> int:
    """The parent of a table that has no column for it, nor one for each parent."""
    if file.spec.parent:
        return code_of(file.spec.parent)
    found = captions.sole(file.captions, vocabulary.ABOUT_PARENTS)
    either = [c for c in file.captions if captions.named(c.text, vocabulary.ABOUT_PARENTS)]
    if either and len(found) != 1:
        what = f"both fathers and mothers are named, in {listed(either)}"
        raise refuse(file.name, what, "Give this table `parent: mother` or `parent: father`.")
    if "male" in found:
        file.doubt(f"the rows are taken as fathers, from {found['male']}; `parent:` confirms it")
    elif not found:
        file.inferred(
            "no parent is named, so the rows are taken as mothers; `parent:` sets another"
        )
    return code_of("father" if "male" in found else "mother")


def check_coverage(file: TableFile, columns: list[int]) -> None:
    """Warn of a table that seems to cover only some of the people that it will stand for."""
    own = [file.heading(at) for at in columns]
    regions = file.body.labels.get("region")
    places = captions.sole([*own, *file.captions], vocabulary.RESIDENCE)
    if len(places) == 1 and not file.spec.region:
        [(name, caption)] = places.items()
        if not (regions and any(mentions(t, vocabulary.RESIDENCE[name]) for t in regions.texts)):
            file.doubt(
                f"{caption} speaks of {name} areas only, but the results will not say so; name "
                "them in `region:` or in a region column"
            )
    married = [c for c in (*own, *file.captions) if mentions(c.text, vocabulary.MARRIED)]
    if married and "women" in file.kind.numbers:
        file.doubt(
            f"{married[0]} speaks of married women, but the method needs all women, or else the "
            "parities of the young are too high; add those who never married"
        )
