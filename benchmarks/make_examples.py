"""Writes the simulated data that the package bundles: two examples, and the starter's tables."""

import io
import zipfile

from mortflow.base import paths
from mortflow.simulate import Scenario, dhs_women, tables, truth, write_study

COUNTRY = Scenario(
    people=4_000_000, women=40_000, completeness=0.75, coverage=(0.96, 1), heaping=0.2, noise=True
)
DISTRICTS = Scenario(
    regions=36,
    provinces=4,
    rounds=(2020.0,),
    people=30_000,
    women=700,
    completeness=0.8,
    noise=True,
)
SURVEY = Scenario(women=4_000, noise=True, seed=1)


def country() -> None:
    folder = paths.EXAMPLES / "simulated_country"
    for kind, table in tables(COUNTRY).items():
        if kind not in ("population", "deaths", "children"):
            table = table[table["round"] == "2010"]
        if kind not in ("rates", "indices", "migration"):
            table.drop(columns="region").to_csv(folder / f"{kind}.csv", index=False)
    known = truth(COUNTRY, range(1984, 2016, 2)).drop(columns="region")
    known.to_csv(folder / "truth.csv", index=False, float_format="%.6g")

    women, stata = dhs_women(SURVEY, 2006.0), io.BytesIO()
    women.to_stata(stata, write_index=False, value_labels=women.attrs["labels"])
    with zipfile.ZipFile(folder / "women.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("simulated_women.dta", stata.getvalue())


def districts() -> None:
    folder = paths.EXAMPLES / "simulated_districts"
    study = (folder / "study.yaml").read_bytes()
    write_study(DISTRICTS, folder, kinds=["children", "population", "deaths"])
    (folder / "study.yaml").write_bytes(study)


def starter() -> None:
    made = tables(Scenario(rounds=(2020.5,), women=8_000, noise=True))
    for kind in ("children", "parents"):
        table = made[kind].drop(columns=["region", "round"])
        table.to_csv(paths.STARTER / f"{kind}.csv", index=False)


if __name__ == "__main__":
    country()
    districts()
    starter()
