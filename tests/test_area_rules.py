"""What must hold of the areas' figures whatever the data: seeded properties, and awkward lists."""

import numpy as np
import pandas as pd
import pytest

import mortflow
from mortflow.simulate import Scenario, districts, tables

COUNTS = {
    "children": ["women", "ever_born", "dead"],
    "deaths": ["deaths"],
    "population": ["population"],
}
MEASURES = ["q5_both", "q45_both", "e0_both"]


class Country:
    """Twelve simulated districts in three provinces, with the last census or with two."""

    def __init__(self, seed=0, rounds=("2010",), people=60_000):
        scenario = Scenario(regions=12, provinces=3, people=people, noise=True, seed=seed)
        made = tables(scenario)
        self.tables = {kind: made[kind][made[kind]["round"].isin(rounds)] for kind in COUNTS}
        self.parents = made["parents"][made["parents"]["round"].isin(rounds)]
        self.areas = districts.areas(scenario)[["region", "parent"]]
        self.rounds = {name: scenario.dates[name] for name in rounds}

    def run(self, areas=None, best=None, keys=None, **changed):
        given = {kind: t for kind, t in (self.tables | changed).items() if t is not None}
        settings = {"uncertainty": {"replicates": 0}, "best_estimate": best or {}}
        study = {"rounds": self.rounds, "tables": given, "settings": settings} | (keys or {})
        if areas is not False:
            study["areas"] = self.areas if areas is None else areas
        return mortflow.estimate(study)


def figures(results):
    return results.by_area.set_index("region")[MEASURES]


def said(results, code):
    return " ".join(results.findings.query("code == @code").message)


def first_age(table):
    return table.age.astype(str).str.extract(r"(\d+)")[0].astype(int).to_numpy()


@pytest.fixture(scope="module")
def country():
    return Country()


@pytest.fixture(scope="module")
def plain(country):
    return country.run()


@pytest.fixture(scope="module")
def two():
    return Country(1, ("2000", "2010"))


@pytest.fixture(scope="module")
def of_two(two):
    return two.run(best={"project_to": 2020})


@pytest.mark.parametrize(("seed", "ages"), list(enumerate([(0, 4), (5, 39), (40, 74), (75, 99)])))
@pytest.mark.parametrize("with_children", [True, False])
def test_more_deaths_at_any_age_never_raise_an_areas_life_expectancy(seed, ages, with_children):
    country, name = Country(seed), f"Region {1 + 3 * seed}"
    deaths, others = country.tables["deaths"], {} if with_children else {"children": None}
    chosen = (deaths.region == name) & pd.Series(first_age(deaths), deaths.index).between(*ages)
    more = deaths.assign(deaths=deaths.deaths * np.where(chosen, 1.2, 1))
    before, after = (figures(country.run(deaths=t, **others)).e0_both for t in (deaths, more))
    # The country's own figure rises a little if its deaths now look more complete.
    assert after[name] - before[name] < max(after["Country"] - before["Country"], 0)
    assert after[name] < before[name] + 0.1
    # Beside mothers' reports, households' deaths of children leave life expectancy about as it was.
    if not (with_children and ages == (0, 4)):
        assert after[name] - after["Country"] < before[name] - before["Country"]


@pytest.mark.parametrize("seed", range(2))
def test_more_deaths_in_late_middle_age_do_not_pass_for_better_reporting(seed):
    country, name = Country(seed, people=2_000_000), f"Region {1 + 3 * seed}"
    deaths = country.tables["deaths"]
    chosen = (deaths.region == name) & pd.Series(first_age(deaths), deaths.index).between(50, 64)
    more = deaths.assign(deaths=deaths.deaths * np.where(chosen, 1.2, 1))
    before, after = (figures(country.run(deaths=t)).loc[name] for t in (deaths, more))
    # They also change a little what is learnt of how areas differ.
    assert after.e0_both < before.e0_both + 0.1


def test_a_district_whose_censuses_show_that_it_misses_deaths_is_not_called_healthy(two):
    deaths, name = two.tables["deaths"], "Region 7"
    halved = deaths.assign(deaths=deaths.deaths * np.where(deaths.region == name, 0.5, 1))
    before, after = (two.run(deaths=t, children=None) for t in (deaths, halved))
    gaps = [figures(r).e0_both[name] - figures(r).e0_both["Country"] for r in (before, after)]
    # Taken as they are, half the deaths would add about ten years.
    assert gaps[1] - gaps[0] < 4
    assert after.by_area.set_index("region").e0_both_differs[name] == ""
    assert after.findings.query("code == 'missed_deaths'").region.tolist() == [name]
    assert not said(before, "missed_deaths")


