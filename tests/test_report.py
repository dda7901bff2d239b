"""The pages as a browser shows them, and the workbook as a spreadsheet opens it."""

import re
from contextlib import contextmanager
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import chapter_text, make_study, run_cli, select
from matplotlib.image import imread

import mortflow
from mortflow.base import paths
from mortflow.simulate import Scenario, tables

pytestmark = pytest.mark.xdist_group("examples")
# Pixels, within its margins.
A4_WIDTH = 688
NAMES = [
    "</script><img src=x onerror=alert(1)>",
    "=1+1",
    "$\\frac{a}{$ & 'Co'",
    "São Tomé 东部",
    "_" + "long" * 30,
]


@contextmanager
def opened(browser, path):
    """At a phone's width. It must raise no error, ask for nothing and not overflow."""
    page, trouble = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: trouble.append(message.text))
    page.on(
        "request",
        lambda request: (
            request.url == path.as_uri()
            or request.url.startswith("data:")
            or trouble.append(request.url)
        ),
    )
    page.goto(path.as_uri())
    yield page
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0 && image.alt)")
    assert page.evaluate(
        "[...document.querySelectorAll('a[href^=\"#\"]')].every(a => "
        "document.querySelector(a.hash))"
    )
    assert not trouble
    page.close()


@pytest.mark.parametrize("name", paths.examples())
def test_each_report_is_small_self_contained_and_fits_a_phone(browser, examples_run, name):
    report = examples_run[0] / name / "report.html"
    assert report.stat().st_size < 2_000_000
    with opened(browser, report) as page:
        assert page.locator("h2").first.inner_text() == "Headline estimates"
        figures = page.locator("figure").count()
    assert (
        figures
        == len(list(report.parent.glob("figures/*.svg")))
        == len(list(report.parent.glob("figures/*.png")))
        > 0
    )


def test_the_index_leads_to_each_report(browser, examples_run):
    with opened(browser, examples_run[0] / "index.html") as page:
        links = [link.get_attribute("href") for link in page.locator("h3 a").all()]
    assert sorted(links) == [f"{name}/report.html" for name in paths.examples()]


def test_the_simulated_example_shows_the_truth_beside_the_estimates(examples_run):
    assert "Simulated truth: 95" in (examples_run[0] / "simulated_country/report.html").read_text(
        encoding="utf-8"
    )


def test_the_workbook_holds_the_worked_tables_as_numbers(examples_run):
    book = openpyxl.load_workbook(examples_run[0] / "mokola/tables.xlsx")
    rows = list(book["Child mortality"].values)
    assert rows[4][:9] == (
        "Mother's age",
        "Women",
        "Ever born",
        "Dead",
        "Parity",
        "Proportion dead",
        "k",
        "x",
        "q(x)",
    )
    assert rows[6][:9] == (
        "20-24",
        151,
        30,
        2,
        *(pytest.approx(v, abs=1e-4) for v in (0.1987, 0.0667, 0.8221, 2, 0.0548)),
    )
    assert {"Headlines", "Findings", "Published", "Orphanhood", "Life table"} < set(book.sheetnames)


def test_a_long_finding_is_wrapped_in_a_row_high_enough_for_it(examples_run):
    sheet = openpyxl.load_workbook(examples_run[0] / "mokola/tables.xlsx")["Findings"]
    longest = max((row[3] for row in sheet.iter_rows(min_row=6)), key=lambda cell: len(cell.value))
    width = next(c.width for c in sheet.column_dimensions.values() if c.min <= 4 <= c.max)
    lines = len(longest.value) / width
    assert lines > 2 and longest.alignment.wrap_text
    assert sheet.row_dimensions[longest.row].height >= 15 * lines


def named_study(folder, regions):
    births = tables(Scenario(regions=regions, rounds=(2006.0,), noise=True))["births"]
    births["region"] = births.region.replace(
        {f"Region {n}": name for n, name in enumerate(NAMES, 1)}
    )
    run_cli(
        "run",
        make_study(folder, births=births, replicates=40, study={"title": NAMES[0]}),
        "--out",
        folder / "out",
    )
    return folder / "out" / "study"


