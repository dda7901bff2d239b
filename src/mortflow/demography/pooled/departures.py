"""Fits the departures of all the areas under one root, from the top down."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mortflow.demography.best.fitting import Fitted
from mortflow.demography.pooled.areas import Areas
from mortflow.demography.pooled.cells import Cells
from mortflow.engine.columns import Labels
from mortflow.methods import area_departures as method
from mortflow.methods import area_prior
from mortflow.methods.area_departures import GAPS, ROUGHNESS, USUAL_STEPS, Unknowns
from mortflow.methods.area_monotone import Constraint
from mortflow.methods.arrays import BOTH, Array, ratio
from mortflow.methods.best_table import AGES, CHILD_AGES
from mortflow.methods.pooling import family_sums

# Areas whose sizes and youth, in logs, spread less than this are nearly alike in them.
LEAST_SPREAD = (0.5, 0.1)
# An area such as a barracks counts as no more than so many spreads from its parent in a trait.
FURTHEST = 3


class Shapes:
    """The true unknowns' effects under one root."""

    def __init__(self, root: Fitted, cells: pd.DataFrame) -> None:
        yearly = np.rint(cells.years[cells.calendar.notna()])
        self._steps = np.union1d(USUAL_STEPS, yearly[yearly.between(USUAL_STEPS[0], 0)])
        latest = root.tables.at(root.when.now).tables
        hazards = np.exp(latest.log_hazards[0, 0])
        self._infant_share = hazards[:, 0].sum() / hazards[:, CHILD_AGES].sum()
        # What each does at the latest round, for both sexes, to life expectancy and to log 5q0.
        effects = self.at(np.zeros(1)).effects[0]
        self.years_lost = np.tensordot(latest.years_lost()[0, 0] / BOTH, effects)
        of_children = hazards * CHILD_AGES
        self.on_children = np.tensordot(of_children / of_children.sum(), effects)

    def at(self, years: Array) -> Unknowns:
        return method.true_unknowns(years, self._steps, self._infant_share)


@dataclass
class Departures:
    """By area. `mean`, `rough` and `own_covariance` are of its departure from its parent."""

    shapes: Shapes
    mean: Array
    own_covariance: Array
    # The same before its data are seen, by area and unknown; and of its departure from the root.
    prior_variance: Array
    covariance: Array
    # By area, sex and age.
    rough: Array
    rough_variance: Array
    # Whether it has any evidence on children, and on adults; and by sex, deaths by age.
    has_children: Array
    has_adults: Array
    has_rates: Array
    # In logs: how far its reported deaths fall short of what its two censuses imply, beyond error.
    missed: Array

    @classmethod
    def none(cls, count: int, shapes: Shapes) -> "Departures":
        unknowns = len(shapes.at(np.zeros(1)).kind)
        return cls(
            shapes,
            mean=np.zeros((count, unknowns)),
            own_covariance=np.zeros((count, unknowns, unknowns)),
            prior_variance=np.ones((count, unknowns)),
            covariance=np.zeros((count, unknowns, unknowns)),
            rough=np.zeros((count, BOTH, len(AGES))),
            rough_variance=np.zeros((count, BOTH, len(AGES))),
            has_children=np.zeros(count, bool),
            has_adults=np.zeros(count, bool),
            has_rates=np.zeros((count, BOTH), bool),
            missed=np.zeros(count),
        )

    @property
    def is_seen(self) -> Array:
        return self.has_children | self.has_adults


def fit(
    areas: Areas, rows: pd.DataFrame, errors: pd.DataFrame, root: Fitted, labels: Labels
) -> Departures:
    """`areas` starts with the root, and `rows` are the others' usable observations."""
    found = Departures.none(len(areas.codes), Shapes(root, errors))
    from_root = np.zeros(found.mean.shape)
    for members, parents in areas.tree.generations():
        found.own_covariance[members] = np.eye(found.mean.shape[-1])
        found.rough_variance[members] = ROUGHNESS**2
        if len(own := rows[rows.area.isin(members)]):
            cells = Cells(own, errors, root, labels)
            _fit_generation(found, areas, members, cells, from_root[parents])
        _about_their_mean(found, areas.people[members], members, parents)
        from_root[members] = from_root[parents] + found.mean[members]
        found.covariance[members] = found.covariance[parents] + found.own_covariance[members]
    return found