@pytest.mark.parametrize("seed", range(2))
def test_more_old_deaths_do_not_make_a_districts_two_censuses_believe_its_reports(seed):
    country, name = Country(seed, ("2000", "2010"), 5_000_000), f"Region {2 + 3 * seed}"
    deaths = country.tables["deaths"]
    is_own, is_old = deaths.region == name, first_age(deaths) >= 75
    few = deaths.deaths * np.where(is_own, 0.7, 1)
    before, after = (
        figures(country.run(deaths=deaths.assign(deaths=counts), children=None))
        for counts in (few, few * np.where(is_own & is_old, 1.2, 1))
    )
    moved = after - before
    # The deaths are divided out of the corrections only approximately. Left in, they add a year.
    assert moved.e0_both[name] < 0.2
    assert abs(moved.q45_both[name]) < 0.01 * before.q45_both[name]


def test_moves_between_districts_do_not_pass_for_mortality():
    country, moved = Country(2, ("2000", "2010"), 1_000_000), {}
    names = country.tables["deaths"].region.unique()
    gained = dict(zip(names, np.random.default_rng(2).normal(0, 0.12, len(names)), strict=True))
    for kind in ("deaths", "population"):
        table = country.tables[kind]
        by_age = np.interp(first_age(table), (0, 20, 35, 70), (0.6, 1.5, 1, 0.2))
        growth = table.region.map(gained) * by_age * (table["round"] == "2010")
        moved[kind] = table.assign(**{kind: table[kind] * np.exp(growth)})
    before, after = (figures(country.run(children=None, **t)).e0_both[names] for t in ({}, moved))
    assert (after - before).std() < before.std() / 4


def test_more_deaths_of_the_only_sex_given_do_not_lengthen_the_other_sexs_life():
    country, name = Country(people=5_000_000), "Region 4"
    women = {kind: country.tables[kind].query("sex == 'female'") for kind in COUNTS}
    deaths = women["deaths"]
    chosen = (deaths.region == name) & (first_age(deaths) >= 50) & (first_age(deaths) < 75)
    before, after = (
        country.run(**women | {"deaths": table, "children": None}).by_area.set_index("region")
        for table in (deaths, deaths.assign(deaths=deaths.deaths * np.where(chosen, 1.2, 1)))
    )
    assert after.e0_male[name] < before.e0_male[name]
    assert after.e0_female[name] < before.e0_female[name]


def test_leaving_out_a_method_equals_not_giving_its_table(country, plain):
    left_out = country.run(best={"exclude": [{"method": "orphanhood"}]}, parents=country.parents)
    pd.testing.assert_frame_equal(figures(left_out), figures(plain))
    assert not np.allclose(figures(country.run(parents=country.parents)), figures(plain))


@pytest.mark.parametrize("kind", ["children", "deaths", "population"])
def test_leaving_out_one_districts_table_equals_not_giving_it(country, kind):
    table, entry = country.tables[kind], {"table": kind, "region": "Region 5"}
    absent = country.run(**{kind: table[table.region != "Region 5"]})
    pd.testing.assert_frame_equal(figures(country.run(best={"exclude": [entry]})), figures(absent))
    own = {"regions": {"Region 5": {"best_estimate": {"exclude": [{"table": kind}]}}}}
    pd.testing.assert_frame_equal(figures(country.run(keys=own)), figures(absent))


@pytest.mark.parametrize("seed", range(2))
def test_splitting_a_district_in_two_alike_changes_no_one_else(seed):
    country, halves = Country(seed, people=200_000), {}
    for kind, table in country.tables.items():
        half = table[table.region == "Region 2"].astype(dict.fromkeys(COUNTS[kind], float))
        half[COUNTS[kind]] /= 2
        others = table[table.region != "Region 2"]
        halves[kind] = pd.concat([others, half, half.assign(region="Twin")])
    twin = country.areas[country.areas.region == "Region 2"].assign(region="Twin")
    before = figures(country.run()).drop("Region 2")
    after = figures(country.run(pd.concat([country.areas, twin]), **halves))
    assert after.loc["Country"].tolist() == pytest.approx(before.loc["Country"].tolist())
    assert after.loc["Twin"].tolist() == pytest.approx(after.loc["Region 2"].tolist())
    # How far areas differ is learnt from them all, so the others move by a trifle.
    assert np.allclose(after.loc[before.index], before, rtol=0.02)


