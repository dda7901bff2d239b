"""Writes a study to start from, with an Excel template of every table."""

import shutil
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import xlsxwriter

from mortflow.base import paths
from mortflow.base.text import suggestion
from mortflow.engine.kinds import INDICES, KINDS, NOT_STATED, Kind
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.words.ages import describe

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
                f"there is no example {quoted(example)}",
                suggestion(example, paths.examples()),
            )
        source = paths.EXAMPLES / example
    names = [path.name for path in source.iterdir()]
    if taken := [name for name in (*names, TEMPLATE) if (folder / name).exists()]:
        raise refuse(folder, f"it already holds {listed(sorted(taken))}", "Choose a new folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            shutil.copyfile(source / name, folder / name)
    except OSError as error:
        raise refuse(
            folder, f"it cannot be written to ({error.strerror})", "Choose another folder."
        ) from None
    _write_template(folder / TEMPLATE)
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


def _write_template(path: Path) -> None:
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
            sheet.write_string(0, 0, kind.about)
            places = " or a ".join(kind.place[:2])
            sheet.write_string(1, 0, f"Add a {places} column if you have more than one.")
            sheet.write_row(3, 0, header, bold)
            sheet.freeze_panes(4, 0)
            for number, row in enumerate(_labels(kind), 4):
                sheet.write_row(number, 0, [row[label] for label in labels], text)
