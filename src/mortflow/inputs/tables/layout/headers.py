"""Finds a table's header, and what each of its columns holds."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from mortflow.base.text import mentions, suggestion, words
from mortflow.engine.kinds import NOT_COUNTS, SHARED, Kind
from mortflow.errors import InputError, Problem, listed, quoted, refuse
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid.cells import TYPED
from mortflow.inputs.words import captions, vocabulary
from mortflow.inputs.words.ages import parse_age
from mortflow.inputs.words.sexes import UNREADABLE, parse_sexes
from mortflow.inputs.words.vocabulary import HEADERS, PARENT_WORDS, SEX_CODES, SEX_WORDS, TOTAL
from mortflow.locale import tr

# A column's name, and in a wide table the word for whose figures it holds.
Meaning = tuple[str, str | None]
_WHOSE = frozenset().union(*SEX_WORDS.values(), TOTAL, SEX_CODES.keys() - {"1", "2"})
_PARENTS = frozenset().union(*PARENT_WORDS.values())
_UNITS = r"\(.*?\)|\[.*?\]|\b(per|pour|por) (1[ ,.]?000|mille|mil|thousand|cent|100)\b|\*+"

# The figures that offices print side by side, each over its sexes.
_PRINTED_TOGETHER = ("population", "deaths", "rate")
# With a number, the name of each of several columns of places.
LEVEL = "level of place"
MOST_ROWS = 4
# A header scores a point for each column that it names, and this many more if none is missing.
COMPLETE = 1000


@dataclass(frozen=True)
class Header:
    first_row: int
    last_row: int
    texts: list[str]
    meanings: dict[int, Meaning] = field(default_factory=dict)
    # A column that is taken for the ages by its cells alone.
    guessed_age: int | None = None
    # How many of its words are understood.
    words_known: int = 0

    @property
    def names(self) -> set[str]:
        return {name for name, _ in self.meanings.values()}

    def missing(self, kind: Kind) -> list[str]:
        lacking = ([name for name in form if name not in self.names] for form in kind.forms)
        return [c for c in kind.required_labels if c not in self.names] + min(lacking, key=len)

    def score(self, kind: Kind) -> int:
        return len(self.meanings) + COMPLETE * (not self.missing(kind))

    @property
    def unused(self) -> list[str]:
        return [text for at, text in enumerate(self.texts) if text and at not in self.meanings]


@lru_cache(maxsize=4096)
def _spellings(text: str) -> tuple[str, ...]:
    """The header's words, and the same without its units and notes."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    forms = (text, spaced, re.sub(_UNITS, " ", text, flags=re.IGNORECASE))
    found = [words(form) for form in forms]
    if mentions(text, vocabulary.MEAN):
        # "Mean number of children ever born" is their column; that it is a mean is read later.
        found.append(words(re.sub(vocabulary.MEAN_OF, " ", found[-1])))
    found.append(re.sub(f"{vocabulary.COUNT_OF}|{vocabulary.IN_THE_LAST_YEAR}", "", found[-1]))
    return tuple(dict.fromkeys(filter(None, found)))


def _named(phrase: str, names: tuple[str, ...]) -> str | None:
    exact = (name for name in names if phrase.replace(" ", "") == name.replace("_", ""))
    return next(exact, None) or next(
        (name for name in names if phrase in HEADERS.get(name, ())), None
    )


def _answered(phrase: str) -> str:
    """Under "Mother alive?", Yes is the mothers alive and No the mothers dead."""
    whose, *question, answer = phrase.split() if " " in phrase else (phrase, "")
    if " ".join(question) not in HEADERS["alive"] or answer not in vocabulary.YES | vocabulary.NO:
        return phrase
    return f"{whose} {'alive' if answer in vocabulary.YES else 'dead'}"


def meaning_of(text: str, kind: Kind, spec: TableSpec) -> Meaning | None:
    theirs = {words(header) or header: ours for ours, header in spec.columns.items()}
    if ours := theirs.get(words(text) or text):
        return (kind.numbers[0], ours) if ours in SEX_WORDS else (ours, None)
    free = tuple(name for name in kind.columns if name not in spec.columns)
    whose = (
        _WHOSE | {words(label) for label in spec.sexes.values()} if kind.sex_column else frozenset()
    )
    whose |= _PARENTS if "parent" in kind.labels else frozenset()
    for phrase in map(_answered, _spellings(text)):
        name, owner = _named(phrase, free), None
        if not name and "parent" in kind.labels and phrase in HEADERS["sex"]:
            name = "respondent_sex"
        if not name and phrase in whose and len(kind.numbers) == 1 and kind.numbers[0] in free:
            name, owner = kind.numbers[0], phrase
        parts = phrase.split()
        for size in (1, 2, 3):
            for word, rest in ((parts[:size], parts[size:]), (parts[-size:], parts[:-size])):
                if not name and " ".join(word) in whose:
                    remainder = " ".join(rest)
                    name, owner = theirs.get(remainder) or _named(remainder, free), " ".join(word)
                    name = name if name in kind.numbers else None
        if name and "%" in text and name in ("alive", "dead", "population", "deaths"):
            # A share of a count is not the count.
            share = f"proportion_{name}"
            return (share, owner) if share in kind.numbers else None
        if name:
            return name, owner
    return None


