"""In a made-up language with no Latin letters, any Latin word that is left was not translated."""

import re
from string import Formatter
from xml.etree import ElementTree

import openpyxl
import pytest
import yaml
from helpers import chapter_text, compute, make_study, write_documents

from mortflow import locale
from mortflow.base import paths
from mortflow.engine.declarations import INDICATORS, METHODS
from mortflow.inputs.study.study import load
from mortflow.locale import extraction
from mortflow.report.chapter import methods
from mortflow.simulate import Scenario, tables

GREEK = str.maketrans("abcdefghijklmnopqrstuvwxyz", "αβγδεζηθικλμνξοπρστυφχψωϊϋ")
# The same in every language.
SYMBOLS = {"mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"}
# What the user is to type; a user's label that a chart cut short; a measure's code after its name.
NOT_WORDS = ("`[^`]*`", "^.*…$", r" \([a-z_]+\)$")


def in_greek_letters(text):
    """With its fields, its symbols such as 5q0, and its full stops."""
    parts = (
        literal.lower().translate(GREEK).replace("{", "{{").replace("}", "}}")
        + ("" if name is None else "{" + name + (f":{spec}" if spec else "") + "}")
        for literal, name, spec, _ in Formatter().parse(text)
    )
    return "".join(parts)


@pytest.fixture
def made_up_language(monkeypatch):
    catalogue = {text: in_greek_letters(text) for text in extraction.messages()}
    monkeypatch.setattr(locale, "_catalogue", lambda _: catalogue)


def shown_texts(browser, folder):
    """All but the account of how the files were read, which is in the study file's own terms."""
    page = browser.new_page()
    page.goto((folder / "report.html").as_uri())
    if page.locator("#regions").count():
        page.locator("#regions button").last.click()
        page.wait_for_selector("#area table")
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    page.evaluate("document.querySelectorAll('code, dl').forEach(part => part.remove())")
    yield from re.split(r"[\n\t]", page.inner_text("body"))
    page.close()
    yield from chapter_text(folder)
    for figure in folder.glob("figures/*.svg"):
        yield from (e.text for e in ElementTree.parse(figure).iterfind(".//{*}text") if e.text)
    for sheet in openpyxl.load_workbook(folder / "tables.xlsx", read_only=True):
        yield sheet.title
        for row in sheet.values:
            # The sheet of findings has a column of codes.
            is_finding = len(row) == 5 and re.fullmatch("[a-z_0-9]+", str(row[1]))
            yield from (cell for cell in row[2 if is_finding else 0 :] if isinstance(cell, str))


def users_texts(study):
    results, loaded = compute(study), yaml.safe_load(study.read_text("utf-8"))
    own = results.rows(method="differentials")
    texts = [*results.estimates.region, *own.variant, *own.group, *results.published.source]
    texts += [loaded.get("source"), *loaded.get("translations", {}).get("fr", {}).values()]
    texts += [loaded["name"], "Simulated truth", *(path.name for path in study.parent.iterdir())]
    texts += [work["in_full"] for work in methods._works()]
    return sorted({text for text in texts if isinstance(text, str)} - {"", "All"}, key=len)[::-1]


def left_in_english(browser, study, folder):
    own = re.compile("|".join([*NOT_WORDS, *map(re.escape, users_texts(study))]))
    texts = set(shown_texts(browser, write_documents(study, folder, "fr")))
    return {
        word: text[max(0, text.find(word) - 50) :][:110]
        for text in texts
        for word in re.findall(r"\b[A-Za-z_]{2,}\b", own.sub("", text))
        if word not in SYMBOLS
    }


@pytest.mark.parametrize("name", ["mokola", "nigeria_maternal", "simulated_country"])
def test_no_english_is_left_in_an_example(browser, made_up_language, tmp_path, name):
    assert left_in_english(browser, paths.examples()[name], tmp_path) == {}


def test_nor_with_areas_and_a_whole_that_has_no_name(browser, made_up_language, tmp_path):
    given = tables(Scenario(regions=4, rounds=(2006.0,), noise=True))["children"]
    provinces = given.region.isin(["Region 1", "Region 2"]).map({True: "North", False: "South"})
    given = given.assign(Province=provinces).rename(columns={"region": "District"})
    assert left_in_english(browser, make_study(tmp_path / "in", children=given), tmp_path) == {}


def test_every_example_has_its_title_in_every_language():
    for path in paths.examples().values():
        assert len({load(path, language=code).title for code in locale.LANGUAGES}) == 4


def test_every_declared_indicator_has_a_heading():
    lists = (about.get(key, ()) for about in METHODS.values() for key in ("by_age", "summary"))
    assert {name for names in lists for name in names} - INDICATORS.keys() == set()
