"""The study's one completeness for each round and sex, and the maternal mortality that follows."""

import numpy as np
import pandas as pd

from mortflow.demography.best import findings
from mortflow.engine import frames, schemas
from mortflow.engine.batch import Batch
from mortflow.engine.frames import having, select
from mortflow.methods.best_table import HALF_WIDTH, LIMITS_APART

_COLUMNS = ["region", "round", "sex", "date", "refers_to", "completeness", "completeness_error"]


def report(batch: Batch, points: pd.DataFrame) -> None:
    """It is that of the deaths at ages 15 to 59."""
    adults = having(points, {"left_out": "", "variant": "observed", "indicator": "45q15"})
    rows = points.loc[adults & points.completeness.notna(), _COLUMNS]
    rows = rows.assign(value=rows.completeness, error=rows.completeness_error.fillna(0))
    _report(batch, rows, "completeness")
    if not isinstance(batch.settings["household_maternal.completeness"], int | float):
        _report(batch, _maternal(batch, select(rows, sex="female")), "prmr")


def _maternal(batch: Batch, women: pd.DataFrame) -> pd.DataFrame:
    """The households' ratio, with the deaths corrected by this completeness in place of its own."""
    rows = frames.of_columns(batch.columns("estimates"), schemas.ESTIMATES, batch.labels)
    unit = list(schemas.UNIT)
    ratios = select(rows, variant="reported", indicator="prmr")[[*unit, "value", "lower", "upper"]]
    factors = select(rows, variant="adjusted", indicator="k")[[*unit, "value"]]
    ratios = ratios.merge(factors, how="left", on=unit, suffixes=("", "_k"))
    ratios = women[_COLUMNS].astype(dict.fromkeys(unit, object)).merge(ratios, on=unit)
    sampling = (
        (np.log(ratios.upper / ratios.lower) / LIMITS_APART).replace(np.inf, np.nan).fillna(0)
    )
    return ratios.assign(
        value=ratios.value / ratios.completeness / ratios.value_k.fillna(1),
        error=np.hypot(sampling, ratios.completeness_error.fillna(0)),
    ).query("value > 0")


def _report(batch: Batch, rows: pd.DataFrame, name: str) -> None:
    value, factor = rows.value.to_numpy(float), np.exp(HALF_WIDTH * rows.error.to_numpy(float))
    with findings.sheet(batch, rows[["region", "round", "sex"]]) as sheet:
        date, limits = rows.refers_to.to_numpy(float), (value / factor, value * factor)
        sheet.summary(name, value[None], date=date, limits=limits)
