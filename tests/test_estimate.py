"""`mortflow.estimate`, as a notebook uses it."""

import datetime
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import MOKOLA, assert_same, mokola

import mortflow

CHILDREN = mokola("children")


def of(table, **study):
    return mortflow.estimate({"rounds": {2006: 2007.0}, "tables": {"children": table}} | study)


def test_a_dictionary_of_dataframes_gives_what_the_files_do(example):
    study = yaml.safe_load((MOKOLA / "study.yaml").read_text(encoding="utf-8"))
    study["tables"] = {kind: pd.read_csv(MOKOLA / file) for kind, file in study["tables"].items()}
    results = mortflow.estimate(study)
    for name in ("estimates", "life_tables", "headlines"):
        assert_same(getattr(results, name), getattr(example("mokola"), name))
    assert results.folder is None and results.provenance["inputs"] == {}


@pytest.mark.parametrize(
    "table",
    [
        CHILDREN.set_index(["sex", "age"]),
        CHILDREN.astype({"sex": "category", "dead": "Int64", "women": float}),
        CHILDREN.assign(age=CHILDREN.age.str[:2].astype(int), date=pd.Timestamp("2007-01-01")),
        CHILDREN.assign(dead=CHILDREN.dead.astype(object).replace(0, "-")),
        [{"file": own.drop(columns="sex"), "sex": sex} for sex, own in CHILDREN.groupby("sex")],
    ],
)
def test_dataframes_are_read_as_people_hold_them(table):
    rounds = {"2006": "2007-01-01"}
    assert_same(of(table, rounds=rounds).estimates, of(CHILDREN, rounds=rounds).estimates)


def test_settings_may_be_python_and_numpy_values():
    settings = {
        "mortality_level": {"ages": np.array([25, 30])},
        "uncertainty": {"seed": np.int64(2)},
    }
    results = of(CHILDREN, rounds={"2006": datetime.date(2007, 1, 1)}, settings=settings)
    assert results.provenance["settings"]["mortality_level.ages"] == [25, 30]
    assert results.provenance["rounds"] == {"2006": pytest.approx(2007, abs=0.002)}


def test_bad_input_names_the_table_the_row_and_the_key():
    with pytest.raises(mortflow.InputError, match=r"children \(DataFrame\), row 3, column dead"):
        of(CHILDREN.assign(dead=CHILDREN.dead.mask(CHILDREN.index == 1)))
    with pytest.raises(mortflow.InputError, match="Did you mean family"):
        of(CHILDREN, settings={"famly": "north"})


def test_results_show_their_headlines_and_keep_names_as_text():
    results = of(CHILDREN.assign(region="<b>x</b>"))
    assert "Under-five mortality per 1,000" in repr(results)
    assert "&lt;b&gt;x" in results._repr_html_() and "<b>" not in results._repr_html_()


def test_it_needs_no_snakemake_and_writes_nothing(tmp_path):
    code = "import mortflow, sys; mortflow.estimate('cameroon'); print('snakemake' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "False\n" and not list(tmp_path.iterdir())
