"""Each way that offices save and type a table gives the estimates of the clean file."""

import datetime
import gzip

import pandas as pd
import pytest
import xlwt
from helpers import assert_same, make_study, mokola, results_of

from mortflow import check

REGION = "São Tomé / Príncipe"
CLEAN = {
    "children": mokola("children").assign(
        women=lambda t: t.women * 100,
        ever_born=lambda t: t.ever_born * 100 + 0.5,
        dead=lambda t: t.dead * 100,
    ),
    "population": mokola("population").assign(population=lambda t: t.population * 37),
    "parents": pd.DataFrame(
        {"age": ["15-19", "20-24", "25-29"], "proportion_alive": [0.955, 0.93, 0.901]}
    ),
}
CLEAN = {kind: table.assign(region=REGION)[["region", *table]] for kind, table in CLEAN.items()}
CHILDREN, PEOPLE, PARENTS = CLEAN.values()


def csv(table, **options):
    return table.to_csv(index=False, **options)


def grouped(table, thousands, decimal):
    def typed(value):
        return (
            value
            if isinstance(value, str)
            else f"{value:,}".translate({44: thousands, 46: decimal})
        )

    return table.map(typed)


def ages(table, form, **others):
    return table.assign(
        age=[
            others.get(age) or (form.format(*age.split("-")) if "-" in age else age)
            for age in table.age
        ]
    )


def once(table, *columns):
    return table.assign(
        **{name: table[name].mask(table[name].duplicated(), "") for name in columns}
    )


def wide(table, values, names):
    table = table.pivot(
        index=[c for c in table if c not in ("sex", *values)], columns="sex", values=values
    )
    table.columns = [names(value, sex) for value, sex in table.columns]
    return table.reset_index()


def with_rows(table, **ages):
    extra = [
        table.groupby(["region", "sex"], as_index=False).population.agg(how).assign(age=age)
        for age, how in ages.items()
    ]
    return pd.concat([table, *extra])


def blocks():
    rows = [
        f"{sex.title()}s,\n" + csv(own[["age", "population"]], header=False)
        for sex, own in PEOPLE.groupby("sex")
    ]
    return "Age,Population\n" + "".join(rows)


