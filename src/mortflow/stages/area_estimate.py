"""The figures to publish for each area: its root's best life table, times its pooled departure.

A root is an area that keeps its own best estimate, which is usually just the country.
docs/areas.md gives the model. Its steps are in `demography/pooled`.
"""

import numpy as np
import pandas as pd

from mortflow.demography import gaps
from mortflow.demography.best import comparisons, fitting, indicators, reading
from mortflow.demography.best.fitting import Fitted
from mortflow.demography.best.indicators import Censuses
from mortflow.demography.best.reading import MODELLED, Subject
from mortflow.demography.pooled import cells, departures, observations, weights
from mortflow.demography.pooled.area_tables import AreaTables
from mortflow.demography.pooled.areas import Areas
from mortflow.demography.pooled.departures import Departures
from mortflow.engine.batch import Batch
from mortflow.locale import N_
from mortflow.methods.arrays import BOTH, Array
from mortflow.methods.best_table import HALF_WIDTH, MEASURES

METHOD, TABLE_VARIANT = "area_estimate", "area"
# An area is mostly pooled if its own evidence leaves more than this share of the variance of its
# departure.
MOSTLY_POOLED = 0.75
# An area is warned of if, beyond error, it misses about a fifth more of its deaths than its parent.
MANY_MISSED = 0.2
# Areas are read so many at a time, which keeps the arrays in the processor's cache.
AT_A_TIME = 100
DOUBTS = {
    "assumed_value": N_(
        "This area has no usable data, so it takes its parent's estimates, with wider intervals."
    ),
    "missed_deaths": N_(
        "Its two censuses suggest that this area reports far fewer of its deaths than its parent "
        "does, unless many people have moved away. Its estimated mortality may be too low, and its "
        "intervals were widened. Add children ever born and dead, or leave its deaths out with "
        "best_estimate.exclude."
    ),
}


def estimate(batch: Batch) -> None:
    # 1. Take every area's evidence as its own best estimate does, beside its parent's.
    areas = Areas.listed(batch)
    if (rows := observations.of_areas(batch, areas)).empty:
        return
    root = _roots(areas, rows, observations.has_own_table(rows, batch))
    is_root, censuses = root == np.arange(len(root)), Censuses(batch)

    # 2. Pool the areas under each root.
    for place in np.unique(root[~is_root & (root >= 0)]):
        _pool(batch, areas, np.flatnonzero(root == place), rows, censuses)

    # 3. A root that has a parent is published as it is.
    for part in batch.apart(areas.codes[is_root & (areas.tree.depth > 0)]):
        fits = fitting.of_batch(part)[1]
        part.results = batch.results
        for fitted in fits:
            _report_root(part, fitted, censuses)


def _roots(areas: Areas, rows: pd.DataFrame, has_own_table: pd.Series) -> Array:
    """The place of each area's root, or -1 if neither it nor any above it has evidence."""
    places = np.arange(len(areas.codes))
    has_fit, keeps_own = (np.isin(places, rows.area[x]) for x in (rows.is_on_curve, has_own_table))
    root = np.where(has_fit, places, -1)
    for members, parents in areas.tree.generations():
        is_pooled = (root[parents] >= 0) & ~(keeps_own & has_fit)[members]
        root[members] = np.where(is_pooled, root[parents], root[members])
    return root


def _pool(
    batch: Batch, every: Areas, places: Array, rows: pd.DataFrame, censuses: Censuses
) -> None:
    """`places` starts with the root, whose settings hold for all."""
    areas, rows = every.only(places), rows[rows.area.isin(places)]
    rows = rows.assign(area=np.searchsorted(places, rows.area))
    (batch_of_root,) = batch.apart(areas.codes[:1])
    points, (root,) = fitting.of_batch(batch_of_root)
    batch_of_root.results = batch.results

    errors = cells.errors_by_cell(rows, points, root)
    usable = observations.usable(rows, batch)
    found = departures.fit(areas, usable, errors, root, batch.labels)
    shares = weights.shares(areas, root, censuses)
    shift = departures.from_the_root(found, areas, root.tables.dates.years[0], shares)
    for start in range(1, len(places), AT_A_TIME):
        some = np.arange(start, min(start + AT_A_TIME, len(places)))
        tables, of_parents = (
            AreaTables.under(root.tables, found, chosen, shift)
            for chosen in (some, areas.tree.parent[some])
        )
        subject = _subject(root, areas.codes[some], found, some)
        _report(batch_of_root, subject, tables, of_parents, areas, censuses)


