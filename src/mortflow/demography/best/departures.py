"""The rare, large things that may have happened, each with its prior. Sizes are in log odds.

Each prior is a mixture of three cases, written as (probability, mean, standard deviation). Those
of an inquiry's failure are fitted, and are in the table of errors. Those here are assumed. They
matter little, since data that show such a thing clearly overrule them.
"""

from typing import NamedTuple

import numpy as np

from mortflow.demography.best.region_groups import Group, distinct
from mortflow.methods.arrays import Array, only, times, transposed
from mortflow.methods.mixtures import Mixture
from mortflow.methods.mortality_prior import PART_IN_SERIES, PARTS, SERIES
from mortflow.methods.synthesis import Departures

CHILD, ADULT, CHILD_GAP, ADULT_GAP = range(len(PARTS))
NONE = (0.0, 0.0, 0.0)
# A population may be unlike those that the prior was learnt from, for all time.
UNUSUAL = {
    # More girls than boys die in parts of South Asia.
    CHILD_GAP: [(0.88, 0, 0), (0.1, -0.1, 0.15), (0.02, 0, 0.5)],
    # Beside their children, adults die far less in the Gulf, and far more under unreported HIV.
    ADULT: [(0.94, 0, 0), (0.02, -0.6, 0.4), (0.04, 0.6, 0.45)],
    ADULT_GAP: [(0.96, 0, 0), (0.04, 0, 0.4), NONE],
}
# A year that nobody declared a crisis may still be a bad one, or very unlike its neighbours.
JUMP = {
    CHILD: [(0.97, 0, 0), (0.02, 0.1, 0.2), (0.01, 0, 0.6)],
    ADULT: [(0.96, 0, 0), (0.03, 0.15, 0.2), (0.01, 0, 0.6)],
    ADULT_GAP: [(0.98, 0, 0), (0.02, 0, 0.4), NONE],
}
# Only beside another year this near can a jump be told from a change in the trend.
NEXT_YEARS = 2
# A declared crisis is most often like a bad epidemic, and sometimes like a war or a famine.
CRISIS = {
    CHILD: [(0.5, 0, 0.1), (0.35, 0.25, 0.25), (0.15, 1, 0.8)],
    ADULT: [(0.75, 0.25, 0.2), (0.25, 1.2, 1), NONE],
    ADULT_GAP: [(0.75, 0, 0.1), (0.25, 0.4, 0.5), NONE],
}
# A point that averages several years rises by less than a crisis in them does, and not in
# proportion. The relation is made linear at a crisis of this size, since only large ones show.
SEVERE_CRISIS = 2.0
# A period of a birth history spans five years. Other direct points reach up to their inquiry.
HALF_PERIOD = 2.5
# Any inquiry may be grossly wrong, as when a column is misread, if another can show it.
BLUNDER = (0.002, 0.0, 1.5)
# A register may cover only part of its country. The probability is multiplied by the square of
# that of its missing deaths at all, since such registers are found only where most are poor.
PARTIAL_REGISTER = (0.04, -1.0, 0.6)
# How much better an incomplete register gets in ten years.
IMPROVEMENT = (0.05, 0.1)


class Possible(NamedTuple):
    """A group's departures. `crises` and `failures` are their places among them."""

    departures: Departures
    crises: slice
    failures: slice


def possible(group: Group, weights: Array, crises: list[list[int]]) -> Possible:
    """`weights` says what each point measures, and `crises` has first and last years."""
    forever = np.full((len(group.codes), 1), np.inf)
    years = _years_measured(group.dates_of_points.calendar)
    in_year = years[:, :, None] == group.dates_of_points.calendar[:, None, :]
    ordinary = [
        *_of_mortality(UNUSUAL, weights, group.used[:, None, :], -forever, forever),
        *_of_mortality(JUMP, weights, in_year, years, years),
        *([_improvement(group)] if group["from_register"].any() else []),
    ]
    declared = []
    for first, last in crises:
        felt = _crisis_felt(group, first, last + 1)[:, None, :]
        span = np.full(forever.shape, first), np.full(forever.shape, last)
        declared += _of_mortality(CRISIS, weights, felt, *span)
    start = sum(kind.first.shape[1] for kind in ordinary)
    end = start + len(declared)
    return Possible(
        _joined([*ordinary, *declared, _failures(group)]), slice(start, end), slice(end, None)
    )


def _joined(kinds: list[Departures]) -> Departures:
    priors, *others = zip(*kinds, strict=True)
    prior = Mixture(*(np.concatenate(part, axis=1) for part in zip(*priors, strict=True)))
    return Departures(prior, *(np.concatenate(part, axis=1) for part in others))


def _mixture(cases: list[tuple[Array | float, ...]], shape: tuple[int, ...]) -> Mixture:
    return Mixture(
        *(
            np.stack([np.broadcast_to(value, shape) for value in values], axis=-1).astype(float)
            for values in zip(*cases, strict=True)
        )
    )


