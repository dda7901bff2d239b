"""MICS, IPUMS and the other DHS files, each transcoded from simulated records of another format."""

import gzip
import shutil

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from helpers import assert_same, compute, make_study, problems_of

from mortflow.simulate import Scenario, dhs_women

WOMEN = dhs_women(Scenario(women=1_500, noise=True))
RESIDENCE = WOMEN.attrs["labels"]["v025"]
ROUND_6 = {
    "result": "WM17", "age": "WB4", "children": "CM2 CM3 CM4 CM5 CM6 CM7 CM8 CM9 CM10",
    "sibling": "MM15 MM16 MM17 MM18 MM19 MM17C MM18C MM22 MM23 MM24", "parents": "HL12 HL16",
}  # fmt: skip
ROUND_4 = {
    "result": "WM7", "age": "WB2", "children": "CM4 CM5A CM5B CM6 CM7A CM7B CM8 CM9A CM9B",
    "sibling": "MM5 MM6 MM7 MM8 MM9 MM7C MM8C MM10 MM11 MM12", "parents": "HL11 HL13",
}  # fmt: skip


def surveyed(folder, rounds=None, replicates=0, **survey):
    study = {"surveys": [survey], "rounds": rounds or {"2010": 2010.0}}
    return make_study(folder, study=study, replicates=replicates)


def dhs(folder, frame):
    folder.mkdir(exist_ok=True)
    frame.to_stata(folder / "a.dta", write_index=False)
    return surveyed(folder, file="a.dta", format="dhs")


def a_row_each(*stems):
    """A row for each birth or sibling, with the woman's own variables."""
    own = WOMEN.filter(regex="^v").assign(line=WOMEN.index + 1)
    rows = pd.concat(
        own.assign(order=int(name[-2:]), **{s: WOMEN[f"{s}_{name[-2:]}"] for s in stems})
        for name in WOMEN.filter(regex=f"^{stems[0]}_")
    )
    return rows.dropna(subset=stems[0]).sort_values(["line", "order"])


def members():
    rng = np.random.default_rng(0)
    age = rng.integers(0, 40, 6_000)
    dead = {p: rng.random(6_000) < risk * age for p, risk in (("mother", 0.005), ("father", 0.01))}
    people = pd.DataFrame({"age": age, "sex": rng.integers(1, 3, 6_000), "area": age * 7 % 30})
    return people.assign(**{p: np.where(age < 18, 1.0 + gone, np.nan) for p, gone in dead.items()})


def yes(condition):
    return np.where(condition, 1, 2)


