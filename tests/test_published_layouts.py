"""Pointing at cells, cross-tables, fixed formats, and numbers that a reading would leave out."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
import yaml

import mortflow
from mortflow.inputs.tables import register

AGES = [*(f"{age}-{age + 4}" for age in range(0, 40, 5)), "40+"]
MEN, WOMEN, OTHERS = np.random.default_rng(0).integers(400, 900, (3, len(AGES)))


def down(*columns):
    return [list(row) for row in zip(AGES, *columns, strict=True)]


def study(folder, content, kind="population", settings=None, rounds=("2010",), **keys):
    if isinstance(content, list):
        content = "\n".join(",".join(map(str, row)) for row in content)
    (folder / "table.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    given = {
        "rounds": {label: float(label) for label in rounds},
        "tables": {kind: {"file": "table.txt", **keys}},
        "settings": settings or {},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(given))
    return folder / "study.yaml"


def totals(path, *by):
    [(kind, table)] = mortflow.read_tables(path).items()
    return table.groupby(list(by) if len(by) > 1 else by[0])[kind].sum().to_dict()


def refusal(path):
    with pytest.raises(mortflow.InputError) as caught:
        mortflow.check(path)
    assert len(caught.value.problems) == 1
    return str(caught.value)


def test_pointing_repeats_down_and_lists_what_it_leaves(tmp_path):
    blocks = [
        [["", place], ["", "H", "F"], *down(MEN * n, WOMEN, OTHERS), []]
        for n, place in ((1, "R1"), (2, "R2"))
    ]
    figures = [{"range": "B3:C11", "sex": ["male", "female"], "region": "B1", "every": 12}]
    path = study(tmp_path, [*blocks[0], *blocks[1]], cells={"age": "A3:A11", "figures": figures})
    assert totals(path, "region", "sex") == {
        ("R1", "male"): MEN.sum(), ("R1", "female"): WOMEN.sum(),
        ("R2", "male"): 2 * MEN.sum(), ("R2", "female"): WOMEN.sum(),
    }  # fmt: skip
    said = mortflow.check(path)
    assert "18 of its numbers are not used, in D3:D23" in said
    assert f"R2      2010   male    {2 * MEN.sum():,}" in said


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ({"range": "B2-B9"}, "Write it as B5:D21"),
        ({"range": "F2:F10"}, "there is no number"),
        ({"range": "B2:B10", "age": "A2:A5"}, "do not line up"),
        ({"range": "B2:B10", "sexe": "male"}, "Did you mean sex?"),
        ({"range": "B2:C10", "sex": "B1:C1"}, "has no age"),
    ],
)
def test_faulty_pointing_names_its_cure(tmp_path, entry, said):
    rows = [["age", "male", "female"], *down(MEN, WOMEN)]
    shared = {} if "no age" in said else {"age": "A2:A10"}
    assert said in refusal(study(tmp_path, rows, cells=shared | {"figures": [entry]}))


def test_a_fault_under_pointing_names_its_cell(tmp_path):
    rows = [["age", "male", "female"], *down(MEN, WOMEN)]
    rows[3][2] = "x"
    cells = {"age": "A2:A10", "figures": [{"range": "B2:C10", "sex": "B1:C1"}]}
    assert "row 4, column C" in refusal(study(tmp_path, rows, cells=cells))


def test_unknown_columns_that_add_up_to_the_one_read_stop_the_run(tmp_path):
    rows = [["age", "population", "Wanaume", "Wanawake"], *down(MEN + WOMEN, MEN, WOMEN)]
    said = refusal(study(tmp_path, rows))
    assert '"Wanaume", "Wanawake" add up to "population"' in said
    with_a_gap = [rows[0], [*rows[1][:2], "", rows[1][3]], *rows[2:]]
    assert "add up to" in refusal(study(tmp_path, with_a_gap))
    named = {"male": "Wanaume", "female": "Wanawake"}
    assert totals(study(tmp_path, rows, columns=named), "sex")["male"] == MEN.sum()
    confirmed = study(tmp_path, rows, columns={"population": "population"})
    assert totals(confirmed, "sex") == {"both": MEN.sum() + WOMEN.sum()}


@pytest.mark.parametrize("on_error", ["stop", "skip"])
def test_a_layout_that_is_not_understood_is_refused_once_with_cells_that_work(tmp_path, on_error):
    rows = [["kabila", "dini", "age", "male", "female"]]
    rows += [[k, d, *row] for k, d in ("ax", "ay", "bx", "by") for row in down(MEN, WOMEN)]
    said = refusal(study(tmp_path, rows, settings={"on_error": on_error}))
    assert "layout was not understood" in said
    cells = yaml.safe_load(said[said.index("cells: {") :])["cells"]
    cells["figures"][0]["region"] = ["A2:A37", "B2:B37"]
    assert totals(study(tmp_path, rows, cells=cells), "region")["x (b)"] == MEN.sum() + WOMEN.sum()


def test_a_databases_export_keeps_its_places_and_years(tmp_path):
    rows = [["Country or Area", "Area", "Year", "Source Year", "age", "male", "female"]]
    years = {"A": "2000", "B": "2010"}
    rows += [[land, "Total", years[land], 2012, *row] for land in years for row in down(MEN, WOMEN)]
    rounds = tuple(years.values())
    assert set(totals(study(tmp_path, rows, rounds=rounds), "region", "round")) == {*years.items()}
    of_one = study(tmp_path, rows, rounds=rounds, where={"Country or Area": "A"})
    assert "A" not in totals(of_one, "region")
    columns = {"region": "Country or Area"}
    named = study(tmp_path, [*rows, ["1 A footnote"]], rounds=rounds, columns=columns)
    assert set(totals(named, "region")) == {"A", "B"}


def test_bands_of_years_with_totals_and_blanks(tmp_path):
    women = np.where(np.arange(len(AGES)) == 2, 0, WOMEN)
    band = [["Groupe", "Ensemble", "Nombre d'hommes", "Nombre de femmes"]]
    band += down(MEN + women, MEN, [count or "" for count in women])
    band += [["", MEN.sum() + women.sum(), MEN.sum(), women.sum()], []]
    rows = [["", "Année 2000"], *band, ["", "Année 2010"], *band]
    assert totals(study(tmp_path, rows, rounds=("2000", "2010")), "round", "sex") == {
        (year, sex): counts.sum()
        for year in ("2000", "2010")
        for sex, counts in (("male", MEN), ("female", women))
    }


def test_counts_that_look_like_years_are_not_a_header(tmp_path):
    rows = [["Table 1"], ["", "", "Sexo"], ["Edad quinquenal", "", "Varón/Masculino"]]
    rows += [[age, "", 1990 + number] for number, age in enumerate(AGES)]
    assert sum(totals(study(tmp_path, rows), "sex").values()) == sum(range(1990, 1999))


def test_places_indented_under_their_province_become_its_areas(tmp_path):
    rows = [["Lugar", "Edad"], ["", "Menos", *AGES[1:]], ["", "de 5"]]
    for province in ("Norte", "Sur"):
        rows += [[province, *(MEN + WOMEN)], ["  Sucre", *MEN], ["  Bolívar", *WOMEN]]
    found = totals(study(tmp_path, rows), "region")
    assert found["Sucre (Sur)"] == MEN.sum() and found["All"] == 2 * (MEN + WOMEN).sum()


@pytest.mark.parametrize(("first", "infants"), [(0, 120), (1, None)])
def test_months_make_age_0_only_if_they_cover_it(tmp_path, first, infants):
    rows = [["age", "population"], *([f"{month} months", 10] for month in range(first, 12))]
    found = totals(study(tmp_path, [*rows, ["1-4", 400], ["5+", 900]]), "age")
    assert found.get("0") == infants and found["1-4"] == 400


def test_pc_axis_and_json_stat_give_the_total_of_a_further_variable(tmp_path):
    values = np.array([[MEN + OTHERS, WOMEN + OTHERS], [MEN, WOMEN], [OTHERS, OTHERS]]).ravel()
    variables = {"born": ["Total", "Here", "Abroad"], "kön": ["Men", "Women"], "ålder": AGES}
    lines = ['CHARSET="ANSI";', 'STUB="born","kön";', 'HEADING="ålder";', 'STUB[sv]="a","b";']
    lines += [f'VALUES("{name}")={json.dumps(own)[1:-1]};' for name, own in variables.items()]
    px = "\n".join([*lines, "DATA=", " ".join(map(str, values)) + ";"]).encode("cp1252")
    document = {
        "id": list(variables),
        "value": values.tolist(),
        "dimension": {name: {"category": {"index": own}} for name, own in variables.items()},
    }
    for content in (px, json.dumps(document)):
        assert totals(study(tmp_path, content), "sex")["male"] == (MEN + OTHERS).sum()
        assert totals(study(tmp_path, content, where={"born": "Here"}), "sex")["male"] == MEN.sum()
    assert "not a readable PC-Axis file" in refusal(study(tmp_path, px[:-20]))


def test_whos_deaths_of_all_causes_in_coarse_groups(tmp_path):
    counts = [50, 10, 8, "", "", "", *[2] * 15, 2, "", "", "", 0]
    header = ["Country", "Admin1", "SubDiv", "Year", "List", "Cause", "Sex", "Frmat"]
    rows = [[*header, *(f"Deaths{n}" for n in range(1, 27))]]
    rows += [[1430, "", "", 2010, 104, cause, 2, "02", *counts] for cause in ("AAA", "C509")]
    found = totals(study(tmp_path, rows, "deaths"), "age")
    assert (found["0"], found["1-4"], found["80+"], sum(found.values())) == (10, 8, 2, 50)


def test_a_register_is_counted_by_year_a_block_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr(register, "BLOCK_BYTES", 4_000)
    rng = np.random.default_rng(1)
    deaths = pd.DataFrame(
        {
            "fecha": rng.choice(["2010-03-01", "2010-11-20", "2011-05-05"], 3_000),
            "sexo": rng.choice([1, 2, 9], 3_000, p=[0.5, 0.49, 0.01]),
            "edad": rng.choice([0, 60, 61, 80, 104, 999], 3_000),
        }
    )
    content = gzip.compress(deaths.to_csv(index=False, sep=";").encode())
    path = study(tmp_path, content, "deaths", rounds=("2010", "2011"))
    found = totals(path, "round", "sex", "age")
    wanted = deaths.query("fecha < '2011' and sexo == 2 and edad == 104")
    assert found["2010", "female", "100+"] == len(wanted) and found["2011", "male", "30"] == 0
    assert sum(found.values()) == len(deaths.query("sexo < 9 and edad < 999"))
    assert "each row is taken as one death" in mortflow.check(path)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7\n", "a PDF"),
        (b"\x89PNG\r\n", "a picture"),
        (b'{"type": "FeatureCollection", "features": []}', "GeoJSON"),
    ],
)
def test_a_file_that_is_no_table_is_named(tmp_path, content, kind):
    assert kind in refusal(study(tmp_path, content))


BY_SEX = {"male": MEN.sum(), "female": WOMEN.sum()}


@pytest.mark.parametrize(
    "header",
    [
        ["Umur / Age", "Laki-laki / Male", "Perempuan / Female", "Jumlah / Total"],
        ["Age", "ذكور Males", "إناث Females", "جملة Total"],
    ],
)
def test_sexes_in_two_languages_are_the_sexes(tmp_path, header):
    assert totals(study(tmp_path, [header, *down(MEN, WOMEN, MEN + WOMEN)]), "sex") == BY_SEX


def test_sexes_in_an_unknown_language_are_not_taken_for_places(tmp_path):
    across = [["Age", "Laki-laki", "Perempuan", "Jumlah"], *down(MEN, WOMEN, MEN + WOMEN)]
    assert "are not known" in refusal(study(tmp_path, across))
    rows = [[*row, "Wanaume"] for row in down(MEN)] + [[*row, "Wanawake"] for row in down(WOMEN)]
    with pytest.raises(mortflow.InputError, match="Jinsia"):
        mortflow.check(study(tmp_path, [["Age", "Population", "Jinsia"], *rows]))


def test_a_median_age_among_the_ages_is_left_out_and_named(tmp_path):
    path = study(tmp_path, [["Age", "Male", "Female"], *down(MEN, WOMEN), ["Median age", 18, 19]])
    assert totals(path, "sex") == BY_SEX
    assert '"Median age" are not used' in mortflow.check(path)


@pytest.mark.parametrize(("kind", "times"), [("deaths", 1), ("population", 90)])
def test_people_and_deaths_side_by_side_are_each_read_alone(tmp_path, kind, times):
    top = ["Age", "Population", "", "Deaths in the last 12 months", ""]
    rows = [top, ["", *["Male", "Female"] * 2], *down(90 * MEN, 90 * WOMEN, MEN, WOMEN)]
    assert totals(study(tmp_path, rows, kind), "sex") == {s: times * n for s, n in BY_SEX.items()}


def children_in_parts(elsewhere=50):
    top = ["Age", "Number of females", "Living at home", "", "Living elsewhere", "", "Dead", ""]
    rows = [[f"{a}-{a + 4}", 1000, 400, 410, elsewhere, 60, 30, 20] for a in range(15, 50, 5)]
    return [top, ["", "", *["Boys", "Girls"] * 3], *rows]


def test_children_at_home_elsewhere_and_dead_add_up_to_those_ever_born(tmp_path):
    table = mortflow.read_tables(study(tmp_path, children_in_parts(), "children"))["children"]
    first = table[table.age == "15-19"].set_index("sex")[["women", "ever_born", "dead"]]
    assert first.T.to_dict("list") == {"male": [1000, 480, 30], "female": [1000, 490, 20]}


def test_a_part_that_is_no_number_is_not_taken_as_none(tmp_path):
    with pytest.raises(mortflow.InputError, match="about 50"):
        mortflow.read_tables(study(tmp_path, children_in_parts("about 50"), "children"))


@pytest.mark.parametrize(
    ("header", "figures"),
    [
        (
            [["Age", "Both alive", "Only mother alive", "Only father alive", "Both dead"]],
            [800, 100, 40, 60],
        ),
        (
            [["Age", "Mother alive?", "", "Father alive?", ""], ["", *["Yes", "No"] * 2]],
            [900, 100, 840, 160],
        ),
    ],
)
def test_parents_survival_as_censuses_print_it(tmp_path, header, figures):
    rows = [*header, *([f"{age}-{age + 4}", *figures] for age in range(5, 25, 5))]
    table = mortflow.read_tables(study(tmp_path, rows, "parents"))["parents"]
    first = table[table.age == "5-9"].set_index("parent")[["alive", "dead"]]
    assert first.T.to_dict("list") == {"mother": [900, 100], "father": [840, 160]}


def test_a_bad_age_in_a_cross_tables_margin_is_named_once(tmp_path):
    years = ("2000", "2005", "2010")
    rows = [["Age", *years], *down(MEN, WOMEN, OTHERS)]
    rows[3][0] = "ten to 14"
    with pytest.raises(mortflow.InputError) as caught:
        mortflow.check(study(tmp_path, rows, rounds=years))
    assert sum("ten to 14" in problem for problem in caught.value.problems) == 1


def test_places_that_head_their_blocks_keep_their_whole_names(tmp_path):
    names = ["La Plata (Buenos Aires)", "La Costa (Buenos Aires)", "Azul (Buenos Aires)"]
    names += ["Coronel de Marina Leonardo Rosales (Buenos Aires)", *(f"Vera {c}" for c in "ABCD")]
    rows = [["Table 1. People by department and age"], ["Age", "Male", "Female"]]
    rows += [row for name in names for row in [[name], *down(MEN, WOMEN)]]
    assert set(totals(study(tmp_path, rows), "region")) == set(names)
