"""Differences in child mortality between groups of mothers."""

import json

import numpy as np

from mortflow.engine.batch import Batch
from mortflow.engine.redraw import redraw
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import Keys, Rows, take
from mortflow.locale import N_
from mortflow.methods import regression
from mortflow.methods.arrays import BOTH, Array, ratio
from mortflow.methods.differentials import chi_square

METHOD = "differentials"
SMALL_EXPECTED = 5


def estimate(batch: Batch) -> None:
    _proportions(batch)
    rows = batch.rows("child_loss")
    for family in rows.keys.families(UNIT):
        _odds_ratios(batch, rows, family[family >= 0])


def _proportions(batch: Batch) -> None:
    grid = batch.grid("differentials")
    keys, counts = grid.keys, redraw(batch, grid, {"dead": "ever_born"})
    dead, born = counts["dead"][..., 0], counts["ever_born"][..., 0]
    weight = batch.mean_weight(keys)
    with batch.sheet(METHOD, None, keys) as sheet:
        sheet.find(
            "empty_category",
            born[0] == 0,
            N_(
                "No births are reported in one group{of}, so it has no estimate and no part in "
                "the tests. Merge it with another."
            ),
        )
        sheet.few_deaths(dead[0] / weight, N_("the proportion dead{of}"), born[0] > 0)
        sheet.summary("proportion_dead", ratio(dead, born))

    groups = keys.families((*UNIT, "variant"))
    test = chi_square(take(dead[0] / weight, groups), take(born[0] / weight, groups))
    with batch.sheet(METHOD, None, keys[groups[:, 0]].but(group=batch.labels.code(""))) as sheet:
        sheet.find(
            "small_expected_count",
            np.isfinite(test.statistic) & (test.smallest_expected < SMALL_EXPECTED),
            N_(
                "A cell of the test for {variant} expects only {expected:.1f} children, under "
                "the 5 that chi-square needs, so its p is rough. Merge the small groups."
            ),
            expected=test.smallest_expected,
        )
        sheet.summary("chi2", test.statistic[None])
        sheet.summary("p", test.p[None])


def _odds_ratios(batch: Batch, rows: Rows, series: Array) -> None:
    """The regression for one region and round, whose series are combinations of categories."""
    unit = rows.keys[series[:1]].but(sex=BOTH)
    at = np.flatnonzero(np.isin(rows.series, series) & (rows["cluster"] >= 0))
    patterns = [json.loads(batch.labels.texts[code]) for code in rows.keys.group[series]]
    of_row = np.searchsorted(series, rows.series[at])
    references = batch.surveys[unit.round[0]].references
    categories = {name: np.array([p[name] for p in patterns])[of_row] for name in references}
    categories = {name: values for name, values in categories.items() if len(set(values)) > 1}
    if not categories:
        return
    events, trials = rows["lost_a_child"][at], rows["mothers"][at]
    used = _without_separated(categories, events, trials)

    terms, dummies = [], [np.ones(used.sum())]
    for name, values in categories.items():
        left = sorted(set(values[used]), key=lambda c: (c != references[name], c))
        terms += [(name, category) for category in left[1:]]
        dummies += [values[used] == category for category in left[1:]]
    fit = regression.Fit(*np.full((2, len(dummies)), np.nan))
    if used.any():
        strata = np.array(batch.surveys[unit.round[0]].strata)
        design, clusters = np.stack(dummies, axis=-1), rows["cluster"][at][used]
        fit = regression.logistic(design, events[used], trials[used], clusters, strata)
    slopes = dict(zip(terms, np.stack(fit, axis=-1)[1:], strict=True))
    for name, values in categories.items():
        _report_variable(batch, unit, name, sorted(set(values)), set(values[used]), slopes)


def _without_separated(categories: dict[str, Array], events: Array, trials: Array) -> Array:
    """The rows left once categories with a single outcome, which fit perfectly, are taken out."""
    used = np.ones(len(events), bool)
    while True:
        before = used.sum()
        for values in categories.values():
            _, category = np.unique(values, return_inverse=True)
            lost, spared = (np.bincount(category, x * used) for x in (events, trials - events))
            used &= ((lost > 0) & (spared > 1e-9 * lost))[category]
        if used.sum() == before:
            return used


def _report_variable(
    batch: Batch,
    unit: Keys,
    name: str,
    categories: list[str],
    fitted: set[str],
    slopes: dict[tuple[str, str], Array],
) -> None:
    reference = batch.surveys[unit.round[0]].references[name]
    keys = unit[np.zeros(len(categories), int)].but(group=batch.labels.codes(categories))
    known = {(name, reference): np.array([0, np.nan])} | slopes if reference in fitted else {}
    slope, error = np.array([known.get((name, c), (np.nan, np.nan)) for c in categories]).T
    with batch.sheet(METHOD, name, keys) as sheet:
        absent = np.full(len(keys), reference not in categories)
        sheet.find(
            "empty_category",
            absent,
            N_(
                "No mother is in {reference}, the reference category of {variant}, so it has no "
                "odds ratios. Choose another in differentials.covariates."
            ),
            reference=reference,
        )
        sheet.find(
            "separation",
            np.isnan(slope) & ~absent,
            N_(
                "There is no odds ratio{of}: all or none of the mothers in this category or its "
                "reference have lost a child, or the covariates repeat each other. Merge "
                "categories or drop a covariate."
            ),
        )
        limits = (np.exp(slope - 1.96 * error), np.exp(slope + 1.96 * error))
        sheet.summary("odds_ratio", np.exp(slope)[None], limits=limits)
