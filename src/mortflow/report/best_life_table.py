"""The best life table against its data, and all that is read from it."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from mortflow.audit import names
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.report import wording
from mortflow.report.chart import Chart, Series, by_sex, each_sex, sexes_only
from mortflow.report.contents import Contents
from mortflow.report.rows import Row, groups, records
from mortflow.report.worked_tables import Cell, Figure, Table

SEXES = ("both", "female", "male")
# In the order of a mortality chapter.
INDICATORS = (
    "deaths", "crude_death_rate", "standardised_rate", "share_reported", "neonatal", "1q0", "4q1",
    "5q0", "10q5", "10q15", "35q15", "45q15", "20q60", "e0", "e15", "e60", "e65",
)  # fmt: skip
# Each Sustainable Development Goal's number, and its target for 2030 in the measure's own unit.
GOALS = {"mmr": ("3.1.1", 70), "5q0": ("3.2.1", 25), "neonatal": ("3.2.2", 12)}
# The chart ends here, where the data do.
OLDEST_SHOWN = 95
MODELLED = "\N{NO-BREAK SPACE}*"


def latest(study: Contents, region: str) -> pd.DataFrame:
    """The best estimate at the latest round that was held."""
    return _last_round(study.held(study.best(region)))


def _last_round(rows: pd.DataFrame) -> pd.DataFrame:
    return select(rows, round=rows["round"][rows.date.idxmax()]) if len(rows) else rows


def charts(study: Contents, region: str) -> Iterator[Chart]:
    estimates = latest(study, region)
    if estimates.empty:
        return
    round_ = estimates["round"].iloc[0]
    tables = select(study.best_tables(region), round=round_)
    tables = tables[tables.age.between(5, OLDEST_SHOWN)]
    # A rate's limits are in the same proportion to it as its hazard's.
    tables = tables.assign(
        value=tables.mx,
        lower=tables.mx * _hazard(tables.qx_lower) / _hazard(tables.qx),
        upper=tables.mx * _hazard(tables.qx_upper) / _hazard(tables.qx),
    )
    reported = select(study.estimates(region, "best_estimate"), indicator="reported_mx")
    reported = _last_round(reported[(reported.value > 0) & (reported.age <= OLDEST_SHOWN)])
    shares = select(study.best(region), indicator="completeness")

    def series_of(sex: str) -> Iterator[Series]:
        label = tr("Life table, {round}", round=round_)
        yield Series.of(label, select(tables, sex=sex), "age", "band", 1000, 2.5)
        for (variant, of_round), rates in groups(
            select(reported, sex=sex), "variant", "round"
        ).items():
            source = f"{names.source('sibling_history', variant)}, {of_round}"
            share = (
                select(shares, sex=sex, round=of_round).value.mean() if variant == "observed" else 1
            )
            if abs(share - 1) > 0.005:
                yield Series.of(source, rates, "age", "hollow", 1000, 2.5)
                rates = rates.assign(value=rates.value / share)
            yield Series.of(source, rates, "age", "points", 1000, 2.5)

    panels = by_sex(series_of)
    caption = tr("Death rates from age 5 in the life table, with its 95% interval, on a log scale.")
    if len(reported):
        caption += " " + tr(
            "The marks are the data. Where they were corrected, hollow ones are the rates as "
            "reported."
        )
    shown = panels if set(reported.sex) == {"both"} else sexes_only(panels)
    if len(tables):
        yield Chart(
            "rates-best", caption, tr("Age"), tr("Deaths per 1,000 a year"), shown, log=True
        )


def against_reported(study: Contents, region: str) -> Table:
    """The death rates as they were reported in the life table's round, beside its own."""
    round_ = latest(study, region)["round"].iloc[0]
    reported = select(
        study.estimates(region, "best_estimate"),
        indicator="reported_mx",
        round=round_,
        variant="observed",
    )
    pairs = reported.merge(select(study.best_tables(region), round=round_), on=["sex", "age"])
    sexes = [sex for sex in SEXES if sex in set(pairs.sex)]
    kinds = (tr("{sex}, reported"), tr("{sex}, life table"))
    headers = [kind.format(sex=names.sex(sex)) for sex in sexes for kind in kinds]
    table = Table(
        tr("Deaths per 1,000 a year by age, {round}", round=round_), [tr("Age"), *headers]
    )
    for _, own in groups(pairs.sort_values("age"), "age").items():
        rates = {row["sex"]: row for row in records(own)}
        first = next(iter(rates.values()))
        table.rows.append([wording.span(first["age"], first["n"])])
        for row in (rates.get(sex, {}) for sex in sexes):
            table.rows[-1] += [Figure(row.get(n) and 1000 * row[n], 1) for n in ("value", "mx")]
    return table


def survivors(study: Contents, region: str) -> Iterator[Chart]:
    for round_ in latest(study, region)["round"].unique():
        rows = select(study.best_tables(region), round=round_, sex=("male", "female"))
        series = each_sex(rows.assign(value=rows.lx / 1000), "age", style="line")
        caption = tr("Survivors to each age in the life table for {round}.", round=round_)
        yield Chart(
            "survivors-best", caption, tr("Age"), tr("Per 100 births"), {"": series}, from_zero=True
        )


