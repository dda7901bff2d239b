"""The tables that sum a study up: headlines, checks against other figures, and regions."""

from collections.abc import Iterator
from typing import Any

from mortflow.engine.declarations import METHODS
from mortflow.engine.findings import KINDS
from mortflow.report import wording
from mortflow.report.contents import Contents
from mortflow.report.rows import Row, Rows
from mortflow.report.worked_tables import Figure, Table

# The estimates to set against a reference series, and the series' name for each.
COMPARED = {"mean_45q15": "45q15", "prmr": "mmr"} | {
    n: n for n in ("5q0", "35q15", "45q15", "e0", "tfr", "mmr", "completeness")
}


def cards(study: Contents, rows: Rows) -> Iterator[dict[str, Any]]:
    """One region's headlines, a measure at a time."""
    for name, own in rows.by("measure").items():
        lines = [
            {
                "sex": wording.SEXES[row["sex"]],
                "value": wording.scaled(name, row["value"]),
                "limits": [
                    wording.scaled(name, row[n]) for n in ("lower", "upper") if row[n] is not None
                ],
                "date": wording.number(row["date"], 1, False),
                "exact": f"{name} {row['value']:.3f}"
                if wording.measure(name).scale == 1000
                else "",
                "reference": wording.scaled(name, study.reference_at(row, name)),
            }
            for row in own
        ]
        methods = own.by("method", "variant", "why")
        reasons = [
            {
                "sexes": " and ".join(wording.SEXES[sex].lower() for sex in rows.by("sex"))
                * (len(methods) > 1),
                "method": wording.method_name(method, variant),
                "why": why,
            }
            for (method, variant, why), rows in methods.items()
        ]
        yield {
            "measure": wording.measure(name),
            "lines": lines,
            "reasons": reasons,
            "cautions": _cautions(own),
        }


def _cautions(rows: Rows) -> list[str]:
    found = []
    for code, kind in KINDS.items():
        flagged = [wording.SEXES[row["sex"]] for row in rows if code in row["flags"].split(";")]
        if flagged and kind.severity != "info":
            whom = f" for {' and '.join(flagged)}" if len(flagged) < len(rows) else ""
            found.append(f"Caution{whom.lower()}: {kind.title.lower()}.")
    return found


def headlines(study: Contents) -> Table:
    table = Table(
        "Headline estimates",
        ["Region", "Measure", "Sex", "Value", "95% from", "95% to", "Date", "Method", "Why"],
    )
    for row in study.headlines:
        name, decimals = row["measure"], wording.indicator(row["measure"])[1]
        figures = [Figure(row[n], decimals) for n in ("value", "lower", "upper")]
        labels = [
            row["region"],
            f"{wording.measure(name).name} ({name})",
            wording.SEXES[row["sex"]],
        ]
        table.rows.append(
            [
                *labels,
                *figures,
                Figure(row["date"], 1, False),
                wording.method_name(row["method"], row["variant"]),
                row["why"],
            ]
        )
    return table


def regions(study: Contents) -> Table:
    found = study.by_measure
    width = 3 if any(h.lower is not None for own in found.values() for h in own.values()) else 1
    table = Table("Headline estimates; headlines.csv has their dates and methods", ["Region"])
    for name, sex in found:
        table.headers += [f"{name}, {wording.SEXES[sex].lower()}", "95% from", "95% to"][:width]
    for region in study.regions:
        table.rows.append([region])
        for (name, _), own in found.items():
            figures = own[region][:3] if region in own else (None,) * 3
            table.rows[-1] += [Figure(v, wording.indicator(name)[1]) for v in figures[:width]]
    return table


def _described(row: Row) -> str:
    age = "" if row["age"] is None else wording.span(row["age"])
    return ", ".join(
        filter(
            None,
            (
                wording.indicator(row["indicator"])[0],
                wording.SEXES[row["sex"]].lower(),
                row["group"],
                age,
            ),
        )
    )


def published(study: Contents) -> Table:
    table = Table(
        "Published figures beside the recomputed",
        ["Figure", "Published", "Recomputed", "Verdict", "Region", "Round", "Method", "Source"],
    )
    for row in sorted(study.published, key=lambda row: row["verdict"] == "agrees"):
        decimals = wording.indicator(row["indicator"])[1]
        printed = Figure(
            row["published"], len(f"{row['published']:.10f}".rstrip("0").partition(".")[2])
        )
        method = wording.method_name(row["method"], row["variant"])
        table.rows.append(
            [
                _described(row),
                printed,
                Figure(row["recomputed"], max(decimals, min(printed.decimals, 6))),
                row["verdict"],
                row["region"],
                row["round"],
                method,
                row["source"],
            ]
        )
    return table.without_empty_columns()


def against_reference(study: Contents) -> Table:
    table = Table(
        "Each estimate beside the reference value at its date",
        ["Figure", "Estimate", "Reference", "Error (%)", "Date", "Method", "Region"],
    )
    for region in study.regions if study.reference else ():
        for method in METHODS.keys() - {"family_spread"}:
            rows = study.estimates(region, method).where(
                age=None, indicator=tuple(COMPARED), group=("", "both")
            )
            for row in rows.having("value"):
                if known := study.reference_at(row, COMPARED[row["indicator"]]):
                    decimals = wording.indicator(row["indicator"])[1]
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
                            wording.method_name(method, row["variant"]),
                            region,
                        ]
                    )
    table.rows.sort(key=lambda row: (str(row[6]), str(row[0]), str(row[5]), str(row[4])))
    return table
