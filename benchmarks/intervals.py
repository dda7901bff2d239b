"""How often the intervals cover the large-sample value, and how far that lies from the truth.

Each simulated region is one independent sample of the same population. A number after the command
takes the place of the 1,000 replicates.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import mortflow
from mortflow.simulate import Scenario, truth, write_study

SAMPLES = Scenario(
    regions=2_000, varied=False, people=500_000, women=10_000, completeness=0.8, noise=True
)
KINDS = ["population", "deaths", "children", "births", "parents", "siblings", "sisters"]
KEY = ["method", "variant", "sex", "indicator"]
# method, variant, indicator, and the true measure that it estimates
ESTIMATES = [
    ("mortality_level", "west", "5q0", "5q0"),
    ("child_trend", "west", "5q0", "5q0"),
    ("orphanhood", "brass", "mean_45q15", "45q15"),
    ("orphanhood", "timaeus", "mean_45q15", "45q15"),
    ("siblings", "timaeus", "mean_45q15", "45q15"),
    *(("life_table", v, "45q15", "45q15") for v in ("logit", "ggb", "seg", "ggb_seg")),
    *(("life_table", v, "e0", "e0") for v in ("logit", "model", "log_quad")),
    *(("death_distribution", v, "completeness", "completeness") for v in ("ggb", "seg", "ggb_seg")),
    ("pf_ratio", "", "tfr", "tfr"),
    ("sisterhood", "", "mmr", "mmr"),
]


def summaries(scenario: Scenario, folder: Path, replicates: int) -> pd.DataFrame:
    settings = {"uncertainty": {"replicates": replicates}}
    study = write_study(scenario, folder, kinds=KINDS, settings=settings)
    found = mortflow.read_results(mortflow.run(study, out=folder)[0]).estimates
    wanted = found.age.isna() & (found["round"] == "2010") & found.group.isin(["", "both"])
    return found[wanted].set_index(KEY).sort_index()


def main(replicates: int = 1000) -> None:
    with tempfile.TemporaryDirectory() as name:
        exact = summaries(replace(SAMPLES, regions=1, noise=False), Path(name, "exact"), 0)
        drawn = summaries(SAMPLES, Path(name, "drawn"), replicates)
    known = truth(replace(SAMPLES, regions=1), np.arange(1980, 2011))
    print("| method | measure | covered, males | covered, females | bias, males | bias, females |")
    print("| --- | --- | --- | --- | --- | --- |")
    for method, variant, indicator, measure in ESTIMATES:
        covered, bias = [], []
        for sex in ("male", "female"):
            key = (method, variant, sex, indicator)
            if key not in exact.index:
                covered.append("")
                bias.append("")
                continue
            large, samples = exact.loc[[key]].iloc[0], drawn.loc[[key]]
            inside = (samples.lower <= large.value) & (large.value <= samples.upper)
            series = known[(known.sex == sex) & (known.indicator == measure)]
            covered.append(f"{inside.sum() / SAMPLES.regions:.1%}")
            bias.append(
                f"{large.value / np.interp(large.date, series.date, series.value) - 1:+.1%}"
            )
        print("|", " | ".join([f"`{method}` {variant}".strip(), measure, *covered, *bias]), "|")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
