"""How near a district's pooled headline comes to the truth, and how long the pooling takes.

Name `accuracy` or `speed` to run only that.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
from measure import RELEASE, compare, in_turns, install_release, show_jobs, show_size

import mortflow
from mortflow.simulate import Scenario, truth, write_study

DESIGNS = {
    "children": ["children"],
    "children and parents": ["children", "parents"],
    "children and deaths": ["children", "population", "deaths"],
}
# No one misreports in the simulator, so there is no bias to remove.
SETTINGS = {"uncertainty": {"replicates": 0}, "best_estimate": {"corrections": False}}


def scenario(regions: int, provinces: int, seed: int = 0) -> Scenario:
    sizes = {"people": 15_000, "women": 350, "completeness": 0.8}
    return Scenario(regions=regions, provinces=provinces, noise=True, seed=seed, **sizes)


def accuracy(folder: Path) -> None:
    print(
        "| data | measure | own: error | held | pooled: error | held |",
        "| --- " * 6 + "|",
        sep="\n",
    )
    for design, kinds in DESIGNS.items():
        found = []
        for made in (scenario(200, 10, seed) for seed in range(3)):
            study = write_study(made, folder, kinds=kinds, settings=SETTINGS)
            rows = mortflow.estimate(study).estimates.query("round == '2010' and sex != 'both'")
            known = truth(made, [2010]).rename(columns={"value": "truth"})
            found.append(rows.merge(known, on=["region", "sex", "indicator"]))
        rows = pd.concat(found)
        for name in ("5q0", "45q15", "e0"):
            cells = []
            for method in ("best_estimate", "area_estimate"):
                own = rows[(rows.method == method) & (rows.indicator == name)]
                error = (own.value - own.truth).abs()
                cells.append(
                    f"{error.mean():.1f}" if name == "e0" else f"{(error / own.truth).mean():.0%}"
                )
                cells.append(f"{own.truth.between(own.lower, own.upper).mean():.0%}")
            print(f"| {design} | {name} | {' | '.join(cells)} |")


def speed(folder: Path) -> None:
    kinds = DESIGNS["children and deaths"]
    study = write_study(scenario(5_570, 27), folder, kinds=kinds, settings=SETTINGS)
    out = folder / "out"
    took, then = in_turns(study, out, install_release(folder / "release"))
    compare(f"5,570 districts, two rounds, against {RELEASE}", took, then, 1)
    size = (out / "simulated/report.html").stat().st_size / 1e6
    print(f"Its report is {size:.1f} MB.")
    show_size(out)
    show_jobs(out)


if __name__ == "__main__":
    for benchmark in (accuracy, speed):
        if benchmark.__name__ in (sys.argv[1:] or [benchmark.__name__]):
            with tempfile.TemporaryDirectory() as name:
                benchmark(Path(name))