def _subject(root: Fitted, codes: Array, found: Departures, places: Array) -> Subject:
    """An area's figure is measured where its root's is, if it has such evidence of its own."""
    own = Subject.of(root.group, root.when)
    child, adult = found.has_children[places], found.has_adults[places]
    has_evidence = np.stack([child, child, adult, child & adult])[..., None, None]
    return Subject(
        root.when.for_areas(codes),
        np.repeat(own.known, len(codes), axis=1),
        np.where(has_evidence, own.basis, MODELLED),
        METHOD,
        TABLE_VARIANT,
    )


def _report(
    batch: Batch,
    subject: Subject,
    tables: AreaTables,
    of_parents: AreaTables,
    areas: Areas,
    censuses: Censuses,
) -> None:
    when, measures = subject.when, indicators.measures(tables)
    dates = when.for_the_curve(when.of_rounds)
    flags = _against_parents(batch, subject, tables.at(dates), of_parents.at(dates), areas)
    doubts = {
        "assumed_value": ~tables.departures.is_seen[tables.places],
        "missed_deaths": tables.departures.missed[tables.places] > MANY_MISSED,
    }
    rounds = reading.Rounds(batch, subject)
    rounds.measures(
        indicators.Limited(*(part[:, when.of_rounds] for part in measures)),
        flags | {code: where[:, None, None, None] for code, where in doubts.items()},
    )
    reading.report_years(batch, subject, measures)
    reading.report_the_rest(batch, subject, tables, measures, censuses)
    once = rounds.is_latest & (rounds.keys.sex == BOTH)
    for code, where in doubts.items():
        batch.sheet(METHOD, "", rounds.keys).note(code, where[rounds.cell[0]] & once, DOUBTS[code])


def _against_parents(
    batch: Batch, subject: Subject, tables: AreaTables, of_parents: AreaTables, areas: Areas
) -> dict[str, Array]:
    """Report each area's gap from its parent, and return the flags that follow from it.

    Errors that both have cancel, as far as they move both alike.
    """
    own, above = (comparisons.compared_figures(x.tables) for x in (tables, of_parents))
    gradient, found = tables.in_unknowns(own), tables.departures
    variance = tables.variance_from(gradient, found.own_covariance)
    unshared = tables.spread_of_the_root(own._replace(gradient=own.gradient - above.gradient))[0]
    error = np.sqrt(variance + tables.rough_variance(own) + unshared)
    gap = gaps.differences(above.value, own.value, (of_parents.tables.table, tables.tables.table))
    when = subject.when
    gaps.add_rows(
        batch,
        "parent",
        gaps.known_rows(subject.known) & when.is_held[..., None, None],
        error,
        region=when.codes[:, None, None, None],
        round=when.rounds[..., None, None],
        sex=np.arange(BOTH + 1)[:, None],
        first=areas.codes[of_parents.places, None, None, None],
        second=when.codes[:, None, None, None],
        first_value=above.value,
        second_value=own.value,
        difference=gap,
    )
    before = np.einsum("ndsfk,nk->ndsf", gradient**2, found.prior_variance[tables.places])
    flags = {
        "above_parent": gap > HALF_WIDTH * error + gaps.ROUNDING,
        "below_parent": gap < -HALF_WIDTH * error - gaps.ROUNDING,
        "mostly_pooled": variance > MOSTLY_POOLED * before,
    }
    return {code: where[..., : len(MEASURES)] for code, where in flags.items()}


def _report_root(batch: Batch, fitted: Fitted, censuses: Censuses) -> None:
    subject = Subject.of(fitted.group, fitted.when)._replace(
        method=METHOD, table_variant=TABLE_VARIANT
    )
    measures = indicators.measures(fitted.tables)
    reading.Rounds(batch, subject).measures(measures, {"not_pooled": np.array(True)})
    reading.report_years(batch, subject, measures)
    reading.report_the_rest(batch, subject, fitted.tables, measures, censuses)
