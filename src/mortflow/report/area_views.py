"""Every region's own results, packed for the page's scripts to show when it is opened."""

import base64
import gzip
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
import orjson
import pandas as pd

from mortflow.audit import names
from mortflow.engine.findings import KINDS
from mortflow.locale import tr
from mortflow.report import area_levels, finding_groups, wording
from mortflow.report.answer import SEXES
from mortflow.report.contents import Contents
from mortflow.report.maps import Map
from mortflow.report.rows import records

# The columns of an area's life table, and the measures of its trend, with their decimals. They are
# kept as whole numbers, which pack well.
LIFE_TABLE = {"qx": 4, "lx": 0, "ex": 1}
TRENDS = {"5q0": 4, "45q15": 4, "e0": 1}
NONE = -1
# Years between the points of a trend.
STEP = 2
# An area's warnings that are given in full. findings.csv has them all.
MOST_WARNINGS = 8


def for_the_page(study: Contents, maps: Sequence[Map]) -> dict[str, Any]:
    """The headlines, which the table of regions needs at once, and the rest in `packed`."""
    found, place = study.by_measure, {r: at for at, r in enumerate(study.top_down)}
    sources = dict.fromkeys(headline.source for own in found.values() for headline in own.values())
    numbers = {source: number for number, source in enumerate(sources)}

    def cell(name: str, sex: str, region: str) -> tuple[str | int, ...] | None:
        if (headline := found[name, sex].get(region)) is None:
            return None
        figures = map(sys.intern, wording.with_limits(name, *headline[:3]))
        mark = area_levels.MARKS.get(study.differs(region, name, sex), "")
        mark += "*" if "modelled" in headline.flags else ""
        return *figures, int(headline.date or 0), numbers[headline.source], mark

    warnings = study.of_all(
        "findings", "region", "round", "method", "sex", "age", "code", "touches", "message"
    )
    warnings = warnings[(warnings.touches != "") & (warnings.region != "")].astype(
        {"region": object}
    )
    kinds: dict[str, tuple[str, ...]] = {}
    for region, code in warnings[["region", "code"]].drop_duplicates().to_numpy():
        kinds[region] = (*kinds.get(region, ()), code)
    sets = {codes: at for at, codes in enumerate(dict.fromkeys([(), *kinds.values()]))}
    level_of = {
        r: at for at, level in enumerate(area_levels.levels(study), 1) for r in level.regions
    }
    shapes = {r: at for at, r in enumerate(maps[0].outlines.regions, 1)} if maps else {}
    details = {"tables": _life_tables(study, place), "trends": _trends(study, place)}
    details["warnings"] = _warnings(warnings, place)
    text = orjson.dumps(details, option=orjson.OPT_SERIALIZE_NUMPY)
    return {
        "columns": [[*wording.measure(name)[:2], sex] for name, sex in found],
        "sexes": {sex: names.sex(sex) for sex in SEXES},
        "methods": [f"{names.method_name(m, variant)}. {tr(why)}" for m, variant, why in sources],
        "words": _words(),
        "warnings": [[tr(KINDS[code].title) for code in codes] for codes in sets],
        "rows": [
            [
                names.region(region),
                place.get(study.areas[region]["parent"], NONE),
                study.areas[region]["code"],
                level_of.get(region, 0),
                shapes.get(region, 0),
                sets[kinds.get(region, ())],
                *(cell(name, sex, region) for name, sex in found),
            ]
            for region in study.top_down
        ],
        "packed": base64.b64encode(gzip.compress(text, 3, mtime=0)).decode(),
    }


def _words() -> dict[str, str]:
    return {
        "region": tr("Region"),
        "warnings": tr("Warnings"),
        "between": tr("{lower} to {upper}"),
        "count": tr("{shown} of {found} regions"),
        "measure": tr("Measure"),
        "interval": tr("95% interval"),
        "year": tr("Year"),
        "age": tr("Age"),
        "lifeTable": tr("Life table, {round}"),
        "trend": tr("The band is the 95% interval, for both sexes."),
        "touches": tr("It touches: {figures}."),
        "noWarnings": tr("No warning touches these figures."),
        "more": tr("The rest are in findings.csv."),
        "place": tr("Its place on the map"),
        "within": tr("Part of"),
        "holds": tr("Its areas"),
    }


def _packed(
    rows: pd.DataFrame, axes: dict[str, Sequence[Any]], decimals: dict[str, Any]
) -> list[np.ndarray]:
    """For each place on the first axis, one array of these columns' values along the other axes."""
    packed = np.full([*map(len, axes.values()), len(decimals)], NONE, np.int32)
    at = tuple(pd.Index(values).get_indexer(rows[name]) for name, values in axes.items())
    values = np.column_stack([rows[name] * 10.0**places for name, places in decimals.items()])
    packed[at] = np.nan_to_num(values, nan=NONE).round()
    return list(packed.reshape(len(packed), -1))


def _life_tables(study: Contents, place: dict[str, int]) -> dict[str, Any]:
    rows = study.tables_to_publish(*LIFE_TABLE)
    ages = sorted(rows.age.unique().astype(int).tolist())
    rounds = rows.drop_duplicates("region")
    round_of = dict(zip(rounds.region, rounds["round"], strict=True))
    return {
        "ages": ages,
        "columns": LIFE_TABLE,
        "rounds": [round_of.get(region, "") for region in place],
        "values": _packed(rows, {"region": list(place), "age": ages, "sex": SEXES}, LIFE_TABLE),
    }


def _trends(study: Contents, place: dict[str, int]) -> dict[str, Any]:
    """Only of regions whose headlines are on those curves."""
    wanted = {"sex": "both", "preferred": True, "indicator": tuple(TRENDS)}
    rows = study.of_all(
        "trends", "region", "indicator", "date", "value", "lower", "upper", **wanted
    )
    on_curve = study.of_all(
        "headlines", "region", "date", method=("best_estimate", "area_estimate")
    )
    last = on_curve.groupby("region").date.max().to_dict()
    rows = rows[rows.date <= rows.region.map(last).astype(float)]
    years = np.sort(rows.date.unique())[::-STEP][::-1].tolist()
    rows = rows[rows.date.isin(years)]
    places = rows.indicator.map(TRENDS).astype(float)
    axes = {"region": list(place), "indicator": list(TRENDS), "date": years}
    return {
        "years": years,
        "measures": [[*wording.measure(name), decimals] for name, decimals in TRENDS.items()],
        "values": _packed(rows, axes, dict.fromkeys(("value", "lower", "upper"), places)),
    }


def _warnings(rows: pd.DataFrame, place: dict[str, int]) -> dict[str, Any]:
    """Each distinct text is kept once, and an area's warnings are numbers into them."""
    texts: dict[str, int] = {}
    of_regions: list[list[list[int]]] = [[] for _ in place]
    for row in records(rows.groupby("region").head(MOST_WARNINGS + 1)):
        touched = wording.touched(row["touches"].split(";"))
        parts = (finding_groups.where(row, name_region=False), row["message"], touched)
        of_regions[place[row["region"]]].append([texts.setdefault(t, len(texts)) for t in parts])
    return {"texts": list(texts), "values": of_regions, "most": MOST_WARNINGS}
