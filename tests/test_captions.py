"""What a header, title, sheet or key says of a table is applied, refused or reported."""

import openpyxl
import pandas as pd
import pytest
import xlwt
from helpers import assert_same, make_study, mokola, problems_of, results_of, select
from odf import opendocument, table

from mortflow.base import paths

RELATIVES = "5-9,4870,310\n10-14,3905,470\n15-19,3010,640\n20-24,2240,790\n"
PEOPLE = mokola("population")
WOMEN = PEOPLE[PEOPLE.sex == "female"]
CHILDREN = mokola("children").query("sex == 'male'").drop(columns="sex")


def csv(frame, header=True, **options):
    return frame.to_csv(index=False, header=header, **options)


def sexes_of(results):
    return set(results.estimates[~results.estimates.method.str.endswith("_estimate")].sex)


@pytest.fixture(scope="module")
def fathers(tmp_path_factory):
    rows = "".join(f"father,{line}\n" for line in RELATIVES.splitlines())
    return results_of(tmp_path_factory.mktemp("f"), parents="parent,age,alive,dead\n" + rows)


@pytest.mark.parametrize(
    ("top", "options"),
    [
        ("age,alive,dead", {"parent": "father"}),
        ("Survival of mother\nage,alive,dead", {"parent": "father"}),
        ("Table 14. Survival of father\n\nAge,Alive,Dead", {}),
        ("Tableau 3 : survie du père\nÂge,En vie,Décédé", {}),
        (",Supervivencia del padre,\nEdad,Vivo,Fallecidos", {}),
        ("Idade,Pai vivo,Pai mortos", {}),
        (
            "Age,Father lives,Father gone",
            {"columns": {"alive": "Father lives", "dead": "Father gone"}},
        ),
    ],
)
def test_fathers_are_never_taken_for_mothers(tmp_path, fathers, top, options):
    results = results_of(tmp_path, options=options, parents=f"{top}\n{RELATIVES}")
    assert sexes_of(results) == {"male"}
    assert_same(results.estimates, fathers.estimates)


@pytest.mark.parametrize(("name", "sheet"), [("a.xlsx", "Pères"), ("fathers_2006.xlsx", "Sheet1")])
def test_a_sheet_or_file_name_can_name_the_parent(tmp_path, fathers, name, sheet):
    rows = [line.split(",") for line in RELATIVES.splitlines()]
    frame = pd.DataFrame(rows, columns=["age", "alive", "dead"])
    frame.to_excel(tmp_path / name, sheet_name=sheet, index=False)
    results = results_of(tmp_path, parents=tmp_path / name)
    assert_same(results.estimates, fathers.estimates)
    assert "taken as fathers" in results.said("doubtful_reading")


def test_both_parents_under_spanning_headers_are_both_read(tmp_path, fathers):
    rows = "".join(f"{line},900,50\n" for line in RELATIVES.splitlines())
    text = ",Survival of father,,Survival of mother,\nAge,Alive,Dead,Alive,Dead\n" + rows
    wanted = {"method": "orphanhood", "sex": "male"}
    assert_same(results_of(tmp_path, parents=text).rows(**wanted), fathers.rows(**wanted))


@pytest.mark.parametrize(
    ("top", "options", "sex"),
    [
        ("Age,Total", {"sex": "female"}, "female"),
        ("Age,Males", {"sex": "female"}, "female"),
        ("Female population by age\nAge,Total", {}, "female"),
        ("Población masculina\nEdad,Población", {}, "male"),
        ("Population of the Isle of Man\nAge,Population", {}, "both"),
        ("Males and females\nAge,Population", {}, "both"),
        (
            "Age,Number of males counted",
            {"columns": {"population": "Number of males counted"}},
            "male",
        ),
    ],
)
def test_the_key_and_then_the_captions_give_the_sex(tmp_path, top, options, sex):
    text = f"{top}\n" + csv(WOMEN[["age", "population"]], False)
    assert sexes_of(results_of(tmp_path, options=options, population=text)) == {sex}


