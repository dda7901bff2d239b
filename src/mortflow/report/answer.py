"""The report's first screen: the figures to take away, what to trust, and their life tables."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from mortflow.engine.findings import KINDS
from mortflow.errors import listed
from mortflow.locale import tr
from mortflow.methods.best_table import MEASURES
from mortflow.report import best_estimate, wording
from mortflow.report.contents import Contents
from mortflow.report.finding_groups import Group
from mortflow.report.rows import Row, Rows
from mortflow.report.worked_tables import Figure, Table

SEXES = ("both", "female", "male")
# They describe the data, and not the people.
OF_THE_DATA = ("un_joint_score", "whipple")
NAMED_WARNINGS = 3
_TABLE_OF = {"best_estimate": "best", "area_estimate": "area"}


class Heading(NamedTuple):
    name: str
    unit: str = ""


class Grid(NamedTuple):
    """`date` is that of every figure, or empty if each has its own."""

    date: str
    columns: list[Heading]
    rows: list[tuple[Heading, list[dict[str, str] | None]]]
    cautions: list[str]


def leading(headlines: Rows) -> Rows:
    """Mortality, or else whatever there is."""
    of_people = Rows(row for row in headlines if row["measure"] not in OF_THE_DATA)
    return headlines.where(measure=tuple(MEASURES)) or of_people or headlines


def grid(rows: Rows, reference: Callable[[Row, str], float | None] = lambda *_: None) -> Grid:
    """One region's measures by sex, or several regions' by measure."""
    dates = {wording.number(row["date"], 1, False) for row in rows}
    date = dates.pop() if len(dates) == 1 else ""
    measures = {name: Heading(*wording.measure(name)[:2]) for name in rows.by("measure")}

    def cell(**labels: str) -> dict[str, str] | None:
        return next(
            (_cell(row, reference(row, row["measure"]), not date) for row in rows.where(**labels)),
            None,
        )

    if len(regions := rows.by("region")) == 1:
        sexes = [sex for sex in SEXES if rows.where(sex=sex)]
        lines = [(own, [cell(measure=m, sex=s) for s in sexes]) for m, own in measures.items()]
        return Grid(date, [Heading(wording.sex(sex)) for sex in sexes], lines, _cautions(rows))
    lines = [
        (
            Heading(region, wording.sex(sex)),
            [cell(region=region, measure=m, sex=sex) for m in measures],
        )
        for region, own in regions.items()
        for sex in (
            ["both"] if len(own.where(sex="both")) == len(own.by("measure")) else own.by("sex")
        )
    ]
    return Grid(date, list(measures.values()), lines, _cautions(rows))


def _cell(row: Row, reference: float | None, dated: bool) -> dict[str, str]:
    name = row["measure"]
    value, lower, upper = wording.with_limits(name, row["value"], row["lower"], row["upper"])
    return {
        "value": value,
        "limits": wording.between(lower, upper),
        "date": wording.number(row["date"], 1, False) * dated,
        "reference": wording.scaled(name, reference),
        "marked": "!" * bool(_warnings(row)) + "*" * ("modelled" in row["flags"]),
    }


def _warnings(row: Row) -> list[str]:
    flagged = (KINDS[code] for code in row["flags"].split(";") if code)
    return [tr(kind.title) for kind in flagged if kind.severity != "info"]


def _cautions(rows: Rows) -> list[str]:
    found = list(dict.fromkeys(f"! {title}." for row in rows for title in _warnings(row)))
    if any("modelled" in row["flags"] for row in rows):
        found.append(tr("* Wholly or partly from a model, since no data measure it."))
    for region, own in rows.where(measure="e0").by("region").items():
        female, male = (own.value(sex=sex) for sex in ("female", "male"))
        if female and male and female < male:
            said = tr(
                "In {region}, women appear to die younger than men, which is rare. Check the "
                "data by sex before publishing it.",
                region=region,
            )
            found.append(said)
    return found


def with_methods(title: str, rows: Rows) -> Table:
    headers = [tr("Region"), tr("Measure"), tr("Sex"), tr("Value"), tr("95% interval"), tr("Date")]
    table = Table(title, [*headers, tr("Method"), tr("Caution")])
    several = len(rows.by("region")) > 1
    for row in rows:
        name, measure = row["measure"], wording.measure(row["measure"])
        value = Figure(row["value"] * measure.scale, wording.decimals(name, row["value"]))
        table.rows.append(
            [
                row["region"] * several,
                f"{measure.name} ({measure.unit})",
                wording.sex(row["sex"]),
                value,
                wording.between(
                    *wording.with_limits(name, row["value"], row["lower"], row["upper"])[1:]
                ),
                Figure(row["date"], 1, False),
                f"{wording.method_name(row['method'], row['variant'])}. {tr(row['why'])}",
                "; ".join(_warnings(row)),
            ]
        )
    return table.without_empty_columns()


def trust(study: Contents, rows: Rows, groups: list[Group]) -> list[str]:
    """Three sentences: what the figures rest on, what their intervals mean, and what is wrong."""
    regions = list(rows.by("region"))
    if rows.where(method=tuple(_TABLE_OF)):
        points = Rows(p for region in regions for p in study.evidence.get(region, ()))
        children, adults = (
            _rests_on(points.where(indicator=name, left_out="")) for name in ("5q0", "45q15")
        )
        said = [
            tr(
                "Child mortality rests on {children}, and adult mortality on {adults}.",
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
        wording.within_sentence(tr(group.kind.title))
        for group in groups
        if group.kind.severity != "info" and not group.by_region.keys().isdisjoint(["", *regions])
    ]
    if not titles:
        return [*said, tr("The checks found nothing serious.")]
    warnings = listed(titles, NAMED_WARNINGS, "; ")
    return [*said, tr("Read the warnings before you publish: {warnings}.", warnings=warnings)]


def _rests_on(points: Rows) -> str:
    if not points:
        return tr("no data of its own")
    names = (best_estimate.source_of(point).partition(",")[0] for point in points)
    sources = listed(map(wording.within_sentence, dict.fromkeys(names)))
    return tr("{sources} (up to {year})", sources=sources, year=int(max(points.column("date"))))


def life_tables(study: Contents, headlines: Rows) -> Iterator[Table]:
    """For each region, the tables behind its life expectancy, with the sexes side by side."""
    for region, own in headlines.where(measure=("e0", "e15")).by("region").items():
        first, shown = own[0], ("qx", "lx", "ex")
        variant = _TABLE_OF.get(first["method"]) or first["variant"]
        rows = study.life_tables.get(region, Rows()).where(round=first["round"], variant=variant)
        sexes = [sex for sex in SEXES if rows.where(sex=sex)]
        name = f"{region}, {first['round']}: {wording.method_name('life_table', variant)}"
        table = Table(name, [tr("Age"), *(f"{wording.sex(s)}, {n}" for s in sexes for n in shown)])
        for (age, width), of_age in sorted(
            rows.by("age", "n").items(), key=lambda item: item[0][0]
        ):
            found = (next(iter(of_age.where(sex=sex)), {}) for sex in sexes)
            figures = (
                Figure(r.get(n), d) for r in found for n, d in zip(shown, (4, 0, 1), strict=True)
            )
            table.rows.append([wording.span(age, width), *figures])
        if table.rows:
            yield table


def context(study: Contents, groups: list[Group]) -> dict[str, Any]:
    # A region that is there only for one census comes after those that the study is about.
    ordered = sorted(
        study.headlines.by("region").items(),
        key=lambda item: (len(item[1]) < 4, study.areas[item[0]]["depth"]),
    )
    every = Rows(row for _, own in ordered for row in own)
    main = leading(every)
    lead = main.where(region=tuple(study.tops)) or main
    others = Rows(row for row in every if row["measure"] not in main.by("measure"))
    return {
        "lead": list(lead.by("region")),
        "answer": grid(lead, study.reference_at) if lead else None,
        "trust": trust(study, lead, groups) if lead else [],
        "other_measures": with_methods(tr("Other measures"), others),
        "main_measures": with_methods(tr("Each figure, with its method"), main),
        "life_tables": list(life_tables(study, every)),
    }
