"""The catalogues are whole, and a language changes the words and nothing else."""

import re
from string import Formatter

import openpyxl
import pandas as pd
import pytest
from babel.messages.pofile import read_po
from helpers import make_study, mokola, run_cli

import mortflow
from mortflow.engine.declarations import STAGES
from mortflow.locale import CATALOGUES, extraction, speaking, tr
from mortflow.report import fonts


@pytest.fixture(scope="module")
def messages():
    return extraction.messages()


def fields(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}


@pytest.mark.parametrize("code", CATALOGUES)
def test_every_message_is_translated_with_the_same_placeholders(messages, code):
    with CATALOGUES[code].open("rb") as file:
        known = {entry.id: entry.string for entry in read_po(file) if entry.id}
    assert known.keys() == set(messages), "Run `make messages`."
    assert [text for text in messages if known[text] and fields(text) != fields(known[text])] == []
    # A new method is shown in English until someone begins to translate it.
    new = [
        name
        for name, stage in STAGES.items()
        if stage.methods and not any(known[about["title"]] for about in stage.methods.values())
    ]
    wanted = extraction.messages(without_stages=new) if new else messages
    assert [text for text in wanted if not known[text]] == []


@pytest.mark.parametrize(
    ("code", "shown"),
    [("en", "12,345.6"), ("fr", "12\u202f345,6"), ("es", "12.345,6"), ("pt", "12.345,6")],
)
def test_numbers_take_the_languages_marks_and_users_text_does_not(code, shown):
    with speaking(code):
        assert tr("{n:,.1f} {name}", n=12345.6, name="1.5, {x}") == f"{shown} 1.5, {{x}}"


def test_a_change_of_language_reruns_only_the_wording(tmp_path):
    study = make_study(tmp_path, children=mokola("children"), parents=mokola("parents"))
    folder, files = tmp_path / "out/study", ("estimates.csv", "life_tables.csv", "trends.csv")
    assert "child mortality" in run_cli("run", study, "--out", tmp_path / "out")
    numbers = [(folder / name).read_bytes() for name in files]
    english = pd.read_csv(folder / "findings.csv")
    stages = {log: log.stat().st_mtime_ns for log in tmp_path.glob("out/.work/*/logs/**/*.log")}

    run_cli("run", study, "--out", tmp_path / "out", "--language", "fr")
    again = {log for log, was in stages.items() if log.stat().st_mtime_ns != was}
    assert again and all(
        re.search("ingest|audit|gather|report|workbook|publish", str(log.relative_to(tmp_path)))
        for log in again
    )
    assert [(folder / name).read_bytes() for name in files] == numbers
    french = pd.read_csv(folder / "findings.csv")
    pd.testing.assert_frame_equal(*(t.drop(columns="message") for t in (english, french)))
    assert set(english.message).isdisjoint(french.message)
    page = (folder / "report.html").read_text("utf-8")
    assert '<html lang="fr">' in page and "Espérance de vie" in page and "2007,0" in page
    assert "Life expectancy" not in page and "mortality" not in "".join(
        path.read_text("utf-8") for path in folder.glob("figures/*.svg")
    )
    book = openpyxl.load_workbook(folder / "tables.xlsx")
    assert book.sheetnames[0] == "Chiffres à publier"
    assert all(sheet.freeze_panes for sheet in book)


@pytest.mark.parametrize(
    ("code", "said"),
    [("fr", "ligne 4.*pas un nombre"), ("es", "fila 4.*número"), ("pt", "linha 4.*número")],
)
def test_input_errors_are_in_the_studys_language_unless_another_is_asked_for(tmp_path, code, said):
    faulty = mokola("children").astype({"dead": object})
    faulty.loc[2, "dead"] = "1O"
    study = make_study(tmp_path, children=faulty, study={"language": code})
    with pytest.raises(mortflow.InputError, match=said):
        mortflow.check(study)
    with pytest.raises(mortflow.InputError, match=r"row 4.*not a number"):
        mortflow.check(study, language="en")


def test_a_letter_that_no_font_has_names_the_font_to_install(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    families, lacking = fonts.families(["São Tomé", "አዲስ", "北京"])
    assert families == [fonts.USUAL] and lacking == set("አዲስ北京")
    assert "Noto Sans CJK, Noto Sans Ethiopic" in fonts.advice(lacking)
    assert not fonts.advice(fonts.families(["São Tomé"])[1])