def test_chance_in_a_small_districts_parities_moves_its_headline_less_than_its_own_estimate(
    country,
):
    name = "Region 5"
    children = country.tables["children"].astype(dict.fromkeys(COUNTS["children"], float))
    children.loc[children.region == name, COUNTS["children"]] /= 10
    is_changed = (children.region == name) & (first_age(children) == 20)
    # The share dead is the same, so only the multipliers differ.
    changed = children.assign(women=children.women * np.where(is_changed, 0.75, 1))
    before, after = (
        country.run(children=table, deaths=None)
        .estimates.query(f"region == {name!r} and indicator == '5q0' and sex == 'both'")
        .groupby("method", observed=True)
        .value.last()
        for table in (children, changed)
    )
    moved = np.abs(np.log(after / before))
    assert moved.best_estimate > 0.1
    assert moved.area_estimate < moved.best_estimate / 4


def test_the_areas_deaths_add_up_to_their_parents(two, of_two):
    deaths = of_two.estimates.query("indicator == 'deaths' and method.str.endswith('_estimate')")
    deaths = deaths.assign(age=deaths.age.fillna(-1)).merge(two.areas)
    cell = ["round", "sex", "age"]
    sums = deaths.query("parent != ''").groupby(["parent", *cell]).value.sum()
    own = deaths.set_index(["region", *cell]).value
    assert len(sums) > 300 and own.index.is_unique
    assert sums.to_numpy() == pytest.approx(own[sums.index].to_numpy(), rel=1e-3)


def test_the_districts_agree_with_the_country_in_every_year(two, of_two):
    trends = of_two.trends.query("preferred and indicator == '5q0' and sex == 'both'")
    across = trends.pivot(index="date", columns="region", values="value")
    infants = two.tables["population"].query("age == '0'").groupby("region").population.sum()
    assert len(across) > 25 and across.notna().all(axis=None)
    mean = across[infants.index] @ infants / infants.sum()
    assert mean.to_numpy() == pytest.approx(across.Country.to_numpy(), rel=0.015)


def test_an_area_has_one_answer_everywhere(of_two):
    headlines = of_two.headlines.query("measure == 'e0' and sex == 'male'").set_index("region")
    tables = of_two.life_tables.query("sex == 'male' and age == 0 and round == '2010'")
    trends = of_two.trends.query("sex == 'male' and indicator == 'e0' and date == 2010")
    for rows, column in ((tables, "ex"), (trends, "value")):
        assert rows.drop_duplicates("region").preferred.all()
        preferred = rows[rows.preferred].set_index("region")[column]
        assert preferred.sort_index().tolist() == pytest.approx(
            headlines.value.sort_index().tolist()
        )
    assert (tables[tables.preferred].ex_lower < tables[tables.preferred].ex).all()

    gaps = of_two.comparisons.query(
        "comparison == 'parent' and round == '2010' and sex == 'male' and indicator == '5q0'"
    ).set_index("region")
    verdicts = np.select([gaps.lower > 0, gaps.upper < 0], ["higher", "lower"], "")
    assert (of_two.by_area.set_index("region").q5_male_differs[gaps.index] == verdicts).all()
    assert len(set(verdicts)) == 3
    for rows in (of_two.comparisons, of_two.projections):
        labels = [name for name in rows if rows[name].dtype != float or name == "date"]
        assert set(rows.region) == set(headlines.index) and not rows.duplicated(labels).any()


def test_a_later_survey_by_province_moves_its_districts(country, plain):
    children = country.tables["children"].merge(country.areas)
    survey = children.groupby(["parent", "sex", "age"], as_index=False)[COUNTS["children"]].sum()
    survey = survey.rename(columns={"parent": "region"}).assign(round="2016")
    survey["dead"] = survey.dead * np.where(survey.region == "Province 1", 1.4, 0.8)
    both = pd.concat([country.tables["children"], survey])
    later = country.run(keys={"rounds": country.rounds | {"2016": 2016}}, children=both)
    moved = figures(later).q5_both / figures(plain).q5_both
    inside = country.areas.query("parent == 'Province 1'").region
    assert (later.by_area.date == 2016).all() and moved["Province 1"] > 1.1 * moved["Country"]
    assert moved[inside].to_numpy() == pytest.approx(moved["Province 1"], rel=0.04)