def test_names_stay_text_everywhere(browser, tmp_path):
    folder = named_study(tmp_path, len(NAMES))
    with opened(browser, folder / "report.html") as page:
        assert page.title() == NAMES[0] and set(NAMES) < {
            text.rpartition(" (")[0] for text in page.locator("table.answer th").all_inner_texts()
        }
    drawn = "".join(ElementTree.parse(folder / "figures/pf-ratios.svg").getroot().itertext())
    assert all(name in drawn for name in NAMES[:4])
    cells = [
        cell
        for sheet in openpyxl.load_workbook(folder / "tables.xlsx")
        for row in sheet
        for cell in row
    ]
    assert set(NAMES) < {cell.value for cell in cells} and not any(
        cell.data_type == "f" for cell in cells
    )
    assert chapter_text(folder)[0] == NAMES[0]
    assert "'=1+1" in set(pd.read_csv(folder / "estimates.csv").region)
    results = mortflow.read_results(folder)
    assert set(results.estimates.region) == set(results.headlines.region) == set(NAMES)


def test_many_regions_get_a_summary_to_search_and_sort(browser, tmp_path):
    folder = named_study(tmp_path, 60)
    highest = mortflow.read_results(folder).headlines.value.max()
    with opened(browser, folder / "report.html") as page:
        rows = page.locator("#regions tbody tr")
        assert rows.count() == 25
        page.click("#more")
        assert rows.count() == 60
        page.get_by_role("button", name="Total fertility").click()
        assert f"{highest:.2f}" in rows.first.inner_text()
        page.fill("#search", "sao tome")
        assert rows.locator("td:first-child").all_inner_texts() == [NAMES[3]]
        assert page.locator("figure").count() == 1
        page.get_by_role("button", name=NAMES[3]).click()
        assert page.locator("#area h3").inner_text() == NAMES[3]


def test_a_map_reads_out_an_area_and_looks_it_up(browser, examples_run):
    with opened(browser, examples_run[0] / "simulated_districts/report.html") as page:
        assert page.locator(".map").count() == 3
        shape = page.locator(".map use:not(.hatched)").first
        shape.hover()
        region, figures = page.locator(".reading").last.inner_text().split(": ")
        assert " to " in figures
        shape.click()
        assert page.locator("#area h3").inner_text() == region


def test_any_area_opens_with_its_own_results(browser, examples_run):
    folder = examples_run[0] / "simulated_districts"
    results = mortflow.read_results(folder)
    warning = results.findings.dropna(subset="touches").query("touches != ''").iloc[-1]
    e0 = select(results.headlines, region=warning.region, measure="e0", sex="male").value.iloc[0]
    with opened(browser, folder / "report.html") as page:
        assert page.locator("#regions tbody td").first.inner_text() == "Country"
        page.fill("#search", warning.region)
        page.locator("#regions button").first.click()
        headlines, life_table = page.locator("#area table").first, page.locator("#area table").last
        assert f"{e0:.1f}" in headlines.inner_text()
        assert life_table.locator("tbody tr").first.locator("td").last.inner_text() == f"{e0:.1f}"
        assert warning.message in page.inner_text("#area")
        assert page.locator("#area polyline").count() == 3
        assert page.locator("#area use[fill='#d55e00']").count() == 1


def test_a_ranking_keeps_to_one_level_and_all_of_it_prints(browser, examples_run):
    with opened(browser, examples_run[0] / "simulated_districts/report.html") as page:
        page.locator("#regions th").get_by_text("Adult mortality").click()
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        kinds = [text.split()[0] for text in page.locator("#regions button").all_inner_texts()]
        assert kinds == ["Country"] + ["Province"] * 4 + ["Region"] * 36
        page.emulate_media(media="print")
        page.set_viewport_size({"width": A4_WIDTH, "height": 1000})
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_WIDTH
        assert "fewer than ten deaths" in page.inner_text("#regions")
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 360, "height": 740})


def test_a_cells_parts_stay_apart_without_the_pages_styles(browser, examples_run):
    with opened(browser, examples_run[0] / "simulated_districts/report.html") as page:
        for cells in ("table.answer td", "#regions td:nth-child(2)"):
            for text in page.locator(cells).all_text_contents():
                assert re.fullmatch(r"[▲▼* ]*[\d.]+ \([\d.]+ to [\d.]+\)", text)


@pytest.mark.parametrize("figure", ["figure:has(img)", "figure.map"])
def test_a_chart_is_saved_with_room_for_its_title_and_key(browser, examples_run, figure):
    with opened(browser, examples_run[0] / "simulated_districts/report.html") as page:
        shown = page.locator(figure).first.locator("img, svg").bounding_box()
        with page.expect_download() as saving:
            page.locator(f"{figure} .save").first.click()
        picture = imread(saving.value.path(), format="png")[..., :3]
    assert len(picture) > picture.shape[1] * shown["height"] / shown["width"]
    assert picture[:60].min() < 0.2 and np.ptp(picture[100:-300], axis=-1).max() > 0.2
