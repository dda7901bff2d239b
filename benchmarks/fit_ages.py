"""How countries' death rates depart from the log-quadratic pattern, at the same 5q0 and 45q15."""

import numpy as np
import pandas as pd
from real_data import Data

from mortflow.demography import constants
from mortflow.methods import life_table
from mortflow.methods.arrays import BOTH, log_odds
from mortflow.methods.best_table import ADULT_AGES, AGES, CHILD_AGES

SEXES = ["male", "female"]
# The residuals have lost what 5q0 and 45q15 take up, and many countries' rates are themselves a
# model's. So real departures are taken as this much larger, and as at least this.
WIDENING, LEAST_SD = 1.3, 0.25
# For the groups under five. It gives the spread of the infants' share in the nine model families.
CHILD_SD = 0.22
# The rates end with an open group at 100. The departure at 95 fades out by 110.
LAST_AGE = 95


def _log_hazards(rates: np.ndarray) -> np.ndarray:
    """By country, sex and age up to LAST_AGE, as `best_table` relates them to the rates."""
    table = life_table.from_rates(AGES[:3], rates[..., :3], constants.early_ages(np.arange(BOTH)))
    young, later = -np.diff(np.log(table.lx)), rates[..., 2:-1]
    slope = np.gradient(np.log(later), axis=-1) / 5
    return np.log(np.concatenate([young, 5 * later * (1 + 25 * later * slope / 12)], axis=-1))


def fit(data: Data, true_rates: pd.DataFrame) -> pd.DataFrame:
    wide = true_rates.pivot(index=["country", "date"], columns=["sex", "age"], values="mx")
    logs = _log_hazards(np.stack([wide[sex].sort_index(axis=1) for sex in SEXES], axis=1))
    given = AGES <= LAST_AGE
    child, adult = (
        log_odds(-np.expm1(-np.exp(logs[..., ages[given]]).sum(axis=-1)))
        for ages in (CHILD_AGES, ADULT_AGES)
    )
    hiv = data.hiv(wide.index.to_frame(index=False)).to_numpy()
    modelled, covariates = constants.best_table_model().log_quadratic(child, adult, hiv)
    residuals = logs - modelled[..., given]

    rows, fading = [], np.interp(AGES, (LAST_AGE, AGES[-1]), (1, 0))
    for number, sex in enumerate(SEXES):
        terms = np.column_stack(
            [np.broadcast_to(x, child.shape)[:, number] for x in covariates.values()]
        )
        slopes = np.linalg.lstsq(terms, residuals[:, number], rcond=None)[0]
        sd = np.maximum(WIDENING * (residuals[:, number] - terms @ slopes).std(axis=0), LEAST_SD)
        columns = {
            name: np.interp(AGES, AGES[given], row) * fading
            for name, row in zip(covariates, slopes, strict=True)
        }
        sd = np.where(CHILD_AGES, CHILD_SD, np.interp(AGES, AGES[given], sd))
        rows.append(pd.DataFrame({"sex": sex, "age": AGES} | columns | {"sd": sd}))
    basis = f"fitted: the United Nations' estimates for {true_rates.country.nunique()} countries"
    return pd.concat(rows).assign(basis=basis)
