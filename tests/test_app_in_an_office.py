"""An office's own files, and its slips, in a browser."""

import json
import re
import zipfile

import openpyxl
import pyreadstat
import pytest
import shapefile
import yaml
from app_helpers import in_a_browser
from helpers import chapter_text, mokola, select
from playwright.sync_api import expect

import mortflow
from mortflow.inputs import starter
from mortflow.simulate import Scenario, dhs_women, districts, tables

SCENARIO = Scenario(regions=4, provinces=2, rounds=(2020.0,), people=200_000, noise=True)
TABLES = tables(SCENARIO)
expect.set_options(timeout=30_000)


@pytest.fixture
def page(browser, tmp_path):
    with in_a_browser(browser, tmp_path / "studies") as opened:
        yield opened


def start(page, tmp_path):
    page.locator("[name=title]").fill("Office")
    page.keyboard.press("Enter")
    page.wait_for_url("**/study/Office/")
    return tmp_path / "studies/Office"


def given(study):
    return yaml.safe_load((study / "study.yaml").read_text("utf-8"))


def drop(page, *files):
    with page.expect_navigation():
        page.set_input_files("[name=files]", files)


def click(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()


def add_date(page, date):
    page.locator("[name=date]").last.fill(date)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def saved(path, table, title=""):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"{title}\n" * bool(title) + table.to_csv(index=False), encoding="utf-8")
    return path