def _fit_generation(
    found: Departures, areas: Areas, members: Array, cells: Cells, parents_mean: Array
) -> None:
    true, reporting = found.shapes.at(cells.years), cells.errors_of_reporting()
    on_cells = _on_cells(true, cells)
    counts = cells.counts(members, parents_mean @ on_cells.T)
    seen = counts.expected > 0
    if not seen.any():
        return
    unknowns = Unknowns([*true.kind, *reporting.kind], np.hstack([on_cells, reporting.effects]))
    has_data = seen.sum(axis=-1) > 0
    traits = _traits(areas, members) * has_data[:, None]
    prior = area_prior.learnt(counts, unknowns, traits, has_data)
    reporting_variance = reporting.effects**2 @ prior.variance[len(true.kind) :]
    constraint = Constraint(
        found.shapes.years_lost,
        found.shapes.on_children,
        cells.age_groups(),
        *cells.two_censuses.doubts(counts, reporting_variance),
    )
    if constraint.missed.any():
        # Such areas would teach it that true differences are large. So their reports get the noise
        # that leaves their mean as uncertain as that.
        is_reported = constraint.groups.sum(axis=-1)
        noise = counts.noise + np.outer(constraint.missed**2, is_reported) * is_reported.sum()
        prior = area_prior.learnt(counts._replace(noise=noise), unknowns, traits, has_data)
    posterior = method.fit(counts, unknowns, prior, traits, constraint)

    at_age = cells.at_age()
    found.mean[members], found.own_covariance[members] = posterior.mean, posterior.covariance
    found.prior_variance[members] = prior.variance[: len(true.kind)]
    found.rough[members], found.rough_variance[members] = method.roughness(
        counts, posterior.fitted, at_age * cells.is_believed[:, None, None]
    )
    found.missed[members] = constraint.missed
    found.has_children[members] = seen[:, ~cells.is_adult].any(axis=-1)
    found.has_adults[members] = seen[:, cells.is_adult].any(axis=-1)
    found.has_rates[members] = seen @ at_age.any(axis=-1)


def _on_cells(true: Unknowns, cells: Cells) -> Array:
    """The true unknowns' effects, by cell and unknown.

    One sex alone cannot show a gap between the sexes. If it could, its deaths would be taken from
    the other's.
    """
    effects = np.einsum("csa,csak->ck", cells.weights(), true.effects)
    effects[:, true.kind.index("hidden level")] *= cells.seen_share()
    has_both_sides = (effects > 0).any(axis=0) & (effects < 0).any(axis=0)
    return effects * (has_both_sides | ~np.isin(true.kind, GAPS))


def _traits(areas: Areas, members: Array) -> Array:
    """Each area's size and youth, against its parent's and in units of their spread, or 0.

    Towns differ from villages, and places with many children from those with few. How they differ
    is learnt, since a young population is poor in one country and a rich suburb in another.
    """
    size = _relative_size(areas.people[members], areas.tree.parent[members])
    traits = np.nan_to_num(np.column_stack([size, areas.youth[members]]))
    spread = np.maximum(np.sqrt(np.mean(traits**2, axis=0)), LEAST_SPREAD)
    return np.clip(traits / spread, -FURTHEST, FURTHEST)


def _relative_size(shares: Array, parents: Array) -> Array:
    """The log of each area's people, less that of the area of its parent's average person."""
    logs = np.log(np.where(shares > 0, shares, np.nan))
    return np.nan_to_num(logs - family_sums(np.nan_to_num(shares * logs), parents))


def _about_their_mean(found: Departures, shares: Array, members: Array, parents: Array) -> None:
    """An area that is most of its parent cannot differ much from it. So narrow the covariances."""
    covariance, shares = found.own_covariance[members], np.nan_to_num(shares)[:, None, None]
    of_the_mean = family_sums(shares**2 * covariance, parents)
    found.own_covariance[members] = (1 - 2 * shares) * covariance + of_the_mean
    found.rough_variance[members] *= (1 - shares) ** 2


def from_the_root(found: Departures, areas: Areas, years: Array, weights: Array) -> Array:
    """The log of each area's hazards over the root's, by area, date, sex and age.

    A parent's areas are scaled to average to it under `weights`, which are of the same shape. Those
    without evidence stay at their parent's level.
    """
    effects = found.shapes.at(years).effects
    logs = np.zeros(weights.shape)
    for parent, members in areas.tree.families():
        seen = members[found.is_seen[members]]
        own = np.tensordot(found.mean[seen], effects, (1, -1)) + found.rough[seen, None]
        share = np.nan_to_num(weights[seen], copy=False)
        mean = ratio((share * np.exp(own)).sum(axis=0), share.sum(axis=0))
        logs[members] = logs[parent]
        logs[seen] += own - np.nan_to_num(np.log(mean))
    return logs
