"""Whole runs against their yardsticks, on two cores and simulated data.

Name any of `examples`, `sweep`, `intervals` and `large` to run only those.
"""

import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measure import MORTFLOW, SNAKEMAKE, compare, fresh_run, jobs, seconds, show_jobs

from mortflow.base import paths
from mortflow.simulate import Scenario, write_study

BRAZIL = 5_570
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

    for name in paths.examples():
        times = medians(partial(fresh_run, name, out), lambda: trivial_jobs(folder, count()))
        compare(f"{name}, against {count()} trivial jobs", *times, 1.6)
    (folder / "Snakefile").write_text("")
    idle = partial(seconds, *MORTFLOW, "run", name, "--out", out)
    empty = partial(seconds, *SNAKEMAKE, "--cores", 2, cwd=folder)
    compare("nothing to do, against an empty Snakefile", *medians(idle, empty), 2)


def sweep(folder: Path, regions: int, replicates: int) -> Callable[[], float]:
    """A timed run of two rounds, both sexes and every table, for places of 40,000 people."""
    scenario = Scenario(regions=regions, people=40_000, women=10_000, completeness=0.8, noise=True)
    settings = {"uncertainty": {"replicates": replicates}}
    study = write_study(scenario, folder / f"{regions}", settings=settings)
    return partial(fresh_run, study, folder / f"out-{regions}")


def main(wanted: set[str]) -> None:
    print("| work | seconds | yardstick | ratio | at most |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "examples" in wanted:
            examples(folder)
        if wanted & {"sweep", "large"}:
            many, one = medians(sweep(folder, BRAZIL, 0), sweep(folder, 1, 0))
            compare("5,570 regions, against one", many, one, 4)
            show_jobs(folder / f"out-{BRAZIL}")
        if "intervals" in wanted:
            one = statistics.median(sweep(folder, 1, 200)() for _ in range(3))
            compare("the same with 200 replicates", sweep(folder, BRAZIL, 200)(), one, 12)
            show_jobs(folder / f"out-{BRAZIL}")
        if "large" in wanted:
            compare("55,700 regions, against 5,570", sweep(folder, 10 * BRAZIL, 0)(), many, 10)
            show_jobs(folder / f"out-{10 * BRAZIL}")


if __name__ == "__main__":
    main(set(sys.argv[1:]) or {"examples", "sweep", "intervals", "large"})
