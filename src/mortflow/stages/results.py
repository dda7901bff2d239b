"""Collects what a stage reports, and turns replicates into intervals."""

import numpy as np
import pyarrow as pa

from mortflow import columns, schemas
from mortflow.columns import NO_AGE, Labels
from mortflow.findings import BIT, EXPLAINING, FEW_DEATHS, Finding
from mortflow.methods import resampling
from mortflow.methods.arrays import Array, only
from mortflow.methods.life_table import LifeTable
from mortflow.stages.series import Keys

Block = dict[str, Array]


class Results:
    """All that one job has reported so far."""

    def __init__(self, labels: Labels, replicates: int) -> None:
        self.labels, self.replicates = labels, replicates
        self.estimates: list[Block] = []
        self.life_tables: list[Block] = []
        self.links: list[Block] = []
        self.findings: list[Finding] = []

    def tables(self) -> dict[str, pa.Table]:
        parts = {
            "estimates": (self.estimates, schemas.STAGE_ESTIMATES),
            "life_tables": (self.life_tables, schemas.LIFE_TABLES),
            "links": (self.links, schemas.LINKS),
            "findings": ([columns.findings_columns(self.findings, self.labels)], schemas.FINDINGS),
        }
        return {
            name: columns.to_table(columns.stack(blocks, schema), schema, self.labels)
            for name, (blocks, schema) in parts.items()
        }


