"""The best estimate with its working: the curves, each point's correction, and what it rests on."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from mortflow.audit import names
from mortflow.demography.best.evidence import REPEATED
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.methods.best_table import MEASURES
from mortflow.report import decisions, wording
from mortflow.report.chart import Chart, Series, by_sex, sexes_only
from mortflow.report.contents import Contents
from mortflow.report.rows import Row, groups, records
from mortflow.report.worked_tables import Cell, Figure, Table, life_table

# The methods that are shown here, and not among the others.
OWN_METHODS = ("best_estimate", "uncorrected_estimate")
_BASES = ("modelled", "carried")


def source_of(point: Row) -> str:
    return names.source(point["method"], point["variant"])


def charts(study: Contents, region: str) -> Iterator[Chart]:
    for name in ("5q0", "45q15"):
        yield from curve(study, region, name)
    yield from life_expectancy(study, region)


def _dashed(study: Contents, region: str) -> str:
    is_projected = study.trends[region].date.max() > study.last_date(region)
    return " " + tr("The dashed line is a projection.") if is_projected else ""


def curve(study: Contents, region: str, name: str) -> Iterator[Chart]:
    curves = select(study.trends[region], indicator=name)
    if curves.empty:
        return
    panels = by_sex(partial(_curve_and_points, study, region, curves))
    counted = select(study.evidence[region], indicator=name, left_out="")
    if set(counted.sex) == {"both"}:
        panels |= {names.sex("male"): [], names.sex("female"): []}
    elif "both" not in set(counted.sex):
        panels = sexes_only(panels)
    caption = tr(
        "{name} ({other}): the best estimate and its 95% interval. Hollow marks are the points as "
        "measured, and solid ones as corrected. Any that lie far off are not drawn.",
        name=wording.measure(name).name,
        other=name,
    )
    yield Chart(
        f"{name}-best",
        caption + _dashed(study, region),
        tr("Year"),
        tr("{name} per 1,000", name=name),
        panels,
        from_zero=True,
    )


def life_expectancy(study: Contents, region: str) -> Iterator[Chart]:
    curves = select(study.trends[region], indicator="e0", sex=("male", "female"))
    if curves.empty:
        return
    series = [
        part
        for sex, rows in groups(curves, "sex").items()
        for part in _past_and_projected(names.sex(sex), rows, study.last_date(region), 1)
    ]
    for sex in ("male", "female", "both"):
        for source, rows in study.references(region, sex, "e0").items():
            shown = rows[rows.date >= curves.date.min()]
            series.append(Series.of(source or tr("Reference"), shown, "date", "truth"))
    caption = tr("Life expectancy at birth: the best estimate and its 95% interval.")
    yield Chart("e0-best", caption + _dashed(study, region), tr("Year"), tr("Years"), {"": series})


def _past_and_projected(label: str, curve: pd.DataFrame, last: float, scale: float) -> list[Series]:
    past = curve[curve.date <= last]
    series = [Series.of(label, past, "date", "band", scale)]
    if len(past) < len(curve):
        series.append(
            Series.of(label, curve[curve.date >= past.date.max()], "date", "projected", scale)
        )
    return series


def _curve_and_points(
    study: Contents, region: str, curves: pd.DataFrame, sex: str
) -> Iterator[Series]:
    name, first = curves.indicator.iloc[0], curves.date.iloc[0]
    yield from _past_and_projected(
        tr("Best estimate"), select(curves, sex=sex), study.last_date(region), 1000
    )
    highest = 1.5 * curves.upper.max()
    points = select(study.evidence[region], indicator=name, sex=sex, left_out="")
    shown = points[points.date >= first - 1]
    shown = shown.assign(source=[source_of(point).partition(",")[0] for point in records(shown)])
    for source, own in groups(shown, "source").items():
        corrected = own[own.corrected < highest]
        moved = own[(own.correction != 0) & (own.value < highest)]
        yield Series.of(source, corrected.assign(value=corrected.corrected), "date", "points", 1000)
        yield Series.of(source, moved, "date", "hollow", 1000)
    for source, own in study.references(region, sex, name).items():
        yield Series.of(source or tr("Reference"), own[own.date >= first], "date", "truth", 1000)


def tables(study: Contents, region: str) -> Iterator[Table]:
    yield from working(study, region)
    yield from life_tables(study, region)


def working(study: Contents, region: str) -> Iterator[Table]:
    """The first is the summary, and the last is the evidence."""
    if not study.is_pooled(region):
        yield _beside_uncorrected(study, region)
    points = study.evidence[region]
    if (decided := decisions.table(points)).rows:
        yield decided
    yield _points(points[points.left_out != REPEATED])


def life_tables(study: Contents, region: str) -> Iterator[Table]:
    own = study.best_tables(region)
    for (round_, sex), rows in groups(own, "round", "sex").items():
        yield life_table(
            tr(
                "Life table, {round}, {wording}",
                round=study.round_name(region, round_),
                wording=names.sex(sex).lower(),
            ),
            rows,
        )


def _beside_uncorrected(study: Contents, region: str) -> Table:
    best, plain = (select(study.estimates(region, m), indicator=MEASURES) for m in OWN_METHODS)
    headers = [
        tr("Round"),
        tr("Measure"),
        tr("Sex"),
        tr("Best estimate"),
        tr("95% from"),
        tr("95% to"),
        tr("Without corrections"),
        tr("Basis"),
    ]
    table = Table(tr("With the corrections and without"), headers)
    order = {name: place for place, name in enumerate(("1q0", "5q0", "45q15", "e0"))}
    labels = ["round", "sex", "indicator"]
    beside = best.merge(plain[[*labels, "value"]], how="left", on=labels, suffixes=("", "_plain"))
    for row in sorted(records(beside), key=lambda row: (-row["date"], order[row["indicator"]])):
        decimals = 1 if row["indicator"] == "e0" else 3
        figures = (Figure(row[n], decimals) for n in ("value", "lower", "upper", "value_plain"))
        basis = next((name for name in _BASES if name in row["flags"]), "measured")
        table.rows.append(
            [
                study.round_name(region, row["round"]),
                row["indicator"],
                names.sex(row["sex"]),
                *figures,
                tr(basis),
            ]
        )
    return table


def _points(points: pd.DataFrame) -> Table:
    headers = [
        tr("Measure"),
        tr("Source"),
        tr("Round"),
        tr("Sex"),
        tr("Age"),
        tr("Date"),
        tr("As measured"),
        tr("Corrected"),
    ]
    table = Table(
        tr("The evidence"),
        [*headers, tr("Error (%)"), tr("Influence (%)"), tr("Errors are"), tr("Left out")],
    )
    for point in sorted(records(points), key=lambda point: point["indicator"] != "5q0"):
        error, influence = point["total_error"], point["influence"]
        # From log odds to a share of the probability itself.
        error = error and 100 * error * (1 - point["corrected"])
        cells: list[Cell] = [
            names.indicator(point["indicator"])[0],
            source_of(point),
            point["round"],
            names.sex(point["sex"]),
            "" if point["age"] is None else wording.span(point["age"]),
            Figure(point["date"], 1, False),
            Figure(point["value"], 1 if point["indicator"] == "e0" else 3),
            Figure(point["corrected"], 3),
            Figure(error, 0),
            Figure(influence and 100 * influence, 1),
        ]
        table.rows.append([*cells, tr(point["basis"].partition(":")[0]), tr(point["left_out"])])
    return table.without_empty_columns()


def bases(study: Contents) -> dict[str, list[str]]:
    """What the errors of the study's points rest on, each with the sources that it is for."""
    found: dict[str, dict[str, None]] = {}
    for points in study.evidence.values():
        used = select(points, left_out="", indicator=("5q0", "45q15"))
        for point in records(used.drop_duplicates(["basis", "method", "variant"])):
            found.setdefault(tr(point["basis"]) or tr("not stated"), {})[source_of(point)] = None
    return {basis: list(sources) for basis, sources in found.items()}
