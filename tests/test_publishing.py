"""Results are replaced all at once, and nobody else's files are lost."""

import hashlib
import json
import os
from pathlib import Path

import pytest
from helpers import make_study, mokola, run_cli

from mortflow.errors import RunError
from mortflow.pipeline.results_folder import RECORD, ResultsFolder, files_under

NAMES = ("estimates.csv", "figures/a.svg", "provenance.json", "tables.xlsx")


def publish(folder, text, names=NAMES):
    (source := folder.with_name("new.txt")).write_text(text)
    return ResultsFolder(folder).replace({}, dict.fromkeys(names, source), source, {})


def contents(folder):
    return {name: (folder / name).read_text() for name in files_under(folder) if name[0] != "."}


@pytest.mark.parametrize("locked", NAMES)
def test_a_file_that_is_open_elsewhere_leaves_all_the_old_results(tmp_path, monkeypatch, locked):
    publish(folder := tmp_path / "study", "old")
    move = Path.replace

    def as_on_windows(source, target):
        if folder / locked in (source, target):
            raise PermissionError(13, "in use")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(RunError, match="Close it in Excel"):
        publish(folder, "new")
    assert contents(folder) == dict.fromkeys(NAMES, "old")


def test_a_users_files_and_edits_are_kept_and_our_old_ones_go(tmp_path):
    publish(folder := tmp_path / "study", "old")
    for name in ("figures/mine.svg", "tables.xlsx"):
        (folder / name).write_text("mine")
    publish(folder, "new", NAMES[2:])
    mine = dict.fromkeys(["figures/mine.svg", "tables (yours).xlsx"], "mine")
    assert contents(folder) == dict.fromkeys(NAMES[2:], "new") | mine


@pytest.mark.parametrize("is_older", [False, True])
def test_a_copied_result_is_still_ours_unless_it_was_edited(tmp_path, is_older):
    publish(folder := tmp_path / "study", "old")
    record = json.loads((folder / RECORD).read_text())
    for name, known in record["files"].items():
        os.utime(folder / name, (0, 0))
        if is_older:
            del known["crc32"]
            known["sha256"] = hashlib.sha256(b"old").hexdigest()
    (folder / RECORD).write_text(json.dumps(record))
    (folder / "tables.xlsx").write_text("odd")
    assert publish(folder, "new") == {"tables.xlsx": "tables (yours).xlsx"}


def test_another_study_of_the_same_name_is_refused(tmp_path):
    first, second = (
        make_study(tmp_path / k, **{k: mokola(k)}) for k in ("parents", "differentials")
    )
    (tmp_path / "laptop").mkdir()
    (tmp_path / "laptop/config.yaml").write_text("cores: 1\ndry-run: true\n")
    run_cli("run", first, cwd=tmp_path)
    before = (tmp_path / "results/study/estimates.csv").read_text()
    assert "its own `name:`" in run_cli("run", second, cwd=tmp_path, status=2)
    assert (tmp_path / "results/study/estimates.csv").read_text() == before
    # The folder's own profile only pretends to run, unlike the bundled one of that name.
    run_cli("run", second, "--out", "other", "--profile", "./laptop", cwd=tmp_path)
    assert not (tmp_path / "other/study").exists()
