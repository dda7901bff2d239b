"""How often the intervals of a clustered survey hold the value in the population sampled.

The population is simulated. Its women are put into villages so that those who lost children or
sisters tend to be neighbours, which is what makes a cluster sample less precise.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import mortflow
from mortflow.simulate import Scenario, dhs_women

VILLAGES, WOMEN_EACH, STRATA = 8_000, 25, 10
SAMPLES, REPLICATES = 400, 400
# The villages drawn from each stratum.
SIZES = (4, 30)
KEY = ["method", "variant", "sex", "indicator"]
ESTIMATES = [
    ("birth_history", "0-4", "both", "5q0"),
    ("mortality_level", "west", "both", "5q0"),
    ("birth_history", "0-2", "female", "tfr"),
    ("sibling_history", "0-6", "female", "35q15"),
    ("sibling_history", "0-6", "female", "prmr"),
    ("siblings", "timaeus", "female", "mean_45q15"),
]


@cache
def population() -> pd.DataFrame:
    women = dhs_women(Scenario(women=VILLAGES * WOMEN_EACH, noise=True)).copy()
    losses = women.v206 + women.v207 + (women.filter(like="mm2_") == 0).sum(axis=1)
    likeness = losses / losses.std() + np.random.default_rng(0).normal(0, 3, len(women))
    village = likeness.rank(method="first").astype(int).sub(1) * VILLAGES // len(women)
    return women.assign(v021=village, v022=village % STRATA)


def estimates(women: pd.DataFrame, replicates: int, seed: int = 0) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        women.to_parquet(path := Path(folder, "women.parquet"))
        settings = {"uncertainty": {"replicates": replicates, "seed": seed}}
        study = {"surveys": [{"file": path, "format": "dhs"}], "settings": settings}
        found = mortflow.estimate(study).estimates
    return found[found.age.isna()].set_index(KEY).loc[ESTIMATES, ["value", "lower", "upper"]]


def sample(size: int, seed: int) -> pd.DataFrame:
    rng, women = np.random.default_rng([size, seed]), population()
    drawn = [rng.choice(np.arange(s, VILLAGES, STRATA), size, False) for s in range(STRATA)]
    return estimates(women[women.v021.isin(np.concatenate(drawn))], REPLICATES, seed)


def main() -> None:
    true, cells = estimates(population(), 0).value, []
    for size in SIZES:
        with ProcessPoolExecutor(2) as pool:
            found = list(pool.map(sample, [size] * SAMPLES, range(SAMPLES)))
        cells.append(np.mean([(own.lower <= true) & (true <= own.upper) for own in found], axis=0))
    sizes = (f"{size * STRATA} clusters of {WOMEN_EACH}" for size in SIZES)
    print("| method | measure |", " | ".join(sizes), "|\n" + "| --- " * (2 + len(SIZES)) + "|")
    for (method, *_, name), held in zip(ESTIMATES, np.transpose(cells), strict=True):
        print(f"| `{method}` | {name} |", " | ".join(f"{share:.1%}" for share in held), "|")


if __name__ == "__main__":
    main()
