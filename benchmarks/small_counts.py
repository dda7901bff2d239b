"""The estimates and their intervals where deaths are few, and many age groups have none.

Each simulated region is one independent sample of the same small population.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

from intervals import summaries

from mortflow.simulate import Scenario

SAMPLES = Scenario(regions=1_000, varied=False, mortality_decline=0.03, noise=True)
# People in each census, and women asked.
SIZES = [(2_000, 100), (6_000, 300), (20_000, 1_000)]
ESTIMATES = [
    ("life_table", "observed", "e0"),
    ("life_table", "observed", "5q0"),
    ("life_table", "observed", "45q15"),
    ("mortality_level", "west", "5q0"),
    ("child_graduation", "west", "5q0"),
    ("child_trend", "west", "5q0"),
    ("orphanhood", "timaeus", "mean_45q15"),
    ("siblings", "timaeus", "mean_45q15"),
    ("sisterhood", "", "lifetime_risk"),
]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        exact = summaries(replace(SAMPLES, regions=1, women=1e6, noise=False), Path(name, "all"), 0)
        drawn = [
            summaries(replace(SAMPLES, people=people, women=women), Path(name, str(people)), 400)
            for people, women in SIZES
        ]
    sizes = (f"{people:,} people, {women:,} women" for people, women in SIZES)
    print("| method | measure |", " | ".join(sizes), "|")
    print("| --- " * (2 + len(SIZES)) + "|")
    for method, variant, indicator in ESTIMATES:
        key, cells = [(method, variant, "female", indicator)], []
        large = exact.loc[key].value.iloc[0]
        for samples in (found.loc[key].dropna(subset="value") for found in drawn):
            covered = ((samples.lower <= large) & (large <= samples.upper)).mean()
            lost = 1 - len(samples) / SAMPLES.regions
            cells.append(f"{covered:.1%}, {samples.value.mean() / large - 1:+.1%}")
            cells[-1] += f" ({lost:.1%} none)" * (lost > 0)
        print("|", " | ".join([f"`{method}` {variant}".strip(), indicator, *cells]), "|")


if __name__ == "__main__":
    main()