def stacks(rows: list[list[str]]) -> list[list[str]]:
    """Each column's texts from the top down. A cell spans the blanks beside it that head others."""
    width, found, spanning = max(map(len, rows)), [], [""] * len(rows)
    for at in range(width):
        cells = [row[at].lstrip(TYPED).strip() if at < len(row) else "" for row in rows]
        for level, cell in enumerate(cells):
            spans = any(cells[level + 1 :]) and not any(cells[:level])
            spanning[level] = cell or (spanning[level] if spans else "")
        found.append(list(filter(None, spanning)))
    return found


def _owner(text: str, kind: Kind) -> str | None:
    """The one parent or sex that a header speaks of, among other words."""
    if "parent" in kind.labels:
        parents = captions.named(text, vocabulary.ABOUT_PARENTS)
        return {"male": "father", "female": "mother"}[parents[0]] if len(parents) == 1 else None
    sexes = captions.named(text, captions.sex_phrases(kind)) if kind.sex_column else []
    return sexes[0] if len(sexes) == 1 else None


def is_of_another_table(stack: list[str], kind: Kind, spec: TableSpec) -> bool:
    """As are the males under "Population", when it is the deaths beside them that are wanted."""
    if kind.numbers not in [(name,) for name in _PRINTED_TOGETHER]:
        return False
    if words(" ".join(stack)) in map(words, spec.columns.values()):
        return False
    said = {phrase for text in stack[:-1] for phrase in _spellings(text)}
    others = [name for name in _PRINTED_TOGETHER if name not in kind.numbers]
    return any(said & (HEADERS[name] - HEADERS[kind.numbers[0]]) for name in others)


def _candidate(rows: list[list[str]], first: int, last: int, kind: Kind, spec: TableSpec) -> Header:
    """These rows as the header. A column is known by all its texts, or else by the lower ones."""
    header, words_known, of_others = Header(first, last, []), 0, set()
    for at, stack in enumerate(stacks(rows[first : last + 1])):
        text = " ".join(stack)
        header.texts.append(text)
        if is_of_another_table(stack, kind, spec):
            of_others.add(at)
        options = (" ".join(stack[top:]) for top in range(len(stack) * (len(text) < 200)))
        known = next((option for option in options if meaning_of(option, kind, spec)), "")
        if meaning := known and meaning_of(known, kind, spec):
            words_known += len(re.sub(_UNITS, " ", known).split())
            name, whose = meaning
            if name in kind.numbers and name not in SHARED and whose in (None, *TOTAL):
                whose = _owner(text, kind) or whose
            header.meanings[at] = name, whose
    own = {at: meaning for at, meaning in header.meanings.items() if at not in of_others}
    has_figures = any(name in kind.numbers for name, _ in own.values())
    return replace(
        header, meanings=own if has_figures else header.meanings, words_known=words_known
    )


def find(rows: list[list[str]], kind: Kind, spec: TableSpec) -> Header:
    """The likeliest header: the one that names the most columns."""
    best, top = Header(0, 0, []), 0
    for number, row in enumerate(rows):
        if not best.missing(kind) and number >= best.last_row + MOST_ROWS:
            break
        has_figures = any(re.fullmatch(r"\d+", cell) for cell in row)
        if (has_figures and not spec.columns) or not any(row):
            top = number + 1 if has_figures else top
            continue
        for first in range(number, max(number - MOST_ROWS, min(top, max(number - 1, 0)) - 1), -1):
            header = _candidate(rows, first, number, kind, spec)
            if _merit(header, kind) > _merit(best, kind):
                best = header
    return _by_content(best, rows, kind)


def _by_content(header: Header, rows: list[list[str]], kind: Kind) -> Header:
    """Name the columns that their cells, and not their header, give away."""
    below, meanings, guessed = rows[header.last_row + 1 :], dict(header.meanings), None
    for at, text in enumerate(header.texts):
        cells = [cell for row in below if at < len(row) and (cell := row[at].strip())]
        is_sexes = cells and min(parse_sexes(cells[:5], {})) != UNREADABLE
        if meanings.get(at) == ("respondents", None) and kind.sex_column and is_sexes:
            meanings[at] = "respondent_sex", None
        if (
            "age" in header.missing(kind)
            and at not in meanings
            and guessed is None
            and header.meanings
        ):
            ages = [age for age in map(parse_age, cells) if age and age.lower >= 0]
            groups = sum(age.upper > age.lower for age in ages)
            # Bare numbers could be row numbers, unless they go up by fives.
            by_fives = len(ages) > 3 and all(age.lower % 5 == 0 for age in ages[2:])
            if len(ages) > 0.6 * len(cells) and (groups > 2 or (by_fives and not text)):
                meanings[at], guessed = ("age", None), at
    return Header(header.first_row, header.last_row, header.texts, meanings, guessed)


