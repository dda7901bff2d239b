"""The report's first screen: the figures to take away, and what to trust."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from mortflow.audit import names
from mortflow.audit.headlines import BEST_TABLES, OF_THE_DATA
from mortflow.engine.findings import KINDS
from mortflow.engine.frames import flagged, select
from mortflow.errors import listed
from mortflow.locale import tr
from mortflow.methods.best_table import MEASURES
from mortflow.report import best_estimate, wording
from mortflow.report.contents import Contents
from mortflow.report.finding_groups import Group
from mortflow.report.rows import Row, column, groups, records, value_of
from mortflow.report.worked_tables import Figure, Table

SEXES = ("both", "female", "male")
NAMED_WARNINGS = 3
# A region with only a census has fewer headlines than this.
FEW_HEADLINES = 4


class Heading(NamedTuple):
    name: str
    unit: str = ""


class Grid(NamedTuple):
    """`date` is that of every figure, or empty if each has its own."""

    date: str
    columns: list[Heading]
    rows: list[tuple[Heading, list[dict[str, str] | None]]]
    cautions: list[str]

    def as_table(self, title: str) -> Table:
        """With each figure and its interval in cells of their own."""
        parts = {"limits": tr("95% interval"), "date": tr("Date")}
        headers = [text for column in self.columns for text in (column.name, *parts.values())]
        dated = tr("{title}, at {date}", title=title, date=self.date) if self.date else title
        table = Table(dated, [tr("Measure"), *headers])
        for heading, cells in self.rows:
            table.rows.append([f"{heading.name} ({heading.unit})"])
            for cell in (cell or {} for cell in cells):
                value = f"{cell.get('marked', '')} {cell.get('value', '')}".strip()
                table.rows[-1] += [value, *(cell.get(part, "") for part in parts)]
        return table.without_empty_columns()


def leading(headlines: pd.DataFrame) -> pd.DataFrame:
    """Mortality, or else whatever there is."""
    for rows in (
        select(headlines, measure=tuple(MEASURES)),
        headlines[~headlines.measure.isin(OF_THE_DATA)],
    ):
        if len(rows):
            return rows
    return headlines


def grid(
    rows: pd.DataFrame, reference: Callable[[Row, str], float | None] = lambda *_: None
) -> Grid:
    """One region's measures by sex, or several regions' by measure."""
    dates = {wording.number(date, 1, False) for date in column(rows, "date")}
    date = dates.pop() if len(dates) == 1 else ""
    measures = {name: Heading(*wording.measure(name)[:2]) for name in rows.measure.unique()}
    cells = {
        (row["region"], row["measure"], row["sex"]): _cell(
            row, reference(row, row["measure"]), not date
        )
        for row in records(rows)
    }
    if len(regions := groups(rows, "region")) == 1:
        (region,) = regions
        sexes = [sex for sex in SEXES if sex in set(rows.sex)]
        lines = [(own, [cells.get((region, m, s)) for s in sexes]) for m, own in measures.items()]
        return Grid(date, [Heading(names.sex(sex)) for sex in sexes], lines, _cautions(rows))
    lines = [
        (
            Heading(names.region(region), names.sex(sex)),
            [cells.get((region, m, sex)) for m in measures],
        )
        for region, own in regions.items()
        for sex in (
            ["both"] if (own.sex == "both").sum() == own.measure.nunique() else own.sex.unique()
        )
    ]
    return Grid(date, list(measures.values()), lines, _cautions(rows))


def _cell(row: Row, reference: float | None, dated: bool) -> dict[str, str]:
    name = row["measure"]
    value, lower, upper = wording.with_limits(name, row["value"], row["lower"], row["upper"])
    return {
        "value": value,
        "limits": wording.between(lower, upper),
        "date": wording.number(row["date"], 1, False) if dated else "",
        "reference": wording.scaled(name, reference),
        "marked": ("!" if _warnings(row) else "") + ("*" if "modelled" in row["flags"] else ""),
    }


def _warnings(row: Row) -> list[str]:
    flagged = (KINDS[code] for code in row["flags"].split(";") if code)
    return [tr(kind.title) for kind in flagged if kind.severity != "info"]


def _cautions(rows: pd.DataFrame) -> list[str]:
    found = list(dict.fromkeys(f"! {title}." for row in records(rows) for title in _warnings(row)))
    if flagged(rows, "modelled").any():
        found.append(wording.modelled_note())
    for region, own in groups(select(rows, measure="e0"), "region").items():
        female, male = (value_of(own, sex=sex) for sex in ("female", "male"))
        if female and male and female < male:
            said = tr(
                "In {region}, women appear to die younger than men, which is rare. Check the "
                "data by sex before publishing it.",
                region=names.region(region),
            )
            found.append(said)
    return found


def with_methods(title: str, rows: pd.DataFrame) -> Table:
    headers = [tr("Region"), tr("Measure"), tr("Sex"), tr("Value"), tr("95% interval"), tr("Date")]
    table = Table(title, [*headers, tr("Method"), tr("Caution")])
    several = rows.region.nunique() > 1
    for row in records(rows):
        name, measure = row["measure"], wording.measure(row["measure"])
        value = Figure(row["value"] * measure.scale, wording.decimals(name, row["value"]))
        table.rows.append(
            [
                names.region(row["region"]) if several else "",
                f"{measure.name} ({measure.unit})",
                names.sex(row["sex"]),
                value,
                wording.between(
                    *wording.with_limits(name, row["value"], row["lower"], row["upper"])[1:]
                ),
                Figure(row["date"], 1, False),
                f"{names.method_name(row['method'], row['variant'])}. {tr(row['why'])}",
                "; ".join(_warnings(row)),
            ]
        )
    return table.without_empty_columns()


def trust(study: Contents, rows: pd.DataFrame, findings: list[Group]) -> list[str]:
    """What the figures rest on, what their intervals mean, and what is wrong."""
    regions = list(rows.region.unique())
    if rows.method.isin(BEST_TABLES).any():
        points = pd.concat([study.evidence[region] for region in regions])
        children, adults = (
            _rests_on(select(points, indicator=name, left_out="")) for name in ("5q0", "45q15")
        )
        said = [
            tr(
                "Sources for child mortality: {children}. For adult mortality: {adults}.",
                children=children,
                adults=adults,
            ),
            tr(
                "Quote the 95% intervals with the figures: they allow for each method's usual "
                "errors, and for the years that the data do not reach."
            ),
        ]
    else:
        said = [
            tr("Each figure is one method's, for a date that may be well before the data."),
            tr("Its 95% interval is for sampling error only, which is usually its least error."),
        ]
    titles = [
        names.within_sentence(tr(group.kind.title))
        for group in findings
        if not group.by_region.keys().isdisjoint(["", *regions])
    ]
    if not titles:
        return [*said, tr("No warning touches these figures.")]
    warnings = listed(titles, NAMED_WARNINGS, "; ")
    return [*said, tr("Read the warnings before you publish: {warnings}.", warnings=warnings)]


def _rests_on(points: pd.DataFrame) -> str:
    if points.empty:
        return tr("no data of its own")
    titles = (best_estimate.source_of(point).partition(",")[0] for point in records(points))
    sources = listed(map(names.within_sentence, dict.fromkeys(titles)))
    return tr("{sources} (up to {year})", sources=sources, year=int(points.date.max()))


def context(study: Contents, findings: list[Group]) -> dict[str, Any]:
    # A region that is there only for one census comes after those that the study is about.
    every = study.headlines
    every = every.assign(
        sparse=every.groupby("region").measure.transform("size") < FEW_HEADLINES,
        place=every.region.map(study.top_down.index),
    ).sort_values(["sparse", "place"])
    main = leading(every)
    of_leads = select(main, region=tuple(study.leads))
    lead = main if of_leads.empty else of_leads
    others = every[~every.measure.isin(main.measure)]
    return {
        "lead": list(lead.region.unique()),
        "answer": None if lead.empty else grid(lead, study.reference_at),
        "trust": [] if lead.empty else trust(study, lead, findings),
        "other_measures": with_methods(tr("Other measures"), others),
        "main_measures": with_methods(tr("Each figure, with its method"), main),
    }
