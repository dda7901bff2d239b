"""Census and questionnaire records, all of them simulated."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from helpers import assert_same, assert_sound, compute, make_study, problems_of, select


def people(count=20_000):
    rng = np.random.default_rng(0)
    age = np.minimum(rng.exponential(24, count), 94).astype(int)
    born = rng.poisson(np.clip(age - 16, 0, 30) / 5)
    table = pd.DataFrame(
        {
            "P1": age,
            "P2": rng.integers(1, 3, count),
            "W": rng.uniform(5, 15, count).round(2),
            "EA": np.arange(count) // 100,
            "CEB": born,
            "CS": rng.binomial(born, 0.88),
            "BLY": rng.binomial(np.minimum(born, 1), 0.25),
            "MOTHER": 1 + (rng.random(count) < (age / 85) ** 2),
            "ZONE": np.where(np.arange(count) < count // 2, "007", "Nord/Est"),
        }
    )
    table.loc[::50, ["CEB", "CS", "BLY"]] = 99
    table.loc[::20, "MOTHER"] = 8
    return table


PEOPLE = people()
COLUMNS = {
    "age": "P1",
    "sex": "P2",
    "weight": "W",
    "cluster": "EA",
    "ever_born": "CEB",
    "surviving": "CS",
    "births": "BLY",
    "mother_alive": "MOTHER",
}
MISSING = {"ever_born": [99], "surviving": 99, "births": [99], "mother_alive": [8]}


def study(folder, file="people.csv", table=PEOPLE, settings=None, **changes):
    if file == "people.csv":
        table.to_csv(folder / file, index=False)
    survey = {
        "file": file,
        "format": "records",
        "by": "ZONE",
        "columns": COLUMNS,
        "codes": {"alive": 1, "dead": 2},
        "missing": MISSING,
    }
    return make_study(folder, settings, replicates=50, study={"surveys": [survey | changes]})


@pytest.fixture(scope="module")
def counted(tmp_path_factory):
    return compute(study(tmp_path_factory.mktemp("records")))


def test_missing_codes_are_left_out_and_their_share_reported(counted):
    women = PEOPLE[(PEOPLE.P2 == 2) & PEOPLE.P1.between(30, 34) & (PEOPLE.CEB < 99)]
    key = {"region": "All", "method": "child_mortality", "age": 30}
    assert counted.value(indicator="parity", **key) == pytest.approx(
        np.average(women.CEB, weights=women.W)
    )
    assert counted.value(indicator="proportion_dead", **key) == pytest.approx(
        1 - (women.W @ women.CS) / (women.W @ women.CEB)
    )
    asked = PEOPLE[PEOPLE.P1.between(5, 64)]
    share = np.average(asked.MOTHER == 8, weights=asked.W)
    assert f"{share:.2%} of the answers are missing for mother_alive" in counted.said(
        "missing_values"
    )


def test_every_indirect_method_that_has_its_answers_runs(counted):
    assert {"age_quality", "child_mortality", "pf_ratio", "orphanhood"} < set(
        counted.estimates.method
    )
    assert set(counted.estimates.region) == {"All", "007", "Nord/Est"}
    assert counted.rows(
        region="All", method="age_quality", indicator="population"
    ).value.sum() == pytest.approx(PEOPLE.W.sum())
    assert_sound(counted)


@pytest.mark.parametrize(
    ("file", "write"),
    [
        ("people.dta", lambda path: pyreadstat.write_dta(PEOPLE, path)),
        ("people.sav", lambda path: pyreadstat.write_sav(PEOPLE, path)),
        ("people.parquet", PEOPLE.to_parquet),
        (
            "people.csv.gz",
            lambda path: PEOPLE.sample(frac=1, random_state=0).to_csv(
                path, sep=";", decimal=",", index=False
            ),
        ),
    ],
)
def test_each_format_gives_the_same_results(tmp_path, counted, file, write):
    write(tmp_path / file)
    assert_same(compute(study(tmp_path, file)).estimates, counted.estimates)


def test_labels_stand_in_for_codes(tmp_path, counted):
    labels = {"MOTHER": {1: "Yes", 2: "No", 8: "Don't know"}} | {
        name: {99: "Not stated"} for name in ("CEB", "CS", "BLY")
    }
    pyreadstat.write_dta(PEOPLE, tmp_path / "people.dta", variable_value_labels=labels)
    assert_same(
        compute(study(tmp_path, "people.dta", codes={}, missing={})).estimates, counted.estimates
    )


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"missing": {"mother_alive": 8}}, 'column CEB: "99" is not a whole number from 0 to 30'),
        (
            {"missing": MISSING | {"mother_alive": []}},
            'record 1, column MOTHER: "8" is not a known code',
        ),
        ({"codes": {}}, "codes: {alive:"),
        ({"columns": COLUMNS | {"age": "P9"}}, "no variable p9"),
        ({"columns": COLUMNS | {"wieght": "W"}}, "Did you mean weight?"),
        ({"table": PEOPLE.assign(CS=PEOPLE.CS.replace(3, 9))}, "is more than ever_born"),
        ({"table": PEOPLE.assign(P1=PEOPLE.P1.replace(40, 99))}, "aged 98 or 99"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_undeclared_code_is_refused_and_never_counted(tmp_path, changes, expected):
    assert expected in problems_of(study(tmp_path, **changes))


def test_without_clusters_the_intervals_still_reflect_the_sample_and_not_the_weights(
    tmp_path, counted
):
    columns = {name: column for name, column in COLUMNS.items() if name != "cluster"}
    plain = compute(
        study(
            tmp_path, columns=columns, settings={"differentials": {"covariates": {"ZONE": "007"}}}
        )
    )
    widths = [
        select(r.estimates, method="child_mortality", indicator="q").eval("upper - lower").median()
        for r in (plain, counted)
    ]
    assert widths[0] == pytest.approx(widths[1], rel=0.3)
    assert "no cluster column" in plain.said("assumed_value")
    row = plain.one(group="Nord/Est", indicator="odds_ratio")
    assert row.lower < row.value < row.upper < 1.5 * row.lower


def test_blank_parities_and_first_spouses_reach_their_methods(tmp_path):
    rng, table = np.random.default_rng(1), people(60_000)
    table.loc[(table.CEB == 0) & (rng.random(len(table)) < 0.4), ["CEB", "CS", "BLY"]] = 99
    table["SPOUSE"] = (1.0 + (rng.random(len(table)) < (table.P1 / 110) ** 2)).where(table.P1 > 21)
    settings = {"widowhood": {"marriage_age": {"male": 25, "female": 20}}}
    columns = COLUMNS | {"first_spouse_alive": "SPOUSE"}
    results = compute(study(tmp_path, table=table, settings=settings, columns=columns))
    women = table.query("P2 == 2 and 20 <= P1 < 25")
    stated = results.value(region="All", indicator="not_stated", age=20)
    assert stated == pytest.approx(np.average(women.CEB == 99, weights=women.W))
    assert results.said("parity_corrected", region="All")
    wives = women.dropna()
    alive = results.value(
        region="All", method="widowhood", sex="male", age=20, indicator="proportion_alive"
    )
    assert alive == pytest.approx(np.average(wives.SPOUSE == 1, weights=wives.W))
