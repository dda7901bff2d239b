"""A plain list with its header on top, such as a study's areas: rows of text by column name."""

from collections.abc import Collection, Mapping

from mortflow.base.text import tidy, words
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import formats
from mortflow.inputs.tables.grid.cells import TYPED, Candidate


def read(
    spec: TableSpec, columns: Mapping[str, Collection[str]]
) -> tuple[list[str], dict[int, dict[str, str]], str | None]:
    """The columns found, the filled rows by number, and any guessed code page.

    `columns` has each one's other headers, which count where its own name is absent.
    """

    def header(rows: list[list[str]]) -> tuple[int, dict[str, int]]:
        options = []
        for row in rows[:10] or [[]]:
            texts, found = list(map(words, row)), dict[str, int]()
            exact = {name: [words(spec.columns.get(name, name))] for name in columns}
            for name, phrases in (*exact.items(), *columns.items()):
                free = (n for n, t in enumerate(texts) if t in phrases and n not in found.values())
                if name not in found and (at := next(free, None)) is not None:
                    found[name] = at
            options.append(found)
        return max(enumerate(options), key=lambda option: len(option[1]))

    def merit(candidate: Candidate) -> tuple[bool, int]:
        return candidate.sheet == spec.sheet, len(header(candidate.head())[1])

    cells = max(formats.candidates(spec), key=merit).cells()
    top, places = header(cells.head())
    texts = [cells.columns[at].to_pylist()[top + 1 :] for at in places.values()]
    rows = {
        number: {name: tidy(text.lstrip(TYPED)) for name, text in zip(places, row, strict=True)}
        for number, row in enumerate(zip(*texts, strict=True), top + 2)
    }
    return (
        list(places),
        {n: row for n, row in rows.items() if any(row.values())},
        cells.guessed_encoding,
    )