def _merit(header: Header, kind: Kind) -> tuple[int, int, int, bool]:
    distinct = len(set(header.meanings.values()))
    return header.score(kind), distinct, header.words_known, any(header.texts)


def _is_derived(text: str) -> bool:
    """Whether a header is that of a part of the population, or of a share or a mean."""
    residence = captions.named(text, vocabulary.RESIDENCE)
    return len(residence) == 1 or captions.is_relative(text) or mentions(text, vocabulary.MEAN)


def _preferred(header: Header, kind: Kind, spec: TableSpec) -> dict[int, Meaning]:
    """The columns less those that the study file, or a plain count of the same thing, outranks."""
    own = set(map(words, spec.columns.values()))
    named = {at for at, text in enumerate(header.texts) if words(text) in own}
    counts = {at for at, (name, _) in header.meanings.items() if name in kind.numbers}
    counts -= {at for at in counts if header.meanings[at][0] in NOT_COUNTS} | named
    derived = {at for at in counts if _is_derived(header.texts[at])}
    whole = {header.meanings[at][0] for at in counts - derived}
    # Figures that only repeat the counts are not read.
    spare = {"proportion_dead", "respondents"} - set(kind.forms[0]) - spec.columns.keys()
    if not any(
        set(form) <= header.names - spare and set(form) - {"proportion_alive"}
        for form in kind.forms
    ):
        spare = set()
    derived |= {at for at, (name, _) in header.meanings.items() if name in spare}
    whole |= spare
    chosen = {header.meanings.get(at) for at in named}
    return {
        at: meaning
        for at, meaning in header.meanings.items()
        if at in named or not (meaning in chosen or (at in derived and meaning[0] in whole))
    }


def is_plain(header: Header, kind: Kind, spec: TableSpec) -> bool:
    """Whether it has every column that is needed, and only one for each purpose."""
    meanings = list(_preferred(header, kind, spec).values())
    figures = [meaning for meaning in meanings if meaning[0] in (*kind.numbers, "age")]
    return not header.missing(kind) and len(set(figures)) == len(figures)


def _key_for(meaning: Meaning, kind: Kind) -> str:
    """The key under `columns:`, which is the sex where each has a column of the one figure."""
    name, whose = meaning
    sexes = [sex for sex in ("male", "female") if whose in SEX_WORDS[sex]]
    return sexes[0] if sexes and kind.numbers == (name,) else name


def settle(header: Header, kind: Kind, spec: TableSpec, name: str) -> Header:
    """Refuse a header that lacks a column, or that has two for one purpose."""
    problems, row = [], header.last_row + 1
    known = [*kind.columns, *(SEX_WORDS if len(kind.numbers) == 1 and kind.sex_column else ())]
    for ours, theirs in spec.columns.items():
        if ours not in known:
            raise refuse(
                name,
                tr("`columns:` names {ours}, which this table does not take", ours=quoted(ours)),
                suggestion(ours, known),
            )
        is_a_level = ours == "region" and f"{LEVEL} 1" in header.names
        if not is_a_level and not any(ours in meaning for meaning in header.meanings.values()):
            cure = suggestion(theirs, filter(None, header.texts))
            problems.append(
                Problem(name, tr("there is no column {theirs}", theirs=quoted(theirs)), cure, row)
            )
    for column in set(header.missing(kind)) - set(spec.columns):
        found = listed(map(quoted, filter(None, header.texts))) or tr("no headers")
        cure = tr(
            "Add it, or name it in the study file with `columns: {{{column}: YOUR HEADER}}`.",
            column=column,
        )
        if kind.numbers == (column,) and len(header.unused) > 1:
            cure += tr(" If each column is a place, give `across: region`.")
        problems.append(
            Problem(
                name,
                tr("the column {column} is missing (found {found})", column=column, found=found),
                cure,
                row,
            )
        )
    meanings = _preferred(header, kind, spec)
    for meaning in set(meanings.values()):
        rivals = [at for at, other in meanings.items() if other == meaning]
        exact = [at for at in rivals if words(header.texts[at]) == words(meaning[0])]
        if meaning[0] == "lx":
            # With a capital, it is the years lived.
            exact = [at for at in rivals if re.search(r"\bl ?\(?x", header.texts[at])]
        if len(rivals) > 1 and len(exact) != 1:
            what = tr(
                "{texts} could each be the {meaning}",
                texts=listed(quoted(header.texts[at]) for at in rivals),
                meaning=meaning[0],
            )
            cure = tr(
                "Choose with `columns: {{{meaning}: YOUR HEADER}}`, or remove the others.",
                meaning=_key_for(meaning, kind),
            )
            if meaning[0] in kind.numbers:
                cure += tr(" If they are places, give `across: region`.")
            problems.append(Problem(name, what, cure, row))
        elif len(rivals) > 1:
            meanings = {at: m for at, m in meanings.items() if at not in rivals or at in exact}
    if problems:
        raise InputError(sorted(problems, key=str))
    return replace(header, meanings=meanings)
