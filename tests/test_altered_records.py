"""Record files as they arrive after other programs and people have been at them. All simulated."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from helpers import assert_same, compute, make_study, problems_of

from mortflow.simulate import Scenario, dhs_women

WOMEN = dhs_women(Scenario(women=2_000, noise=True))
LABELS = WOMEN.attrs["labels"]


def columns(*stems):
    return [name for name in WOMEN if name.split("_")[0] in stems]


def study(folder, women=WOMEN, labels=None, change=bytes, **survey):
    labels = {k: v for k, v in (LABELS | (labels or {})).items() if k in women}
    path = folder / "women.dta"
    pyreadstat.write_dta(women, path, variable_value_labels=labels)
    path.write_bytes(change(path.read_bytes()))
    given = {"file": path.name, "format": "dhs", "round": "2006", "by": ["v025"]} | survey
    return make_study(folder, study={"surveys": [given], "rounds": {"2006": 2010.0}})


def blanked(stems, where=True):
    """`where` is for each woman, or for each woman and entry."""
    women = WOMEN.copy()
    for stem in stems:
        own = women[columns(stem)].astype(float)
        women[columns(stem)] = own.mask(np.broadcast_to(where, own.shape))
    return women


def valued(results, **labels):
    return results.rows(**labels).dropna(subset="value")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return compute(study(tmp_path_factory.mktemp("clean")))


def as_factors():
    """As R saves factors: codes from 1, and the meaning in the labels alone."""
    women, labels = WOMEN.copy(), {}
    words = {
        "b4": {2: "Féminin", 1: "Masculin"},
        "b5": {0: "Non", 1: "Oui"},
        "mm2": {1: "Alive", 0: "Dead"},
        "mm9": {1: "death not related", 2: "died while pregnant", 3: "died during delivery"},
    }
    for name in [*columns(*words), "v012", "v206"]:
        own = words.get(name.split("_")[0]) or {n: str(int(n)) for n in sorted(set(women[name]))}
        women[name] = women[name].map({code: at for at, code in enumerate(own, 1)})
        labels[name] = dict(enumerate(own.values(), 1))
    return women, labels


def test_labels_outrank_codes(tmp_path, clean):
    assert_same(compute(study(tmp_path, *as_factors())).estimates, clean.estimates)


def test_renumbered_codes_without_labels_stop_the_run(tmp_path):
    assert "b5_01 has the code 2" in problems_of(study(tmp_path, as_factors()[0], {"b5_01": {}}))


def test_an_empty_cause_of_death_is_unknown_in_the_region_that_lacks_it(tmp_path, clean):
    results = compute(study(tmp_path, blanked(["mm9"], (WOMEN.v025 == 1).values[:, None])))
    for indicator in ("prmr", "lifetime_risk"):
        assert valued(results, region="urban", indicator=indicator).empty
        assert valued(results, region="All", indicator=indicator).empty
    assert_same(results.rows(region="rural"), clean.rows(region="rural"))
    assert_same(results.rows(indicator="35q15"), clean.rows(indicator="35q15"))
    assert "mm9" in results.said("incomplete_records", region="urban")


@pytest.mark.parametrize(
    ("stem", "lost", "kept"),
    [
        ("b3", {"method": "pf_ratio"}, "siblings"),
        ("b7", {"method": "birth_history", "indicator": "5q0"}, "child_mortality"),
        ("mm8", {"method": "sibling_history"}, "birth_history"),
    ],
)
def test_an_empty_variable_is_not_zero(tmp_path, clean, stem, lost, kept):
    results = compute(study(tmp_path, blanked([stem])))
    assert valued(results, **lost).empty and stem in results.said("incomplete_records")
    assert_same(results.rows(method=kept), clean.rows(method=kept), ["indicator", "value"])


def test_a_history_cut_at_a_date_gives_only_the_periods_that_it_covers(tmp_path, clean):
    old = WOMEN[columns("b3")].values < WOMEN.v008.min() - 121
    results = compute(study(tmp_path, blanked(["b3", "b4", "b5", "b7"], old)))
    recent = {"method": "birth_history", "variant": "0-4"}
    assert_same(results.rows(**recent), clean.rows(**recent))
    assert valued(results, variant="10-14").empty and len(valued(results, indicator="prmr"))


def test_a_history_of_the_last_two_births_gives_no_child_mortality(tmp_path):
    later = [name for name in columns("b3", "b4", "b5", "b7") if int(name[-2:]) > 2]
    results = compute(study(tmp_path, WOMEN.drop(columns=later)))
    assert valued(results, method="birth_history", variant="5-9").empty
    assert len(valued(results, method="pf_ratio"))


def test_zero_weights_impossible_births_and_shared_labels_are_reported(tmp_path):
    women = WOMEN.assign(v005=WOMEN.v005.mask(WOMEN.index < 30, 0))
    women.loc[women.index[women.b3_01.notna()][-4:], "b3_01"] = women.v011 - 5
    results = compute(study(tmp_path, women, {"v025": {1: "Centre", 2: "Centre"}}))
    assert set(results.estimates.region) == {"All", "Centre (1)", "Centre (2)"}
    for words in ("30 records have a weight (v005) of 0", "4 births (b3)", '"Centre"'):
        assert words in results.said("incomplete_records")


@pytest.mark.parametrize(
    ("encoding", "key"), [("utf-8", {}), ("latin-1", {}), ("cp1250", {"encoding": "cp1250"})]
)
def test_stata_labels_are_read_in_the_encoding_that_they_are_in(tmp_path, encoding, key):
    label = "Région côtière" if not key else "Łódź"
    data = label.encode(encoding)
    filler = "#" * len(data)
    path = study(
        tmp_path,
        WOMEN,
        {"v025": {1: filler, 2: "b"}},
        lambda b: b.replace(filler.encode(), data),
        **key,
    )
    results = compute(path)
    assert set(results.estimates.region) == {"All", label, "b"}
    assert bool(results.said("doubtful_reading")) == (encoding == "latin-1")


def test_a_gzipped_file_with_no_design_variables_is_read(tmp_path, clean):
    women = WOMEN.assign(v001=WOMEN.v021).drop(columns=["v021", "v022"])
    results = compute(study(tmp_path, women, change=gzip.compress))
    assert_same(results.estimates, clean.estimates)
    assert "v001 stands in" in results.said("assumed_value")


def test_a_zip_that_python_cannot_open_is_to_be_unzipped(tmp_path):
    path = study(tmp_path, file="a.zip")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "women.dta", "ZZIR01FL.DTA")
        archive.filelist[0].compress_type = 9
    assert "Unzip it, and name ZZIR01FL.DTA" in problems_of(path)


def persons(folder, table, **survey):
    table.to_csv(folder / "persons.csv", index=False)
    given = {"file": "persons.csv", "format": "records", "columns": {name: name for name in table}}
    return make_study(folder, study={"surveys": [given | survey]})


def test_a_group_of_which_only_the_young_were_asked_is_left_out(tmp_path):
    age = np.repeat(np.arange(40), 100)
    answer = np.resize(["Yes"] * 17 + ["No", "Does not know", "."], len(age))
    table = pd.DataFrame({"age": age, "mother_alive": np.where(age < 18, answer, "NA")})
    results = compute(persons(tmp_path, table))
    alive = valued(results, indicator="proportion_alive")
    assert set(alive.age) == {5, 10} and alive.value.tolist() == pytest.approx(
        [17 / 18] * len(alive)
    )
    assert "15-19 was left out" in results.said("incomplete_records")


def test_an_unfilled_question_on_births_gives_no_fertility(tmp_path):
    table = pd.DataFrame({"age": WOMEN.v012, "ever_born": WOMEN.v202 + WOMEN.v206, "births": ""})
    results = compute(persons(tmp_path, table.assign(dead=WOMEN.v206)))
    assert results.rows(method="pf_ratio").empty and len(valued(results, indicator="q"))


def test_codes_that_contradict_the_labels_stop_the_run(tmp_path):
    table = pd.DataFrame({"age": [20, 30], "mother_alive": [1, 2]})
    mapping = {"columns": {n: n for n in table}, "codes": {"alive": 1, "dead": 2}, "by": []}
    path = study(
        tmp_path, table, {"mother_alive": {1: "Dead", 2: "Alive"}}, format="records", **mapping
    )
    assert '`codes:` gives 1 as alive, but mother_alive labels it "Dead"' in problems_of(path)
