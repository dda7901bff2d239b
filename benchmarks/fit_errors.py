"""Each kind of point's bias and errors, by maximum likelihood from points beside the truth.

One inquiry's residuals are normal with the covariance of docs/best-estimate.md, or, with the
probability `failure`, lower by a further normal shortfall. Each size is a sum of a few terms, so
that it is smooth in age and the model stays small.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from mortflow.demography.best import point_errors
from mortflow.demography.best.error_table import SIZES
from mortflow.engine.grouping import padded
from mortflow.methods.arrays import expit

# Where the search starts, and about how large each size is.
START = {
    "bias": 0.01, "by_inquiry": 0.15, "by_sex": 0.05, "tilt": 0.05, "own": 0.06, "failure": -1.0,
    "failure_by_level": -0.5, "failure_by_youth": 10.0, "shortfall": 0.3, "shortfall_error": 0.2,
    "hiv_bias": -0.05, "hiv_error": 0.1, "by_spread": 0.5,
}  # fmt: skip
# The references drew on these same inquiries, so they agree too well. This is the floor.
LEAST_OWN = 0.04
# Few severe epidemics are among these countries, so their bias is never taken as surer than this.
LEAST_HIV_ERROR = {"5q0": 0.1, "45q15": 0.2}
# However alike a country's inquiries are, each keeps this share of its level's variance.
LEAST_BY_INQUIRY = 0.25
# A level is unusual if under this share of the true levels in the same kind of data.
UNUSUAL_SHARE = 0.03
# Terms in age are in units of this many years from this age.
MIDDLE_AGE, AGE_UNIT = 30, 15


@dataclass(frozen=True)
class Source:
    """Some points that get rows of their own, one for each set of `labels`.

    `terms` has for each fitted size the expressions that it is a sum of. `fixed` has the other
    columns, as they are to stand in the table.
    """

    data: str
    chosen: str
    labels: tuple[str, ...]
    terms: dict[str, list[str]]
    fixed: dict[str, object] = field(default_factory=dict)
    warns_if_low: bool = False


def normal_loss(residuals: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Minus the log of the normal density, but for a constant."""
    pull = np.linalg.solve(covariance, residuals[..., None])[..., 0]
    return (np.linalg.slogdet(covariance)[1] + (pull * residuals).sum(axis=-1)) / 2


def _design(rows: pd.DataFrame, terms: list[str]) -> np.ndarray:
    rows = rows.assign(x=(rows.age - MIDDLE_AGE) / AGE_UNIT, one=1.0)
    return np.column_stack([rows.eval(term, engine="python") for term in terms]).astype(float)