def offices_workbook(path):
    """Districts across the top of each sheet, and children under obscure headers."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    titles = {"population": "Population résidente", "deaths": "Décès des 12 derniers mois"}
    for number, (kind, title) in enumerate(titles.items(), 1):
        wide = TABLES[kind].pivot_table(kind, "age", ["region", "sex"], sort=False)
        sheet = book.create_sheet(f"Tab {number}")
        sheet.append([f"Tableau {number}. {title} par district, sexe et groupe d'âges " * 3])
        sheet.append(
            [None, *(region if at % 2 == 0 else None for at, (region, _) in enumerate(wide))]
        )
        sheet.append(
            ["Groupe d'âges", *({"male": "Masculin"}.get(sex, "Féminin") for _, sex in wide)]
        )
        for age, row in wide.iterrows():
            sheet.append([age, *row])
    sheet = book.create_sheet("Tab 3")
    sheet.append(["Lieu", "GA", "F", "ENV-G", "ED-G", "F", "ENV-F", "ED-F"])
    boys, girls = (select(TABLES["children"], sex=sex) for sex in ("male", "female"))
    for boy, girl in zip(boys.itertuples(), girls.itertuples(), strict=True):
        sheet.append([boy.region, boy.age, *boy[-3:], *girl[-3:]])
    book.save(path)
    return path


def zipped_shapefile(folder):
    with shapefile.Writer(folder / "map") as layer:
        layer.field("NOM")
        for number, feature in enumerate(districts.boundaries(SCENARIO)["features"], 1):
            layer.poly(feature["geometry"]["coordinates"])
            layer.record("Kasi" if number == 4 else f"REGION {number}")
    with zipfile.ZipFile(folder / "limites.zip", "w") as archive:
        for ending in ("shp", "shx", "dbf"):
            archive.write(folder / f"map.{ending}", f"map.{ending}")
    return folder / "limites.zip"


def select_cells(page, box, first, last):
    page.locator(f"[name='cells:{box}']").last.click()
    for (letter, *row), keys in ((first, []), (last, ["Shift"])):
        cells = page.locator(f"#cells tr[data-row='{''.join(row)}'] td")
        cells.nth(ord(letter) - ord("A")).click(modifiers=keys)


def test_a_workbook_of_districts_and_its_boundaries_become_a_french_chapter(page, tmp_path):
    click(page, "Français")
    study = start(page, tmp_path)
    drop(page, offices_workbook(tmp_path / "RGPH.xlsx"), zipped_shapefile(tmp_path))
    assert list(given(study)["tables"]) == ["population", "deaths"]
    page.get_by_label("RGPH.xlsx, Tab 3").select_option("children")
    click(page, "Ajouter ces feuilles")

    click(page, "Tab 1", "link")
    assert page.locator("#cells tr[data-row='4'] td").nth(3).bounding_box()["x"] < 600
    click(page, "Lire ces cellules")
    expect(page.locator("#totals tr")).to_have_count(1 + 4 * 2)
    expect(page.locator("main")).to_contain_text(re.compile(r"40 premières lignes sur 1\d\d"))
    click(page, "Données", "link")
    click(page, "Tab 2", "link")
    click(page, "Lire ces cellules")
    click(page, "Données", "link")
    click(page, "Tab 3", "link")
    select_cells(page, "range", "C2", "E29")
    select_cells(page, "age", "B2", "B29")
    select_cells(page, "region", "A2", "A29")
    page.locator("[name='cells:column']").fill("Femmes; Nés vivants; Décédés")
    page.locator("[name='cells:sex']").fill("Hommes")
    page.locator("#another").click()
    select_cells(page, "range", "F2", "H29")
    page.locator("[name='cells:sex']").last.fill("Femmes")
    click(page, "Lire ces cellules")
    boys = select(TABLES["children"], region="Region 1", sex="male")
    expect(page.locator("#totals tr").nth(1).locator("td").last).to_have_text(
        f"{boys.dead.sum():,.0f}".replace(",", "\N{NARROW NO-BREAK SPACE}")
    )

    click(page, "Données", "link")
    page.locator("[name=inquiry]").select_option("census")
    page.locator("[name='best_estimate.deaths_from']").select_option("household")
    page.locator("[name='best_estimate.crises']").fill("2009, 2011 - 2012")
    add_date(page, "2020-01-01")
    assert given(study)["inquiries"] == {"2020": "census"}
    assert given(study)["settings"]["best_estimate"] == {
        "deaths_from": "household",
        "crises": [2009, [2011, 2012]],
    }
    click(page, "Zones et cartes", "link")
    expect(page.locator("#unmatched")).to_contain_text(re.compile("Region 4.*Kasi", re.DOTALL))
    expect(page.locator("#preview .stray")).to_have_count(1)
    page.locator("[name=top]").fill("Pays")
    page.locator("#list [name=name]").last.fill("Kasi")
    for number, box in enumerate(page.locator("#list [name=parent]").all()):
        box.fill("Nord" if number < 2 else "Sud")
    click(page, "Enregistrer les zones")
    expect(page.locator("#within dt")).to_have_text(["Pays (2)", "Nord (2)", "Sud (2)"])
    expect(page.locator("#preview .stray")).to_have_count(0)

    click(page, "Données", "link")
    click(page, "Lancer")
    report = page.frame_locator("iframe")
    expect(report.locator(".map")).to_have_count(3, timeout=200_000)
    report.get_by_role("button", name="Region 4").click()
    expect(report.locator("#area h3")).to_have_text("Region 4")
    with page.expect_download() as picture:
        report.locator("#area .save").first.click()
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")
    with page.expect_download() as download:
        page.get_by_role("link", name="Word").click()
    download.value.save_as(tmp_path / "chapter.docx")
    assert {"Principaux résultats", "Cartes", "Nord"} < set(chapter_text(tmp_path))

    click(page, "mortflow", "link")
    click(page, "English")
    click(page, "Office", "link")
    click(page, "Results", "link")
    expect(page.locator("main")).to_contain_text("in another language")


@pytest.mark.parametrize("form", ["parents", "columns"])
def test_a_list_of_areas_and_a_geojson_file_are_known(page, tmp_path, form):
    study, areas = start(page, tmp_path), districts.areas(SCENARIO)
    if form == "columns":
        areas = areas[areas.region.str.startswith("Region")][["parent", "region"]]
        areas.columns = ["Province", "District"]
    (tmp_path / "map.json").write_text(json.dumps(districts.boundaries(SCENARIO)))
    files = saved(tmp_path / "list.csv", areas), saved(tmp_path / "a.csv", TABLES["children"])
    drop(page, *files, tmp_path / "map.json")
    assert list(given(study)["tables"]) == ["children"] and "boundaries" in given(study)
    expect(page.locator("#unused")).to_have_count(0)
    add_date(page, "2020.0")
    click(page, "Areas and maps", "link")
    expect(page.locator("#within dt")).to_contain_text(["(2)", "Province 1 (2)", "Province 2 (2)"])


def test_a_kind_that_is_not_certain_is_asked(page, tmp_path):
    study = start(page, tmp_path)
    counts = mokola("population").pivot_table("population", "age", "sex", sort=False).reset_index()
    titles = ("Deaths in the household, 1987 census", "Deaths and population", "Table 7")
    drop(page, *(saved(tmp_path / f"{n}.csv", counts, title) for n, title in enumerate(titles)))
    assert given(study)["tables"] == {"deaths": [{"file": "0.csv"}]}
    expect(page.locator("#unused tr")).to_contain_text(["1.csv", "2.csv"])


def test_boys_are_not_passed_as_both_sexes(page, tmp_path):
    start(page, tmp_path)
    boys, girls = (
        select(mokola("children"), sex=s).drop(columns="sex") for s in ("male", "female")
    )
    drop(
        page,
        saved(tmp_path / "a.csv", boys.assign(x1=girls.ever_born.values, x2=girls.dead.values)),
    )
    expect(page.locator("#tables .doubt")).to_have_count(1)
    click(page, "a.csv", "link")
    expect(page.locator("p.doubt")).to_contain_text('"x1", "x2" are not used')


def test_places_across_the_top_can_be_chosen(page, tmp_path):
    start(page, tmp_path)
    people = select(TABLES["population"], sex="male").replace("Region ", "Kasi", regex=True)
    wide = people.pivot_table("population", "age", "region", sort=False).reset_index()
    drop(page, saved(tmp_path / "a.csv", wide))
    page.get_by_label("a.csv").select_option("population")
    click(page, "Add these sheets")
    click(page, "a.csv", "link")
    page.get_by_text("Columns, units and other choices").click()
    page.get_by_label("The columns are").select_option("region")
    click(page, "Read it so")
    expect(page.locator("#totals tr")).to_contain_text(
        ["Region", "Kasi1", "Kasi2", "Kasi3", "Kasi4"]
    )


def test_a_removal_takes_one_table_however_it_is_repeated_and_can_be_undone(page, tmp_path):
    study = start(page, tmp_path)
    drop(page, *(saved(tmp_path / f"{n}.csv", mokola("children").assign(region=n)) for n in "abc"))
    before = given(study)
    click(page, "a.csv", "link")
    old_page = page.url
    page.get_by_role("button", name="Take it out").dblclick()
    expect(page.locator("#change")).to_contain_text("a.csv was taken out")
    page.request.post(old_page, form={"remove": ""})
    assert page.request.post(old_page, form={"sex": "male"}).status == 400
    assert given(study)["tables"]["children"] == [{"file": "b.csv"}, {"file": "c.csv"}]
    click(page, "Undo")
    assert given(study) == before


def test_a_mended_file_replaces_the_first_and_a_stray_one_does_not(page, tmp_path):
    study = start(page, tmp_path)
    for folder, extra in (("first", 0), ("second", 1), ("third", 2)):
        table = mokola("children").assign(women=lambda t, extra=extra: t.women + extra)
        drop(page, saved(tmp_path / folder / "a.csv", table))
    assert given(study)["tables"] == {"children": [{"file": "a-3.csv"}]}
    expect(page.locator("#unused")).to_have_count(0)
    drop(page, saved(tmp_path / "final.csv", mokola("children")))
    page.get_by_label("final.csv").select_option(label="A corrected copy of a-3.csv")
    click(page, "Add these sheets")
    click(page, "final.csv", "link")
    (tmp_path / "scan.pdf").write_bytes(b"%PDF-1.4")
    drop(page, tmp_path / "scan.pdf")
    expect(page.locator(".faults")).to_contain_text("a PDF document")
    assert given(study)["tables"] == {"children": [{"file": "final.csv"}]}


def test_a_survey_keeps_its_own_year_and_offers_its_regions(page, tmp_path):
    study, women = start(page, tmp_path), dhs_women(Scenario(women=400, regions=2))
    labels = {name: own for name, own in women.attrs["labels"].items() if name in women}
    described = {"v025": "type of place of residence"}
    pyreadstat.write_dta(
        women, tmp_path / "IR.dta", column_labels=described, variable_value_labels=labels
    )
    drop(page, saved(tmp_path / "a.csv", mokola("children")))
    add_date(page, "2002.5")
    drop(page, tmp_path / "IR.dta")
    expect(page.get_by_role("alert")).to_contain_text("Choose each table's round")
    page.locator("#tables select").select_option("2002")
    click(page, "Save")
    click(page, "IR.dta", "link")
    expect(page.locator("main")).to_contain_text(f"urban ({(women.v025 == 1).sum()})")
    page.get_by_role("checkbox", name="type of place of residence").check()
    click(page, "Read it so")
    read = mortflow.read_tables(study)["children"]
    assert set(zip(read["round"], read.date.astype(int), strict=True)) == {
        ("2002", 2002),
        ("DHS 2009", 2009),
    }
    assert {"urban", "rural"} < set(read.region)


def test_two_censuses_are_asked_for_their_rounds(page, tmp_path):
    start(page, tmp_path)
    drop(page, *(saved(tmp_path / f"{n}.csv", mokola("population")) for n in "ab"))
    add_date(page, "1998.5")
    expect(page.get_by_role("alert")).to_contain_text("add the second date")
    add_date(page, "2008.5")
    for box, round_ in zip(page.locator("#tables select").all(), ("1998", "2008"), strict=True):
        box.select_option(round_)
    click(page, "Save")
    expect(page.locator("#allowed")).to_contain_text("two age distributions")


def test_a_template_may_be_filled_in_part(page, tmp_path):
    starter.write_template(tmp_path / "template.xlsx")
    book = openpyxl.load_workbook(tmp_path / "template.xlsx")
    mothers = select(mokola("parents"), parent="mother").groupby("age")[["alive", "dead"]].sum()
    for parent, _, age, alive, dead in book["parents"].iter_rows(min_row=5):
        if parent.value == "mother" and age.value in mothers.index:
            alive.value, dead.value = mothers.loc[age.value]
    next(row for row in book["indices"].iter_rows() if row[1].value == "5q0")[2].value = 0.08
    for sex, _, people in book["population"].iter_rows(min_row=5):
        people.value = 1_000 if sex.value == "female" else None
    book.save(tmp_path / "template.xlsx")
    start(page, tmp_path)
    drop(page, tmp_path / "template.xlsx")
    expect(page.locator("#tables td.good")).to_have_count(3)
    expect(page.locator("#unused")).to_have_count(0)


def test_a_study_is_renamed_deleted_and_restored(page, tmp_path):
    study = start(page, tmp_path)
    click(page, "mortflow", "link")
    page.get_by_text("Rename or delete").click()
    page.locator("#studies [name=title]").fill("Census 2020")
    click(page, "Rename")
    page.get_by_text("Rename or delete").click()
    click(page, "Delete")
    assert not study.exists()
    click(page, "Restore")
    expect(page.locator("#studies a")).to_have_text("Census 2020")


def test_a_trial_is_of_the_region_named_and_leaves_its_points_out_alone(page, tmp_path):
    study = start(page, tmp_path)
    files = (
        saved(tmp_path / "list.csv", districts.areas(SCENARIO)),
        saved(tmp_path / "a.csv", TABLES["children"]),
    )
    drop(page, *files, saved(tmp_path / "b.csv", TABLES["parents"]))
    add_date(page, "2020.0")
    click(page, "Try changes", "link")
    of_country = page.locator("table.answer").inner_text()
    with page.expect_navigation():
        page.get_by_label("Region").select_option("Region 2")
    expect(page.locator("#whose")).to_have_text("Region 2")
    assert page.locator("table.answer").inner_text() != of_country
    page.get_by_role("group", name="Mothers' reports").get_by_role("checkbox").evaluate_all(
        "boxes => boxes.forEach(box => box.checked = true)"
    )
    click(page, "Keep these changes")
    counted = select(mortflow.estimate(study).evidence.fillna({"left_out": ""}), left_out="")
    regions = set(select(counted, method="child_mortality").region)
    assert "Region 2" not in regions and {"Region 1", "Country"} < regions


def test_an_old_error_goes_and_a_stopped_app_is_noticed(page, tmp_path):
    study = start(page, tmp_path)
    drop(page, saved(tmp_path / "a.csv", mokola("children")))
    add_date(page, "2007.0")
    saved(study / "a.csv", mokola("children").assign(dead="none of them"))
    click(page, "Run")
    expect(page.locator(".faults")).to_be_visible()
    saved(study / "a.csv", mokola("children"))
    page.reload()
    expect(page.locator(".faults")).to_have_count(0)
    click(page, "Run")
    page.server.terminate()
    expect(page.locator("#stopped")).to_be_visible()
    expect(page.get_by_role("heading", name="Running")).to_be_hidden()
