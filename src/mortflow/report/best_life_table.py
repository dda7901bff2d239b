"""The best life table against its data, and all that is read from it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mortflow.engine import schemas
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.report import wording
from mortflow.report.chart import Chart, Series, by_sex, sexes_only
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
# A longer list of areas is only in the table of all regions.
MOST_SIDE_BY_SIDE = 60


def _latest(study: Contents, region: str) -> pd.DataFrame:
    """The best estimate at the latest round that was held."""
    return _last_round(study.held(study.best(region)))


def _last_round(rows: pd.DataFrame) -> pd.DataFrame:
    return select(rows, round=rows["round"][rows.date.idxmax()]) if len(rows) else rows


def charts(study: Contents, region: str) -> Iterator[Chart]:
    estimates = _latest(study, region)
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
            source = f"{wording.source('sibling_history', variant)}, {of_round}"
            share = (
                select(shares, sex=sex, round=of_round).value.mean() if variant == "observed" else 1
            )
            if abs(share - 1) > 0.005:
                yield Series.of(source, rates, "age", "hollow", 1000, 2.5)
                rates = rates.assign(value=rates.value / share)
            yield Series.of(source, rates, "age", "points", 1000, 2.5)

    panels = by_sex(series_of)
    caption = tr(
        "Death rates from age 5, on a log scale: the best life table with its 95% interval, and "
        "the data. Where they were corrected, hollow marks are the rates as reported."
    )
    shown = panels if set(reported.sex) == {"both"} else sexes_only(panels)
    if len(tables):
        yield Chart(
            "rates-best", caption, tr("Age"), tr("Deaths per 1,000 a year"), shown, log=True
        )


def _hazard(dying: pd.Series) -> pd.Series:
    return -np.log1p(-dying)


def _with_interval(
    name: str, value: float | None, lower: float | None, upper: float | None
) -> list[Cell]:
    if value is None:
        return [Figure(None, 0), ""]
    scale, decimals = wording.measure(name).scale, wording.decimals(name, value)
    limits = (wording.number(None if x is None else x * scale, decimals) for x in (lower, upper))
    return [Figure(value * scale, decimals), wording.between(*limits)]


def _named(name: str) -> str:
    measure = wording.measure(name)
    return f"{measure.name} ({measure.unit})"


def tables(study: Contents, region: str) -> Iterator[Table]:
    estimates = select(_latest(study, region), age=None)
    if estimates.empty:
        return
    round_, compared = estimates["round"].iloc[0], study.comparisons[region]
    made = [_indicators(estimates, round_), _goals(study, region, estimates)]
    made.append(
        _gaps(
            tr("Females against males, {round}", round=round_),
            select(compared, comparison="sexes", round=round_),
        )
    )
    for (first, second), rows in groups(
        select(compared, comparison="rounds", round=round_, sex="both"), "first", "second"
    ).items():
        made.append(
            _gaps(tr("From {first} to {second}, both sexes", first=first, second=second), rows)
        )
    for parent, rows in groups(
        select(compared, comparison="parent", round=round_, sex="both"), "first"
    ).items():
        made.append(_gaps(tr("Against {parent}, both sexes", parent=parent), rows))
    made += [_side_by_side(study, region, *entry) for entry in study.divisions(region).items()]
    yield from (table for table in made if table.rows)


def _side_by_side(study: Contents, parent: str, division: str, areas: list[str]) -> Table:
    """One division's headlines, under their parent's."""
    title = tr("By {division}", division=wording.division(division))
    table = Table(f"{title}, {wording.sex('both').lower()}", [tr("Region")])
    measures = [name for name in schemas.MAPPED if (name, "both") in study.by_measure]
    for name in measures:
        table.headers += [_named(name), tr("95% interval"), tr("Against the whole")]
    for region in (parent, *areas) if len(areas) <= MOST_SIDE_BY_SIDE else ():
        table.rows.append([region])
        for name in measures:
            figures = study.by_measure[name, "both"].get(region, (None,) * 3)[:3]
            differs = study.areas[region][f"{schemas.MAPPED[name]}_both_differs"]
            verdict = {"higher": tr("higher"), "lower": tr("lower")}.get(differs, "")
            table.rows[-1] += [*_with_interval(name, *figures), "" if region == parent else verdict]
    return table.without_empty_columns()


def _indicators(estimates: pd.DataFrame, round_: str) -> Table:
    headers = [text for sex in SEXES for text in (wording.sex(sex), tr("95% interval"))]
    table = Table(
        tr("Indicators of mortality, {round}", round=round_), [tr("Measure"), *headers, tr("Basis")]
    )
    rows: dict[tuple[str, str], Row] = {(r["indicator"], r["sex"]): r for r in records(estimates)}
    for name in INDICATORS:
        if any(by_sex := [rows.get((name, sex), {}) for sex in SEXES]):
            cells = [
                _with_interval(name, *map(row.get, ("value", "lower", "upper"))) for row in by_sex
            ]
            modelled = any("modelled" in row.get("flags", "") for row in by_sex)
            table.rows.append(
                [
                    _named(name),
                    *(cell for pair in cells for cell in pair),
                    tr("modelled") if modelled else "",
                ]
            )
    return table.without_empty_columns()


def _goals(study: Contents, region: str, estimates: pd.DataFrame) -> Table:
    headers = [
        tr("Indicator"),
        tr("Measure"),
        tr("Value"),
        tr("95% interval"),
        tr("Target for 2030"),
    ]
    table = Table(tr("Sustainable Development Goals"), [*headers, tr("Date"), tr("Method")])
    maternal = select(study.headlines, region=region, measure="mmr").assign(indicator="mmr")
    rows = {r["indicator"]: r for r in records(select(estimates, sex="both")) + records(maternal)}
    for name, (number, target) in GOALS.items():
        if row := rows.get(name):
            method = wording.method_name(row["method"], row["variant"])
            if name == "mmr":
                caution = tr(
                    "It counts every death in pregnancy or soon after, whatever its cause."
                )
                method = f"{method}. {tr(row['why'])} {caution}"
            elif "modelled" in row["flags"]:
                method = f"{method}, {tr('modelled')}"
            figures = _with_interval(name, row["value"], row["lower"], row["upper"])
            table.rows.append(
                [
                    number,
                    _named(name),
                    *figures,
                    Figure(target, 0),
                    Figure(row["date"], 1, False),
                    method,
                ]
            )
    return table


def _gaps(title: str, rows: pd.DataFrame) -> Table:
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
