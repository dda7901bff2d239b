"""Whole runs against release 1.1, and against each other, on two cores and simulated data.

Name any of `sizes`, `examples`, `country` and `large` to run only those.
"""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import (
    RELEASE,
    TURNS,
    Command,
    compare,
    fresh_run,
    in_turns,
    install_release,
    run,
    show_jobs,
    show_size,
)

from mortflow.simulate import Scenario, write_study

BRAZIL = 5_570
NO_INTERVALS = {"uncertainty": {"replicates": 0}}
# The most that each example's time may be, as a share of the release's.
EXAMPLES = {"simulated_country": 0.9, "mokola": 1.1}


def examples(out: Path, release: Command) -> None:
    for name, limit in EXAMPLES.items():
        compare(f"{name}, against {RELEASE}", *in_turns(name, out, release), limit)


def simulated(folder: Path, regions: int, settings: dict[str, Any]) -> Path:
    """Two rounds, both sexes and every table, for places of 40,000 people."""
    scenario = Scenario(regions=regions, people=40_000, women=10_000, completeness=0.8, noise=True)
    return write_study(scenario, folder / f"{regions}", settings=settings)


def edit_a_cell(table: Path) -> None:
    header, first, *rest = table.read_text().splitlines()
    labels, _, last = first.rpartition(",")
    table.write_text("\n".join([header, f"{labels},{int(last) + 1}", *rest, ""]))


def country(folder: Path, out: Path, release: Command) -> None:
    study = simulated(folder, BRAZIL, {})
    now, then = in_turns(study, out, release)
    compare(f"5,570 regions, default settings, against {RELEASE}", now, then, 0.9)
    show_jobs(out)
    show_size(out)
    table, reruns = study.with_name("children.csv"), []
    for _ in range(TURNS):
        edit_a_cell(table)
        reruns.append(run(study, out))
    compare("one cell edited, against that run", statistics.median(reruns), now, 0.3)
    show_jobs(out, newer_than=table)


def large(folder: Path, out: Path) -> None:
    study = simulated(folder, BRAZIL, NO_INTERVALS)
    few = statistics.median(fresh_run(study, out) for _ in range(TURNS))
    show_size(out)
    shutil.rmtree(out)
    many = fresh_run(simulated(folder, 10 * BRAZIL, NO_INTERVALS), out)
    compare("55,700 regions, no intervals, against 5,570", many, few, 10)
    show_jobs(out)
    show_size(out)


def sizes(folder: Path, out: Path) -> None:
    """What a user with fewer regions can expect."""
    for regions in (1, 40, 500):
        print(f"{regions} regions: {fresh_run(simulated(folder, regions, {}), out):.0f} s")
        show_size(out)


def main(wanted: set[str]) -> None:
    print("| work | seconds | yardstick | ratio | at most |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        folder, out = Path(name), Path(name, "out")
        if "sizes" in wanted:
            sizes(folder, out)
        if wanted & {"examples", "country"}:
            release = install_release(folder / "release")
        if "examples" in wanted:
            examples(out, release)
        if "country" in wanted:
            country(folder, out, release)
        if "large" in wanted:
            large(folder, out)


if __name__ == "__main__":
    main(set(sys.argv[1:]) or {"sizes", "examples", "country", "large"})
