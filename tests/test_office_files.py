"""Real files of statistics offices, against figures that were read from them by other means."""

import json

import pytest
import yaml
from helpers import PUBLIC, needs_public

import mortflow

FOLDER = PUBLIC / "office_files"
pytestmark = needs_public


def entry(range_, **labels):
    return {"range": range_, **labels}


# For each file, the keys that point at the figures to be checked, or at all of them.
POINTED = {
    "ar_redatam_crosstab": [
        entry("C17:D35", age="B17:B35", sex="C16:D16", region="C13", every=25, times=24)
    ],
    "br_datasus_population_ods": [entry("B2:C18", age="A2:A18", sex="B1:C1")],
    "br_ibge_census_2010": [entry("C11:D141", age="A11:A141", sex="C5:D5")],
    "br_ibge_life_table": [
        entry(f"{c}27:{c}46", age="A27:A46", sex="A26", column=name, every=21)
        for c, name in (("F", "qx"), ("G", "lx"), ("K", "ex"))
    ],
    "br_ibge_projection_2018": [
        entry("B7:AZ25", age="A7:A25", round="B5:AZ5", sex="male"),
        entry("B30:AZ48", age="A30:A48", round="B28:AZ28", sex="female"),
    ],
    "br_sidra_1378": [entry("E7:F25318", age="C7:C25318", region="B7:B25318", sex="E6:F6")],
    "br_sidra_9514": [entry("G4:G45495", age="E4:E45495", region="D4:D45495", sex="F4:F45495")],
    "fr_insee_ages_1991_2020": [
        entry("C11:AF111", age="B11:B111", round="C$9:AF$9", sex="A11", every=104, times=2)
    ],
    "fr_insee_population_2017": [entry("C2:D102", age="B2:B102", sex="C1:D1")],
    "fr_insee_pyramid_2022": [entry("C4:D104", age="B4:B104", sex="C3:D3")],
    "gr_elstat_deaths": [
        entry(
            f"C{top + 5}:D{top + 26}",
            age=f"$A{top + 5}:$A{top + 26}",
            round=f"B{top}",
            sex=["male", "female"],
            sideways=3,
        )
        for top in (12, 42, 72, 101, 130)
    ],
    "iussp_children_workbook": [
        entry("B5:C11", age="A5:A11", column=["mean ever born", "mean surviving"])
    ],
    "kr_kosis_life_tables": [
        entry("B3:EC20", age="A3:A20", round="B1:EC1", sex=["both", "male", "female"], column="lx")
    ],
    "mw_nso_census_2018": [entry("C5:E25", age="A5:A25", region="C3:E3")],
    "mx_inegi_census_2020": [entry("C8:D31", age="A8:A31", sex="C6:D6")],
    "mx_inegi_deaths_query": [
        entry("E7:G726", age="A7:A726", round="C7:C726", sex="E6:G6", blank=0)
    ],
    "se_scb_deaths": [entry("D4:BD205", age="B4:B205", sex="C4:C205", round="D3:BD3")],
    "se_scb_population": [entry("D4:R205", age="B4:B205", sex="C4:C205", round="D3:R3")],
    "ug_ubos_projections": [
        entry("B4:C20", age="$A4:$A20", round="B2", sex="B3:C3", every=21, sideways=3)
    ],
    "uk_ons_life_tables": [
        entry("C8:D108", age="$A8:$A108", sex="B6", column="C7:D7", sideways=6),
        entry("F8:F108", age="$A8:$A108", sex="B6", column="ex", sideways=6),
    ],
    "uy_redatam_deaths": [entry("D16:AB131", age="C16:C131", round="D15:AB15", sex="B15")],
    "ve_ine_deaths_by_municipality": [entry("C13:U18", age="C5:U6", region="A13:A18")],
    "ve_ine_deaths_by_state": [
        entry("C9:V31", age="C4:V5", region="A9:A31"),
        entry("X9:X31", age="X4", region="A9:A31"),
        entry("Z9:Z31", age="100+", region="A9:A31"),
    ],
    "za_statssa_groups": [
        entry("D6:V141", age="C6:C141", sex="B6:B141", region="A6:A141", round="D5:V5")
    ],
    "za_statssa_provinces": [
        entry("D6:V311", age="C6:C311", sex="B6:B311", region="A6:A311", round="D5:V5")
    ],
}
SHEETS = {"iussp_children_workbook": "Method"}
# These need `cells:`. The others are read with their study.yaml, which has no more than other keys.
ONLY_BY_POINTING = ("br_ibge_census_2010", "kr_kosis_life_tables")
NAMES = sorted(path.parent.name for path in FOLDER.glob("*/totals.json"))


def study_of(name, figures=None):
    folder = FOLDER / name
    study = yaml.safe_load((folder / "study.yaml").read_text(encoding="utf-8"))
    for kind, given in study["tables"].items():
        specs = given if isinstance(given, list) else [given]
        specs = [{"file": spec} if isinstance(spec, str) else spec for spec in specs]
        if figures:
            sheet = specs[0].get("sheet") or SHEETS.get(name, 1)
            specs = [{"file": specs[0]["file"], "cells": {"figures": figures}, "decimal": "."}]
            specs[0] |= {} if specs[0]["file"].endswith(".csv") else {"sheet": sheet}
        study["tables"][kind] = [spec | {"file": str(folder / spec["file"])} for spec in specs]
    return study | {"name": name}


def check_totals(name, study):
    wanted = json.loads((FOLDER / name / "totals.json").read_text(encoding="utf-8"))
    table = mortflow.read_tables(study)[wanted["kind"]]
    table = table.rename(columns=lambda column: column.removeprefix("mean_"))
    table = table.assign(
        age=table.age.str.extract(r"(\d+)")[0].astype(int), women=table.get("women", 1)
    )
    for key, column in (("regions", "region"), ("rounds", "round")):
        assert table[column].nunique() == wanted.get(key, table[column].nunique())
    for figure in wanted["figures"]:
        rows = table[table.region.str.contains(figure.get("region", ""))]
        for label in figure.keys() & {"round", "sex", "age"}:
            rows = rows[rows[label] == figure[label]]
        total = rows[figure.get("column", wanted["kind"])].sum()
        per = rows[figure["per"]].sum() if "per" in figure else 1
        assert total / per == pytest.approx(figure["value"], rel=1e-4), figure


@pytest.mark.parametrize("name", POINTED)
def test_a_table_can_be_read_by_pointing(name):
    check_totals(name, study_of(name, POINTED[name]))


@pytest.mark.parametrize("name", NAMES)
def test_a_file_is_read_as_published_or_refused_in_a_few_lines(name):
    wanted = json.loads((FOLDER / name / "totals.json").read_text(encoding="utf-8"))
    if wanted["kind"] == "boundaries":
        said = mortflow.check(FOLDER / name / "study.yaml")
        assert f"matched to {wanted['shapes_matched_at_least']} regions" in said
    elif name in ONLY_BY_POINTING or wanted.get("should_stop"):
        with pytest.raises(mortflow.InputError) as refusal:
            mortflow.read_tables(FOLDER / name / "bare.yaml")
        assert len(refusal.value.problems) == 1 and "cells: {" in str(refusal.value)
    else:
        check_totals(name, study_of(name))
