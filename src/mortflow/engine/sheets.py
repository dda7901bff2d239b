"""Collects what a stage reports, and turns replicates into intervals."""

import numpy as np
import pyarrow as pa

from mortflow import locale
from mortflow.engine import columns, flags, schemas
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.findings import EXPLAINING, FEW_DEATHS, WITHHOLDING
from mortflow.engine.grouping import Columns
from mortflow.engine.series import Keys
from mortflow.locale import N_, Message
from mortflow.methods import resampling
from mortflow.methods.arrays import Array, mean, only


class Collected:
    """All that one job has reported so far."""

    def __init__(self, labels: Labels, replicates: int) -> None:
        self.labels, self.replicates = labels, replicates
        self.blocks: dict[str, list[Columns]] = {name: [] for name in schemas.STAGE_OUTPUTS}

    def table(self, name: str) -> pa.Table:
        """Hands over one output's rows."""
        schema = schemas.STAGE_OUTPUTS[name]
        return columns.to_table(columns.stack(self.blocks.pop(name), schema), schema, self.labels)


class Sheet:
    """One method's results for some series.

    Values have the axes replicate (the estimate first), series and perhaps age. Conditions, dates
    and figures have no replicate axis. A finding flags the values reported after it. Use the sheet
    in a `with` block: at its end, any value that is missing for no stated reason gets a finding.
    """

    def __init__(
        self, results: Collected, method: str, keys: Keys, ages: Array, weight: Array
    ) -> None:
        # What one record counts for in each series, or NaN if it is not from records.
        self._weight = weight
        self.results, self.method, self.keys, self.ages = results, method, keys, ages
        self._series_flags = np.full(len(keys), results.labels.code(""), np.int32)
        # These include the flags of the whole series.
        self._age_flags = np.repeat(self._series_flags[:, None], len(ages), axis=1)
        self._unexplained: dict[int, list[str]] = {}
        self._most_failed = np.zeros(len(keys), int)
        # The round before each series' own, if its points are also made from that round's answers.
        self.earlier_round = np.full(len(keys), results.labels.code(""), np.int32)

    def __enter__(self) -> "Sheet":
        return self

    def __exit__(self, *error: object) -> None:
        lost = np.full(len(self.keys), "", object)
        lost[list(self._unexplained)] = [", ".join(names) for names in self._unexplained.values()]
        self.note(
            "not_estimable",
            lost != "",
            N_(
                "Some estimates ({measure}) could not be computed{of}, because counts that the "
                "formula divides by are zero or missing. Pool age groups or areas."
            ),
            measure=lost,
        )
        self.note(
            "failed_replicates",
            self._most_failed > 0,
            N_(
                "Up to {failed} of {drawn} replicates gave no value{of}, usually because a "
                "redrawn count fell outside the model tables. The intervals rest on the others, "
                "and are too narrow if many failed."
            ),
            failed=self._most_failed,
            drawn=self.results.replicates,
        )

    def copy(self) -> "Sheet":
        """A sheet with the flags so far, for further ones that hold of one indicator alone."""
        other = Sheet(self.results, self.method, self.keys, self.ages, self._weight)
        other._series_flags, other._age_flags = self._series_flags.copy(), self._age_flags.copy()
        return other

    def part(self, places: Array, ages: Array, method: str | None = None) -> "Sheet":
        """A sheet for some of the series at other ages, with the flags of the whole series."""
        keys, weight = self.keys[places], self._weight[places]
        other = Sheet(self.results, method or self.method, keys, ages, weight)
        other._series_flags = self._series_flags[places].copy()
        other._age_flags[:] = other._series_flags[:, None]
        other.earlier_round = self.earlier_round[places]
        return other

    def flag(self, code: str, where: Array) -> None:
        """Mark whole series, or single ages of them."""
        if not where.any():
            return
        labels = self.results.labels
        if where.ndim == 1:
            flags.add(self._series_flags, np.broadcast_to(where, len(self.keys)), code, labels)
            where = where[:, None]
        flags.add(self._age_flags, np.broadcast_to(where, self._age_flags.shape), code, labels)

    def note(self, code: str, where: Array, message: Message, **figures: object) -> None:
        """Record a finding without flagging anything. `figures` have a value for each place.

        The message may also use `{variant}`, `{group}`, `{ages}` (as 15-19) and `{of}` (the
        variant and group in brackets).
        """
        if not where.any():
            return
        at, labels = np.nonzero(where), self.results.labels
        count = len(at[0])
        values = [
            np.broadcast_to(f, where.shape)[at].tolist() for f in map(np.asarray, figures.values())
        ]
        rows = list(zip(*values, strict=True)) if figures else [()]
        # Small counts repeat, so each distinct set of figures is encoded once.
        encoded = {
            row: labels.code(locale.encode(message.figures | dict(zip(figures, row, strict=True))))
            for row in dict.fromkeys(rows)
        }
        texts = {"method": self.method, "code": code, "message": message.text}
        self.results.blocks["findings"].append(
            self._labels(at[0])
            | {name: np.full(count, labels.code(text), np.int32) for name, text in texts.items()}
            | {"age": self.ages[at[1]] if where.ndim == 2 else np.full(count, NO_AGE)}
            | {"figures": np.broadcast_to(np.array([*map(encoded.get, rows)], np.int32), count)}
        )

    def find(self, code: str, where: Array, message: Message, **figures: object) -> None:
        """Record a finding and flag what it is about."""
        self.flag(code, where)
        self.note(code, where, message, **figures)

    def few_deaths(self, deaths: Array, what: Message, where: Array | bool = True) -> None:
        self.find(
            "few_deaths",
            (deaths < FEW_DEATHS) & where,
            N_(
                "The count of deaths behind {what} is {deaths:.3g}, so chance alone can move it "
                "far. Quote it with its interval. For a steadier figure, give several areas "
                "together.",
                what=what,
            ),
            deaths=deaths,
        )

    def by_age(
        self,
        name: str,
        values: Array,
        keep: Array | bool = True,
        date: Array | None = None,
        limits: tuple[Array, Array] | None = None,
    ) -> None:
        """Report an indicator at each age where `keep` holds, dated at the round by default."""
        date = self.keys.date[:, None] if date is None else date
        self._report(name, values, keep, date, self._age_flags, self.ages, limits)

    def summary(
        self,
        name: str,
        values: Array,
        keep: Array | bool = True,
        date: Array | None = None,
        limits: tuple[Array, Array] | None = None,
    ) -> None:
        """Report one value a series. `limits` stands in for the interval of the replicates."""
        keep, date = (
            np.asarray(x)[..., None] for x in (keep, self.keys.date if date is None else date)
        )
        flagged, ages = self._series_flags[:, None], np.full(1, NO_AGE)
        self._report(name, values[..., None], keep, date, flagged, ages, limits)

    def _report(
        self,
        name: str,
        values: Array,
        keep: Array | bool,
        date: Array,
        flagged: Array,
        ages: Array,
        limits: tuple[Array, Array] | None,
    ) -> None:
        kept = np.broadcast_to(keep, flagged.shape)
        series, column = np.nonzero(kept)
        if not len(series):
            return
        values = np.broadcast_to(values, (len(values), *flagged.shape))
        value, flagged, labels = values[0][kept].astype(float), flagged[kept], self.results.labels
        value[np.isinf(value)] = np.nan
        lower = upper = np.full(len(value), np.nan)
        if limits:
            lower, upper = (limit.reshape(kept.shape)[kept] for limit in limits)
        elif len(values) > 1:
            lower, upper, failed = resampling.limits(np.moveaxis(values[1:], 0, -1)[kept].T)
            failed[np.isnan(value)] = 0
            flags.add(flagged, failed > 0, "failed_replicates", labels)
            np.maximum.at(self._most_failed, series, failed)
            # Replicates that do not vary come from bare proportions, which have no interval.
            varies = np.isfinite(upper) & (upper - lower > 1e-6 * np.abs(upper))
            lower, upper = (
                only(x, varies) for x in (np.minimum(lower, value), np.maximum(upper, value))
            )
        unexplained = np.isnan(value)
        if unexplained.any():
            unexplained &= ~flags.any_of(flagged, EXPLAINING, labels)
        flags.add(flagged, unexplained, "not_estimable", labels)
        for place in set(series[unexplained].tolist()):
            self._unexplained.setdefault(place, []).append(name)
        code = labels.code
        self.results.blocks["estimates"].append(
            {
                **self._labels(series),
                "method": np.full(len(value), code(self.method), np.int32),
                "indicator": np.full(len(value), code(name), np.int32),
                "age": ages[column].astype(np.int16),
                "value": value,
                "lower": lower,
                "upper": upper,
                "date": only(np.broadcast_to(date, kept.shape)[kept], np.isfinite(value)),
                "flags": flagged,
            }
        )

    def _labels(self, series: Array) -> Columns:
        names = ("region", "round", "variant", "sex", "group")
        return {name: getattr(self.keys, name)[series].astype(np.int32) for name in names}

    def rows(self, output: str, series: Array, figures: Columns) -> None:
        """Add rows to another output, such as `life_tables`, each under its series' labels."""
        self.results.blocks[output].append(self._labels(series) | figures)

    def point(self, name: str, values: Array, date: Array, trials: Array | float) -> None:
        """Offer the values that exist to the best estimate.

        `trials` is the size of a binomial sample with their sampling error, going by the counts.
        A survey's replicates know its clusters, and are used instead unless its deaths are few.
        With no replicates its weighted counts are offered, so that records and their tables give
        one estimate; `overcount` then lets the interval go by the records.
        """
        ages = self.ages
        if values.ndim == 2:
            values, date, trials = (np.asarray(x)[..., None] for x in (values, date, trials))
            ages = np.full(1, NO_AGE)
        value, surveyed = values[0], np.isfinite(self._weight)
        overcount = np.where(surveyed & (not self.results.replicates), self._weight, 1)
        if len(values) > 1 and surveyed.any():
            variance = mean(np.moveaxis((values[1:] - value) ** 2, 0, -1))
            implied = value * (1 - value) / variance
            telling = surveyed[:, None] & (value * trials >= FEW_DEATHS) & (implied < 1e12)
            trials = np.where(telling, implied, trials)
        withheld = flags.any_of(self._series_flags, WITHHOLDING, self.results.labels)
        kept = np.isfinite(value) & ~withheld[:, None]
        series, column = np.nonzero(kept)
        code = self.results.labels.code
        self.results.blocks["points"].append(
            self._labels(series)
            | {
                "method": np.full(len(series), code(self.method), np.int32),
                "indicator": np.full(len(series), code(name), np.int32),
                "age": ages[column],
                "date": self.keys.date[series],
                "refers_to": np.broadcast_to(date, kept.shape)[kept],
                "value": value[kept],
                "trials": np.broadcast_to(trials, kept.shape)[kept] * overcount[series],
                "overcount": overcount[series],
                "earlier_round": self.earlier_round[series],
            }
        )

    def link(self, name: str, values: Array, **about: Array) -> None:
        """Hand the values that exist, with their replicates, to later stages.

        `about` may give `refers_to`, `weight`, `answers`, `start` and `end`.
        """
        ages = self.ages
        if values.ndim == 2:
            values, ages = values[..., None], np.full(1, np.nan)
            about = {key: extra[..., None] for key, extra in about.items()}
        kept = np.isfinite(values[0])
        series, column = np.nonzero(kept)
        draws = values[1:] if len(values) > 1 else values
        shape = (len(series), self.results.replicates)
        self.results.blocks["links"].append(
            self.keys[series].but(variant=self.results.labels.code(name)).columns()
            | {"age": ages[column], "value": values[0][kept]}
            | {"draws": np.broadcast_to(draws[:, kept].T.astype(np.float32), shape)}
            | {
                key: np.broadcast_to(about.get(key, np.nan), kept.shape)[kept]
                for key in ("refers_to", "weight", "answers", "start", "end")
            }
        )
