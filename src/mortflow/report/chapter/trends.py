"""The sections on change over time, and on what others have estimated."""

from collections.abc import Iterator

import pandas as pd

from mortflow.audit import names
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.methods.best_table import MEASURES
from mortflow.report import best_estimate, best_life_table, wording
from mortflow.report.chapter.blocks import Draft, Exhibit, Heading, sentences
from mortflow.report.chapter.subject import Subject, year_of
from mortflow.report.rows import groups, records
from mortflow.report.worked_tables import Cell, Table

# Years between the rows of the table.
STEP = 5
CARRIED = "†"


def section(subject: Subject) -> Iterator[Draft]:
    study, region = subject.study, subject.region
    curves = select(study.trends[region], sex="both")
    if not subject.has_best or curves.empty:
        return
    last = study.last_date(region)
    yield sentences(*map(subject.trend, ("5q0", "45q15", "e0"))) or tr(
        "The data measure too few years to show a trend. The change over time that is shown here "
        "is mostly the usual pace of other countries."
    )
    past = curves[(curves.date.astype(int) < int(last)) & (curves.date % STEP == 0)]
    latest = select(subject.headlines, measure=tuple(MEASURES), sex="both")
    basis = latest["flags"].str.extract("(carried|modelled)")[0].fillna("measured")
    rows = pd.concat([past, latest.assign(basis=basis)])
    note = tr("† No data refer to this year.")
    yield _by_year(tr("Mortality by year, both sexes"), rows, note)
    for chart in best_estimate.life_expectancy(study, region):
        yield Exhibit.of(chart, region=region)

    changes = subject.compared("rounds", sex="both", age=None)
    for (first, second), own in groups(changes, "first", "second").items():
        clear = own[(own.lower > 0) | (own.upper < 0)].indicator
        clear = [wording.measure(name).name for name in clear if not subject.is_modelled(name)]
        between = {"first": first, "second": second}
        yield (
            tr(
                "From {first} to {second} the change is beyond the margin of error for: {names}.",
                names=", ".join(map(str.lower, clear)),
                **between,
            )
            if clear
            else tr("From {first} to {second} no change is beyond the margin of error.", **between)
        )
        title = tr("From {first} to {second}, both sexes", **between)
        yield Exhibit.of(best_life_table.gaps(title, own))

    projected = curves[curves.date > last]
    if len(projected):
        yield Heading(tr("Projection"))
        yield tr(
            "The projection continues the recent trend, which slowly gives way to the usual pace "
            "of other countries. It allows for no crisis."
        )
        shown = projected[(projected.date % STEP == 0) | (projected.date == projected.date.max())]
        yield _by_year(tr("Projected mortality, both sexes"), shown.assign(basis=""), "")


def against_others(subject: Subject) -> Iterator[Draft]:
    """The headlines beside the study's `reference` series, at the same dates."""
    headers = [tr("Measure"), tr("Sex"), tr("Value"), tr("95% interval")]
    table = Table(
        tr("These estimates beside others"), [*headers, tr("Other estimate"), tr("Source")]
    )
    inside = 0
    for row in records(subject.headlines.dropna(subset=["date", "lower"])):
        name = row["measure"]
        if (other := subject.study.reference_at(row, name)) is None:
            continue
        inside += row["lower"] <= other <= row["upper"]
        source = next(iter(subject.study.references(subject.region, row["sex"], name)))
        figures = best_life_table.with_interval(name, row["value"], row["lower"], row["upper"])
        beside = best_life_table.with_interval(name, other, None, None, row["value"])[0]
        table.rows.append(
            [wording.measure(name).name, names.sex(row["sex"]), *figures, beside, source]
        )
    if table.rows:
        yield tr(
            "The other estimates are read at the same dates, and were not used here. They lie "
            "within the 95% interval in {inside} of the {count} cases.",
            inside=inside,
            count=len(table.rows),
        )
        units = tr("Mortality is per 1,000, and life expectancy is in years.")
        yield Exhibit.of(table.without_empty_columns(), units)


def _by_year(title: str, rows: pd.DataFrame, carried: str) -> Exhibit:
    headers = [h for name in MEASURES for h in (wording.measure(name).name, tr("95% interval"))]
    table, marks = Table(title, [tr("Year"), *headers]), {"carried": CARRIED, "modelled": "*"}
    for own in groups(rows.sort_values("date"), "date").values():
        by_measure, cells = {row["indicator"]: row for row in records(own)}, list[Cell]()
        for row, name in ((by_measure.get(name, {}), name) for name in MEASURES):
            value, limits = best_life_table.with_interval(
                name, *map(row.get, ("value", "lower", "upper"))
            )
            cells += [value, sentences(str(limits), marks.get(row.get("basis", ""), ""))]
        table.rows.append([year_of(next(iter(by_measure.values()))), *cells])
    notes = {"carried": carried, "modelled": wording.modelled_note()}
    units = tr("Mortality is per 1,000, and life expectancy is in years.")
    note = sentences(units, *(text for basis, text in notes.items() if basis in set(rows.basis)))
    return Exhibit.of(table.without_empty_columns(), note)