WIDE_PEOPLE = wide(PEOPLE, ["population"], lambda _, sex: sex)
TEXTS = {
    "tabs": ("children", csv(CHILDREN, sep="\t")),
    "bars": ("children", csv(CHILDREN, sep="|")),
    "aligned with spaces": (
        "children",
        "\n".join("   ".join(map(str, row)) for row in [CHILDREN.columns, *CHILDREN.values]),
    ),
    "gzipped": ("children", gzip.compress(csv(CHILDREN).encode())),
    "windows line ends": ("children", csv(CHILDREN, lineterminator="\r\n")),
    "old mac line ends": ("children", csv(CHILDREN, lineterminator="\r")),
    "everything quoted": ("children", csv(CHILDREN, quoting=1)),
    "excel's separator line": ("children", "sep=;\n" + csv(CHILDREN, sep=";")),
    **{
        name: ("children", csv(CHILDREN).encode(name))
        for name in (
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "cp1252",
            "cp850",
            "mac_roman",
        )
    },
    "decomposed accents": ("children", csv(CHILDREN).replace("ã", "a\u0303")),
    "decimal commas": ("children", csv(CHILDREN, sep=";", decimal=",")),
    "commas for thousands": ("children", csv(grouped(CHILDREN, ",", "."))),
    "dots for thousands": ("children", csv(grouped(CHILDREN, ".", ","), sep=";")),
    "spaces for thousands": ("children", csv(grouped(CHILDREN, " ", ","), sep=";")),
    "hard spaces for thousands": (
        "children",
        csv(grouped(CHILDREN, "\xa0", ","), sep=";").encode("cp1252"),
    ),
    "whole numbers with commas": ("population", csv(grouped(PEOPLE, ",", "."))),
    "whole numbers with dots": ("population", csv(grouped(PEOPLE, ".", ","), sep=";")),
    "percent signs": ("parents", csv(PARENTS.assign(proportion_alive=["95.5%", "93 %", "90.1%"]))),
    "percent in the header": (
        "parents",
        csv(PARENTS.assign(proportion_alive=[95.5, 93, 90.1]), header=["Region", "Age", "% alive"]),
    ),
    "dashes for none": ("children", csv(CHILDREN.assign(dead=CHILDREN.dead.replace(0, "-")))),
    "dots for not available": ("parents", csv(PARENTS) + f"{REGION},30-34,..\n"),
    "titles and notes": (
        "children",
        'Table 4.1\n"Children ever born, by age"\n\n'
        + csv(CHILDREN)
        + "\nSource: field work\nNote: provisional, unweighted\n",
    ),
    "blank rows and columns": (
        "children",
        "".join(f",{line},,\n,,,,\n\n" for line in csv(CHILDREN).splitlines()),
    ),
    "header repeated on a new page": ("children", csv(CHILDREN[:7]) + csv(CHILDREN[7:])),
    "labels once for a block": ("children", csv(once(CHILDREN, "region", "sex"))),
    "rows in any order": ("population", csv(PEOPLE.sample(frac=1, random_state=0))),
    "spaces around cells": ("children", csv(CHILDREN).replace(",", " , ")),
    "headers in any case": (
        "children",
        csv(CHILDREN, header=["REGION", " Sex ", "Age Group", "Women", "EverBorn", "DEAD"]),
    ),
    "usual names": (
        "children",
        csv(
            CHILDREN.assign(dead=CHILDREN.ever_born - CHILDREN.dead),
            header=["District", "Gender", "Age of mother", "No. of women", "CEB", "CS"],
        ),
    ),
    "children surviving": (
        "children",
        csv(CHILDREN.assign(**{"Children surviving": CHILDREN.ever_born - CHILDREN.dead})),
    ),
    "french headers": (
        "children",
        csv(
            CHILDREN,
            header=[
                "Région",
                "Sexe",
                "Groupe d'âges",
                "Femmes",
                "Enfants nés vivants",
                "Enfants décédés",
            ],
        ),
    ),
    "spanish headers": (
        "population",
        csv(PEOPLE, header=["Provincia", "Sexo", "Grupo de edad", "Población"]),
    ),
    "portuguese headers": (
        "population",
        csv(PEOPLE, header=["Região", "Sexo", "Faixa etária", "População"]),
    ),
    "a column for each sex": ("population", csv(WIDE_PEOPLE)),
    "sexes and their total": (
        "population",
        csv(WIDE_PEOPLE.assign(Total=WIDE_PEOPLE.male + WIDE_PEOPLE.female)),
    ),
    "wide children": (
        "children",
        csv(wide(CHILDREN, ["ever_born", "dead"], lambda value, sex: f"{sex} {value}")),
    ),
    "two header rows": (
        "children",
        "Region,Age,Women,Ever born,,Dead,\n,,,Girls,Boys,Girls,Boys\n"
        + csv(wide(CHILDREN, ["ever_born", "dead"], "{} {}".format), header=False),
    ),
    "ages with dashes": ("population", csv(ages(PEOPLE, "{} – {}"))),
    "ages in english": (
        "population",
        csv(ages(PEOPLE, "{} to {}", **{"0-4": "Under 5", "85+": "85 and over"})),
    ),
    "ages in french": ("population", csv(ages(PEOPLE, "{} à {} ans", **{"85+": "85 ans et plus"}))),
    "bare ages": ("population", csv(ages(PEOPLE, "{}", **{"85+": "85"}))),
    "ages that became dates": (
        "population",
        csv(ages(PEOPLE, "{}-{}", **{"5-9": "05-Sep", "10-14": "Oct-14"})),
    ),
    **{
        f"sexes as {male} and {female}": (
            "children",
            csv(CHILDREN.replace({"male": male, "female": female})),
        )
        for male, female in [
            ("MALES", "Females"),
            ("Masculin", "Féminin"),
            ("Hombres", "Mujeres"),
            ("Homens", "Mulheres"),
            ("M", "F"),
            ("H", "F"),
            ("1", "2"),
            ("1.0", "2.0"),
        ]
    },
    "rounds as numbers": ("children", csv(CHILDREN.assign(round=["2006.0", "2006"] * 7))),
    "a date column": ("children", csv(CHILDREN.assign(date="2007,0"), sep=";", decimal=",")),
    "totals and unknown ages": (
        "population",
        csv(with_rows(PEOPLE, Total="sum", Unknown=lambda _: 0)),
    ),
    "a bare total": ("population", csv(PEOPLE) + f"Total,,,{PEOPLE.population.sum()}\n"),
    "units under the header": (
        "population",
        csv(PEOPLE).replace("\n", "\n,,(years),(persons)\n", 1),
    ),
    "column numbers": ("population", csv(PEOPLE).replace("\n", "\n1,2,3,4\n", 1)),
    "hard spaces in a name": ("population", csv(PEOPLE).replace("São Tomé", "São\xa0Tomé", 3)),
    "a subtotal": ("population", csv(pd.concat([PEOPLE, PEOPLE.iloc[[-2]].assign(age="80+")]))),
    "an open group of mothers": (
        "children",
        csv(pd.concat([CHILDREN, CHILDREN.iloc[[0]].assign(age="50+")])),
    ),
}
WITH_OPTIONS = {
    "own column names": (
        "children",
        csv(CHILDREN, header=list("abcdef")),
        {"columns": dict(zip(CHILDREN, "abcdef", strict=True))},
    ),
    "own names for the sexes' columns": (
        "population",
        csv(WIDE_PEOPLE, header=["region", "age", "P2", "P1"]),
        {"columns": {"male": "P1", "female": "P2"}},
    ),
    "h and m": (
        "children",
        csv(CHILDREN.replace({"male": "H", "female": "M"})),
        {"sexes": {"male": "H", "female": "M"}},
    ),
    "sexes as headings": ("population", blocks(), {"region": REGION}),
    "counts in thousands": (
        "population",
        csv(PEOPLE.assign(population=PEOPLE.population / 1000)),
        {"thousands": True, "decimal": "."},
    ),
    "per thousand": (
        "parents",
        csv(PARENTS.assign(proportion_alive=[955, 930, 901])),
        {"per": 1000},
    ),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return {
        kind: results_of(tmp_path_factory.mktemp(kind), replicates=40, **{kind: table}).estimates
        for kind, table in CLEAN.items()
    }


@pytest.mark.parametrize("form", TEXTS | WITH_OPTIONS)
def test_a_text_file_gives_the_clean_estimates(tmp_path, clean, form):
    kind, content, *options = (TEXTS | WITH_OPTIONS)[form]
    results = results_of(tmp_path, replicates=40, options=dict(*options), **{kind: content})
    assert_same(results.estimates, clean[kind])
    assert not results.said("total_mismatch")


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Table 1")
    for row, cells in enumerate([CHILDREN.columns, *CHILDREN.values]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


def write_sheets(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Notes": ["See the next sheet"]}).to_excel(book, sheet_name="Cover")
        CHILDREN.set_index(["region", "sex", "age"]).to_excel(
            book, sheet_name="Table 2", startrow=3, startcol=2
        )


def write_spoiled(path):
    spoiled = {"5-9": datetime.date(2026, 5, 9), "10-14": datetime.date(2014, 10, 1)}
    PEOPLE.assign(age=[spoiled.get(age, age) for age in PEOPLE.age]).to_excel(path, index=False)


@pytest.mark.parametrize(
    ("kind", "name", "write", "options"),
    [
        ("children", "a.xlsx", lambda path: CHILDREN.to_excel(path, index=False), {}),
        ("children", "a.ods", lambda path: CHILDREN.to_excel(path, index=False, engine="odf"), {}),
        ("children", "a.xls", write_xls, {}),
        ("children", "a.parquet", CHILDREN.to_parquet, {}),
        ("children", "merged cells.xlsx", write_sheets, {}),
        ("children", "named sheet.xlsx", write_sheets, {"sheet": "Table 2"}),
        ("population", "dates.xlsx", write_spoiled, {}),
    ],
)
def test_a_workbook_or_parquet_file_gives_the_clean_estimates(
    tmp_path, clean, kind, name, write, options
):
    write(tmp_path / name)
    assert_same(
        results_of(tmp_path, replicates=40, options=options, **{kind: tmp_path / name}).estimates,
        clean[kind],
    )


def test_a_kind_may_be_spread_over_files(tmp_path, clean):
    for sex, rows in PEOPLE.groupby("sex"):
        rows.drop(columns="sex").to_csv(tmp_path / f"{sex}.csv", index=False)
    files = [{"file": f"{sex}.csv", "sex": sex} for sex in ("male", "female")]
    assert_same(
        results_of(tmp_path, study={"tables": {"population": files}}).estimates, clean["population"]
    )


def test_a_table_without_dates_takes_them_from_another(tmp_path):
    dated = PARENTS.assign(round="A", date="21 mars 2006")
    results = results_of(
        tmp_path, study={"rounds": {}}, children=CHILDREN.assign(round="A"), parents=dated
    )
    assert results.rows(indicator="parity").date.tolist() == pytest.approx([2006 + 79.5 / 365] * 21)


def test_single_years_of_mothers_are_added_up(tmp_path):
    years = CHILDREN.loc[CHILDREN.index.repeat(5)].assign(age=list(range(15, 50)) * 2)
    years[["women", "ever_born", "dead"]] /= 5
    first, second = (
        results_of(tmp_path / n, children=table) for n, table in (("a", years), ("b", CHILDREN))
    )
    assert_same(first.estimates, second.estimates)


def test_region_names_stay_as_typed(tmp_path):
    names = ["007", "7.10", "NA", "null", "A/B", "Côte d’Ivoire", "东部", "None"]
    table = pd.concat(PARENTS.assign(region=name) for name in names)
    study = make_study(tmp_path, parents=table)
    study.write_text(
        study.read_text() + "regions:\n  007: {family: north}\n  7.10: {family: east}\n"
    )
    assert f"Regions ({len(names)})" in check(study)
    assert set(results_of(tmp_path, parents=table).estimates.region) == set(names)


@pytest.mark.parametrize("other", ["Sao Tome/Principe", "São Tomé / Príncipi"])
def test_a_name_spelled_two_ways_is_pointed_out(tmp_path, other):
    said = results_of(tmp_path, children=CHILDREN, parents=PARENTS.assign(region=other)).said(
        "name_variant"
    )
    assert other in said and REGION in said


def test_a_wrong_total_and_the_share_of_unknown_ages_are_reported(tmp_path):
    results = results_of(
        tmp_path, population=with_rows(PEOPLE, Total="sum", Unknown=lambda p: p.sum() / 9)
    )
    assert "row 38" in results.said("total_mismatch", sex="female")
    assert "10.0% of the population" in results.said("unknown_age")


def test_a_wrong_bare_total_is_reported(tmp_path):
    results = results_of(tmp_path, population=csv(PEOPLE) + "Total,,,5\n")
    assert "row 38 gives 5 for population" in results.said("total_mismatch")


def test_check_says_what_it_read_how_and_what_will_run(tmp_path):
    said = check(
        make_study(
            tmp_path,
            children=TEXTS["hard spaces for thousands"][1],
            population=TEXTS["whole numbers with dots"][1],
        )
    )
    for words in (
        "cp1252",
        "semicolons",
        "decimal mark is a comma",
        '"8.880" is read as 8880',
        "\n  age_quality\n",
        "orphanhood: needs parents",
    ):
        assert words in said
