"""The app as its user meets it in Chromium, and its guards as any other visitor would."""

import io
import re
import time

import pandas as pd
import pytest
import yaml
from app_helpers import HAND_WRITTEN, Visitor, in_a_browser
from helpers import MOKOLA, assert_same, mokola, run_cli
from playwright.sync_api import expect

import mortflow
from mortflow.app import labels, proposals, settings_form
from mortflow.app.running import Running
from mortflow.engine.declarations import SETTINGS
from mortflow.engine.kinds import KINDS
from mortflow.inputs import limits
from mortflow.pipeline.results_folder import ResultsFolder
from mortflow.pipeline.runs import RESULTS
from mortflow.simulate import Scenario, tables


@pytest.fixture
def page(browser, tmp_path):
    with in_a_browser(browser, tmp_path / "studies") as opened:
        yield opened


def workbook(path, children):
    with pd.ExcelWriter(path) as book:
        children.to_excel(book, sheet_name="Feuil1", index=False)
        mokola("parents").to_excel(book, sheet_name="Feuil2", index=False)
    return path


def test_an_excel_file_is_corrected_and_becomes_a_french_report(page, tmp_path):
    faulty = mokola("children").astype({"dead": object})
    faulty.loc[2, "dead"] = "<b>1O</b>"
    page.get_by_role("button", name="Français").click()
    page.locator("[name=title]").fill("Ville <i>Neuve</i>")
    page.keyboard.press("Enter")
    page.set_input_files("[name=files]", workbook(tmp_path / "enquête.xlsx", faulty))
    expect(page.locator(".kind")).to_contain_text(["Enfants", "Parents"])
    assert page.locator("h1").inner_text() == "Ville <i>Neuve</i>"

    page.locator("#tables a").first.click()
    expect(page.locator("mark")).to_have_text("<b>1O</b>")
    expect(page.locator("#cells td.bad")).to_contain_text("n'est pas un nombre")
    study = tmp_path / "studies/Ville_i_Neuve_i"
    first = (study / "enquête.xlsx").read_bytes()
    page.set_input_files("[name=files]", workbook(tmp_path / "enquête.xlsx", mokola("children")))
    expect(page.locator("mark")).to_have_count(0)
    assert (study / "enquête.xlsx").read_bytes() == first
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280

    page.locator("#verdict a").click()
    page.locator("[name=date]").fill("2007-01-01")
    page.keyboard.press("Enter")
    expect(page.locator("#gains")).to_contain_text("Naissances")
    page.locator("button.main").focus()
    page.keyboard.press("Enter")
    report = page.frame_locator("iframe")
    expect(report.locator("table.answer")).to_contain_text("Espérance de vie", timeout=200_000)
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    assert download.value.path().read_bytes().startswith(b"PK")

    run_cli("run", study, "--out", tmp_path / "again")
    made, again = (
        next(f.glob("*/report.html")).parent for f in (study / "results", tmp_path / "again")
    )
    for name in ("estimates.csv", "findings.csv"):
        assert (made / name).read_bytes() == (again / name).read_bytes()


def test_a_change_shows_its_effect_and_a_run_can_be_cancelled(page, tmp_path):
    page.locator("button[value=mokola]").click()
    page.get_by_role("link", name="Try changes").click()
    saved = page.locator("table.answer").inner_text()
    page.get_by_label("Model family").select_option("north")
    expect(page.locator("#tried table")).to_be_visible(timeout=30_000)
    assert page.locator("#tried table").inner_text() != saved
    study = tmp_path / "studies/mokola"
    assert (study / "study.yaml").read_bytes() == (MOKOLA / "study.yaml").read_bytes()

    page.get_by_role("checkbox").first.check()
    page.get_by_role("button", name="Keep these changes").click()
    page.get_by_role("button", name="Run").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("main")).to_contain_text("cancelled")
    assert not (study / "results/mokola/report.html").exists()
    results = mortflow.estimate(study)
    assert results.provenance["settings"]["family"] == "north"
    # The point, and that for both sexes which is made from it.
    excluded = results.evidence[results.evidence.left_out == "excluded by the study"]
    assert len(excluded) == 2 and excluded.age.nunique() == 1 and "both" in set(excluded.sex)


@pytest.fixture
def visitor(tmp_path):
    return Visitor(tmp_path / "studies")


def test_only_our_own_pages_with_the_token_get_in(visitor):
    visitor.ask("", headers={"Origin": "http://127.0.0.1:8123"})
    for headers in (
        {"Host": "example.org:8123"},
        {"Origin": "http://127.0.0.1:9"},
        {"Origin": "null"},
    ):
        visitor.ask("", status=403, headers=headers)
    for path in ("", "study/town/", "x/study/town/", "é/", "static/app.js"):
        assert visitor.client.get(f"/{path}", "http://127.0.0.1:8123").status_code == 403


def test_nothing_outside_the_folder_is_read_or_written(visitor, tmp_path):
    table = visitor.link("children.csv")
    mokola("children").assign(region="Secret").to_csv(tmp_path / "private.csv")
    visitor.ask("add", {"files": (io.BytesIO(b"age,population\n0,1\n"), "../../new.csv")})
    assert (visitor.study / "new.csv").exists() and not (tmp_path / "new.csv").exists()
    (visitor.study / "children.csv").unlink()
    (visitor.study / "children.csv").symlink_to(tmp_path / "private.csv")
    for path, data in ((table, None), ("trial", None), ("run", {"go": "1"})):
        said = visitor.ask(path, data, status=400)
        assert "outside the folder" in said and "Secret" not in said
    (visitor.study / "children.csv").unlink()
    visitor.ask("files/../../study.yaml", status=404)