def _of_mortality(
    priors: dict[int, list], weights: Array, felt: Array, first: Array, last: Array
) -> list[Departures]:
    """Departures of the curve itself. `felt` is how much of each reaches each point."""
    return [
        Departures(
            _mixture(cases, first.shape),
            felt * (weights @ PART_IN_SERIES[part])[:, None, :],
            np.broadcast_to(PART_IN_SERIES[part], (*first.shape, len(SERIES))),
            first,
            last,
        )
        for part, cases in priors.items()
    ]


def _of_reporting(cases: list[tuple[Array | float, ...]], on_points: Array) -> Departures:
    shape = on_points.shape[:2]
    never = np.full(shape, np.nan)
    return Departures(
        _mixture(cases, shape), on_points, np.zeros((*shape, len(SERIES))), never, never
    )


def _years_measured(calendar: Array) -> Array:
    """Each region's distinct calendar years that have another near them, padded with NaN."""
    apart = np.abs(calendar[:, :, None] - calendar[:, None, :])
    return distinct(only(calendar, ((apart > 0) & (apart <= NEXT_YEARS)).any(axis=-1)))


def _crisis_felt(group: Group, start: int, end: int) -> Array:
    """How much of a crisis between these dates is in each point."""
    date, calendar = group["refers_to"], group.dates_of_points.calendar
    years_back = group["date"] - date
    half_span = np.where(group["of_birth_history"], HALF_PERIOD, years_back)
    overlap = np.minimum(date + half_span, end) - np.maximum(date - half_span, start)
    share = np.where(half_span > 0, np.maximum(overlap, 0) / (2 * half_span), 0)
    # An indirect point counts deaths of all past years, ever fewer, with its date as their mean.
    before_end, before_start = (
        np.exp(-np.maximum(group["date"] - year, 0) / years_back) for year in (end, start)
    )
    share = np.where(group["is_indirect"] & (years_back > 0), before_end - before_start, share)
    share = np.where(np.isfinite(calendar), (start <= calendar) & (calendar < end), share)
    return np.log1p(share * np.expm1(SEVERE_CRISIS)) / SEVERE_CRISIS


def _failures(group: Group) -> Departures:
    """One for each measure of each inquiry: it is sound, or misses deaths, or is grossly wrong.

    An inquiry that misses adults' deaths misses children's too, besides any that it misses of
    children alone.
    """
    numbers = np.arange(group["failure_number"].max() + 1)[:, None]
    member = (numbers == group["failure_number"][:, None, :]) & group.used[:, None, :]
    share = member / np.maximum(member.sum(axis=-1, keepdims=True), 1)
    names = ("failure", "shortfall", "shortfall_error", "has_rival", "from_register")
    means = share @ np.stack([group[name] for name in names], axis=-1)
    failure, shortfall, error, has_rival, is_register = np.moveaxis(means, -1, 0)

    gross = [
        np.where(is_register > 0, *either) for either in zip(PARTIAL_REGISTER, BLUNDER, strict=True)
    ]
    gross[0] = gross[0] * np.where(is_register > 0, failure**2, has_rival > 0)
    cases = [
        ((1 - failure) * (1 - gross[0]), 0, 0),
        (failure * (1 - gross[0]), -shortfall, error),
        tuple(gross),
    ]
    of_adults = np.where(member & group["is_adult"][:, None, :], group["unit"][:, None, :], -1)
    reached = (of_adults.max(axis=-1, keepdims=True) == group["unit"][:, None, :]) & group[
        "is_deaths"
    ][:, None, :]
    return _of_reporting(cases, 1.0 * (member | reached))


def _improvement(group: Group) -> Departures:
    """A register that misses deaths may have missed more of them, or fewer, in earlier years."""
    register = group["from_register"]
    years = group.dates_of_points.years
    latest = np.where(register, years, years.min()).max(axis=-1, keepdims=True)
    failure = (group["failure"] * register).max(axis=-1, keepdims=True)
    decades = register * (years - latest) / 10
    return _of_reporting([(1 - failure, 0, 0), (failure, *IMPROVEMENT), NONE], decades[:, None, :])


def without_bias(possible: Possible) -> Mixture:
    """The priors, with errors of reporting as large as ever, but as likely upwards as downwards."""
    prior = possible.departures.prior
    centred = ~possible.departures.on_series.any(axis=-1, keepdims=True)
    return Mixture(
        prior.probability,
        np.where(centred, 0, prior.mean),
        np.where(centred, np.hypot(prior.mean, prior.sd), prior.sd),
    )


def effect_on_points(possible: Possible, sizes: Array, which: slice) -> Array:
    """What some of the departures add to each point, if they have these sizes."""
    return times(transposed(possible.departures.on_points[:, which]), sizes[:, which])
