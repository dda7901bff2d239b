"""Nested areas: their sums, the pooled estimates, and the maps' shapes."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapefile
from helpers import PUBLIC, assert_same, compute, make_study, needs_public, problems_of, run_cli

import mortflow
from mortflow.inputs import data
from mortflow.inputs.areas import boundaries, shape_files
from mortflow.inputs.study.study import load
from mortflow.methods import pooling
from mortflow.simulate import Scenario, districts, tables, truth

SCENARIO = Scenario(regions=40, provinces=3, people=12_000, women=300, noise=True, completeness=0.8)
TABLES = {k: t for k, t in tables(SCENARIO).items() if k in ("children", "deaths", "population")}
AREAS, SHAPES = districts.areas(SCENARIO), districts.boundaries(SCENARIO)
COUNTS = {
    "children": ["women", "ever_born", "dead"],
    "deaths": ["deaths"],
    "population": ["population"],
}


def study(folder, areas=AREAS, settings=None, keys=None, replicates=0, **changed):
    folder.mkdir(exist_ok=True)
    text = areas if isinstance(areas, str) else areas.to_csv(index=False)
    (folder / "areas.csv").write_text(text, encoding="utf-8")
    given = {"rounds": SCENARIO.dates, "areas": {"file": "areas.csv"}} | (keys or {})
    return make_study(folder, settings, study=given, replicates=replicates, **TABLES | changed)


def summed(kind):
    totals = TABLES[kind].groupby(["round", "sex", "age"], sort=False)[COUNTS[kind]].sum()
    return totals.reset_index().assign(region="Country")


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return compute(study(tmp_path_factory.mktemp("areas"), replicates=40))


def test_a_parent_has_the_results_of_its_areas_summed_by_hand(tmp_path, whole):
    given = {kind: summed(kind) for kind in TABLES}
    alone = compute(make_study(tmp_path, study={"rounds": SCENARIO.dates}, replicates=40, **given))
    own = whole.rows(region="Country")
    assert_same(own[own.method != "small_area"], alone.estimates)


def test_areas_with_different_age_groups_are_summed_in_those_that_they_share(tmp_path, whole):
    people = TABLES["population"]
    old = (people.region == "Region 1") & people.age.isin(["75-79", "80+"])
    merged = people[old].groupby(["region", "round", "sex"], as_index=False).population.sum()
    results = compute(
        study(tmp_path, population=pd.concat([people[~old], merged.assign(age="75+")]))
    )
    own, full = (
        r.rows(
            region="Country", round="2010", sex="male", method="age_quality", indicator="population"
        )
        for r in (results, whole)
    )
    assert own.age.max() == 75 and own.value.sum() == full.value.sum()
    assert not results.said("partial_sum")


def test_a_parents_own_rows_are_kept_and_compared(tmp_path):
    own = summed("children").assign(dead=lambda table: table.dead + 5)
    results = compute(study(tmp_path, children=pd.concat([TABLES["children"], own])))
    share = results.value(
        region="Country",
        round="2000",
        method="child_mortality",
        sex="male",
        age=15,
        indicator="proportion_dead",
    )
    assert share == pytest.approx(own.dead[0] / own.ever_born[0])
    assert "for `dead`" in results.said("total_mismatch", region="Country")


def test_an_area_without_deaths_is_named_and_does_not_lower_its_parents_rates(tmp_path, whole):
    lacking = TABLES["population"].groupby("region").population.sum().nlargest(6).index[-1]
    results = compute(study(tmp_path, deaths=TABLES["deaths"].query("region != @lacking")))
    parent = AREAS.set_index("region").parent[lacking]
    assert lacking in results.said("partial_sum", region=parent)
    row = {
        "region": parent,
        "round": "2010",
        "variant": "observed",
        "sex": "male",
        "indicator": "45q15",
    }
    assert results.value(**row) == pytest.approx(whole.value(**row), rel=0.12)
    assert "no counts" in results.said("assumed_value", region=lacking, method="small_area")


def test_a_province_with_too_few_deaths_for_a_table_still_counts_in_the_country(tmp_path, whole):
    largest = TABLES["population"].groupby("region").population.sum().idxmax()
    results = compute(study(tmp_path, deaths=TABLES["deaths"].query("region != @largest")))
    parent = AREAS.set_index("region").parent[largest]
    assert results.rows(region=parent, variant="observed").empty
    assert largest in results.said("partial_sum", region=parent)
    row = {"round": "2010", "variant": "observed", "sex": "male", "indicator": "45q15"}
    assert results.value(region="Country", **row) == pytest.approx(
        whole.value(region="Country", **row), rel=0.12
    )


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (("Province 1,Country", "Province 1,Cuontry"), "Did you mean Country?"),
        (("Region 2,", "Region 1,"), '"Region 1" is also on row'),
        (("Country,,", "Country,Province 2,"), '"Country" is in "Province 2" is in "Country"'),
        (("Region 40,", "Regoin 40,"), "Did you mean Regoin 40?"),
        (("region,parent", "region,above"), "columns: {parent:"),
    ],
)
def test_a_faulty_list_of_areas_is_refused(tmp_path, change, said):
    assert said in problems_of(study(tmp_path, AREAS.to_csv(index=False).replace(*change)))


def test_one_district_has_the_numbers_of_the_full_run(whole):
    part = compute(whole.study, "study/parts/region=Region%207")
    assert_same(part.estimates, whole.rows(region="Region 7"))
    assert set(part.headlines.region) == set(part.by_area.region) == {"Region 7"}


def test_one_district_through_snakemake(tmp_path, whole):
    run_cli("run", whole.study, "--region", "Region 7", "--only-tables", "--out", tmp_path)
    part = pd.read_csv(next(tmp_path.rglob("headlines.csv")))
    own = whole.headlines[whole.headlines.region == "Region 7"]
    assert part.value.tolist() == pytest.approx(own.value.tolist())


def test_a_listed_area_with_no_data_takes_its_parents_figures_more_loosely(tmp_path):
    results = compute(study(tmp_path, AREAS.to_csv(index=False) + "New,Province 1,\n"))
    for method in ("small_area", "area_estimate"):
        new, parent = (
            results.rows(region=r, method=method, indicator="e0") for r in ("New", "Province 1")
        )
        assert new.value.tolist() == pytest.approx(parent.value.tolist(), abs=0.3)
    assert ((new.upper - new.lower).values > (parent.upper - parent.lower).values).all()


def test_pooled_rates_add_up_to_the_counts_of_the_top():
    rng = np.random.default_rng(0)
    parents, depths = np.array([-1, 0, 0, *[1] * 20, *[2] * 20]), np.array([0, 1, 1, *[2] * 40])
    tree = pooling.Tree(parents, depths, np.zeros(43))
    people = rng.lognormal(5, 1, (40, 10))
    counts = [people, rng.poisson(0.01 * people)]
    exposure, events = (np.vstack([x.sum(0), x[:20].sum(0), x[20:].sum(0), x]) for x in counts)
    basis = pooling.between_knots(np.arange(0, 100, 10))
    pooled = pooling.pool(tree, events, exposure, basis, pooling.usual_spread(5))
    assert pooled.expected[3:].sum(axis=0) == pytest.approx(events[0])
    assert pooled.expected[3:23].sum(axis=0) == pytest.approx(pooled.expected[1])
    assert (pooled.rates > 0).all() and (np.linalg.eigvalsh(pooled.rate_covariance()) > 0).all()


def test_deaths_are_divided_by_the_parents_completeness(tmp_path, whole):
    plain = compute(study(tmp_path, settings={"small_area": {"completeness": "none"}}))
    row = {"region": "Region 3", "round": "2010", "sex": "female", "indicator": "45q15"}
    hazards = [np.log1p(-r.value(method="small_area", **row)) for r in (plain, whole)]
    row |= {"region": AREAS.set_index("region").parent["Region 3"], "indicator": "completeness"}
    assert hazards[0] / hazards[1] == pytest.approx(whole.value(variant="ggb", **row), rel=1e-3)


@pytest.mark.parametrize("kind", ["intercensal_total", "intercensal_annual"])
def test_intercensal_deaths_give_the_top_its_observed_table(tmp_path, kind):
    made = tables(Scenario(**vars(SCENARIO) | {"deaths_are": kind, "varied": False}))
    settings = {"small_area": {"completeness": "none"}, "death_distribution": {"deaths_are": kind}}
    results = compute(study(tmp_path, settings=settings, **{k: made[k] for k in TABLES}))
    pooled, observed = (
        results.one(region="Country", sex="male", variant=variant, indicator="e0")
        for variant in ("deaths", "observed")
    )
    assert (pooled.value, pooled.date) == pytest.approx((observed.value, observed.date), abs=0.02)


@pytest.mark.parametrize("indicator", ["5q0", "45q15", "e0"])
def test_a_districts_headline_is_nearer_the_truth_than_its_own_estimate(whole, indicator):
    known = truth(SCENARIO, [2010]).query("indicator == @indicator").set_index(["region", "sex"])
    own = whole.rows(method="best_estimate", round="2010", indicator=indicator)
    own, shown = (
        t.set_index(["region", "sex"]).loc[known.index]
        for t in (own, whole.headlines.query("measure == @indicator"))
    )
    assert set(shown.method) == {"area_estimate"}
    # Apart from the error that they all share with the country. The old have deaths enough.
    share = 1 if indicator == "e0" else 0.8
    assert np.log(shown.value / known.value).std() < share * np.log(own.value / known.value).std()
    assert known.value.between(shown.lower, shown.upper).mean() > 0.93


def test_the_districts_agree_with_the_country_and_with_their_life_tables(whole):
    found = whole.by_area.set_index("region")
    births = TABLES["children"].query("round == '2010'").groupby("region").ever_born.sum()
    mean = np.average(found.q5_both[births.index], weights=births)
    assert mean == pytest.approx(found.q5_both["Country"], rel=0.02)
    table = whole.life_tables.query("variant == 'area' and sex == 'male' and age == 0")
    table = table[table["round"] == "2010"]
    assert table.ex.tolist() == pytest.approx(found.e0_male[table.region].tolist())
    assert found.code["Province 1"] == "01" and {"higher", "lower"} <= set(found.q5_both_differs)


def test_an_areas_gap_from_its_parent_is_that_of_their_headlines_with_a_narrower_interval(whole):
    rows, areas = (
        whole.comparisons.query("comparison == 'parent' and sex == 'both' and round == '2010'"),
        whole.by_area.set_index("region"),
    )
    e0 = rows.query("indicator == 'e0' and age.isna()").set_index("region")
    assert len(e0) == len(areas) - 1 and (e0["first"] == areas.parent[e0.index]).all()
    assert e0.difference.tolist() == pytest.approx(
        (areas.e0_both[e0.index] - areas.e0_both[e0["first"]].to_numpy()).tolist()
    )
    parts = rows.dropna(subset="age").groupby("region").difference.sum()
    assert parts[e0.index].tolist() == pytest.approx(e0.difference.tolist(), abs=1e-6)
    assert (e0.upper - e0.lower < (areas.e0_both_upper - areas.e0_both_lower)[e0.index]).all()
    true = (
        truth(SCENARIO, [2010])
        .query("indicator == 'e0' and sex == 'both'")
        .set_index("region")
        .value
    )
    people = TABLES["population"].query("round == '2010'").groupby("region").population.sum()
    share = people / people.groupby(areas.parent).transform("sum")
    gap = true - (true * share).groupby(areas.parent).transform("sum")
    assert gap.between(e0.lower[gap.index], e0.upper[gap.index]).mean() >= 0.85


@needs_public
@pytest.mark.parametrize(
    ("name", "indicator", "error"),
    [
        ("argentina_children", "5q0", 0.00363),
        ("argentina_deaths", "e0", 1.11),
        ("sweden_municipalities", "45q15", 0.0111),
    ],
)
def test_pooling_has_the_error_of_a_separate_implementation(name, indicator, error):
    results = mortflow.estimate(PUBLIC / name)
    rows = results.estimates.query("method == 'small_area' and indicator == @indicator")
    rows = rows.merge(pd.read_csv(PUBLIC / name / "truth.csv"), on=["region", "sex", "indicator"])
    assert np.sqrt(((rows.value_x - rows.value_y) ** 2).mean()) == pytest.approx(error, rel=0.02)
    assert "poor_age_reporting" not in set(results.findings.code)


def outlines(folder, file, **keys):
    found = data.read(load(study(folder, keys={"boundaries": {"file": file, **keys}})))
    return found.outlines, [
        str(f.message) for f in found.log.findings if f.code == "unmatched_area"
    ]


@pytest.mark.parametrize(
    ("stated", "encoding"),
    [
        ("1252", "cp1252"),
        ("OEM 850", "cp850"),
        ("88592", "iso8859-2"),
        ("65001", "utf-8"),
        ("?", ""),
    ],
)
def test_the_code_pages_that_esri_writes(stated, encoding):
    assert shape_files._code_page(stated) == encoding


def test_a_shapefile_zipped_or_not_gives_the_outlines_of_its_geojson(tmp_path):
    (tmp_path / "map.geojson").write_text(json.dumps(SHAPES))
    with shapefile.Writer(tmp_path / "map", encoding="cp1252") as layer:
        layer.field("NOM")
        layer.field("CODE", "N")
        for feature in SHAPES["features"]:
            layer.poly(feature["geometry"]["coordinates"])
            layer.record("Vallée", int(feature["properties"]["code"]))
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as archive:
        for ending in ("shp", "shx", "dbf"):
            archive.write(tmp_path / f"map.{ending}", f"layers/MAP.{ending.upper()}")
    wanted = outlines(tmp_path, "map.geojson", key="code")
    assert len(wanted[0]) == 40 and not wanted[1]
    assert outlines(tmp_path, "map.shp") == outlines(tmp_path, "map.zip", key="code") == wanted


def test_what_does_not_match_is_listed_with_its_nearest_name(tmp_path):
    names = ["Regoin 1", *(name.upper() for name in SCENARIO.region_names[1:])]
    features = [
        f | {"properties": {"n": n}} for f, n in zip(SHAPES["features"], names, strict=True)
    ]
    (tmp_path / "map.json").write_text(json.dumps({"features": features}))
    found, said = outlines(tmp_path, "map.json", key="n")
    assert len(found) == 39 and len(said) == 2
    assert all('"Regoin 1"' in text and '"Region 1"' in text for text in said)
    assert "Use one of: id, n" in problems_of(
        study(tmp_path, keys={"boundaries": {"file": "map.json", "key": "adm2"}})
    )


@pytest.mark.parametrize("content", ["", "[1]", '{"features": [{"geometry": {"type": "Point"}}]}'])
def test_a_file_with_no_polygons_is_refused(tmp_path, content):
    (tmp_path / "map.json").write_text(content)
    assert "map.json: it" in problems_of(study(tmp_path, keys={"boundaries": "map.json"}))


def test_detailed_shapes_are_cut_down_and_none_is_lost():
    turn = np.exp(2j * np.pi * np.arange(4_000) / 4_000)
    rings = {str(n): (n % 20 + n // 20 * 1j + turn * (0.5 if n else 1e-6)) for n in range(400)}
    found = boundaries.simplified({n: [np.stack([z.real, z.imag], -1)] for n, z in rings.items()})
    assert sum(len(ring) for own in found.values() for ring in own) <= 2.01 * boundaries.MOST_POINTS
    assert min(len(own[0]) for own in found.values()) >= 8
