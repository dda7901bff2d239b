"""Whole runs against their yardsticks, on two cores and simulated data.

Name any of `examples`, `sweep`, `summary`, `intervals` and `large` to run only those.
"""

import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from measure import SNAKEMAKE, compare, fresh_run, jobs, run, seconds, show_jobs

from mortflow.base import paths
from mortflow.simulate import Scenario, write_study

BRAZIL = 5_570
NO_INTERVALS = {"uncertainty": {"replicates": 0}}
# A study of the DHS Program's model women's file, which is not ours to bundle.
DHS_MODEL = Path(__file__).resolve().parents[2] / "shared/public/dhs_model"
TRIVIAL = """
rule all:
    input: expand("{{n}}.txt", n=range({count}))
rule one:
    output: "{{n}}.txt"
    script: "one.py"
"""


def trivial_jobs(folder: Path, count: int) -> float:
    """As many jobs that only import pandas and write a file."""
    folder = Path(tempfile.mkdtemp(dir=folder))
    (folder / "Snakefile").write_text(TRIVIAL.format(count=count))
    (folder / "one.py").write_text("import pandas\nopen(snakemake.output[0], 'w').write('done')\n")
    return seconds(*SNAKEMAKE, "--cores", 2, cwd=folder)


def medians(work: Callable[[], float], yardstick: Callable[[], float]) -> tuple[float, float]:
    """Three times each, in turns, so that a machine's slow spells fall on both."""
    first, second = zip(*((work(), yardstick()) for _ in range(3)), strict=True)
    return statistics.median(first), statistics.median(second)


def examples(folder: Path) -> None:
    out = folder / "out"

    def count() -> int:
        return sum(map(len, jobs(out).values()))

    for name, study in (paths.examples() | {DHS_MODEL.name: DHS_MODEL}).items():
        if study.exists():
            times = medians(partial(fresh_run, study, out), lambda: trivial_jobs(folder, count()))
            compare(f"{name}, against {count()} trivial jobs", *times, 1.5)
    (folder / "Snakefile").write_text("")
    fresh_run("simulated_country", out)
    idle = partial(run, "simulated_country", out)
    empty = partial(seconds, *SNAKEMAKE, "--cores", 2, cwd=folder)
    compare("nothing to do, against an empty Snakefile", *medians(idle, empty), 2)


def simulated(folder: Path, regions: int, settings: dict[str, Any]) -> Path:
    """Two rounds, both sexes and every table, for places of 40,000 people."""
    scenario = Scenario(regions=regions, people=40_000, women=10_000, completeness=0.8, noise=True)
    return write_study(scenario, folder / f"{regions}", settings=settings)


def against_one(folder: Path, what: str, settings: dict[str, Any], limit: float) -> float:
    """The study of one region runs before and after, so that a slow spell falls on both."""
    one = partial(fresh_run, simulated(folder, 1, settings), folder / "out-1")
    before, many = one(), fresh_run(simulated(folder, BRAZIL, settings), folder / "out")
    compare(f"5,570 regions, {what}, against one", many, statistics.mean([before, one()]), limit)
    show_jobs(folder / "out")
    return many


def edit_a_cell(table: Path) -> None:
    header, first, *rest = table.read_text().splitlines()
    labels, _, last = first.rpartition(",")
    table.write_text("\n".join([header, f"{labels},{int(last) + 1}", *rest, ""]))


def main(wanted: set[str]) -> None:
    print("| work | seconds | yardstick | ratio | at most |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        out, study = folder / "out", folder / f"{BRAZIL}"
        if "examples" in wanted:
            examples(folder)
        if "intervals" in wanted:
            full = against_one(folder, "default settings", {}, 10)
            edit_a_cell(study / "children.csv")
            compare("one cell edited, against that run", run(study, out), full, 0.25)
            show_jobs(out, newer_than=study / "children.csv")
        if "summary" in wanted:
            against_one(folder, "no intervals, summary", NO_INTERVALS | {"outputs": "summary"}, 4)
        if wanted & {"sweep", "large"}:
            many = against_one(folder, "no intervals", NO_INTERVALS, 4)
        if "large" in wanted:
            shutil.rmtree(out)
            took = fresh_run(simulated(folder, 10 * BRAZIL, NO_INTERVALS), out)
            compare("55,700 regions, against 5,570", took, many, 10)
            show_jobs(out)


if __name__ == "__main__":
    main(set(sys.argv[1:]) or {"examples", "sweep", "summary", "intervals", "large"})
