"""How mortality moves over the years, from countries' series."""

import numpy as np
import pandas as pd
from fit_errors import normal_loss
from real_data import Data
from scipy.optimize import minimize, minimize_scalar

from mortflow.methods.arrays import add_to_diagonal, log_odds
from mortflow.methods.mortality_prior import PARTS, VARIATIONS, Dates, tied_level, unit_covariances

# Adult mortality is published for periods of five years, so stretches of 30 years are read at that
# step. They end in these years.
YEARS = np.arange(-30.0, 1, 5)
LAST_YEARS = np.arange(1992.5, 2020, 5)
# The level of child mortality is left all but free: countries differ by under half this.
FREE_LEVEL = 3.0
# Assumed, since smoothed series cannot show it: how far one year departs from its neighbours, apart
# from chance. A bad season of influenza adds a few per cent.
YEARLY = {"child": 0.02, "adult": 0.02, "child_gap": 0.01, "adult_gap": 0.015}
# What each part's mean depends on. The gap among children hardly depends on their level.
MEANS = {
    "child": ("mean", "slope", "hiv"),
    "adult": ("mean", "slope", "hiv", "tie"),
    "child_gap": ("mean",),
    "adult_gap": ("mean", "hiv", "tie", "tie_middle"),
}
# Where the search starts, and about how large each is.
START = {"mean": 1, "slope": 0.02, "hiv": 0.3}
START |= {"sd_level": 0.3, "sd_slope": 0.01, "sd_hiv": 0.2, "sd_slow": 0.1, "sd_quick": 0.04}
# Few severe epidemics are among these countries, so an effect of HIV is never taken to be surer
# than this share of itself.
LEAST_DOUBT_OF_HIV = 0.35


def _log_odds_at(truth: pd.DataFrame, rows: pd.DataFrame, indicator: str, sex: str) -> pd.Series:
    values = pd.Series(np.nan, rows.index)
    for name, series in truth[(truth.indicator == indicator) & (truth.sex == sex)].groupby(
        "country"
    ):
        dates = rows.date[rows.country == name]
        values[dates.index] = np.interp(dates, series.date, log_odds(series.value), np.nan, np.nan)
    return values


def _stretches(data: Data, reference: pd.DataFrame, by_sex: pd.DataFrame) -> pd.DataFrame:
    """The parts at each of YEARS, for each country and last year. `by_sex` has 5q0 by sex."""
    countries = sorted({*reference.country, *by_sex.country})
    rows = pd.MultiIndex.from_product(
        [countries, LAST_YEARS, YEARS], names=["country", "last", "years"]
    )
    rows = rows.to_frame(index=False).eval("date = last + years")
    rows = rows[~data.after_crisis(rows.country, rows["last"], 2.5 - YEARS[0])]
    men, women = (_log_odds_at(reference, rows, "45q15", sex) for sex in ("male", "female"))
    boys, girls = (_log_odds_at(by_sex, rows, "5q0", sex) for sex in ("male", "female"))
    return rows.assign(
        child=_log_odds_at(reference, rows, "5q0", "both"),
        adult=(men + women) / 2,
        child_gap=boys - girls,
        adult_gap=men - women,
        hiv=data.hiv(rows),
    )


def _fit_tie(
    values: np.ndarray, child: np.ndarray, hiv: np.ndarray, levels_off: bool
) -> dict[str, float]:
    """By least squares, so that it is mostly between countries. That is how it is used."""

    def regression(middle: float) -> tuple[float, float]:
        terms = np.stack([tied_level(child, middle)[0], hiv, np.ones_like(hiv)], axis=-1)
        slopes, squares, *_ = np.linalg.lstsq(terms.reshape(-1, 3), values.ravel(), rcond=None)
        return slopes[0], squares[0]

    if not levels_off:
        return {"tie": regression(np.nan)[0]}
    middle = minimize_scalar(lambda x: regression(x)[1], bounds=(child.min(), child.max())).x
    return {"tie": regression(middle)[0], "tie_middle": middle}


def _fit_part(stretches: pd.DataFrame, part: str) -> dict[str, float]:
    needed = [part, "child"] if "tie" in MEANS[part] else [part]
    whole = stretches[needed].notna().all(axis=1).groupby([stretches.country, stretches["last"]])
    rows = stretches[whole.transform("all")]
    values, years, hiv, child = (
        rows[name].to_numpy().reshape(-1, len(YEARS)) for name in (part, "years", "hiv", "child")
    )
    dates, every = Dates(years, years, hiv), slice(None)
    units = unit_covariances(dates.reshaped(every, every, None), dates.reshaped(every, None, every))
    tie = _fit_tie(values, child, hiv, "tie_middle" in MEANS[part]) if "tie" in MEANS[part] else {}
    if tie:
        values = values - tie["tie"] * tied_level(child, tie.get("tie_middle", np.nan))[0]
    terms = {"mean": 1, "slope": years, "hiv": hiv}
    names = [*(name for name in MEANS[part] if name in terms), *VARIATIONS[:-1]]
    scale = np.array([START[name] for name in names])

    def loss(steps: np.ndarray) -> float:
        sizes = dict(zip(names, steps * scale, strict=True))
        expected = sum(sizes[name] * terms[name] for name in terms.keys() & sizes)
        covariance = np.tensordot([sizes[name] ** 2 for name in VARIATIONS[:-1]], units[:-1], 1)
        # The series are published to about three figures.
        return float(normal_loss(values - expected, add_to_diagonal(covariance, 0.003**2)).mean())

    best = minimize(loss, np.ones(len(names)), method="L-BFGS-B").x * scale
    sizes = {n: abs(v) if n in VARIATIONS else v for n, v in zip(names, best, strict=True)}
    sizes["sd_hiv"] = max(sizes["sd_hiv"], LEAST_DOUBT_OF_HIV * abs(sizes.get("hiv", 0)))
    return sizes | tie | {"sd_yearly": YEARLY[part], "countries": rows.country.nunique()}


def fit(data: Data, reference: pd.DataFrame, by_sex: pd.DataFrame) -> pd.DataFrame:
    stretches = _stretches(data, reference, by_sex)
    rows = pd.DataFrame(
        [_fit_part(stretches, part) for part in PARTS], pd.Index(PARTS, name="part")
    )
    rows.loc["child", "sd_level"] = FREE_LEVEL
    basis = [
        f"fitted: the United Nations' estimates for {count} countries" for count in rows.countries
    ]
    rows = rows.fillna(dict.fromkeys(("slope", "hiv", "tie"), 0)).assign(basis=basis)
    return rows[["mean", "slope", "hiv", "tie", "tie_middle", *VARIATIONS, "basis"]].reset_index()