def test_the_limit_on_uploads_is_stated_and_kept(visitor):
    assert "2,000 MB" in visitor.ask("")
    visitor.ask("add", {"cells": "1" * (limits.PASTED_BYTES + 1)}, status=413)
    assert visitor.text == HAND_WRITTEN


def test_a_hand_written_study_keeps_its_keys_and_comments(visitor):
    changes = {"family": "east", "standard": "", "widowhood.marriage_age:male": "25,5"}
    visitor.ask("settings", changes | {"title": 'Mokola: "the town"', "pf_ratio.ages": "20, 30"})
    visitor.ask("dates", visitor.date("2016-05-01"))
    visitor.ask(visitor.link("children.csv"), {"round": "2006", "column:dead": "dead"})
    for kept in (*re.findall("#.*", HAND_WRITTEN), """'Mokola: "the town"'""", "{mother: 26}"):
        assert kept in visitor.text
    for comment, key in (("committee.", "family"), ("changing this.", "orphanhood")):
        assert f"{comment}\n  {key}:" in visitor.text
    assert re.search("children.csv.* # from volume 2", visitor.text)
    given = yaml.safe_load(visitor.text)
    assert given["rounds"] == {2006: 2007.0, "2016": "2016-05-01"}
    assert given["settings"] == {
        "family": "east",
        "orphanhood": {"mean_age": {"mother": 26}},
        "pf_ratio": {"ages": [20, 30]},
        "widowhood": {"marriage_age": {"male": 25.5}},
    }


@pytest.mark.parametrize(
    ("path", "data", "said"),
    [
        ("settings", {"uncertainty.replicates": "1,000"}, "40 to 20,000"),
        ("settings", {"best_estimate.crises": "the war"}, "1994"),
        ("dates", {"was": "2006", "label": "2006", "date": "soon", "inquiry": ""}, "2006-03-21"),
        ("dates", {"was": "", "label": "", "date": "2091-03-21", "inquiry": ""}, "in the future"),
        ("dates", {"was": "", "label": "2006", "date": "2006.2", "inquiry": ""}, "already a round"),
    ],
)
def test_a_faulty_value_is_explained_and_not_saved(visitor, path, data, said):
    assert said in visitor.ask(path, data, status=400)
    assert visitor.text == HAND_WRITTEN


def test_pasted_cells_can_be_given_another_kind_and_their_columns(visitor):
    people = mokola("population").rename(columns={"population": "Headcount"})
    visitor.ask("add", {"cells": people.to_csv(sep="\t", index=False)})
    assert "population" not in visitor.given["tables"] and "pasted.tsv" in visitor.ask("")
    visitor.ask("sheets", {"sheet:pasted.tsv/": "deaths"})
    visitor.ask(visitor.link("pasted.tsv"), {"kind": "population"})
    visitor.ask(visitor.link("pasted.tsv"), {"column:population": "Headcount"})
    assert "It was read" in visitor.ask(visitor.link("pasted.tsv"))
    found, usual = (mortflow.estimate(s).estimates for s in (visitor.study, "mokola"))
    assert_same(*(t[t.method == "age_quality"] for t in (found, usual)), ["value"])


@pytest.mark.parametrize(("kind", "table"), tables(Scenario(hiv=0.1)).items())
def test_each_kind_is_told_from_its_headers(tmp_path, kind, table):
    title = {"spouses": "First spouse alive\n", "siblings": "Siblings\n"}.get(kind, "")
    (tmp_path / "table 1.csv").write_text(title + table.to_csv(index=False), encoding="utf-8")
    assert [(s.kind, s.is_certain) for s in proposals.sheets(tmp_path / "table 1.csv")] == [
        (kind, True)
    ]


def test_the_comments_of_a_removed_key_go_to_no_other(visitor):
    visitor.ask("settings", {"family": ""})
    assert visitor.text.endswith(
        "settings.family, which was removed:\n# Chosen by the committee.\n"
    )


def test_a_second_date_in_one_year_is_another_round(visitor):
    for date in ("2015-03-01", "2015-11-01", "2015-11-01"):
        visitor.ask("dates", visitor.date(date))
    assert list(visitor.given["rounds"].values()) == [2007.0, "2015-03-01", "2015-11-01"]


def test_every_setting_kind_and_file_has_a_plain_name():
    named = labels._labels()
    assert SETTINGS.keys() - named["settings"].keys() == set(settings_form.IN_THE_FILE_ONLY)
    assert KINDS.keys() == named["kinds"].keys()
    assert {name for name in RESULTS if not name.endswith(".parquet")} == named["files"].keys()


def test_a_cancel_after_the_results_were_replaced_says_so(visitor):
    folder = ResultsFolder(visitor.study / "results/town")
    running = Running(visitor.study / "study.yaml", folder, "")
    while running.active and not folder.record:
        time.sleep(0.01)
    running.cancel()
    assert running.has_published and (folder.path / "provenance.json").exists()
