"""Tables in the shapes that offices publish give the estimates of the plain table."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from helpers import assert_same, compute, make_study, mokola, problems_of, results_of

from mortflow import check

AGES = [*(f"{a}-{a + 4}" for a in range(0, 60, 5)), "60+"]
SEXES, PLACES, YEARS = ["male", "female"], ["Nord", "São Luís"], ["2006", "2016"]
INDEX = pd.MultiIndex.from_product(
    [PLACES, YEARS, SEXES, AGES], names=["region", "round", "sex", "age"]
)
PEOPLE = pd.Series(
    np.random.default_rng(0).integers(400, 900, len(INDEX)), INDEX, name="population"
).sort_index()
CHILDREN = mokola("children").query("sex == 'female'").drop(columns="sex")
ROUNDS = {"rounds": {"2006": 2006.5, "2016": 2016.5}}


def n(region="Nord", round_="2006", sex="male"):
    return PEOPLE[region, round_, sex].reindex(AGES).tolist()


def only(**labels):
    table = PEOPLE.reset_index()
    for name, value in labels.items():
        table = table[table[name.rstrip("_")] == value]
    return table


def down(*columns, ages=AGES):
    return [list(row) for row in zip(ages, *columns, strict=True)]


def total(*columns):
    return np.sum(columns, axis=0).tolist()


def spelled(form, last):
    return [*(form.format(a, a + 4) for a in range(0, 60, 5)), last]


ONE = {"region": "Nord", "round": "2006"}
NORD, FIRST = only(region="Nord", round_="2006"), only(round_="2006")
M, F = n(), n(sex="female")
# name: kind, rows, the plain table, and the table's keys
SHAPES = {
    "sex and age codes across": (
        [
            [
                "district",
                "F_TL",
                *spelled("F_{:02}_{:02}", "F_60Plus"),
                *spelled("M_{:02}_{:02}", "M_60Plus"),
            ]
        ]
        + [[p, sum(n(p, sex="female")), *n(p, sex="female"), *n(p)] for p in PLACES],
        FIRST,
        {"round": "2006"},
    ),
    "ages across under sexes": (
        [
            ["Tableau 2"],
            ["", "Hommes", *[""] * 12, "Femmes"],
            ["Commune", *spelled("{} à {} ans", "60 ans et plus") * 2],
        ]
        + [[p, *n(p), *n(p, sex="female")] for p in PLACES]
        + [["Source : recensement"]],
        FIRST,
        {"round": "2006"},
    ),
    "bare ages across": ([["Sexo", *range(0, 65, 5)], ["Hombres", *M], ["Mujeres", *F]], NORD, ONE),
    "ages across in blocks": (
        [
            ["Municipio", *AGES],
            ["Hombres"],
            *([p, *n(p)] for p in PLACES),
            ["Mujeres"],
            *([p, *n(p, sex="female")] for p in PLACES),
        ],
        FIRST,
        {"round": "2006"},
    ),
    "years over sexes": (
        [
            ["Idade", "Censo 2006", "", "Censo 2016", ""],
            ["", "Homens", "Mulheres", "Homens", "Mulheres"],
            *down(M, F, n(round_="2016"), n(round_="2016", sex="female")),
        ],
        only(region="Nord"),
        {"region": "Nord"},
    ),
    "a year in each header": (
        [["Age", "Males 2006", "Males 2016"], *down(M, n(round_="2016"))],
        only(region="Nord", sex="male"),
        {"region": "Nord"},
    ),
    "places across": (
        [["Age", *PLACES], *down(M, n("São Luís"))],
        only(round_="2006", sex="male"),
        {"round": "2006", "sex": "male", "across": "region"},
    ),
    "residence over sexes with no total": (
        [
            ["Âge", "Urbain", "", "Rural", ""],
            ["", "Masculin", "Féminin", "Masculin", "Féminin"],
            *down(M, F, n("São Luís"), n("São Luís", sex="female")),
        ],
        FIRST.replace({"Nord": "Urbain", "São Luís": "Rural"}),
        {"round": "2006"},
    ),
    "places and then sexes as headings": (
        [["Edad", "Población"]]
        + [
            row
            for p in PLACES
            for row in [
                [p],
                ["Total"],
                *down(total(n(p), n(p, sex="female"))),
                ["Hombres"],
                *down(n(p)),
                ["Mujeres"],
                *down(n(p, sex="female")),
            ]
        ],
        FIRST,
        {"round": "2006"},
    ),
    "headings that carry their totals": (
        [["Age", "Males", "Females"]]
        + [
            row
            for p in PLACES
            for row in [[p, sum(n(p)), sum(n(p, sex="female"))], *down(n(p), n(p, sex="female"))]
        ],
        FIRST,
        {"round": "2006"},
    ),
    "a titled table for each place and year": (
        [
            row
            for number, (p, y) in enumerate((p, y) for p in PLACES for y in YEARS)
            for row in [
                [f"Tabela 3.{number}: População por idade e sexo, {p}, {y}"],
                ["Idade", "Homens", "Mulheres"],
                *down(n(p, y), n(p, y, "female")),
                ["Fonte: censo"],
                [],
            ]
        ],
        only(),
        {},
    ),
    "a titled table for each sex": (
        [
            ["Tableau 1 : Population masculine"],
            ["Âge", "Effectif"],
            *down(M),
            [],
            ["Tableau 2 : Population féminine"],
            ["Âge", "Effectif"],
            *down(F),
        ],
        NORD,
        ONE,
    ),
    "pages side by side": (
        [["Age", "Males", "Females", "", "Age", "Males", "Females"]]
        + [[*a, "", *b] for a, b in zip(down(M, F)[:7], [*down(M, F)[7:], []], strict=True)]
        + [["Source: census"]],
        NORD,
        ONE,
    ),
    "a panel for each sex": (
        [
            ["Males", "", "Females", ""],
            ["Age", "Population", "Age", "Population"],
            *([*a, *b] for a, b in zip(down(M), down(F), strict=True)),
        ],
        NORD,
        ONE,
    ),
    "row names": ([["", "Male", "Female"], *down(M, F)], NORD, ONE),
    "row names as r writes them": ([["Male", "Female"], *down(M, F)], NORD, ONE),
    "tags": (
        [
            ["Age", "Male", "Female"],
            ["#group+age", "#population+m+y2006", "#population+f"],
            *down(M, F),
        ],
        NORD,
        ONE,
    ),
    "age codes": (
        [["age", "M", "F"], *down(M, F, ages=spelled("Y{}-{}", "Y_OPEN")), ["UNK", 0, 0]],
        NORD,
        ONE,
    ),
    "other age codes": (
        [["age", "M", "F"], *down(M, F, ages=["Y_LT5", *spelled("Y{}T{}", "Y_GE60")[1:]])],
        NORD,
        ONE,
    ),
    "rows chosen": (
        [
            ["Type", "Age", "Male", "Female"],
            *(["Estimate", *row] for row in down(F, M)),
            *(["Census", *row] for row in down(M, F)),
        ],
        NORD,
        ONE | {"where": {"type": "census"}},
    ),
}
WOMEN, BORN, DEAD = (CHILDREN[name].tolist() for name in ("women", "ever_born", "dead"))
MOTHERS = CHILDREN.age.tolist()
OF_CHILDREN = {
    "measures down and ages across": [
        ["", *MOTHERS],
        ["Femmes", *WOMEN],
        ["Enfants nés vivants", *BORN],
        ["Enfants décédés", *DEAD],
    ],
    "a row for each measure": [["Indicator", "Age", "Value"]]
    + [
        [name, *row]
        for name, own in (("Women", WOMEN), ("CEB", BORN), ("Children dead", DEAD))
        for row in down(own, ages=MOTHERS)
    ],
    "per cent dead": [
        ["Edad", "Mujeres", "HNV", "% fallecidos"],
        *down(WOMEN, BORN, 100 * np.divide(DEAD, BORN), ages=MOTHERS),
    ],
    "means": [
        ["Age", "Women", "Mean number of children ever born", "Average children surviving"],
        *down(WOMEN, np.divide(BORN, WOMEN), np.subtract(BORN, DEAD) / WOMEN, ages=MOTHERS),
    ],
}
CASES = {name: ("population", *case) for name, case in SHAPES.items()}
CASES |= {
    name: ("children", rows, CHILDREN.assign(round="2006"), {"round": "2006"})
    for name, rows in OF_CHILDREN.items()
}


def saved(rows, separator=",", encoding="utf-8", change=str):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [[change(str(cell)) for cell in row] for row in rows]
    )
    return text.getvalue().encode(encoding)


def shouted(text):
    return (
        text
        if text in PLACES or any(p in text for p in (*PLACES, "Urbain", "Rural"))
        else text.upper()
    )


@pytest.mark.parametrize("name", CASES)
def test_a_shape_gives_the_plain_estimates_however_it_is_saved(tmp_path, name):
    kind, rows, plain, keys = CASES[name]
    expected = results_of(tmp_path, study=ROUNDS, **{kind: plain}).estimates
    pd.DataFrame(map(pd.Series, rows)).to_excel(
        book := tmp_path / "a.xlsx", header=False, index=False
    )
    for content in (
        saved(rows),
        saved(rows, ";", "cp1252"),
        saved(rows, "\t", "utf-16", shouted),
        book,
    ):
        results = results_of(tmp_path, study=ROUNDS, options=keys, **{kind: content})
        assert_same(results.estimates, expected)
        assert not results.said("total_mismatch")


@pytest.mark.parametrize("zero", "٠۰०০０")
def test_digits_of_other_scripts_are_read(tmp_path, zero):
    text = CHILDREN.to_csv(index=False).translate({48 + d: ord(zero) + d for d in range(10)})
    assert_same(
        results_of(tmp_path, children=text).estimates,
        results_of(tmp_path, children=CHILDREN).estimates,
    )


def test_means_without_women_give_the_estimates_and_no_sampling_interval(tmp_path):
    rows = [
        ["Age", "Mean CEB", "Proportion dead"],
        *down(np.divide(BORN, WOMEN), np.divide(DEAD, BORN), ages=MOTHERS),
    ]
    bare, counted = (
        results_of(tmp_path, replicates=40, children=t) for t in (saved(rows), CHILDREN)
    )
    assert_same(bare.rows(indicator="q"), counted.rows(indicator="q"), ["age", "value", "date"])
    assert bare.rows(method="child_mortality").lower.isna().all()
    assert bare.rows(method="best_estimate").lower.notna().all()
    assert "no count of women" in bare.said("partial_interval") and not bare.said(
        "few_deaths", age=25
    )


@pytest.mark.parametrize("given", ["alive", "dead"])
def test_respondents_with_those_alive_or_dead_give_the_counts(tmp_path, given):
    plain = mokola("parents").query("respondent_sex == 'female'")[["age", "alive", "dead"]]
    table = plain.assign(Respondents=plain.alive + plain.dead)[["age", "Respondents", given]]
    first, second = (results_of(tmp_path, replicates=40, parents=t) for t in (table, plain))
    assert_same(first.estimates, second.estimates)


@pytest.mark.parametrize("columns", [["qx"], ["lx"], ["qx", "ex"]])
def test_a_life_table_comes_back_as_it_was_given(tmp_path, columns):
    ages = np.array([0, 1, *range(5, 90, 5)])
    rates = pd.DataFrame(
        {
            "sex": "male",
            "age": ages,
            "rate": 0.06 * np.exp(-1.3 * ages)
            + 0.002
            + 5e-5 * np.exp(0.093 * (ages + 5 * (ages == 85))),
        }
    )
    known = results_of(tmp_path, rates=rates).life_tables.query("variant == 'rates'")
    found = results_of(tmp_path, life_table=known[["sex", "age", *columns]]).life_tables.query(
        "variant == 'given'"
    )
    assert found.lx.tolist() == pytest.approx(known.lx.tolist())
    assert found.ex.iloc[0] == pytest.approx(known.ex.iloc[0], abs=1e-6 if "ex" in columns else 0.3)


@pytest.mark.parametrize(
    ("rows", "keys", "said"),
    [
        (SHAPES["rows chosen"][0], ONE, '`where: {"Type": "Estimate"}`'),
        (SHAPES["rows chosen"][0], ONE | {"where": {"Type": "Censs"}}, "Did you mean Census?"),
        (SHAPES["rows chosen"][0], ONE | {"where": {"Typ": "Census"}}, "Did you mean Type?"),
        (SHAPES["places across"][0], {"round": "2006"}, "`across: region`"),
        (
            [["Sex", *AGES], ["Male", *M], ["Female", 5, "six", *F[2:]]],
            ONE,
            "row 3, column 5-9 (population)",
        ),
        (
            [["Age", "Males"], *down(M)[:3], ["15-l9", 5], *down(M)[4:]],
            ONE,
            '"15-l9" is not an age',
        ),
    ],
)
def test_an_ambiguous_or_faulty_shape_names_its_place_and_cure(tmp_path, rows, keys, said):
    assert said in problems_of(
        make_study(tmp_path, study=ROUNDS, options=keys, population=saved(rows))
    )


def test_check_shows_each_guess_and_the_first_rows_as_understood(tmp_path):
    rows, _, keys = SHAPES["ages across in blocks"]
    study = make_study(tmp_path, study=ROUNDS, options=keys, population=saved(rows))
    assert f"Nord    2006   2006.5  male  0-4    {M[0]}" in check(study)
    for guess in ("one for each age", "2 blocks, each with the sex"):
        assert guess in check(study) and guess in compute(study).said("read_as")
