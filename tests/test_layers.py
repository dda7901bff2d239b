"""Imports point one way, and heavy ones stay in the jobs that need them."""

import re
import subprocess
import sys

import pytest

import mortflow
from mortflow import paths
from mortflow.stages.graph import STAGES


def imported(package):
    text = "".join(
        path.read_text(encoding="utf-8") for path in (paths.PACKAGE / package).glob("*.py")
    )
    return set(
        re.findall(
            r"^\s*(?:from|import) (mortflow\.\w+|\w+)(?= import|\.|$| as)", text, re.MULTILINE
        )
    )


@pytest.mark.parametrize("package", ["methods", "simulate"])
def test_the_methods_and_the_simulator_stand_alone(package):
    assert {name for name in imported(package) if name.startswith("mortflow")} == {
        f"mortflow.{package}"
    }
    assert package == "simulate" or not imported(package) & {
        "pandas",
        "pyarrow",
        "snakemake",
        "pathlib",
    }


def test_no_stage_imports_anything_heavy():
    code = (
        "".join(f"import mortflow.stages.{name}\n" for name in (*STAGES, "job"))
        + "import sys; print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"pandas", "scipy", "matplotlib", "statsmodels"} & set(loaded)


def test_the_public_names():
    assert set(mortflow.__all__) == {
        "FORMAT_VERSION",
        "InputError",
        "Results",
        "__version__",
        "check",
        "read_results",
        "run",
    }