def mics(folder, names=ROUND_6, without=(), labels=None):
    def keys(rows):
        return pd.DataFrame({"HH1": rows.v021, "HH2": 1, "LN": rows.line})

    women = keys(WOMEN.assign(line=WOMEN.index + 1)).assign(
        wmweight=WOMEN.v005 / 1e6, WDOI=WOMEN.v008, WDOB=WOMEN.v011, stratum=WOMEN.v022
    )
    women[names["result"]], women[names["age"]] = 1, WOMEN.v012
    for at, (some, sons, daughters) in enumerate(np.reshape(names["children"].split(), (3, 3))):
        boys, girls = WOMEN[f"v{202 + 2 * at}"], WOMEN[f"v{203 + 2 * at}"]
        women[some] = yes(boys + girls > 0)
        women[sons], women[daughters] = (n.where(boys + girls > 0) for n in (boys, girls))
    refused = women[["HH1", "LN"]].head(40).assign(HH2=2, wmweight=0, **{names["result"]: 3})
    rows = a_row_each("b3", "b4", "b5", "b7")
    births = keys(rows).assign(BH3=rows.b4, BH4C=rows.b3, BH5=yes(rows.b5 == 1), BH9C=rows.b7)
    births["BH9U"] = np.select([rows.b7 == 0, rows.b7 < 24, rows.b7 >= 24], [1, 2, 3], np.nan)
    births["BH9N"] = np.select([rows.b7 == 0, rows.b7 < 24], [12, rows.b7], rows.b7 // 12)
    rows = a_row_each("mm1", "mm2", "mm4", "mm8", "mm9")
    years = [(rows.v008 - rows.mm4).where(rows.mm2 == 1), rows.v008 - rows.mm8, rows.mm8 - rows.mm4]
    timing = [np.where(rows.mm9.notna(), yes(rows.mm9 == code), np.nan) for code in (2, 3, 4)]
    answers = [rows.mm1, yes(rows.mm2 == 1), *(n // 12 for n in years), rows.mm4, rows.mm8, *timing]
    siblings = keys(rows).assign(**dict(zip(names["sibling"].split(), answers, strict=True)))
    ours = ["HL6", "HL4", "HH1", *names["parents"].split()]
    people = members().set_axis(ours, axis=1).assign(hhweight=1)
    files = {"wm": pd.concat([women, refused]), "bh": births, "mm": siblings, "hl": people}
    (folder / "survey/SPSS").mkdir(parents=True)
    for name, frame in files.items():
        frame = frame.drop(columns=list(without), errors="ignore").astype(float)
        own = {variable: text for variable, text in (labels or {}).items() if variable in frame}
        pyreadstat.write_sav(frame, folder / f"survey/SPSS/{name}.sav", variable_value_labels=own)
    return surveyed(folder, file="survey", format="mics")


def of_women(results):
    shown = ["child_mortality", "birth_history", "sibling_history", "sisterhood", "pf_ratio"]
    return results.estimates[results.estimates.method.isin(shown)]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return compute(dhs(tmp_path_factory.mktemp("clean"), WOMEN))


@pytest.fixture(scope="module")
def orphans(tmp_path_factory):
    people = members().query("5 <= age < 15").assign(age=lambda p: p.age // 5 * 5)
    counts = pd.concat(
        people.assign(alive=people[p] == 1, dead=people[p] == 2, parent=p)
        .groupby(["parent", "sex", "age"], as_index=False)[["alive", "dead"]]
        .sum()
        for p in ("mother", "father")
    ).rename(columns={"sex": "respondent_sex"})
    study = make_study(tmp_path_factory.mktemp("orphans"), parents=counts)
    return compute(study).rows(method="orphanhood", indicator="proportion_alive")


@pytest.mark.parametrize("names", [ROUND_6, ROUND_4])
def test_a_mics_survey_gives_what_the_same_answers_give_as_dhs(tmp_path, clean, orphans, names):
    results = compute(mics(tmp_path, names))
    assert_same(of_women(results), of_women(clean))
    own = results.rows(method="orphanhood", indicator="proportion_alive")
    assert_same(own, orphans, ["sex", "group", "age", "value"])


def test_a_zipped_mics_survey_without_imputed_months_comes_close(tmp_path, clean):
    mics(tmp_path, without=["BH9C", "MM17C", "MM18C"])
    shutil.make_archive(tmp_path / "packed", "zip", tmp_path / "survey")
    results = compute(surveyed(tmp_path, file="packed.zip", format="mics"))
    assert_same(*(r.rows(method="birth_history", indicator="5q0") for r in (results, clean)))
    adults = [
        r.value(method="sibling_history", sex="male", indicator="35q15") for r in (results, clean)
    ]
    assert adults[0] == pytest.approx(adults[1], rel=0.1)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"without": ["WM17"]}, "WM17"),
        ({"without": ["BH4C"]}, "bh4c"),
        ({"labels": {"BH5": {1: "No", 2: "Yes"}}}, "labels of bh5"),
        ({"labels": {"HL4": {1: "Féminin", 2: "Masculin"}}}, "labels of hl4"),
    ],
)
def test_a_mics_file_that_is_not_as_its_round_should_be_is_named(tmp_path, change, said):
    assert said in problems_of(mics(tmp_path, **change))


def births_file():
    rows = a_row_each("b3", "b4", "b5", "b7").rename(columns={"order": "bidx"})
    return rows.assign(v201=rows.groupby("line").bidx.transform("size"))


def test_a_births_file_gives_direct_child_mortality_and_no_more(tmp_path, clean):
    results = compute(dhs(tmp_path, births_file()))
    own, whole = (r.rows(method="birth_history", indicator="5q0") for r in (results, clean))
    assert_same(own, whole, ["variant", "sex", "value"])
    assert results.rows(indicator="tfr").empty
    assert results.rows(method="child_mortality").empty


def test_a_childrens_file_is_not_taken_for_whole_histories(tmp_path):
    results = compute(dhs(tmp_path, births_file().query("v008 - b3 < 60")))
    assert set(results.rows(method="birth_history", indicator="5q0").variant) <= {"0-4"}
    assert "fewer births" in results.said("incomplete_records")


def test_a_members_file_gives_orphanhood_from_usual_residents(tmp_path, orphans):
    people = members()
    own = pd.DataFrame({"hv001": people.area, "hv104": people.sex, "hv105": people.age, "hv102": 1})
    own = own.assign(hv005=1e6, hv008=1320, hv111=2 - people.mother, hv113=2 - people.father)
    results = compute(dhs(tmp_path, pd.concat([own, own.assign(hv102=0, hv111=0)])))
    found = results.rows(method="orphanhood", indicator="proportion_alive")
    assert_same(found, orphans, ["sex", "group", "age", "value"])


def census(year=2010, size=20_000):
    rng = np.random.default_rng(year)
    age, sex = np.minimum(rng.exponential(24, size), 100).astype(int), rng.integers(1, 3, size)
    born, asked = rng.poisson(np.clip(age - 15, 0, 30) / 5), (sex == 2) & (age >= 12)
    unknown = rng.random(size) < 0.03
    return pd.DataFrame(
        {
            "YEAR": year,
            "SERIAL": np.arange(size) // 5 * 1000,
            "GEOLEV1": 1 + np.arange(size) // 5 % 2,
            "PERWT": 50.25,
            "AGE": np.where(rng.random(size) < 0.01, 999, age),
            "SEX": sex,
            "CHBORN": np.select([~asked, unknown], [99, 98], born),
            "CHSURV": np.select(
                [~asked, unknown, born == 0], [99, 98, 99], rng.binomial(born, 0.9)
            ),
            "MORTMOT": np.where(unknown, 7, 1 + (rng.random(size) < (age / 80) ** 2)),
        }
    )