class Likelihood:
    def __init__(self, points: pd.DataFrame, source: Source) -> None:
        self.source = source
        usual = {
            "hiv": 0.0,
            "youth": 0.0,
            "spread": 0.0,
            "level": points.value,
            "of_one_census": False,
        }
        usual |= dict.fromkeys(SIZES, 0.0) | {"own": source.fixed.get("own", 0.0), "source": ""}
        self.points = points.assign(**{name: usual[name] for name in usual.keys() - {*points}})
        self.columns = {name: column.to_numpy() for name, column in self.points.items()}
        unit = points.groupby("unit").ngroup().to_numpy()
        self.places = padded(np.arange(len(points)), unit, unit.max() + 1)
        self.used = self.places >= 0
        self.designs = {name: _design(points, terms) for name, terms in source.terms.items()}
        self.groups = [self.laid_out(g) for _, g in point_errors.shared_errors(self.points)]
        # A country with many inquiries counts for more than one with few, but not in proportion.
        countries = points.groupby("unit").country.first()
        self.weights = countries.map(countries.value_counts()).to_numpy() ** -0.5

    def laid_out(self, values: np.ndarray) -> np.ndarray:
        values = np.asarray(values)[self.places]
        values[~self.used] = 0
        return values

    def sizes(self, steps: np.ndarray, designs: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        ends = np.cumsum([design.shape[1] for design in designs.values()])
        sizes = {
            name: design @ own_steps * abs(START[name])
            for (name, design), own_steps in zip(
                designs.items(), np.split(steps, ends[:-1]), strict=True
            )
        }
        return sizes | ({"failure": expit(sizes["failure"])} if "failure" in sizes else {})

    def start(self) -> np.ndarray:
        return np.concatenate(
            [
                np.linalg.lstsq(design, np.full(len(design), np.sign(START[name])), rcond=None)[0]
                + 0.1
                for name, design in self.designs.items()
            ]
        )

    def at(self, steps: np.ndarray) -> dict[str, np.ndarray]:
        columns = self.columns | self.sizes(steps, self.designs)
        with np.errstate(divide="ignore"):
            return columns | point_errors.in_circumstances(columns)

    def loss(self, steps: np.ndarray) -> float:
        points = self.at(steps)
        shared = [
            (self.laid_out(np.column_stack([points[name] for name in sizes])), groups)
            for sizes, groups in zip(point_errors.SHARED_ERRORS, self.groups, strict=True)
        ]
        floor = LEAST_OWN if "own" in self.designs else 0
        noise = self.laid_out(points["own"] ** 2 + points["sampling_error"] ** 2 + floor**2)
        covariance = point_errors.covariance(shared, noise + ~self.used)
        residuals = self.laid_out(points["residual"] - points["bias"])
        losses = normal_loss(residuals, covariance)
        if "failure" in self.designs:
            failure = self.laid_out(points["failure"]).sum(axis=-1) / self.used.sum(axis=-1)
            error = self.laid_out(points["shortfall_error"])
            failed = normal_loss(
                residuals + self.laid_out(points["shortfall"]),
                covariance + error[:, :, None] * error[:, None, :],
            )
            losses = -np.logaddexp(np.log1p(-failure) - losses, np.log(failure) - failed)
        return float(np.average(losses, weights=self.weights))

    def shared_by_country(self, steps: np.ndarray) -> float:
        """The covariance of the levels of two inquiries in one country."""
        points = pd.DataFrame(self.at(steps))
        residual = points.residual - points.bias + points.failure * points.shortfall
        levels = residual.groupby([points.country, points.unit]).mean()
        count, total = levels.groupby("country").size(), levels.groupby("country").sum()
        products = (total**2 - (levels**2).groupby("country").sum()) / (count * (count - 1))
        return max(float(np.average(products[count > 1], weights=np.sqrt(count[count > 1]))), 0)


def fit(points: pd.DataFrame, source: Source) -> pd.DataFrame:
    points = points.query(source.chosen).reset_index(drop=True)
    likelihood = Likelihood(points, source)
    steps = minimize(
        likelihood.loss, likelihood.start(), method="L-BFGS-B", options={"ftol": 1e-7}
    ).x

    rows = points.drop_duplicates(list(source.labels)).sort_values(list(source.labels))
    designs = {name: _design(rows, terms) for name, terms in source.terms.items()}
    rows = rows[list(source.labels)].assign(**likelihood.sizes(steps, designs))
    if "own" in rows:
        rows["own"] = np.hypot(rows.own, LEAST_OWN)
    for name in {"by_inquiry", "by_spread", "shortfall_error", "hiv_error"} & {*rows}:
        rows[name] *= np.sign(rows[name].mean())
    if "hiv_bias" in rows:
        rows["hiv_error"] = np.maximum(
            rows.get("hiv_error", 0), LEAST_HIV_ERROR[points.indicator[0]]
        )
    if "by_source" not in source.fixed:
        share = likelihood.shared_by_country(steps) / (rows.by_inquiry**2).mean()
        share = min(share, 1 - LEAST_BY_INQUIRY)
        rows["by_source"] = rows.by_inquiry * np.sqrt(share)
        rows["by_inquiry"] *= np.sqrt(1 - share)
    if source.warns_if_low:
        rows["lowest"] = points.groupby("unit").truth.mean().quantile(UNUSUAL_SHARE)
    return rows.assign(**source.fixed)
