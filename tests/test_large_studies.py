"""What keeps a large study quick and watchable: fewer replicates, fewer rows, and progress."""

import io
import re

import openpyxl
import pandas as pd
import pytest
from helpers import assert_same, compute, problems_of, select

import mortflow
from mortflow import progress
from mortflow.inputs import data
from mortflow.inputs.study.study import load
from mortflow.pipeline.launch import JOB_LINE
from mortflow.simulate import Scenario, write_study


def children(folder, regions, **settings):
    scenario = Scenario(regions=regions, noise=True)
    return write_study(scenario, folder, kinds=["children"], settings=settings)


@pytest.mark.parametrize(
    "regions, given, drawn", [(500, "auto", 1000), (501, "auto", 400), (501, 1000, 1000)]
)
def test_the_replicates_follow_the_studys_size_unless_they_are_set(tmp_path, regions, given, drawn):
    study = children(tmp_path, regions, uncertainty={"replicates": given})
    assert data.read(load(study)).settings["uncertainty.replicates"] == drawn


@pytest.mark.parametrize("given", ["many", 20, 40.5, False])
def test_other_numbers_of_replicates_are_refused(tmp_path, given):
    study = children(tmp_path, 1, uncertainty={"replicates": given})
    assert "uncertainty.replicates" in str(problems_of(study))


def test_a_part_draws_as_many_as_the_whole_study_and_its_report_says_so(tmp_path):
    (folder,) = mortflow.run(children(tmp_path, 501), out=tmp_path / "out", regions=["Region 7"])
    assert "come from 400 replicates" in (folder / "report.html").read_text("utf-8")
    stated = children(tmp_path, 501, uncertainty={"replicates": 400})
    same = compute(stated, "simulated/parts/region=Region%207").estimates
    assert_same(mortflow.read_results(folder).estimates, same, ["value", "lower", "upper"])


def test_a_summary_lacks_only_the_rows_by_age(tmp_path):
    scenario, settings = Scenario(noise=True), {"uncertainty": {"replicates": 40}}
    full = mortflow.estimate(write_study(scenario, tmp_path, settings=settings))
    study = write_study(scenario, tmp_path, settings=settings | {"outputs": "summary"})
    said = []
    (folder,) = mortflow.run(study, out=tmp_path / "out", progress=said.append)
    summary = mortflow.read_results(folder)
    kept = select(full.estimates, age=None).reset_index(drop=True)
    assert len(kept) < len(full.estimates) / 2
    pd.testing.assert_frame_equal(summary.estimates, kept)
    for table in ("headlines", "life_tables", "trends", "evidence", "findings"):
        pd.testing.assert_frame_equal(getattr(summary, table), getattr(full, table))
    assert "rows by age are left out" in (folder / "report.html").read_text("utf-8")
    assert "Headlines" in openpyxl.load_workbook(folder / "tables.xlsx").sheetnames
    assert {JOB_LINE.match(line)["total"] for line in said} == {None, str(len(said))}


@pytest.mark.parametrize("as_bar", [True, False])
def test_progress_is_a_bar_or_plain_lines(as_bar):
    lines = ["[ 1] town: reading", "Kept your file.", "[ 3/4] town: the report"]
    with progress.shown(stream := io.StringIO(), as_bar) as show:
        for line in lines:
            show(line)
    if as_bar:
        assert re.search(
            r"Kept your file.\n.*\r 50% \|.* 2/4 .* town: the report", stream.getvalue()
        )
    else:
        assert stream.getvalue().splitlines() == lines
