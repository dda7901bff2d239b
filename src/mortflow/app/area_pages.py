"""The page of a study's areas and boundaries, with a preview of the map."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from flask import Blueprint, g, redirect, render_template, request, url_for

from mortflow.app import area_lists, contents
from mortflow.app.study_file import StudyFile, text
from mortflow.base.text import natural, tidy
from mortflow.errors import InputError, refuse
from mortflow.inputs.areas import boundaries, divisions, hierarchy
from mortflow.inputs.areas.hierarchy import Area
from mortflow.inputs.log import WHOLE, Log
from mortflow.locale import tr
from mortflow.report.maps import svg_path

pages = Blueprint("areas", __name__)
# A longer list is easier to make in a spreadsheet.
MOST_EDITED = 400


class Preview(NamedTuple):
    key: str
    properties: list[str]
    size: list[int]
    # Each shape's name, whether it is a region's, and its outline.
    shapes: list[tuple[str, bool, str]]
    strays: list[str]
    without_shapes: list[str]


def _areas(study: StudyFile) -> tuple[dict[str, Area], list[str]]:
    """Every region, as far as the study can be read without its map, and what stops it."""
    regions, areas, problems = contents.regions(study), {}, []
    if study.given.get("tables") or study.given.get("surveys"):
        try:
            data = contents.read(study, with_boundaries=False)
            regions, areas = data.names("region"), data.areas
        except InputError as error:
            problems = error.problems
    with suppress(InputError):
        if not areas and "areas" in study.given:
            areas = hierarchy.read(study.spec(study.entries("areas")[0]), Log(False))
    others = sorted(regions - areas.keys() - ({WHOLE} if areas else set()), key=natural)
    return areas | dict.fromkeys(others, Area("")), problems


def _preview(study: StudyFile, areas: dict[str, Area]) -> Preview:
    spec = study.boundaries()
    match = boundaries.matched(spec, areas)
    outlines = boundaries.simplified(
        {str(at): shape.rings for at, shape in enumerate(match.shapes)}
    )
    steps = [[np.reshape(ring, (-1, 2)) for ring in rings] for rings in outlines.values()]
    size = np.max([ring.cumsum(axis=0).max(axis=0) for rings in steps for ring in rings], axis=0)
    named = list(zip(match.texts, match.regions, strict=True))
    return Preview(
        match.key,
        match.properties,
        (size + 1).tolist(),
        [
            (r or name, bool(r), svg_path(rings))
            for (name, r), rings in zip(named, steps, strict=True)
        ],
        sorted({name for name, region in named if not region}, key=natural),
        boundaries.without_shapes(areas, set(filter(None, match.regions))),
    )


@pages.get("/areas")
def overview() -> str:
    (areas, problems), preview, of_the_map = _areas(g.study), None, []
    if "boundaries" in g.study.given:
        try:
            preview = _preview(g.study, areas)
        except InputError as error:
            of_the_map = error.problems
    parents = {area.parent for area in areas.values()}
    tops = [region for region in areas if region in parents and not areas[region].parent]
    top = tops[0] if len(tops) == 1 else ""
    within: dict[tuple[str, str], list[str]] = {}
    for region, area in areas.items():
        if area.parent:
            within.setdefault((area.parent, area.division), []).append(region)
    return render_template(
        "areas.html",
        areas={region: area for region, area in areas.items() if region != top},
        top=top,
        within=within,
        can_edit=len(areas) <= MOST_EDITED,
        files={
            key: entry["file"] for key in ("areas", "boundaries") for entry in g.study.entries(key)
        },
        preview=preview,
        problems=problems,
        of_the_map=of_the_map,
    )


@pages.post("/areas")
def change() -> Any:
    study, form = g.study, request.form
    if form.get("remove") in ("areas", "boundaries"):
        for entry in study.entries(form["remove"]):
            study.set([form["remove"]], None)
            study.save(said=tr("{file} was taken out of the study.", file=entry["file"]))
    elif "key" in form:
        for entry in study.entries("boundaries"):
            study.set(["boundaries"], {**entry, "key": text(form["key"])})
            study.save()
    else:
        area_lists.write(study, _typed(_areas(study)[0]))
        study.save(said=tr("The list of areas was saved."))
    return redirect(url_for(".overview"))


def _typed(had: dict[str, Area]) -> dict[str, Area]:
    """A region with no parent is in the whole, and so is a parent that is new."""
    form = request.form
    if not (top := tidy(form.get("top", ""))):
        raise refuse(tr("Areas and maps"), tr("the whole has no name"), tr("Name the area."))
    old_top = form.get("was_top", "")
    areas = {r: area for r, area in had.items() if r != old_top and not area.is_category}
    for region, *typed in zip(
        *map(form.getlist, ("region", "parent", "division", "name")), strict=True
    ):
        if region in areas:
            parent, division, name = map(tidy, typed)
            areas[region] = areas[region]._replace(parent=parent, division=division, name=name)
    if len(areas) > len(residences := divisions.residences(areas)):
        areas |= {
            r: areas[r]._replace(division=areas[r].division or divisions.RESIDENCE)
            for r in residences
        }
    new = {
        area.parent: Area("") for area in areas.values() if area.parent not in (*areas, "", old_top)
    }
    below = {
        region: area._replace(parent=top) if area.parent in ("", old_top) else area
        for region, area in (areas | new).items()
        if region not in (top, WHOLE)
    }
    listed = {top: had.get(top, Area(""))._replace(parent="", division=""), **below}
    if stranded := listed.keys() - hierarchy.in_order(listed).keys():
        what = tr("the parents go in a circle: {circle}", circle=", ".join(sorted(stranded)))
        raise refuse(tr("Areas and maps"), what, tr("Leave the parent empty for the top area."))
    return listed
