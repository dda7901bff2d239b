"""Whole runs against their yardsticks, on two cores and simulated data.

Name any of `examples`, `sweep`, `intervals` and `large` to run only those.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from measure import MORTFLOW, SNAKEMAKE, compare, fresh_run, jobs, seconds, show_jobs

from mortflow import paths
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


def examples(folder: Path) -> None:
    out = folder / "out"
    for name in paths.examples():
        took = statistics.median(fresh_run(name, out) for _ in range(3))
        count = sum(map(len, jobs(out).values()))
        against = statistics.median(trivial_jobs(folder, count) for _ in range(3))
        compare(f"{name}, against {count} trivial jobs", took, against, 1.6)
    (folder / "Snakefile").write_text("")
    idle = statistics.median(seconds(*MORTFLOW, "run", name, "--out", out) for _ in range(3))
    empty = statistics.median(seconds(*SNAKEMAKE, "--cores", 2, cwd=folder) for _ in range(3))
    compare("nothing to do, against an empty Snakefile", idle, empty, 2)


def sweep(folder: Path, regions: int, replicates: int) -> float:
    """Two rounds, both sexes and every table, for places the size of a municipality."""
    scenario = Scenario(regions=regions, people=40_000, women=10_000, completeness=0.8, noise=True)
    study = write_study(
        scenario, folder / "study", settings={"uncertainty": {"replicates": replicates}}
    )
    return fresh_run(study, folder / "out")


def main(wanted: set[str]) -> None:
    print("| work | seconds | yardstick | ratio | at most |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "examples" in wanted:
            examples(folder)
        if wanted & {"sweep", "large"}:
            one = statistics.median(sweep(folder, 1, 0) for _ in range(3))
            many = sweep(folder, BRAZIL, 0)
            compare("5,570 regions, against one", many, one, 4)
            show_jobs(folder / "out")
        if "intervals" in wanted:
            one = statistics.median(sweep(folder, 1, 200) for _ in range(3))
            compare("the same with 200 replicates", sweep(folder, BRAZIL, 200), one, 12)
            show_jobs(folder / "out")
        if "large" in wanted:
            compare("55,700 regions, against 5,570", sweep(folder, 10 * BRAZIL, 0), many, 10)
            show_jobs(folder / "out")


if __name__ == "__main__":
    main(set(sys.argv[1:]) or {"examples", "sweep", "intervals", "large"})
