"""Refits the constants of the best estimate from a folder of data, and cross-validates them.

    python benchmarks/fit_best_estimate.py DATA               rewrites resources/constants
    python benchmarks/fit_best_estimate.py DATA --scores OUT  writes results to score instead

real_data.py says what DATA holds. Each country's results in OUT are made with constants that were
fitted on the other countries.
"""

import argparse
import shutil
import tempfile
from collections import defaultdict
from pathlib import Path
from unittest import mock

import error_sources
import fit_ages
import fit_prior
import pandas as pd
from real_data import Data, country

from mortflow.base.paths import CONSTANTS
from mortflow.demography import constants
from mortflow.demography.best.error_table import COLUMNS, LABELS
from mortflow.inputs import data as study_data
from mortflow.inputs.study.study import load
from mortflow.pipeline import in_memory
from mortflow.pipeline.runs import Run
from mortflow.report.export import to_frame

FOLDS = 5
SCORED = [
    *(f"real/{name}" for name in ("children", "children_together", "siblings")),
    *(f"real/{name}" for name in ("children_and_adults", "registers")),
    "real_orphanhood",
    "simulated_worlds",
    "registered_worlds",
]


def write(folder: Path, data: Data, without: set[str]) -> None:
    """Fit on all countries but these. Rows that are assumed, and not derived, stay as they are."""

    def others(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[~rows.country.isin(without)]

    reference = others(data.reference)
    fitted = error_sources.fitted_rows({k: others(v) for k, v in data.points.items()}, reference)
    fitted["age"] = fitted.age.astype("Int64").astype(str)
    present = pd.read_csv(CONSTANTS / "best_estimate_errors.csv", dtype=dict.fromkeys(LABELS, str))
    assumed = present[present.basis.str.startswith("assumed") & ~present.basis.isin(fitted.basis)]
    errors = pd.concat([fitted, assumed]).reindex(columns=COLUMNS)
    errors = errors.round(dict.fromkeys(COLUMNS, 3) | {"migration": 5}).replace(0, None)
    prior = fit_prior.fit(data, reference, others(data.simulated_truth))
    for name, table in (
        ("errors", errors.astype({"rank": int})),
        ("prior", prior.round(4)),
        ("ages", fit_ages.fit(data, others(data.true_rates)).round(3)),
    ):
        table.to_csv(folder / f"best_estimate_{name}.csv", index=False, lineterminator="\n")


def cross_validate(data: Data, out: Path) -> None:
    studies = {name: load(data.folder / name / "study.yaml") for name in SCORED}
    regions = {
        name: pd.Series(sorted(study_data.read(s).names("region"))) for name, s in studies.items()
    }
    countries = sorted(set(country(pd.concat(regions.values()))))
    results = defaultdict(list)
    for fold in range(FOLDS):
        held_out = set(countries[fold::FOLDS])
        with tempfile.TemporaryDirectory() as name:
            folder = Path(shutil.copytree(CONSTANTS, Path(name, "constants")))
            write(folder, data, held_out)
            with mock.patch.object(constants, "CONSTANTS", folder):
                constants.rows.cache_clear()
                constants.table.cache_clear()
                for study, names in regions.items():
                    run = Run(Path(study).name, tuple(names[country(names).isin(held_out)]))
                    results[Path(study).name].append(in_memory.compute(studies[study], run)[0])
    for study, folds in results.items():
        (out / study).mkdir(parents=True, exist_ok=True)
        trends, estimates = (
            pd.concat(to_frame(f[n]) for f in folds) for n in ("trends", "estimates")
        )
        trends.to_csv(out / study / "trends.csv", index=False)
        pd.concat(to_frame(f["life_tables"]) for f in folds).to_parquet(
            out / study / "life_tables.parquet"
        )
        estimates.to_parquet(out / study / "estimates.parquet")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("--scores", type=Path, metavar="OUT")
    args = parser.parse_args()
    if args.scores:
        cross_validate(Data(args.data), args.scores)
    else:
        write(CONSTANTS, Data(args.data), set())


if __name__ == "__main__":
    main()