def fixed_width(folder, people, structure="rectangular"):
    widths = dict.fromkeys(people, 8)
    ends = dict(zip(widths, np.cumsum(list(widths.values())), strict=True))
    variables = "".join(
        f'<var name="{name}" dcml="{2 * (name == "PERWT")}">'
        f'<location StartPos="{end - 7}" EndPos="{end}"/></var>'
        for name, end in ends.items()
    )
    (folder / "extract.xml").write_text(
        f'<codeBook xmlns="ddi:codebook:2_5"><fileStrc type="{structure}"/>{variables}</codeBook>'
    )
    whole = people.assign(PERWT=people.PERWT * 100).astype(int)
    lines = "".join("".join(f"{n:08}" for n in row) + "\r\n" for row in whole.to_numpy().tolist())
    (folder / "extract.dat.gz").write_bytes(gzip.compress(lines.encode()))
    return "extract.dat.gz"


def as_csv(folder, people):
    people.to_csv(folder / "extract.csv", index=False)
    return "extract.csv"


def as_stata(folder, people):
    people.rename(columns=str.lower).to_stata(folder / "extract.dta", write_index=False)
    return "extract.dta"


@pytest.mark.parametrize("saved", [as_csv, as_stata, fixed_width])
def test_an_ipums_extract_gives_what_its_mapped_records_give(tmp_path, saved):
    names = {"age": "AGE", "sex": "SEX", "weight": "PERWT", "ever_born": "CHBORN"}
    mapping = {
        "columns": names | {"surviving": "CHSURV", "mother_alive": "MORTMOT"},
        "codes": {"alive": 1, "dead": 2},
        "missing": {
            "age": [999],
            "ever_born": [98, 99],
            "surviving": [98, 99],
            "mother_alive": [7],
        },
    }
    file = as_csv(tmp_path, census())
    mapped = compute(surveyed(tmp_path, file=file, format="records", by=["GEOLEV1"], **mapping))
    own = surveyed(tmp_path, file=saved(tmp_path, census()), format="ipums", by=["GEOLEV1"])
    assert_same(compute(own).estimates, mapped.estimates)


def test_ipums_women_who_were_not_asked_are_childless_if_they_never_married(tmp_path):
    people = census()
    single = (people.CHBORN == 0) & people.AGE.between(15, 49)
    unasked = people.assign(CHBORN=people.CHBORN.mask(single, 99))

    def run(frame):
        return compute(surveyed(tmp_path, file=as_csv(tmp_path, frame), format="ipums"))

    with_status = run(unasked.assign(MARST=np.where(single, 1, 2)))
    assert_same(with_status.estimates, run(people).estimates)
    said = run(unasked).said("incomplete_records")
    assert "add MARST" in said and "more of the women under 25" in said
    assert "women under 25" not in with_status.said("incomplete_records")


def test_an_ipums_extract_of_two_countries_is_refused(tmp_path):
    people = pd.concat([census(2000).assign(COUNTRY=900), census().assign(COUNTRY=901)])
    study = surveyed(tmp_path, file=as_csv(tmp_path, people), format="ipums")
    assert "several countries" in problems_of(study)


def test_each_ipums_sample_is_a_round_of_its_own(tmp_path):
    rounds = {"2000": 2000.5, "2010": 2010.0}
    alone = compute(surveyed(tmp_path, file=as_csv(tmp_path, census()), format="ipums"))
    file = as_csv(tmp_path, pd.concat([census(2000).assign(MORTMOT=np.nan), census()]))
    both = compute(surveyed(tmp_path, rounds, file=file, format="ipums"))
    own = {"method": "child_mortality", "indicator": "q"}
    assert_same(both.rows(round="2010", **own), alone.rows(**own))
    assert len(both.rows(round="2000", **own))
    assert both.rows(round="2000", method="orphanhood").empty
    assert '"2000" has no date' in problems_of(surveyed(tmp_path, file=file, format="ipums"))


def test_an_ipums_extract_that_cannot_be_laid_out_is_refused(tmp_path):
    file = fixed_width(tmp_path, census(size=100), "hierarchical")
    assert "rectangular" in problems_of(surveyed(tmp_path, file=file, format="ipums"))
    (tmp_path / "extract.xml").unlink()
    assert "extract.xml" in problems_of(surveyed(tmp_path, file=file, format="ipums"))


def test_weights_do_not_narrow_the_best_estimates_interval(tmp_path):
    def width(weight):
        file = as_csv(tmp_path, census(size=2_000).assign(PERWT=weight))
        results = compute(surveyed(tmp_path, file=file, format="ipums"))
        row = results.one(method="best_estimate", sex="both", indicator="5q0")
        return np.log(row.upper / row.lower)

    assert width(100) >= width(1)
