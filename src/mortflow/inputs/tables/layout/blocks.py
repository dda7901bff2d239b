"""Blocks of rows under headings or titles, whose sex, parent, round or place become columns."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.base.text import round_label, words
from mortflow.errors import listed
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout.body import Label
from mortflow.inputs.tables.layout.headers import Header
from mortflow.inputs.tables.layout.melting import FIGURE, YEAR
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words import captions, sexes, vocabulary
from mortflow.inputs.words.ages import parse_age
from mortflow.locale import N_, Message
from mortflow.methods.arrays import Array

# A heading for one of these starts the later ones afresh.
LEVELS = ("round", "region", "residence", "parent", "sex")
# A place's name seldom has more words than the first, or a title so few as the second.
MOST_WORDS, FEW_WORDS = 5, 3
_TITLE = r"(?i)^(table|tableau|cuadro|tabla|tabela|quadro)\W*\w*\d[\w.]*\W*"
_CONTINUED = r"(?i)\W*\b(cont(inued|inuaci[oó]n|inua[cç][aã]o|['’]?d)?|suite)\b\W*$"


class Block(NamedTuple):
    """`headings` are the texts above it, by their rows. `first` is its first row of ages."""

    headings: dict[int, str]
    first: int


def label(cells: Cells, header: Header, source: Source) -> tuple[Cells, Message] | None:
    key = next((at for at, meaning in header.meanings.items() if meaning[0] == "age"), None)
    if key is None or source.kind.is_figures:
        return None
    blocks = list(_blocks(cells, header, key))
    if not any(row > header.last_row for block in blocks for row in block.headings):
        return None
    kind, said = source.kind, list(in_force(blocks, source))
    found = {}
    for name, column in (
        ("round", "round"),
        ("region", "region"),
        ("parent", "parent"),
        ("sex", kind.sex_column),
    ):
        texts = [own.get(name, "") for own in said]
        # A title alone says nothing here that the captions will not.
        telling = len(set(texts)) > 1 or (len(blocks) == 1 and name in ("sex", "parent"))
        if column and column not in header.names and telling and any(texts):
            found[column] = [text or ("both" if name == "sex" else "") for text in texts]
    if not found:
        return None
    starts = [
        max(min(block.headings, default=block.first), header.last_row + 1) for block in blocks
    ]
    block = np.maximum(np.searchsorted(starts, np.arange(len(cells)), side="right") - 1, 0)
    headings = np.isin(np.arange(len(cells)), [row for own in blocks for row in own.headings])
    has_figures = _has_figures(cells, header, key)
    body = np.arange(len(cells)) > header.last_row
    # A heading with figures beside it is its block's total.
    ages = pc.if_else(headings & has_figures & body, "Total", cells.columns[key])
    columns = [ages if at == key else column for at, column in enumerate(cells.columns)]
    aged = pc.match_substring_regex(ages, r"\S").to_numpy(zero_copy_only=False)
    for name, texts in found.items():
        which = np.where(body & aged & (has_figures | ~headings), block, len(texts))
        which[header.last_row] = len(texts) + 1
        columns.append(pa.array([*texts, "", source.spec.columns.get(name, name)]).take(which))
    rows = np.flatnonzero(~body | has_figures | ~headings)
    how = N_(
        "it is read as {count} blocks, each with the {names} in its heading: {labels}",
        count=len(blocks),
        names=listed(found),
        labels=listed((" ".join(own) for own in zip(*found.values(), strict=True)), 6),
    )
    return cells.rearranged(rows, [column.take(rows) for column in columns]), how


def _has_figures(cells: Cells, header: Header, key: int) -> Array:
    others = (c for at, c in enumerate(cells.columns) if at != key)
    return np.any([pc.match_substring_regex(c, FIGURE) for c in others], axis=0)


def _blocks(cells: Cells, header: Header, key: int) -> Iterator[Block]:
    """A block starts where the ages start again. Other texts among the ages are left as faults."""
    column = Label.of(cells.columns[key])
    parsed = [parse_age(text) for text in column.texts]
    age = np.array([own.lower if own else np.nan for own in parsed])[column.codes]
    age[: header.last_row + 1] = np.nan
    aged = np.flatnonzero(age >= 0)
    breaks = [0, *np.flatnonzero((np.diff(aged) > 1) & (np.diff(age[aged]) <= 0)) + 1]
    if not len(aged) or (len(breaks) == 1 and aged[0] == header.last_row + 1):
        return
    has_figures = _has_figures(cells, header, key)
    own_header = {
        words(cells.text(row, key)) for row in range(header.first_row, header.last_row + 1)
    } - {""}
    # A row of totals heads the first block only if rows with figures head the others.
    totals_head = any(has_figures[aged[n] - 1] and np.isnan(age[aged[n] - 1]) for n in breaks[1:])
    for number in breaks:
        headings = {}
        for row in range(aged[number - 1] + 1 if number else 0, aged[number]):
            texts = {at: text for at in range(len(cells.columns)) if (text := cells.text(row, at))}
            text = texts.get(key, "") if has_figures[row] else " ".join(texts.values())
            if (
                words(texts.get(key, "")) in own_header
                or header.first_row <= row <= header.last_row
                or (text and words(text).partition(" ")[0] in vocabulary.NOTE_STARTS)
            ):
                headings[row] = ""
            elif has_figures[row]:
                if text and (np.isnan(age[row]) or (totals_head and row == aged[0] - 1)):
                    headings[row] = text
            elif text:
                is_heading = len(texts) == 1 or row < header.first_row
                headings[row] = text * is_heading
        yield Block(headings, aged[number])


def in_force(blocks: list[Block], source: Source) -> Iterator[dict[str, str]]:
    """What is in force over each block."""
    tidied = [
        [re.sub(_CONTINUED, "", text) for text in b.headings.values() if text] for b in blocks
    ]
    tidied = [[text for text in own if text.strip()] for own in tidied]
    titles = _titles(tidied)
    read = [[_read(text, titles, source) for text in own] for own in tidied]
    # The first block also stands under the table's own title, which heads no other.
    later = {name for own in read[1:] for said in own for name in said}
    named = {name for own in read for said in own for name in said}
    state: dict[str, str] = {}
    for own in read:
        for place, said in enumerate(own):
            if "total" in said:
                # A total is of the outermost thing that the headings after it do not give.
                inner = {name for other in own[place + 1 :] for name in other}
                free = [n for n in LEVELS[1:] if n in (later or named) and n not in inner]
                level = free[:1] if inner else free[-1:]
                said = said | dict.fromkeys(level, said["total"])
            said = {
                name: text
                for name, text in said.items()
                if name in (later | {"sex", "parent"}) - {"total"}
            }
            outermost = min(map(LEVELS.index, said), default=len(LEVELS))
            restarted = [n for n in LEVELS[outermost:] if any(n in other for other in own[place:])]
            state = {k: v for k, v in state.items() if k not in restarted} | said
        place_names = filter(None, (state.get("region"), state.get("residence")))
        yield state | {"region": ", ".join(place_names)}


def _titles(by_block: list[list[str]]) -> list[str]:
    """The headings that are titles, of which only a part names the block.

    A title is numbered, or long, or has the same words at both ends as another heading. A few
    such headings among many short ones are places with long names.
    """
    texts = list(dict.fromkeys(text for own in by_block for text in own))
    ends = Counter((text.split()[0], text.split()[-1]) for text in texts)

    def looks_like_one(text: str) -> bool:
        own = text.split()
        return len(own) > MOST_WORDS or (len(own) > FEW_WORDS and ends[own[0], own[-1]] > 1)

    alike = set(filter(looks_like_one, texts))
    if 2 * len(alike) < sum(not sexes.is_sex_word(text) for text in texts):
        # Those above the first block's own heading are the sheet's.
        alike &= set(by_block[0][:-1])
    return [text for text in texts if text in alike or re.match(_TITLE, text)]


def _trimmed(text: str) -> str:
    """Without the punctuation that is left where words were taken out."""
    text = re.sub(r"\([\s,;:]*\)", "", text).strip(" ,:;.-–—")
    if text.count("(") != text.count(")") or re.fullmatch(r"\([^()]*\)", text):
        return text.strip(" ,:;.-–—()")
    return text


def _read(text: str, titles: list[str], source: Source) -> dict[str, str]:
    """What one heading says."""
    kind, bare = source.kind, words(text)
    if bare in vocabulary.TOTAL:
        return {"total": text}
    if sexes.is_sex_word(text):
        return {"sex": text}
    if round_label(text) in source.rounds or re.fullmatch(YEAR, text):
        return {"round": round_label(text)}
    said, spoken = {}, {"sex": captions.sex_phrases(kind), "residence": vocabulary.RESIDENCE}
    spoken |= {"parent": vocabulary.ABOUT_PARENTS} if "parent" in kind.labels else {}
    rest = _own_part(text, titles) if text in titles else text
    for name, phrases in spoken.items():
        if len(named := captions.named(text, phrases)) == 1:
            word = next((w for w in re.findall(r"\w+", text) if words(w) in phrases[named[0]]), "")
            said[name] = {"sex": named[0], "residence": word}.get(name) or {
                "male": "father",
                "female": "mother",
            }[named[0]]
            rest = rest.replace(word, "")
    if year := re.search(YEAR, text):
        said["round"], rest = year[0], re.sub(YEAR, "", rest)
    rest = _trimmed(rest)
    if words(rest) in vocabulary.TOTAL | vocabulary.SEX_WORDS["both"]:
        return said | {"total": rest}
    # Beside a sex or a residence, the other words of a short heading describe it: "Rural areas".
    if rest and (text in titles or not said) and not (said and len(rest) < 4):
        said["region"] = rest
    return said


def _own_part(title: str, titles: list[str]) -> str:
    """A title less its number, and the words at either end that all the titles share."""
    split = [re.sub(_TITLE, "", text).split() for text in (title, *titles)]
    # The sheet's own title shares nothing with those of its blocks.
    alike = [own for own in split if own[:1] == split[0][:1] or own[-1:] == split[0][-1:]]
    split = alike if any(own != split[0] for own in alike) else split
    start = _shared(split)
    end = _shared([own[start:][::-1] for own in split])
    return " ".join(split[0][start : len(split[0]) - end])


def _shared(lists: list[list[str]]) -> int:
    """How many items they all start with."""
    return len(list(takewhile(lambda items: len(set(items)) == 1, zip(*lists, strict=False))))
