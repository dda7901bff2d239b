"""Which of the figures to publish each warning touches."""

import numpy as np
import pandas as pd

from mortflow.audit.headlines import BEST_TABLES, OF_THE_DATA, PREFERENCES
from mortflow.engine.findings import KINDS
from mortflow.engine.frames import select
from mortflow.methods.arrays import Array

# In place of a list of measures, for a fault in the data themselves.
ANY = "any"
# The headlines that move with a point of each measure.
MOVED_BY = {"5q0": ("1q0", "5q0", "e0"), "45q15": ("45q15", "e0")}
# Points with less of their measure's weight than this could be off by half, and move it by 5%.
LEAST_INFLUENCE = 0.1
# These judge a census's counts, which reach the best estimate as the points of life tables.
THROUGH = {"death_distribution": "life_table", "age_quality": "life_table"}
_LABELS = ["region", "round", "method", "variant", "sex"]
_BITS = {name: 1 << place for place, name in enumerate(PREFERENCES) if name not in OF_THE_DATA}


def touches(found: pd.DataFrame, headlines: pd.DataFrame, evidence: pd.DataFrame) -> pd.Series:
    """For each finding, its measures with ";" between them, or ANY, or nothing."""
    reach = found.code.map({c: k.touches for c, k in KINDS.items() if k.severity != "info"})
    warnings = found[[*_LABELS, "age"]].assign(finding=found.index)
    with_best = headlines.region[headlines.method.isin(BEST_TABLES)].unique()
    points = select(evidence, left_out="", indicator=tuple(MOVED_BY), region=tuple(with_best))
    pairs = pd.concat(
        [
            _of_headlines(warnings[reach.isin(["estimates", "result"])], headlines),
            _of_points(warnings[reach == "estimates"], points),
        ]
    ).drop_duplicates()
    bits = pairs.measure.map(_BITS).groupby(pairs.finding).sum().astype(int)
    lists = {n: ";".join(name for name, bit in _BITS.items() if n & bit) for n in bits.unique()}
    texts = bits.map(lists).astype(object).reindex(found.index, fill_value="")
    return texts.where(reach != "data", ANY)


def _alike(warnings: pd.DataFrame, rows: pd.DataFrame, labels: list[str]) -> pd.DataFrame:
    """The pairs with these labels in common: each one's `finding`, with the row's columns.

    A label that a warning lacks fits any.
    """
    same = [name for name in ("region", "method") if name in labels]
    pairs = _numbered(warnings[same], "warning").merge(_numbered(rows[same], "row"))
    warning, row = pairs.warning.to_numpy(), pairs.row.to_numpy()
    for name in (name for name in labels if name not in same):
        # The pairs are many and their labels few, so the labels are compared.
        (own_code, own), (other_code, other) = (
            pd.factorize(table[name].to_numpy(), use_na_sentinel=False)
            for table in (warnings, rows)
        )
        fits = _fit(name, own[:, None], other)[own_code[warning], other_code[row]]
        warning, row = warning[fits], row[fits]
    return rows.iloc[row].assign(finding=warnings.finding.to_numpy()[warning])


def _numbered(table: pd.DataFrame, name: str) -> pd.DataFrame:
    return table.assign(**{name: np.arange(len(table))})


def _fit(label: str, own: Array, other: Array) -> Array:
    if label == "age":
        return (own == other) | np.isnan(own) | np.isnan(other)
    fits = (own == other) | (own == "")
    return fits | (own == "both") | (other == "both") if label == "sex" else fits


def _of_headlines(warnings: pd.DataFrame, headlines: pd.DataFrame) -> pd.DataFrame:
    """Warnings about a headline's own estimate, or about the life table that it is read from."""
    rows = headlines.loc[headlines.measure.isin(_BITS), [*_LABELS, "measure"]]
    best = rows[rows.method.isin(BEST_TABLES)]
    tables = best.assign(method="life_table", variant=best.method.map(BEST_TABLES))
    # The best estimate's warnings about one round are about that round's points.
    about_points = (warnings.method == "best_estimate") & (warnings["round"] != "")
    pairs = [
        _alike(warnings[~about_points], rows, _LABELS),
        _alike(warnings[warnings.variant != ""], tables, _LABELS),
    ]
    return pd.concat(pairs)[["finding", "measure"]]


def _of_points(warnings: pd.DataFrame, evidence: pd.DataFrame) -> pd.DataFrame:
    """Warnings about points that weigh in the best estimate, and its own about any point."""
    points = evidence[[*_LABELS, "age", "indicator", "influence"]]
    of_methods = _alike(
        warnings.assign(method=warnings.method.replace(THROUGH)), points, [*_LABELS, "age"]
    )
    weights = of_methods.groupby(["finding", "indicator"], as_index=False).influence.sum()
    own = _alike(
        select(warnings, method="best_estimate"),
        points,
        ["region", "round", "variant", "sex", "age"],
    )
    pairs = pd.concat([weights[weights.influence >= LEAST_INFLUENCE], own])
    moved = pd.DataFrame(
        [(name, measure) for name, measures in MOVED_BY.items() for measure in measures],
        columns=["indicator", "measure"],
    )
    return pairs[["finding", "indicator"]].drop_duplicates().merge(moved)[["finding", "measure"]]
