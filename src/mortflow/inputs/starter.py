"""Writes a study to start from, with an Excel template of every table."""

import shutil
from pathlib import Path

import xlsxwriter

from mortflow.base import paths
from mortflow.base.text import suggestion
from mortflow.engine.kinds import INDICES, KINDS, Kind
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.words.ages import describe

TEMPLATE = "template.xlsx"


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


def _labels(name: str, kind: Kind) -> list[dict[str, str]]:
    """The rows that a table usually has."""
    first, last = kind.ages or (0, 80)
    ages = [
        describe(age, age + 5) for age in range(first, min(last, 45 if kind.ages else 75) + 1, 5)
    ]
    ages = ages if kind.ages else ["<1", "1-4", *ages[1:], "80+"]
    series = [{"sex": sex, "respondent_sex": "both"} for sex in ("male", "female")]
    if name == "indices":
        return [row | {"indicator": index} for row in series for index in INDICES]
    if name == "parents":
        series = [{"parent": parent, "respondent_sex": "both"} for parent in ("mother", "father")]
    elif "sex" not in kind.labels:
        series = [{}]
    return (
        [row | {"age": age} for row in series for age in ages]
        if kind.method and "age" in kind.labels
        else []
    )


def _write_template(path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        # Cells formatted as text stop Excel from turning 5-9 into a date.
        text, bold = (
            book.add_format({"num_format": "@"}),
            book.add_format({"bold": True, "bottom": 1}),
        )
        for name, kind in KINDS.items():
            labels = [*kind.labels, *["date"] * (name == "reference")]
            header, sheet = [*labels, *kind.forms[0]], book.add_worksheet(name)
            sheet.set_column(0, len(labels) - 1, 16, text)
            sheet.set_column(len(labels), len(header) - 1, 16)
            sheet.write_string(0, 0, kind.about)
            sheet.write_string(1, 0, "Add a region or a round column if you have more than one.")
            sheet.write_row(3, 0, header, bold)
            sheet.freeze_panes(4, 0)
            for number, row in enumerate(_labels(name, kind), 4):
                sheet.write_row(number, 0, [row[label] for label in labels], text)
