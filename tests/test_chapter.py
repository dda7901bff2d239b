"""The chapter says what the results support, as a document that Word can restyle and renumber."""

import re

import docx
import openpyxl
import pandas as pd
import pytest
from helpers import chapter_text, compute, make_study, mokola, select, write_documents

import mortflow
from mortflow.base import paths
from mortflow.simulate import Scenario, tables

pytestmark = pytest.mark.xdist_group("examples")


def said(examples_run, name):
    return "\n".join(chapter_text(examples_run[0] / name))


def test_the_sections_are_words_own_headings_in_order(examples_run):
    document = docx.Document(examples_run[0] / "simulated_districts/chapter.docx")
    assert [p.text for p in document.paragraphs if p.style.name == "Heading 1"] == [
        "Key findings",
        "The data and their quality",
        "Methods",
        "Mortality of children",
        "Mortality of adults",
        "Life expectancy",
        "Differences between areas and groups",
        "Trends",
        "Limits of the estimates",
        "References",
        "Annex: life tables",
    ]


@pytest.mark.parametrize("name", paths.examples())
def test_every_table_and_figure_has_a_numbered_caption_that_the_text_can_cite(examples_run, name):
    document = docx.Document(examples_run[0] / name / "chapter.docx")
    body = document.element.body
    for label, count in (("Table", len(document.tables)), ("Figure", len(document.inline_shapes))):
        numbers = body.xpath(f".//w:fldSimple[contains(@w:instr, 'SEQ {label}')]//w:t/text()")
        assert numbers == [str(number) for number in range(1, count + 1)] != []
    cited = {
        text.split()[1] for text in body.xpath(".//w:fldSimple[contains(@w:instr, 'REF')]/@w:instr")
    }
    assert cited <= set(body.xpath(".//w:bookmarkStart/@w:name"))
    assert not re.search(r"\bnan\b|\bNone\b(?! differs| of this)|[{}]", said(examples_run, name))


def test_the_figures_are_the_headlines_and_the_annex_is_their_life_table(examples_run):
    folder = examples_run[0] / "simulated_districts"
    headlines = mortflow.read_results(folder).headlines
    e0 = select(headlines, region="Country", measure="e0", sex="both").iloc[0]
    sentence = f"was {e0.value:.1f} years in 2020 (95% interval: {e0.lower:.1f} to {e0.upper:.1f})"
    assert sentence in said(examples_run, "simulated_districts")
    annex = [t for t in docx.Document(folder / "chapter.docx").tables if t.cell(0, 1).text == "mx"]
    assert len(annex) == 15 and annex[0].cell(1, 8).text == f"{e0.value:.2f}"


def test_an_area_is_said_to_differ_only_if_its_comparison_does(examples_run):
    compared = mortflow.read_results(examples_run[0] / "simulated_districts").comparisons
    compared = select(compared, comparison="parent", indicator="45q15", sex="both", age=None)
    compared = compared[compared.region.str.startswith("Region")]
    lines = said(examples_run, "simulated_districts").splitlines()
    line = next(t for t in lines if t.startswith("Adult mortality ranges") and "Region" in t)
    higher, lower = (
        re.search(f"clearly {side} [^:]*: ([^.]*)", line)[1] for side in ("above", "below")
    )
    assert set(higher.split(", ")) == set(compared.region[compared.lower > 0])
    assert set(lower.split(", ")) == set(compared.region[compared.upper < 0])


def test_a_difference_between_the_sexes_is_not_claimed_by_chance_or_from_a_model(examples_run):
    text = said(examples_run, "mokola")
    assert "It is higher for" not in text
    assert re.search(r"Under-five mortality was.*within the margin of error", text)
    assert re.search(r"aged 15 would die.*comes from the model", text)
    assert "It is higher for females" in said(examples_run, "simulated_districts")


def test_only_the_methods_used_are_described_and_referenced(examples_run):
    text = said(examples_run, "mokola")
    assert "Timæus (1992)" in text and "Timæus, I. M. (1992)" in text
    assert not re.search("Masquelier|Schmertmann|Horiuchi|Gompertz", text)


def test_the_report_has_the_chapters_sentences(examples_run):
    page = (examples_run[0] / "mokola/report.html").read_text("utf-8").replace("&#39;", "'")
    document = docx.Document(examples_run[0] / "mokola/chapter.docx")
    texts = [p.text for p in document.paragraphs if p.style.name in ("List Bullet", "Heading 2")]
    assert len(texts) > 15 and all(text in page for text in texts)


def test_classical_headlines_get_their_own_methods_and_no_trend(tmp_path):
    study = make_study(tmp_path, {"headlines": "classical"}, children=mokola("children"))
    text = "\n".join(chapter_text(write_documents(study, tmp_path)))
    level = select(compute(study).headlines, measure="5q0", sex="both").iloc[0]
    assert f"was {1000 * level.value:.0f} per 1,000 live births in {int(level.date)}" in text
    assert "Best estimate" not in text and "Trends" not in text and "Mortality level" in text


