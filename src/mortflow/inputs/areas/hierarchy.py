"""The list of a study's areas, each with its parent."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from mortflow.base.text import natural, suggestion
from mortflow.engine import schemas
from mortflow.engine.columns import Labels
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.errors import InputError, Problem, listed, quoted, refuse
from mortflow.inputs.log import WHOLE, Log, Places
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import named_rows
from mortflow.inputs.words.vocabulary import HEADERS
from mortflow.locale import N_, tr

COLUMNS: dict[str, Collection[str]] = {
    "parent": ("parent region", "part of", "within", "padre", "superior", "pai", "superieur"),
    "name": ("nom", "nombre", "nome"),
    "code": ("codigo", "pcode", "id"),
    "division": ("decoupage", "divisao", "classification", "breakdown"),
    "region": HEADERS["region"],
}
MOST_NAMED = 20


class Area(NamedTuple):
    parent: str
    name: str = ""
    code: str = ""
    # A parent's areas of one division add up to it.
    division: str = ""
    depth: int = 0
    # Its row in the list.
    row: int = 0
    # Its share of its parent's people and births, if that is known.
    people: float = np.nan
    births: float = np.nan
    # The log of its children per adult, over its parent's, if a census shows that.
    youth: float = np.nan
    # Whether it is known only as a category of a survey's variable.
    is_category: bool = False


def read(spec: TableSpec, log: Log) -> dict[str, Area]:
    """The areas by region, with each parent before its own."""
    names, rows, encoding = named_rows.read(spec, COLUMNS)
    if lacking := [name for name in ("region", "parent") if name not in names]:
        cure = tr(
            "Add it, or name it with `columns: {{{lacking}: YOUR HEADER}}`.", lacking=lacking[0]
        )
        raise refuse(spec.file, tr("the column {lacking} is missing", lacking=lacking[0]), cure)
    if not rows:
        raise refuse(spec.file, tr("it has no rows"), tr("List each region with its parent."))
    first, problems = dict[str, int](), []
    for number, row in rows.items():
        if not row["region"]:
            problems.append(
                Problem(spec.file, tr("it is empty"), tr("Name the area."), number, "region")
            )
        elif first.setdefault(row["region"], number) != number:
            what = tr(
                "{region} is also on row {first}",
                region=quoted(row["region"]),
                first=first[row["region"]],
            )
            cure = tr("List each area once. Two places with one name need different regions.")
            problems.append(Problem(spec.file, what, cure, number, "region"))
    orphans = {
        r["parent"]: n
        for n, r in reversed(rows.items())
        if r["parent"] and r["parent"] not in first
    }
    for parent, number in sorted(orphans.items(), key=lambda item: item[1])[:MOST_NAMED]:
        what = tr("the parent {parent} has no row of its own", parent=quoted(parent))
        cure = tr(
            "Add one, with an empty parent if it is the top. {parent}",
            parent=suggestion(parent, first),
        )
        problems.append(Problem(spec.file, what, cure, number, "parent"))
    if problems:
        raise InputError(problems)
    given = {
        row["region"]: Area(
            row["parent"],
            row.get("name", ""),
            row.get("code", ""),
            row.get("division", ""),
            row=number,
        )
        for number, row in rows.items()
    }
    areas = in_order(given)
    if stranded := given.keys() - areas.keys():
        circle = [min(stranded, key=first.__getitem__)]
        while circle[-1] not in circle[:-1]:
            circle.append(given[circle[-1]].parent)
        circle = circle[circle.index(circle[-1]) :]
        what = tr(
            "the parents go in a circle: {circle}", circle=tr(" is in ").join(map(quoted, circle))
        )
        cure = tr("Leave the parent empty for the top area.")
        raise InputError([Problem(spec.file, what, cure, first[circle[0]], "parent")])
    sizes = np.bincount([area.depth for area in areas.values()])
    log.read(spec.file, tr("areas at each depth, from the top: {sizes}", sizes=listed(sizes)))
    if encoding:
        log.code_page(spec.file, "", encoding, areas)
    parents = {area.parent for area in areas.values()}
    if len(sizes) > 1 and (alone := [r for r in areas if not areas[r].parent and r not in parents]):
        message = N_(
            "In {file}, {names} have no parent, so they are in no sum and are not pooled. Write "
            "the parent on every row, also where it is the same as above.",
            file=spec.file,
            names=listed(map(quoted, alone), 5),
        )
        log.findings.append(Finding("", "", "", "", None, "unlisted_area", message))
    return areas


def of_places(places: Places) -> dict[str, Area]:
    """From the tables' own columns. Above several largest places stands the whole."""
    has_top = sum(len(path) == 1 for path in places) < 2
    top = "" if has_top else WHOLE
    areas = {region: Area(places.get(path[:-1], top)) for path, region in places.items()}
    return areas if has_top else areas | {WHOLE: Area("")}


def in_order(given: dict[str, Area]) -> dict[str, Area]:
    """From the top down, each with its depth. Those in a circle of parents are left out."""
    return dict(_from_the_top(given))


def _from_the_top(given: dict[str, Area]) -> Iterator[tuple[str, Area]]:
    within: dict[str, list[str]] = {}
    for region in sorted(given, key=natural):
        within.setdefault(given[region].parent, []).append(region)
    generation, depth = within.get("", []), 0
    while generation:
        yield from ((region, given[region]._replace(depth=depth)) for region in generation)
        generation, depth = [r for own in generation for r in within.get(own, ())], depth + 1


def unlisted(
    file: str, areas: dict[str, Area], regions: set[str], is_list: bool
) -> Iterator[Problem]:
    """The regions of the tables that the areas lack."""
    lacking = sorted(regions - areas.keys(), key=natural)
    for region in lacking[:MOST_NAMED]:
        nearest = suggestion(region, areas.keys() - regions or areas)
        cure = tr("Add it with its parent. {region}", region=nearest)
        if not is_list:
            cure = f"{tr('Give its table the columns of places that the others have.')} {nearest}"
        yield Problem(
            file,
            tr("the tables have the region {region}, which it lacks", region=quoted(region)),
            cure,
        )
    if more := lacking[MOST_NAMED:]:
        yield Problem(
            file,
            tr("it lacks {count:,} more of the tables' regions", count=len(more)),
            tr("Add them too."),
        )


def as_columns(areas: dict[str, Area], labels: Labels) -> Columns:
    columns = dict(zip(Area._fields, zip(*areas.values(), strict=True), strict=True))
    return {
        field.name: (labels.codes if field.type == schemas.TEXT else np.array)(
            columns.get(field.name, areas)
        )
        for field in schemas.AREAS
    }