def test_a_survey_of_one_district_counts_for_it_alone(country):
    children = country.tables["children"]
    survey = children.query("region == 'Region 1'").assign(round="2012")
    both = pd.concat([children, survey.assign(dead=1.3 * survey.dead)])
    plain = country.run(deaths=None)
    later = country.run(
        keys={"rounds": country.rounds | {"2012": 2012}}, children=both, deaths=None
    )
    moved = figures(later).q5_both / figures(plain).q5_both
    assert moved["Country"] == pytest.approx(1) and moved["Region 1"] > 1.003
    assert '"Region 1"' in said(later, "partial_sum")


def test_large_areas_with_complete_deaths_keep_their_own_rates():
    country = Country(people=100_000_000)
    deaths = country.tables["deaths"]
    hump = (deaths.region == "Region 4") & (deaths.sex == "male") & (first_age(deaths) == 20)
    deaths = deaths.assign(deaths=deaths.deaths * np.where(hump, 1.3, 1))
    results = country.run(best={"deaths_are_complete": True}, deaths=deaths, children=None)
    rates = results.life_tables.query("sex == 'male' and 15 <= age < 75")
    rates = rates.pivot(index=["region", "age"], columns="variant", values="mx").dropna(
        subset="area"
    )
    assert np.log(rates.area / rates.observed).abs().quantile(0.95) < 0.03
    assert rates.area["Region 4", 20] == pytest.approx(rates.observed["Region 4", 20], rel=0.04)


def test_given_figures_come_back(country):
    row = {"round": "2010", "sex": "both", "indicator": "5q0"}
    indices = pd.DataFrame([row | {"region": "Province 2", "value": 0.2}])
    results = country.run(indices=indices)
    found, inside = figures(results).q5_both, country.areas.query("parent == 'Province 2'").region
    assert found["Province 2"] == pytest.approx(0.2, rel=0.02)
    assert found[inside].min() < 0.2 < found[inside].max()
    assert "not_pooled" in results.headlines.query("region == 'Province 2'")["flags"].iloc[0]


def test_impossible_deaths_reach_no_sum_and_no_headline(country, plain):
    people = country.tables["population"]
    thousands = people.population / np.where(people.region == "Region 3", 1000, 1)
    results = country.run(population=people.assign(population=thousands))
    assert np.allclose(figures(results).e0_both, figures(plain).e0_both, atol=2.5)
    assert '"Region 3"' in said(results, "partial_sum")


def test_a_district_that_one_census_missed_does_not_pass_for_deaths(two, of_two):
    kept = {k: t.query("region != 'Region 7' or round != '2010'") for k, t in two.tables.items()}
    found, whole = (
        results.estimates.query(
            "region == 'Country' and variant == 'ggb' and indicator == 'completeness'"
        ).value.tolist()
        for results in (two.run(**kept), of_two)
    )
    assert found == pytest.approx(whole, rel=0.04) and found


def test_one_district_for_both_sexes_is_added_to_the_others(country, plain):
    changed = {}
    for kind, counts in (("deaths", ["deaths"]), ("children", ["ever_born", "dead"])):
        table = country.tables[kind]
        is_merged = table.region.isin(["Region 1", "Region 2", "Region 9", "Region 10"])
        how = dict.fromkeys(COUNTS[kind], "mean") | dict.fromkeys(counts, "sum")
        merged = table[is_merged].groupby(["region", "round", "age"], as_index=False).agg(how)
        changed[kind] = pd.concat([table[~is_merged], merged.assign(sex="both")])
    assert np.allclose(figures(country.run(**changed)), figures(plain), rtol=0.06)


def test_equal_samples_are_weighted_by_the_people(country):
    people = country.tables["population"].groupby("region").population.sum()
    children = country.tables["children"].astype(dict.fromkeys(COUNTS["children"], float))
    women = children.groupby("region").women.transform("sum")

    def with_samples_of(sizes):
        scaled = children.assign(**{n: children[n] * sizes / women for n in COUNTS["children"]})
        return country.run(children=scaled, deaths=None)

    equal, even = with_samples_of(2000), with_samples_of(children.region.map(people) / 30)
    assert "weighted" in said(equal, "assumed_value")
    assert "weighted" not in said(even, "assumed_value")
    assert figures(equal).q5_both["Country"] == pytest.approx(
        figures(even).q5_both["Country"], 0.01
    )


