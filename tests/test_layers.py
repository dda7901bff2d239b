"""Imports point one way, and heavy ones stay in the jobs that need them."""

import ast
import subprocess
import sys

import pytest

import mortflow
from mortflow.base import paths
from mortflow.engine.declarations import THEMES, stages_of
from mortflow.pipeline import fingerprints

# From the bottom up. The simulator shares nothing with the estimators.
LAYERS = ["version", "locale", "errors", "base", "methods", "engine", "demography", "stages"]
LAYERS += ["inputs", "audit", "report", "pipeline", "results", "api", "app"]
STEPS = ["source", "grid", "layout", "long_rows", "values", "checks"]


def imported(folder):
    """The full names of all that a package's modules import."""
    found = set()
    for path in (paths.PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                parent = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                found |= {parent + name.name for name in node.names}
    return found


def under(prefix, names):
    return {name.removeprefix(prefix).split(".")[0] for name in names if name.startswith(prefix)}


@pytest.mark.parametrize("layer", [name for name in LAYERS if (paths.PACKAGE / name).is_dir()])
def test_imports_point_down(layer):
    assert under("mortflow.", imported(layer)) <= set(LAYERS[: LAYERS.index(layer) + 1])


@pytest.mark.parametrize("step", STEPS[1:])
def test_a_table_goes_one_way(step):
    used = under("mortflow.inputs.tables.", imported(f"inputs/tables/{step}"))
    assert used <= set(STEPS[: STEPS.index(step) + 1])


@pytest.mark.parametrize("package", ["methods", "simulate"])
def test_the_methods_and_the_simulator_stand_alone(package):
    assert under("mortflow.", imported(package)) == {package}
    heavy = {"pandas", "pyarrow", "snakemake", "pathlib"}
    assert package == "simulate" or not under("", imported(package)) & heavy


def test_the_snakefile_starts_without_numpy():
    code = "import sys, mortflow.pipeline.workspace, mortflow.pipeline.graph; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "pyarrow"} & set(loaded.stdout.split())


@pytest.mark.parametrize("theme", THEMES)
def test_a_theme_imports_nothing_heavy_and_nothing_that_its_digest_leaves_out(theme):
    code = "".join(f"import mortflow.stages.{name}\n" for name in stages_of(theme))
    code += "import mortflow.pipeline.jobs, sys; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"scipy", "matplotlib", "statsmodels"} & set(loaded)
    assert "pandas" not in loaded or theme in ("best_estimate", "areas")
    assert not under("mortflow.", loaded) & set(fingerprints.AFTER_THE_STAGES)


def test_the_public_names():
    assert set(mortflow.__all__) == {
        "FORMAT_VERSION",
        "InputError",
        "Results",
        "__version__",
        "check",
        "estimate",
        "read_results",
        "read_tables",
        "run",
    }
