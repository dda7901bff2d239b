"""The tables that sum a study up: headlines, checks against other figures, and regions."""

from mortflow.audit import names
from mortflow.engine.declarations import METHODS
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.methods.best_table import MEASURES
from mortflow.report import wording
from mortflow.report.contents import Contents
from mortflow.report.rows import Row, records
from mortflow.report.worked_tables import Figure, Table, limits

# The estimates to set against a reference series, and the series' name for each.
COMPARED = {"mean_45q15": "45q15", "prmr": "mmr"} | {
    n: n for n in ("5q0", "35q15", "45q15", "e0", "tfr", "mmr", "completeness")
}


def headlines(study: Contents) -> Table:
    table = Table(
        tr("Headline estimates"),
        [tr("Region"), tr("Measure"), tr("Sex"), tr("Value"), *limits(), tr("Method"), tr("Why")],
    )
    for row in records(study.headlines):
        name, decimals = row["measure"], names.indicator(row["measure"])[1]
        figures = [Figure(row[n], decimals) for n in ("value", "lower", "upper")]
        labels = [
            names.region(row["region"]),
            f"{wording.measure(name).name} ({name})",
            names.sex(row["sex"]),
        ]
        table.rows.append(
            [
                *labels,
                *figures,
                Figure(row["date"], 1, False),
                names.method_name(row["method"], row["variant"]),
                tr(row["why"]),
            ]
        )
    return table


def by_year(study: Contents, projected: bool = False) -> Table:
    """The best estimate at each region's latest round and each year back from it, or after it."""
    title = tr("Projected from the latest round") if projected else tr("The best estimate, by date")
    table = Table(title, [tr("Region"), tr("Date"), tr("Sex")])
    for name in MEASURES:
        table.headers += [f"{wording.measure(name).name} ({name})", *limits()[:2]]
    for region in study.top_down:
        trends, latest = study.trends[region], select(study.best(region), indicator=MEASURES)
        is_projected = trends.date > study.last_date(region)
        rows = records(trends[is_projected == projected])
        if not projected:
            rows = [*records(study.latest(study.held(latest))), *rows]
        cells = {(row["date"], row["sex"], row["indicator"]): row for row in reversed(rows)}
        lines = dict.fromkeys((row["date"], row["sex"]) for row in rows)
        for date, sex in sorted(lines, key=lambda line: line[0] if projected else -line[0]):
            table.rows.append([names.region(region), Figure(date, 1, False), names.sex(sex)])
            for name in MEASURES:
                row, decimals = cells.get((date, sex, name), {}), names.indicator(name)[1]
                table.rows[-1] += [
                    Figure(row.get(n), decimals) for n in ("value", "lower", "upper")
                ]
    return table.without_empty_columns()


def _described(row: Row) -> str:
    age = "" if row["age"] is None else wording.span(row["age"])
    return ", ".join(
        filter(
            None,
            (
                names.indicator(row["indicator"])[0],
                names.sex(row["sex"]).lower(),
                names.respondents(row["group"]),
                age,
            ),
        )
    )


def published(study: Contents) -> Table:
    table = Table(
        tr("Published figures beside the recomputed"),
        [
            tr("Figure"),
            tr("Published"),
            tr("Recomputed"),
            tr("Verdict"),
            tr("Region"),
            tr("Round"),
            tr("Method"),
            tr("Source"),
        ],
    )
    for row in sorted(records(study.published), key=lambda row: row["verdict"] == "agrees"):
        decimals = names.indicator(row["indicator"])[1]
        printed = Figure(
            row["published"], len(f"{row['published']:.10f}".rstrip("0").partition(".")[2])
        )
        method = names.method_name(row["method"], row["variant"])
        table.rows.append(
            [
                _described(row),
                printed,
                Figure(row["recomputed"], max(decimals, min(printed.decimals, 6))),
                tr(row["verdict"]),
                names.region(row["region"]),
                row["round"],
                method,
                row["source"],
            ]
        )
    return table.without_empty_columns()


def against_reference(study: Contents) -> Table:
    table = Table(
        tr("Each estimate beside the reference value at its date"),
        [
            tr("Figure"),
            tr("Estimate"),
            tr("Reference"),
            tr("Error (%)"),
            tr("Date"),
            tr("Method"),
            tr("Region"),
        ],
    )
    for region in () if study.reference.empty else study.regions:
        for method in METHODS.keys() - {"family_spread"}:
            rows = select(
                study.estimates(region, method),
                age=None,
                indicator=tuple(COMPARED),
                group=("", "both"),
            )
            for row in records(rows.dropna(subset="value")):
                if known := study.reference_at(row, COMPARED[row["indicator"]]):
                    decimals = names.indicator(row["indicator"])[1]
                    figures = [
                        Figure(row["value"], decimals),
                        Figure(known, decimals),
                        Figure(100 * (row["value"] / known - 1), 1),
                    ]
                    name = _described(row | {"indicator": COMPARED[row["indicator"]], "group": ""})
                    table.rows.append(
                        [
                            name,
                            *figures,
                            Figure(row["date"], 1, False),
                            names.method_name(method, row["variant"]),
                            names.region(region),
                        ]
                    )
    table.rows.sort(key=lambda row: (str(row[6]), str(row[0]), str(row[5]), str(row[4])))
    return table
