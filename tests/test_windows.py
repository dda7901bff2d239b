"""What is peculiar to Windows, as far as any system shows it. benchmarks/windows.py does more."""

import mimetypes
import os
import subprocess
import sys
from pathlib import Path

import pytest
from app_helpers import Visitor

from mortflow import InputError
from mortflow.app.folder import Folder
from mortflow.base import files, paths
from mortflow.pipeline import graph, launch, logs
from mortflow.pipeline.runs import MANIFEST


def test_a_file_that_is_held_for_a_moment_is_moved_all_the_same(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(), PermissionError()], Path.replace

    def held(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    files.write_if_changed(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"new" and not refusals


def test_a_job_goes_back_to_the_network_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path.parent)
    monkeypatch.setenv(logs.NETWORK_FOLDER, str(tmp_path))
    monkeypatch.setattr(logs, "seldom_collect_garbage", lambda: None)
    with logs.logged("job.log"):
        assert Path.cwd() == tmp_path


def test_the_audit_reads_nothing_before_it_is_back_in_the_network_folder(examples_run, tmp_path):
    work = examples_run[0] / ".work/mokola"
    layout = graph.Layout(**files.read_json(work / MANIFEST)["layout"])
    shard, made = layout.jobs["audit"][0], tmp_path / "audit.zip"
    script = f"""
import runpy
from types import SimpleNamespace
from snakemake.iocontainers import InputFiles
job = SimpleNamespace(
    input=InputFiles(fromdict={layout.inputs("audit", shard)!r}),
    output=SimpleNamespace(results={str(made)!r}),
    log=[{str(tmp_path / "audit.log")!r}],
)
runpy.run_path({str(paths.WORKFLOW / "scripts/audit.py")!r}, {{"snakemake": job}})
"""
    environment = os.environ | {logs.NETWORK_FOLDER: str(work)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert made.read_bytes() == (work / graph.output_path("audit", shard)).read_bytes()


def test_a_path_that_the_system_cannot_make_is_refused_before_the_run(tmp_path, monkeypatch):
    def limited(path):
        if len(str(path)) > launch.WINDOWS_PATH:
            raise FileNotFoundError(path)

    deep = tmp_path / ("d" * 150)
    launch.refuse_long_paths(deep, ["study" * 10])
    monkeypatch.setattr(Path, "touch", limited)
    with pytest.raises(InputError, match="too long for Windows"):
        launch.refuse_long_paths(deep, ["study" * 10])


def test_the_app_keeps_a_drives_own_name_and_a_studys_name_short(tmp_path):
    (tmp_path / "share").mkdir()
    (tmp_path / "Z").symlink_to(tmp_path / "share")
    folder = Folder(tmp_path / "Z")
    made = folder.new("Mortality estimates from the 2019 census of Kenya")
    assert made == tmp_path / "Z/Mortality_estimates_from_the_2" and folder.holds(made)


def test_the_apps_script_is_a_script_whatever_the_registry_says(tmp_path):
    mimetypes.add_type("text/plain", ".js")
    visitor = Visitor(tmp_path)
    address = f"/{visitor.guard.token}/static/app.js"
    assert "javascript" in visitor.client.get(address, "http://127.0.0.1:8123").content_type
