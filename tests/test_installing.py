"""The documented commands work as installed, without the tools that only development needs."""

import os
import shlex
import subprocess
import sys
import textwrap
import zipfile

import pytest
import yaml
from helpers import ROOT

import mortflow

installs = pytest.mark.skipif(
    not os.environ.get("MORTFLOW_TEST_INSTALL"),
    reason="installs packages; set MORTFLOW_TEST_INSTALL=1",
)


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@installs
def test_the_package_from_git_runs_with_its_environment_not_activated(tmp_path):
    """Installing builds the wheel, which must carry the workflow."""
    uv = (sys.executable, "-m", "uv")
    run(*uv, "venv", "--python", sys.executable, tmp_path / "env")
    run(
        *(*uv, "pip", "install", "--compile-bytecode", "--python", tmp_path / "env"),
        *("-c", ROOT / "constraints.txt", f"git+{ROOT.as_uri()}"),
    )
    bare = {"PATH": os.defpath, "HOME": str(tmp_path)}
    said = run(tmp_path / "env/bin/mortflow", "run", "mokola", cwd=tmp_path, env=bare)
    women = mortflow.estimate("mokola").headlines.query("measure == '45q15' and sex == 'female'")
    assert f"45q15          female  {women.value.item():.3f}" in said
    assert (tmp_path / "results/mokola/report.html").exists()


@installs
def test_make_run_and_the_manuals_snakemake_commands_work_on_a_fresh_clone(tmp_path):
    run("git", "clone", "-q", ROOT, tmp_path)
    run("make", "run", "ARGS=nigeria_maternal", f"PYTHON={sys.executable}", cwd=tmp_path)
    assert (tmp_path / "results/nigeria_maternal/report.html").exists()
    assert not (tmp_path / ".venv/bin/pytest").exists()

    (tmp_path / "config/config.yaml").write_text(
        yaml.safe_dump(
            yaml.safe_load((ROOT / "config/config.yaml").read_text())
            | {"studies": ["nigeria_maternal"]}
        )
    )
    active = {"PATH": f"{tmp_path / '.venv/bin'}{os.pathsep}{os.defpath}", "HOME": str(tmp_path)}
    manual = (ROOT / "docs/running.md").read_text(encoding="utf-8").splitlines()
    commands = [textwrap.dedent(line) for line in manual if line.startswith("    snakemake ")]
    assert len(commands) > 3
    for command in commands:
        command = command.replace("path/to/study.yaml", "resources/starter/study.yaml")
        run(*shlex.split(command), cwd=tmp_path, env=active)
    assert "report/report.html" in zipfile.ZipFile(tmp_path / "report.zip").namelist()


def test_the_configurations_page_explains_every_key():
    page = (ROOT / "config/README.md").read_text(encoding="utf-8")
    keys = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    assert [key for key in keys if f"`{key}`" not in page] == []