def test_women_in_the_title_of_a_table_of_children_are_the_mothers(tmp_path):
    assert sexes_of(results_of(tmp_path, children="Women by age\n" + csv(CHILDREN))) == {"both"}
    assert sexes_of(results_of(tmp_path, children="Sons of women\n" + csv(CHILDREN))) == {"male"}


def test_a_column_that_never_changes_is_a_caption(tmp_path):
    text = csv(WOMEN.rename(columns={"sex": "Universe"}))
    assert sexes_of(results_of(tmp_path, population=text)) == {"female"}


def test_the_studys_keys_beat_guessed_columns(tmp_path):
    text = csv(WOMEN.assign(Area="Total", Year=2009, sex="Total"))
    results = results_of(
        tmp_path, options={"region": "Coast", "round": "2006", "sex": "female"}, population=text
    )
    assert results.estimates[["region", "round", "sex"]].drop_duplicates().values.tolist() == [
        ["Coast", "2006", "female"]
    ]


def test_the_whole_is_read_from_beside_its_parts_and_shares(tmp_path):
    wide = PEOPLE.pivot(index="age", columns="sex", values="population")
    body = pd.concat([wide // 3, wide, (100 * wide / wide.sum()).round(1)], axis=1).to_csv(
        header=False
    )
    top = "Age,Rural,,Total,,Per cent,\ngroup,,,,,,\n" + ",Females,Males" * 3 + "\n"
    results = results_of(tmp_path / "a", population=top + body)
    assert_same(results.estimates, results_of(tmp_path / "b", population=PEOPLE).estimates)
    assert "Rural Females" in results.said("read_as")


@pytest.mark.parametrize(
    "header", ["Age,Women,CEB (mean),CD (mean)", "Parité moyenne\nÂge,Femmes,ENV,Décédés"]
)
def test_means_are_multiplied_by_the_women(tmp_path, header):
    means = CHILDREN.assign(
        ever_born=lambda t: t.ever_born / t.women, dead=lambda t: t.dead / t.women
    )
    results = results_of(tmp_path / "a", children=f"{header}\n{csv(means, False)}")
    assert_same(results.estimates, results_of(tmp_path / "b", children=CHILDREN).estimates)


def test_alive_and_dead_in_per_cent_give_no_interval(tmp_path):
    text = "Per cent distribution\nage,alive,dead\n15-19,95,5\n20-24,92,8\n25-29,88,12\n"
    rows = results_of(tmp_path, replicates=40, parents=text).rows(indicator="proportion_alive")
    assert set(rows.value.round(6)) == {0.95, 0.92, 0.88} and rows.lower.isna().all()


def test_rates_take_the_scale_in_their_heading(tmp_path):
    rates = pd.DataFrame({"age": [0, 1, *range(5, 90, 5)]})
    rates["rate"] = 0.002 + 0.00005 * 2.718 ** (0.09 * rates.age)
    scaled = "Deaths per 100 000\n" + csv(rates.assign(rate=rates.rate * 1e5))
    assert_same(
        results_of(tmp_path / "a", rates=scaled).estimates,
        results_of(tmp_path / "b", rates=rates).estimates,
    )


@pytest.mark.parametrize(
    ("kind", "text", "said"),
    [
        (
            "parents",
            "Survival of father and mother\nage,alive,dead\n" + RELATIVES,
            "`parent: mother`",
        ),
        ("deaths", 'age,"Deaths (per 1,000)"\n0,51\n1-4,9\n', "shares or rates"),
        ("population", "Répartition en pourcentage\nage,population\n0-4,15.2\n5+,84.8\n", "shares"),
        ("population", "In millions\nage,population\n0-4,15.2\n5+,84.8\n", "millions"),
        ("population", "age,population\n,('000)\n0-4,15\n5+,84\n", "thousands"),
        ("rates", "age,rate (qx)\n0,0.05\n1-4,0.01\n", "probabilities"),
        (
            "deaths",
            "Country name,Area,Year,age,deaths\nA,Total,2006,0,5\nB,Total,2007,0,6\n",
            'region: "Country name"',
        ),
    ],
)
def test_a_caption_that_cannot_be_applied_stops_the_run(tmp_path, kind, text, said):
    assert said in problems_of(make_study(tmp_path, **{kind: text}))


@pytest.mark.parametrize(
    ("title", "said"), [("Milieu rural", "rural areas only"), ("Ever-married women", "all women")]
)
def test_a_table_of_only_some_people_gets_a_warning(tmp_path, title, said):
    assert said in results_of(tmp_path, children=f"{title}\n{csv(CHILDREN)}").said(
        "doubtful_reading"
    )


def hidden_xlsx(path):
    CHILDREN.to_excel(path, index=False)
    book = openpyxl.load_workbook(path)
    book.active.row_dimensions[3].hidden = True
    book.active.column_dimensions["D"].hidden = True
    book.save(path)


def hidden_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for row, cells in enumerate([CHILDREN.columns, *CHILDREN.values]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.row(2).hidden = sheet.col(3).hidden = True
    book.save(path)


def hidden_ods(path):
    CHILDREN.to_excel(path, index=False, engine="odf")
    book = opendocument.load(path)
    rows = book.getElementsByType(table.TableRow)
    rows[2].setAttribute("visibility", "filter")
    for column in (
        table.TableColumn(numbercolumnsrepeated=3),
        table.TableColumn(visibility="collapse"),
    ):
        rows[0].parentNode.insertBefore(column, rows[0])
    book.save(path)


@pytest.mark.parametrize("write", [hidden_xlsx, hidden_xls, hidden_ods])
def test_hidden_rows_and_columns_are_reported(tmp_path, write):
    write(path := tmp_path / write.__name__.replace("_", "."))
    said = results_of(tmp_path, children=path).said("doubtful_reading")
    assert "hidden rows 3 were" in said and 'hidden columns "dead"' in said


def test_a_hidden_draft_is_passed_over_and_an_error_cell_is_not_empty(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx", engine="openpyxl") as book:
        CHILDREN.to_excel(book, sheet_name="Final", index=False)
        CHILDREN.assign(dead=1).to_excel(book, sheet_name="children", index=False)
        book.sheets["children"].sheet_state = "hidden"
        book.sheets["Final"]["D8"] = "#N/A"
    results = results_of(tmp_path, children=path)
    clean = results_of(tmp_path / "b", children=CHILDREN[:-1])
    assert_same(results.estimates, clean.estimates)
    assert "hidden sheets were not read (children)" in results.said("doubtful_reading")


@pytest.mark.parametrize(
    ("name", "page"), [("Région", "cp1252"), ("Северный", "cp1251"), ("ريف", "cp1256")]
)
def test_a_guessed_code_page_that_spells_a_name_is_a_warning(tmp_path, name, page):
    data = csv(CHILDREN.assign(region=name)).encode(page)
    assert "`encoding:`" in results_of(tmp_path, children=data).said("doubtful_reading")
    stated = results_of(tmp_path, options={"encoding": page}, children=data)
    assert set(stated.estimates.region) == {name} and not stated.said("doubtful_reading")


def test_the_starters_figures_never_mix_with_real_ones(tmp_path):
    sample = pd.read_csv(paths.STARTER / "parents.csv")
    mixed = results_of(tmp_path / "a", children=CHILDREN, parents=sample[2:])
    assert mixed.rows(method="orphanhood").empty and "left out" in mixed.said("sample_figures")
    alone = results_of(tmp_path / "b", parents=sample)
    assert len(alone.rows(method="orphanhood"))
    assert list(select(alone.findings, code="sample_figures").severity) == ["error"]
