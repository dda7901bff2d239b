"""The best estimate with its working: the curves, each point's correction, and what it rests on."""

from collections.abc import Iterator
from functools import partial

from mortflow.locale import tr
from mortflow.report import wording
from mortflow.report.chart import Chart, Series, by_sex, each_sex, sexes_only
from mortflow.report.contents import Contents
from mortflow.report.rows import Row, Rows
from mortflow.report.worked_tables import Cell, Figure, Table, life_table

# The methods that are shown here, and not among the others.
OWN_METHODS = ("best_estimate", "uncorrected_estimate")
_BASES = ("modelled", "carried")


def source_of(point: Row) -> str:
    return wording.source(point["method"], point["variant"])


def charts(study: Contents, region: str) -> Iterator[Chart]:
    trends = study.trends.get(region, Rows())
    for name in ("5q0", "45q15"):
        if curve := trends.where(indicator=name):
            panels = by_sex(partial(_curve_and_points, study, region, curve))
            counted = study.evidence[region].where(indicator=name, left_out="")
            if set(counted.column("sex")) == {"both"}:
                panels |= {wording.sex("male"): [], wording.sex("female"): []}
            caption = tr(
                "{name} ({other}): the best estimate and its 95% interval. Hollow marks "
                "are the points as measured, and solid ones as corrected. Any that lie far "
                "off are only in the table of evidence.",
                name=wording.measure(name).name,
                other=name,
            )
            yield Chart(
                f"{name}-best",
                caption,
                tr("Year"),
                tr("{name} per 1,000", name=name),
                sexes_only(panels),
                from_zero=True,
            )
    if curve := trends.where(indicator="e0", sex=("male", "female")):
        series = each_sex(curve, "date")
        for one in series:
            one.style = "band"
        caption = tr("Life expectancy at birth: the best estimate and its 95% interval.")
        yield Chart("e0-best", caption, tr("Year"), tr("Years"), {"": series})


def _curve_and_points(study: Contents, region: str, curves: Rows, sex: str) -> Iterator[Series]:
    name, first = curves[0]["indicator"], curves[0]["date"]
    yield Series.of(tr("Best estimate"), curves.where(sex=sex), "date", "band", 1000)
    highest = 1.5 * max(curves.column("upper"))
    points = study.evidence[region].where(indicator=name, sex=sex, left_out="")
    shown = Rows(
        p | {"source": source_of(p).partition(",")[0]} for p in points if p["date"] >= first - 1
    )
    for source, own in shown.by("source").items():
        corrected = Rows(point | {"value": point["corrected"]} for point in own)
        moved = Rows(p for p in own if p["correction"] and p["value"] < highest)
        yield Series.of(
            source, Rows(p for p in corrected if p["value"] < highest), "date", "points", 1000
        )
        yield Series.of(source, moved, "date", "hollow", 1000)
    known = study.reference.where(region=region, sex=sex, indicator=name)
    for source, own in known.by("source").items():
        inside = Rows(row for row in own if row["date"] >= first)
        yield Series.of(source or tr("Reference"), inside, "date", "truth", 1000)


def tables(study: Contents, region: str) -> Iterator[Table]:
    """The first is the summary."""
    yield _beside_uncorrected(study, region)
    points = study.evidence.get(region, Rows())
    yield _points(Rows(p for p in points if "same answers" not in p["left_out"]))
    own = study.life_tables.get(region, Rows()).where(variant="best")
    for (round_, sex), rows in own.by("round", "sex").items():
        yield life_table(
            tr("Life table, {round}, {wording}", round=round_, wording=wording.sex(sex).lower()),
            rows,
        )


def _beside_uncorrected(study: Contents, region: str) -> Table:
    best, plain = (study.estimates(region, method) for method in OWN_METHODS)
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
    for row in sorted(best, key=lambda row: (-row["date"], order[row["indicator"]])):
        other = plain.value(**{name: row[name] for name in ("round", "sex", "indicator")})
        decimals = 1 if row["indicator"] == "e0" else 3
        figures = (Figure(v, decimals) for v in (row["value"], row["lower"], row["upper"], other))
        basis = next((name for name in _BASES if name in row["flags"]), "measured")
        table.rows.append(
            [row["round"], row["indicator"], wording.sex(row["sex"]), *figures, tr(basis)]
        )
    return table


def _points(points: Rows) -> Table:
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
    for point in sorted(points, key=lambda point: point["indicator"] != "5q0"):
        error, influence = point["total_error"], point["influence"]
        # From log odds to a share of the probability itself.
        error = error and 100 * error * (1 - point["corrected"])
        cells: list[Cell] = [
            point["indicator"],
            source_of(point),
            point["round"],
            wording.sex(point["sex"]),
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
        for point in points.where(left_out="", indicator=("5q0", "45q15")):
            found.setdefault(tr(point["basis"]) or tr("not stated"), {})[source_of(point)] = None
    return {basis: list(sources) for basis, sources in found.items()}