class Sheet:
    """One method's results for some series.

    Values have the axes replicate (the estimate first), series and perhaps age. Conditions, dates
    and figures have no replicate axis. A finding flags the values reported after it. Use the sheet
    in a `with` block: at its end, any value that is missing for no stated reason gets a finding.
    """

    def __init__(self, results: Results, method: str, keys: Keys, ages: Array) -> None:
        self.results, self.method, self.keys, self.ages = results, method, keys, ages
        self._series_flags = np.zeros(len(keys), np.int64)
        self._age_flags = np.zeros((len(keys), len(ages)), np.int64)
        self._unexplained: dict[int, list[str]] = {}
        self._most_failed = np.zeros(len(keys), int)

    def __enter__(self) -> "Sheet":
        return self

    def __exit__(self, *error: object) -> None:
        lost = np.full(len(self.keys), "", object)
        lost[list(self._unexplained)] = [", ".join(names) for names in self._unexplained.values()]
        self.note(
            "not_estimable",
            lost != "",
            "Some {lost} could not be computed{of}, because counts that the formula divides by "
            "are zero or missing. Pool age groups or areas.",
            lost=lost,
        )
        self.note(
            "failed_replicates",
            self._most_failed > 0,
            "Up to {failed} of {drawn} replicates gave no value{of}, usually because a redrawn "
            "count fell outside the model tables. The intervals rest on the others, and are too "
            "narrow if many failed.",
            failed=self._most_failed,
            drawn=self.results.replicates,
        )

    def flag(self, code: str, where: Array) -> None:
        """Mark whole series, or single ages of them."""
        flags = self._series_flags if where.ndim == 1 else self._age_flags
        flags[np.broadcast_to(where, flags.shape)] |= BIT[code]

    def note(self, code: str, where: Array, message: str, **figures: object) -> None:
        """Record a finding without flagging anything. The message is filled in from `figures`.

        It may also use `{variant}`, `{group}`, `{ages}` (as 15-19) and `{of}` (the variant and
        group in brackets).
        """
        if not where.any():
            return
        at = np.nonzero(where)
        keys, texts = self.keys[at[0]], self.results.labels.texts
        values = [
            np.broadcast_to(np.asarray(f), where.shape)[at].tolist() for f in figures.values()
        ]
        ages = self.ages[at[1]].tolist() if where.ndim == 2 else [None] * len(keys)
        codes = (keys.region, keys.round, keys.sex, keys.variant, keys.group)
        names = [[texts[code] for code in column.tolist()] for column in codes]
        for region, round_, sex, variant, group, age, *row in zip(
            *names, ages, *values, strict=True
        ):
            text = message.format(
                variant=variant,
                group=group,
                of=_bracketed(variant, group),
                ages="" if age is None else f"{age}-{age + 4}",
                **dict(zip(figures, row, strict=True)),
            )
            self.results.findings.append(Finding(region, round_, self.method, sex, age, code, text))

    def find(self, code: str, where: Array, message: str, **figures: object) -> None:
        """Record a finding and flag what it is about."""
        self.flag(code, where)
        self.note(code, where, message, **figures)

    def few_deaths(self, deaths: Array, what: str, where: Array | bool = True) -> None:
        self.find(
            "few_deaths",
            (deaths < FEW_DEATHS) & where,
            f"The count of deaths behind {what} is {{deaths:.3g}}, so chance alone can move it "
            "far. Go by its interval, or pool sexes, age groups or areas.",
            deaths=deaths,
        )

    def by_age(
        self, name: str, values: Array, keep: Array | bool = True, date: Array | None = None
    ) -> None:
        """Report an indicator at each age where `keep` holds, dated at the round by default."""
        flags = self._age_flags | self._series_flags[:, None]
        date = self.keys.date[:, None] if date is None else date
        self._report(name, values, keep, date, flags, self.ages, None)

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
        flags, ages = self._series_flags[:, None], np.full(1, NO_AGE)
        self._report(name, values[..., None], keep, date, flags, ages, limits)

    def _report(
        self,
        name: str,
        values: Array,
        keep: Array | bool,
        date: Array,
        flags: Array,
        ages: Array,
        limits: tuple[Array, Array] | None,
    ) -> None:
        kept = np.broadcast_to(keep, flags.shape)
        series, column = np.nonzero(kept)
        if not len(series):
            return
        values = np.broadcast_to(values, (len(values), *flags.shape))
        value, flags = values[0][kept].astype(float), flags[kept]
        value[np.isinf(value)] = np.nan
        lower = upper = np.full(len(value), np.nan)
        if limits:
            lower, upper = (limit[series] for limit in limits)
        elif len(values) > 1:
            lower, upper, failed = resampling.limits(np.moveaxis(values[1:], 0, -1)[kept].T)
            failed[np.isnan(value)] = 0
            flags[failed > 0] |= BIT["failed_replicates"]
            np.maximum.at(self._most_failed, series, failed)
            # Replicates that do not vary come from bare proportions, which have no interval.
            varies = np.isfinite(upper) & (upper - lower > 1e-6 * np.abs(upper))
            lower, upper = (
                only(x, varies) for x in (np.minimum(lower, value), np.maximum(upper, value))
            )
        unexplained = np.isnan(value) & (flags & EXPLAINING == 0)
        flags[unexplained] |= BIT["not_estimable"]
        for place in set(series[unexplained].tolist()):
            self._unexplained.setdefault(place, []).append(name)
        code = self.results.labels.code
        self.results.estimates.append(
            {
                **self._labels(series),
                "method": np.full(len(value), code(self.method), np.int32),
                "indicator": np.full(len(value), code(name), np.int32),
                "age": ages[column].astype(np.int16),
                "value": value,
                "lower": lower,
                "upper": upper,
                "date": only(np.broadcast_to(date, kept.shape)[kept], np.isfinite(value)),
                "flags": flags,
            }
        )

    def _labels(self, series: Array) -> Block:
        names = ("region", "round", "variant", "sex", "group")
        return {name: getattr(self.keys, name)[series].astype(np.int32) for name in names}

    def life_table(self, table: LifeTable) -> None:
        """Report the columns of each series' table, where it is complete."""
        lx, years = np.broadcast_arrays(table.lx[0], table.Lx[0])
        whole = np.isfinite(years).all(axis=-1)
        found = LifeTable(table.ages, lx[whole], years[whole]).columns()
        widths, count = np.append(np.diff(table.ages), NO_AGE), whole.sum()
        self.results.life_tables.append(
            self._labels(np.repeat(np.flatnonzero(whole), len(table.ages)))
            | {"age": np.tile(table.ages, count), "n": np.tile(widths, count)}
            | {name: values.ravel() for name, values in found.items()}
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
        self.results.links.append(
            self.keys[series].but(variant=self.results.labels.code(name)).columns()
            | {"age": ages[column], "value": values[0][kept]}
            | {"draws": np.broadcast_to(draws[:, kept].T.astype(np.float32), shape)}
            | {
                key: np.broadcast_to(about.get(key, np.nan), kept.shape)[kept]
                for key in ("refers_to", "weight", "answers", "start", "end")
            }
        )


def _bracketed(variant: str, group: str) -> str:
    if group in schemas.SEXES:
        group = "all respondents" if group == "both" else f"{group} respondents"
    inside = ", ".join(filter(None, (variant, group)))
    return f" ({inside})" if inside else ""
