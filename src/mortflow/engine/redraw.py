"""Replicates of a table's counts, from a random stream of each region, round and table's own."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import compress

import numpy as np

from mortflow.engine.batch import Batch
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import Grid, Keys
from mortflow.methods import resampling
from mortflow.methods.arrays import Array


def stream(*identity: object) -> np.random.Generator:
    digest = hashlib.blake2b(json.dumps(identity).encode(), digest_size=16).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest, "little")))


def replicated(values: Array, count: int) -> Array:
    """Copies along a new first axis, which lies last in memory.

    NumPy then loops over hundreds of replicates at a stretch and not over a dozen ages.
    """
    return np.moveaxis(np.repeat(values[..., None], count, axis=-1), -1, 0)


def redraw(
    batch: Batch, grid: Grid, counts: Mapping[str, str | None], fixed: tuple[str, ...] = ()
) -> dict[str, Array]:
    """A table's columns with a leading axis: the counts as given, then their replicates.

    `counts` names each count's denominator (binomial) or None (Poisson). Denominators and `fixed`
    columns vary only in a survey, where whole clusters are resampled.
    """
    names = dict.fromkeys([*counts, *filter(None, counts.values()), *fixed])
    given = {name: grid[name] for name in names}
    return redraw_arrays(batch, grid.rows.kind, grid.keys, given, counts, grid)


def redraw_arrays(
    batch: Batch,
    kind: str,
    keys: Keys,
    given: dict[str, Array],
    counts: Mapping[str, str | None],
    grid: Grid | None = None,
) -> dict[str, Array]:
    """As `redraw`, for arrays of series by age."""
    if not batch.replicates or not any(np.isfinite(given[name]).any() for name in counts):
        return {name: values[None] for name, values in given.items()}
    clusters = _Clusters(batch, grid) if grid and (grid.rows["cluster"] >= 0).any() else None
    drawn = {
        name: replicated(values, 1 + batch.replicates if clusters or name in counts else 1)
        for name, values in given.items()
    }
    weights = batch.mean_weight(keys)[:, None]
    effects = weights * batch.number("uncertainty.design_effect", keys)[:, None]
    starts = np.flatnonzero(np.diff(keys.identity(UNIT), prepend=-1, append=-1)).tolist()
    seed, texts = batch.settings["uncertainty.seed"], batch.labels.texts
    units = [(seed, texts[keys.region[at]], texts[keys.round[at]], kind) for at in starts[:-1]]
    places = map(slice, starts[:-1], starts[1:])
    streams = [(stream(*identity), unit) for identity, unit in zip(units, places, strict=True)]
    # Another stage may draw the very same. That can be skipped if nothing follows in the streams.
    kept = batch.draws.get(kind, {}) if len(counts) == 1 and not clusters else {}
    surveyed = [clusters is not None and clusters.resample(unit, drawn) for _, unit in streams]
    from_tables = ~np.repeat(np.array(surveyed, bool), np.diff(starts))

    for name, denominator in counts.items():
        events, trials = given[name], given[denominator] if denominator else None
        cells = np.isfinite(events) & from_tables[:, None]
        ends = np.append(0, np.cumsum(cells.sum(axis=-1))).tolist()
        figures = (
            events[cells],
            None if trials is None else trials[cells],
            np.broadcast_to(effects, cells.shape)[cells],
        )
        if (digest := _digest([name, units, ends], figures)) not in kept:
            runs = ((rng, slice(ends[unit.start], ends[unit.stop])) for rng, unit in streams)
            kept[digest] = resampling.redrawn(runs, *figures, batch.replicates)
        drawn[name][1:, cells] = kept[digest]
        for rng, unit in compress(streams, surveyed):
            cells, target = np.isfinite(events[unit]), drawn[name][1:, unit]
            target[:, cells] = _unstuck(
                rng,
                target[:, cells],
                events[unit][cells],
                None if trials is None else trials[unit][cells],
                drawn[denominator][1:, unit][:, cells] if denominator else None,
                np.broadcast_to(weights[unit], cells.shape)[cells],
            )
    return drawn


def _digest(labels: object, figures: Iterable[Array | None]) -> bytes:
    given = (values.tobytes() for values in figures if values is not None)
    return hashlib.sha256(json.dumps(labels).encode() + b"".join(given)).digest()


def _unstuck(
    rng: np.random.Generator,
    drawn: Array,
    events: Array,
    trials: Array | None,
    drawn_trials: Array | None,
    effect: Array,
) -> Array:
    """Jeffreys's draws for a survey's zero counts, as shares of the resampled denominators."""
    if trials is None or drawn_trials is None:
        return resampling.unstick(rng, drawn, events, None, effect)
    moved = resampling.unstick(rng, np.full(drawn.shape, np.nan), events, trials, effect)
    return np.where(np.isnan(moved), drawn, moved / trials * drawn_trials)


@lru_cache(maxsize=4)
def _multipliers(seed: int, round_: str, strata: tuple[int, ...], count: int) -> Array:
    """One draw serves all of a survey's tables and regions."""
    return resampling.rao_wu(stream(seed, round_, "clusters"), np.array(strata), count)


class _Clusters:
    """A survey table's totals by cluster."""

    def __init__(self, batch: Batch, grid: Grid) -> None:
        self.batch, self.grid, self.cells = batch, grid, grid.cells()

    def resample(self, unit: slice, drawn: dict[str, Array]) -> bool:
        """Fill in the replicates of one region and round, if it has clusters."""
        rows, batch = self.grid.rows, self.batch
        at = np.arange(*np.searchsorted(rows.series, [unit.start, unit.stop]))
        at = at[(rows["cluster"][at] >= 0) & (self.cells[at] >= 0)]
        if not len(at):
            return False
        keys = rows.keys[rows.series[at[:1]]]
        weights = _multipliers(
            batch.settings["uncertainty.seed"],
            batch.labels.texts[keys.round[0]],
            tuple(batch.surveys[keys.round[0]].strata),
            batch.replicates,
        )
        used, cluster = np.unique(rows["cluster"][at], return_inverse=True)
        width = len(self.grid.ages)
        for name, values in drawn.items():
            parts = np.zeros((len(used), (unit.stop - unit.start) * width))
            parts[cluster, self.cells[at] - unit.start * width] = rows[name][at]
            totals = (weights[:, used] @ parts).reshape(batch.replicates, -1, width)
            values[1:, unit] = np.where(np.isnan(values[0, unit]), np.nan, totals)
        return True


def with_sums(values: Array, male: Array, female: Array) -> Array:
    """Append the series for both sexes."""
    return np.concatenate([values, values[:, male] + values[:, female]], axis=1)
