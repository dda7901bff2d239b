"""Each method's bias and errors, by maximum likelihood from its points beside the truth."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize

SIZES = ("bias", "by_source", "by_inquiry", "by_sex", "tilt", "own")
# Other data will not follow these as closely as the fit can, so no point is trusted beyond this.
LEAST_OWN = 0.05
ROW = ["method", "variant", "sex", "age"]


class Source(NamedTuple):
    """The points that share errors. Each size is a sum of `terms`, so that it is smooth in age."""

    points: str
    terms: Callable[[pd.DataFrame], list[pd.Series]]
    # If they are a lesser use of another source's answers, that source.
    second_to: str = ""


def _each(rows: pd.DataFrame, column: str) -> list[pd.Series]:
    return [rows[column] == value for value in sorted(set(rows[column]))]


def _by_sex_and_age(rows: pd.DataFrame, degree: int) -> list[pd.Series]:
    age = (rows.age - 25) / 20
    return [sex * age**power for sex in _each(rows, "sex") for power in range(degree + 1)]


SOURCES = {
    "children": Source(
        "method == 'child_mortality'", lambda r: [*_each(r, "age"), r.sex == "male"]
    ),
    "parents": Source("method == 'orphanhood'", lambda rows: _by_sex_and_age(rows, 2)),
    "siblings": Source("method == 'siblings'", lambda rows: _by_sex_and_age(rows, 1)),
    "corrected_deaths": Source(
        "variant in ('ggb', 'seg', 'ggb_seg')", lambda r: [*_each(r, "variant"), r.sex == "male"]
    ),
    "one_census": Source(
        "variant in ('brass_gb', 'preston_coale')",
        lambda r: [*_each(r, "variant"), r.sex == "male"],
        "corrected_deaths",
    ),
    "reported_deaths": Source("variant == 'observed'", lambda rows: _each(rows, "sex")),
}


def likelihood(misses: np.ndarray, covariance: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
    """Minus the Gaussian log likelihood, and its gradients in the means and the covariances."""
    inverse = np.linalg.inv(covariance)
    pull = (inverse @ misses[..., None])[..., 0]
    loss = (np.linalg.slogdet(covariance)[1].sum() + (pull * misses).sum()) / 2
    return loss, -pull, (inverse - pull[..., :, None] * pull[..., None, :]) / 2


def _blocks(points: pd.DataFrame) -> list[dict[str, np.ndarray]]:
    """The groups of points that share errors, stacked by their size."""
    points = points.assign(size=points.groupby("group").miss.transform("size"))
    blocks = []
    for size, own in points.sort_values("group", kind="stable").groupby("size"):
        column = {name: own[name].to_numpy().reshape(-1, size) for name in own}
        same = {
            n: column[n][:, :, None] == column[n][:, None, :] for n in ("inquiry", "sex", "age")
        }
        noise = column["sampling_error"][:, :, None] * column["sampling_error"][:, None, :]
        blocks.append(
            {
                "row": column["row"],
                "miss": column["miss"],
                "sampling": noise * (same["inquiry"] & same["sex"] & same["age"]),
                "by_source": np.ones_like(same["sex"]),
                "by_inquiry": same["inquiry"],
                "by_sex": same["inquiry"] & same["sex"],
                "tilt": same["inquiry"],
                "own": np.broadcast_to(np.eye(size, dtype=bool), same["sex"].shape),
            }
        )
    return blocks


def fit(points: pd.DataFrame, source: Source) -> pd.DataFrame:
    """A row of sizes for each kind of point. `miss` is a point's log odds less the truth's."""
    points = points.assign(row=points.groupby(ROW).ngroup())
    rows = points.groupby(ROW, as_index=False).miss.agg(["size", "mean"])
    terms, blocks = np.array(source.terms(rows), float).T, _blocks(points)

    def objective(coefficients: np.ndarray) -> tuple[float, np.ndarray]:
        sizes = dict(zip(SIZES, coefficients.reshape(len(SIZES), -1) @ terms.T, strict=True))
        total, gradient = 0.0, np.zeros((len(SIZES), len(rows)))
        for block in blocks:
            own = {name: values[block["row"]] for name, values in sizes.items()}
            shared = (own[n][:, :, None] * own[n][:, None, :] * block[n] for n in SIZES[1:])
            covariance = sum(shared) + block["sampling"] + LEAST_OWN**2 * block["own"]
            loss, by_mean, by_covariance = likelihood(block["miss"] - own["bias"], covariance)
            parts = (2 * (by_covariance * block[n]) @ own[n][..., None] for n in SIZES[1:])
            for number, part in enumerate([by_mean, *parts]):
                gradient[number] += np.bincount(block["row"].ravel(), part.ravel(), len(rows))
            total += loss
        return total / len(points), (gradient @ terms).ravel() / len(points)

    tilt = np.linspace(-0.05, 0.05, len(rows)) if rows.age.max() < 0 else (rows.age - 25) / 400
    level = np.ones(len(rows))
    start = np.array([rows["mean"], 0.08 * level, 0.1 * level, 0.04 * level, tilt, 0.04 * level])
    start = np.linalg.lstsq(terms, start.T, rcond=None)[0].T
    best = minimize(objective, start.ravel(), jac=True, method="L-BFGS-B", options={"ftol": 1e-7})
    rows[list(SIZES)] = terms @ best.x.reshape(len(SIZES), -1).T
    return rows.assign(own=np.hypot(rows.own, LEAST_OWN))