def with_residence(country, names=("Urban", "Rural")):
    """The same people again, as two groups of districts."""
    given = {}
    for kind, table in country.tables.items():
        labels = np.where(table.region.isin([f"Region {n}" for n in (1, 4, 7)]), *names)
        cells = table.assign(region=labels).groupby(["region", "round", "sex", "age"])
        given[kind] = pd.concat([table, cells[COUNTS[kind]].sum().reset_index()])
    return pd.DataFrame({"region": names, "parent": "Country"}), given


def test_each_division_adds_up_to_the_parent_alone(country, plain):
    listed, given = with_residence(country)
    results = country.run(pd.concat([country.areas, listed.assign(division="milieu")]), **given)
    pd.testing.assert_frame_equal(figures(results).drop(listed.region), figures(plain))
    found = figures(results).q5_both
    assert (found.Urban - found.Country) * (found.Rural - found.Country) < 0
    assert results.by_area.set_index("region").division.Urban == "milieu"
    assert not said(results, "total_mismatch") and not said(results, "overlapping_areas")


@pytest.mark.parametrize("names", [("Urbain", "Rural"), ("Literate", "Not literate")])
def test_a_division_that_is_not_declared_is_found(country, plain, names):
    listed, given = with_residence(country, names)
    results = country.run(pd.concat([country.areas, listed]), **given)
    pd.testing.assert_frame_equal(figures(results).drop(listed.region), figures(plain))
    assert names[0] in said(results, "overlapping_areas")


def test_a_total_that_is_listed_as_an_area_is_not_counted_twice():
    people = tables(Scenario(regions=3, rounds=(2006.0,), noise=True))["population"]
    total = people.groupby(["round", "sex", "age"], as_index=False).population.sum()
    given = pd.concat([people, total.assign(region="National")])
    areas = pd.DataFrame(
        {"region": ["Land", *given.region.unique()], "parent": ["", *["Land"] * 4]}
    )
    study = {"rounds": {"2006": 2006.0}, "areas": areas, "tables": {"population": given}}
    read = mortflow.read_tables(study)["population"].groupby("region").population.sum()
    assert read["Land"] == read["National"] == people.population.sum()


def test_divisions_that_disagree_are_named(country):
    listed, given = with_residence(country)
    deaths = given["deaths"].assign(deaths=lambda t: t.deaths * np.where(t.region == "Urban", 2, 1))
    areas = pd.concat([country.areas, listed.assign(division="residence")])
    assert "another division" in said(
        country.run(areas, **given | {"deaths": deaths}), "total_mismatch"
    )


def test_areas_are_taken_from_the_tables_columns(country, plain):
    parents = country.areas.set_index("region").parent
    twins = parents[parents.str.startswith("Province")].drop_duplicates().index[:2]
    given = {
        kind: table.assign(Province=table.region.map(parents), Country="Country")
        .replace({"region": dict.fromkeys(twins, "San José")})
        .rename(columns={"region": "District"})
        for kind, table in country.tables.items()
    }
    found = figures(country.run(False, **given))
    names = {twin: f"San José ({parents[twin]})" for twin in twins}
    pd.testing.assert_frame_equal(found.sort_index(), figures(plain).rename(names).sort_index())


def test_a_province_written_once_over_its_districts_and_its_total(tmp_path, country):
    rows = country.tables["children"].query("region == 'Region 1' and sex == 'male'")
    lines = ["Province,District,age,women,ever_born,dead"]
    places = [
        ("North", "", 2),
        ("", "A", 1),
        ("", "B", 1),
        ("South", "", 2),
        ("", "A", 1),
        ("", "C", 1),
    ]
    for province, district, times in places:
        for number, row in enumerate(rows.itertuples()):
            labels = [province, district] if number == 0 else ["", ""]
            counts = (str(times * count) for count in (row.women, row.ever_born, row.dead))
            lines.append(",".join([*labels, row.age, *counts]))
    (tmp_path / "children.csv").write_text("\n".join(lines))
    results = country.run(
        False, children=str(tmp_path / "children.csv"), deaths=None, population=None
    )
    assert results.by_area.set_index("region").parent.to_dict() == {
        "All": "", "North": "All", "South": "All", "A (North)": "North", "B": "North",
        "A (South)": "South", "C": "South",
    }  # fmt: skip
    assert not said(results, "total_mismatch")


def test_an_area_with_no_parent_is_named(country):
    areas = country.areas.assign(
        parent=country.areas.parent.mask(country.areas.region == "Region 6", "")
    )
    assert '"Region 6"' in said(country.run(areas), "unlisted_area")