def _hazard(dying: pd.Series) -> pd.Series:
    return -np.log1p(-dying)


def with_interval(
    name: str,
    value: float | None,
    lower: float | None,
    upper: float | None,
    like: float | None = None,
) -> list[Cell]:
    """To the decimals that the value can bear, or else that the one to be `like` can."""
    if value is None:
        return [Figure(None, 0), ""]
    scale, decimals = wording.measure(name).scale, wording.decimals(name, like or value)
    limits = (wording.number(None if x is None else x * scale, decimals) for x in (lower, upper))
    return [Figure(value * scale, decimals), wording.between(*limits)]


def _named(name: str) -> str:
    measure = wording.measure(name)
    return f"{measure.name} ({measure.unit})"


def tables(study: Contents, region: str) -> Iterator[Table]:
    estimates = select(latest(study, region), age=None)
    if estimates.empty:
        return
    round_, compared = estimates["round"].iloc[0], study.comparisons[region]
    title = tr("Indicators of mortality, {round}", round=round_)
    made = [indicators(title, estimates, INDICATORS), goals(study, region, estimates)]
    title = tr("Females against males, {round}", round=round_)
    made.append(gaps(title, select(compared, comparison="sexes", round=round_)))
    compared = select(compared, round=round_, sex="both")
    for (first, second), rows in groups(
        select(compared, comparison="rounds"), "first", "second"
    ).items():
        title = tr("From {first} to {second}, both sexes", first=first, second=second)
        made.append(gaps(title, rows))
    for parent, rows in groups(select(compared, comparison="parent"), "first").items():
        made.append(gaps(tr("Against {parent}, both sexes", parent=names.region(parent)), rows))
    yield from (table for table in made if table.rows)


def indicators(title: str, estimates: pd.DataFrame, measures: Sequence[str]) -> Table:
    headers = [text for sex in SEXES for text in (names.sex(sex), tr("95% interval"))]
    table = Table(title, [tr("Measure"), *headers])
    rows: dict[tuple[str, str], Row] = {(r["indicator"], r["sex"]): r for r in records(estimates)}
    for name in measures:
        if any(by_sex := [rows.get((name, sex), {}) for sex in SEXES]):
            like = next(row["value"] for row in by_sex if row)
            cells = [
                with_interval(name, row.get("value"), row.get("lower"), row.get("upper"), like)
                for row in by_sex
            ]
            is_modelled = any("modelled" in row.get("flags", "") for row in by_sex)
            heading = _named(name) + MODELLED if is_modelled else _named(name)
            table.rows.append([heading, *(cell for pair in cells for cell in pair)])
    return table.without_empty_columns()


def goals(study: Contents, region: str, estimates: pd.DataFrame) -> Table:
    headers = [
        tr("Code"),
        tr("Measure"),
        tr("Value"),
        tr("95% interval"),
        tr("Target for 2030"),
    ]
    table = Table(tr("Sustainable Development Goals"), [*headers, tr("Date")])
    maternal = select(study.headlines, region=region, measure="mmr").assign(indicator="mmr")
    rows = {r["indicator"]: r for r in records(select(estimates, sex="both")) + records(maternal)}
    for name, (number, target) in GOALS.items():
        if row := rows.get(name):
            heading = _named(name) + MODELLED if "modelled" in row["flags"] else _named(name)
            figures = with_interval(name, row["value"], row["lower"], row["upper"])
            date = Figure(row["date"], 1, False)
            table.rows.append([number, heading, *figures, Figure(target, 0), date])
    return table


def gaps_by_age(title: str, rows: pd.DataFrame) -> Table:
    """A gap in life expectancy: each age group's part, and then the whole."""
    table = Table(title, [tr("Ages"), tr("Difference"), tr("95% interval")])
    for row in records(rows.sort_values("age")):
        ages = tr("All ages") if row["age"] is None else wording.span(row["age"], row["n"])
        table.rows.append(
            [ages, *with_interval("e0", row["difference"], row["lower"], row["upper"])]
        )
    return table


def gaps(title: str, rows: pd.DataFrame) -> Table:
    table = Table(
        title,
        [tr("Measure"), tr("Ages"), tr("Difference"), tr("95% interval"), tr("Yearly decline (%)")],
    )
    for row in sorted(records(rows), key=lambda row: INDICATORS.index(row["indicator"])):
        name, decline = row["indicator"], row["yearly_decline"]
        scale, decimals = wording.measure(name).scale, 2 if name == "e0" else 1
        limits = (wording.number(row[end] * scale, decimals) for end in ("lower", "upper"))
        table.rows.append(
            [
                _named(name) if row["age"] is None else "",
                "" if row["age"] is None else wording.span(row["age"], row["n"]),
                Figure(row["difference"] * scale, decimals),
                wording.between(*limits),
                Figure(None if decline is None or name == "e0" else 100 * decline, 1),
            ]
        )
    return table.without_empty_columns()
