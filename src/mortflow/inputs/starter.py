"""Writes a study to start from, with an Excel template of every table."""

import shutil
from collections.abc import Sequence
from io import BytesIO
from itertools import product
from pathlib import Path

import xlsxwriter

from mortflow.base import paths
from mortflow.base.text import suggestion
from mortflow.engine.kinds import INDICES, KINDS, NOT_STATED, Kind
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.words.ages import describe
from mortflow.locale import language, tr

TEMPLATE = "template.xlsx"
_USUAL: dict[str, Sequence[str]] = {
    "sex": ("male", "female"),
    "parent": ("mother", "father"),
    "respondent_sex": ("both",),
    "indicator": INDICES,
    "parity": (*map(str, range(10)), "10+", NOT_STATED),
}


def init(folder: Path, example: str | None) -> Path:
    """Returns the study file. Nothing that is already in the folder is replaced."""
    source = paths.STARTER
    if example is not None:
        if example not in paths.examples():
            raise refuse(
                "--example",
                tr("there is no example {example}", example=quoted(example)),
                suggestion(example, paths.examples()),
            )
        source = paths.EXAMPLES / example
    names = [path.name for path in source.iterdir()]
    if taken := [name for name in (*names, TEMPLATE) if (folder / name).exists()]:
        raise refuse(
            folder,
            tr("it already holds {taken}", taken=listed(sorted(taken))),
            tr("Choose a new folder."),
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            shutil.copyfile(source / name, folder / name)
    except OSError as error:
        raise refuse(
            folder,
            tr("it cannot be written to ({strerror})", strerror=error.strerror),
            tr("Choose another folder."),
        ) from None
    if language() != "en":
        with (folder / "study.yaml").open("a", encoding="utf-8") as study:
            study.write(f"\nlanguage: {language()}\n")
    write_template(folder / TEMPLATE)
    return folder / "study.yaml"


def _labels(kind: Kind) -> list[dict[str, str]]:
    """The rows that a table usually has, if all its labels have usual values."""
    first, last = kind.ages or (0, 80)
    ages = [
        describe(age, age + 5) for age in range(first, min(last, 45 if kind.ages else 75) + 1, 5)
    ]
    usual = _USUAL | {"age": ages if kind.ages else ["<1", "1-4", *ages[1:], "80+"]}
    if not {"sex", "parent"} & {*kind.labels}:
        usual["respondent_sex"] = usual["sex"]
    if not usual.keys() >= {*kind.labels}:
        return []
    rows = product(*(usual[label] for label in kind.labels))
    return [dict(zip(kind.labels, row, strict=True)) for row in rows]


def write_template(path: Path | BytesIO) -> None:
    with xlsxwriter.Workbook(path) as book:
        # Cells formatted as text stop Excel from turning 5-9 into a date.
        text, bold = (
            book.add_format({"num_format": "@"}),
            book.add_format({"bold": True, "bottom": 1}),
        )
        for name, kind in KINDS.items():
            labels = [*kind.labels, *["date"] * (name == "reference")]
            extra = kind.optional_numbers if "year" in labels else ()
            header, sheet = [*labels, *kind.forms[0], *extra], book.add_worksheet(name)
            sheet.set_column(0, len(labels) - 1, 16, text)
            sheet.set_column(len(labels), len(header) - 1, 16)
            sheet.write_string(0, 0, tr(kind.about))
            hint = tr(
                "If there are several, add a column for: {names}.", names=listed(kind.place[:2])
            )
            sheet.write_string(1, 0, hint)
            sheet.write_row(3, 0, header, bold)
            sheet.freeze_panes(4, 0)
            for number, row in enumerate(_labels(kind), 4):
                sheet.write_row(number, 0, [row[label] for label in labels], text)