@pytest.mark.parametrize("kind", ["population", "births", "parents", "sisters"])
def test_any_one_table_makes_a_chapter_whatever_its_title_holds(tmp_path, kind):
    given = {kind: tables(Scenario(rounds=(2006.0,)))[kind]}
    study = make_study(tmp_path, study={"title": "<w:p>&\x07"}, **given)
    assert chapter_text(write_documents(study, tmp_path))[:2] == ["<w:p>& ", "Key findings"]


def test_a_projection_is_kept_apart_from_the_estimates(tmp_path):
    settings = {"best_estimate": {"project_to": 2020}}
    study = make_study(tmp_path, settings, children=mokola("children"), parents=mokola("parents"))
    lines = chapter_text(write_documents(study, tmp_path))
    assert "Projection" in lines and "2020" not in " ".join(lines[: lines.index("Trends")])


def test_the_same_results_give_the_same_bytes(tmp_path):
    study = make_study(tmp_path, births=tables(Scenario(rounds=(2006.0,)))["births"])
    made = [
        [
            (write_documents(study, tmp_path) / n).read_bytes()
            for n in ("chapter.docx", "tables.xlsx")
        ]
        for _ in "12"
    ]
    assert made[0] == made[1]


def test_the_workbook_starts_with_every_areas_figures_and_life_tables(examples_run):
    folder = examples_run[0] / "simulated_districts"
    results = mortflow.read_results(folder)
    figures, life = pd.read_excel(
        folder / "tables.xlsx", [0, 1], header=4, dtype={"Code": str}, engine="openpyxl"
    ).values()
    assert (
        figures.Region[:4].tolist() == ["Country"] * 3 + ["Province 1"] and len(figures) == 41 * 3
    )
    assert openpyxl.load_workbook(folder / "tables.xlsx").active.row_dimensions[5].height >= 60
    headlines = select(results.headlines, sex="female").set_index(["measure", "region"]).value
    females = figures[figures.Sex == "Females"].set_index("Region")
    child = females["Under-five mortality (deaths before age 5 per 1,000 births)"]
    assert child.tolist() == pytest.approx(
        (1000 * headlines["5q0"][child.index]).tolist(), abs=0.01
    )
    at_birth = life[(life.Sex == "Females") & (life.Age.astype(str) == "0")].set_index("Region").ex
    assert at_birth.index.tolist() == child.index.tolist() and females.Code["Province 1"] == "01"
    assert at_birth.tolist() == pytest.approx(headlines["e0"][child.index].tolist(), abs=1e-3)


def test_many_areas_are_all_listed_in_an_annex(tmp_path):
    children = tables(Scenario(regions=61, rounds=(2006.0,), noise=True))["children"]
    names = children.region.unique().tolist()
    study = make_study(tmp_path, study={"areas": "areas.csv"}, children=children)
    areas = pd.DataFrame({"region": ["Country", *names], "parent": [""] + ["Country"] * len(names)})
    areas.to_csv(tmp_path / "areas.csv", index=False)
    annex = docx.Document(write_documents(study, tmp_path) / "chapter.docx").tables[-1]
    assert [cell.text for cell in annex.columns[0].cells[2:]] == ["Country", *names]


def ranges_with_deaths_missed(tmp_path, regions):
    """The chapter's ranges over so many areas. Region 2 reports a third of its deaths."""
    made = tables(Scenario(regions=regions, people=1_000_000, noise=True))
    deaths = made["deaths"]
    deaths = deaths.assign(
        deaths=deaths.deaths.mask(deaths.region == "Region 2", deaths.deaths / 3)
    )
    keys = {"areas": "areas.csv", "rounds": {"2000": 2000.0, "2010": 2010.0}}
    study = make_study(tmp_path, study=keys, deaths=deaths, population=made["population"])
    names = deaths.region.unique().tolist()
    areas = pd.DataFrame({"region": ["Country", *names], "parent": [""] + ["Country"] * len(names)})
    areas.to_csv(tmp_path / "areas.csv", index=False)
    lines = chapter_text(write_documents(study, tmp_path))
    assert "An area seems to miss many deaths" in " ".join(lines)
    return [line for line in lines if "ranges from" in line]


def test_an_area_that_misses_many_deaths_is_not_named_as_the_healthiest(tmp_path):
    ranges = ranges_with_deaths_missed(tmp_path, 6)
    assert len(ranges) == 4
    assert all("This leaves out Region 2," in t and "(Region 2)" not in t for t in ranges)


def test_two_areas_stay_in_the_chapter_though_one_misses_many_deaths(tmp_path):
    assert len(ranges_with_deaths_missed(tmp_path, 2)) == 4
