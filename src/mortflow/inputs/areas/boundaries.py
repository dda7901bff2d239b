"""Matches shapes to regions, and makes them small enough for a page."""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

import numpy as np

from mortflow.base.text import suggestion, tidy, words
from mortflow.engine.findings import Finding
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.areas import shape_files
from mortflow.inputs.areas.hierarchy import Area
from mortflow.inputs.log import Log
from mortflow.inputs.study.specs import BoundarySpec
from mortflow.locale import N_, Message, tr
from mortflow.methods.arrays import Array

# The finest grid that points are snapped to, and the most that are kept.
FINEST, MOST_POINTS = 6_000, 250_000
MOST_SUGGESTIONS = 200


class Match(NamedTuple):
    shapes: list[shape_files.Shape]
    properties: list[str]
    # The property that names the shapes; and for each shape, its text there and its region.
    key: str
    texts: list[str]
    regions: list[str | None]


def matched(spec: BoundarySpec, areas: dict[str, Area]) -> Match:
    shapes, lookup = shape_files.read(spec), _Lookup(areas)
    names = list({name: None for shape in shapes for name in shape.properties})
    keys = names if spec.key is None else [n for n in names if words(n) == words(spec.key)]
    if not keys:
        what = tr("its shapes have no property {key}", key=quoted(spec.key or tr("to name them")))
        raise refuse(spec.file, what, suggestion(spec.key, names))
    texts = {key: [_text(shape.properties.get(key)) for shape in shapes] for key in keys}
    key = max(keys, key=lambda key: len(set(map(lookup.find, texts[key])) - {None}))
    return Match(shapes, names, key, texts[key], [lookup.find(text) for text in texts[key]])


def read(spec: BoundarySpec, areas: dict[str, Area], log: Log) -> dict[str, list[list[int]]]:
    shapes, names, key, texts, regions = matched(spec, areas)
    if not any(regions):
        what = tr(
            "no shape's {key}, such as {texts}, is a region or its code or name",
            key=key,
            texts=quoted(texts[0]),
        )
        raise refuse(
            spec.file,
            what,
            tr("Give the property that is, as `key:`. {text}", text=suggestion("", names)),
        )
    rings: dict[str, list[Array]] = {}
    drawn, repeated = set[tuple[str, bytes]](), dict[str, None]()
    for region, shape in zip(regions, shapes, strict=True):
        # Two copies of an outline would cancel, as a hole does.
        if region and (region, outline := np.concatenate(shape.rings).tobytes()) in drawn:
            repeated[quoted(region)] = None
        elif region:
            drawn.add((region, outline))
            rings.setdefault(region, []).extend(shape.rings)
    if repeated:
        says = N_(
            "the shapes of {names} are repeated, and each is drawn once", names=listed(repeated, 5)
        )
        log.inferred(spec.file, "", says)
    log.read(
        spec.file,
        tr(
            "{count:,} shapes, matched to {other:,} regions by {key}",
            count=len(shapes),
            other=len(rings),
            key=key,
        ),
    )
    stray = [text for text, region in zip(texts, regions, strict=True) if not region]
    log.findings += _unmatched(spec.file, stray, without_shapes(areas, set(rings)))
    return simplified(rings)


def _text(value: object) -> str:
    return "" if value is None else tidy(re.sub(r"^(\d+)\.0$", r"\1", str(value)))


class _Lookup:
    """A region by itself, else its code, else its name; then the same however they are spelled.

    A label that two areas share matches neither, unless only one of them has no areas of its own.
    """

    def __init__(self, areas: dict[str, Area]) -> None:
        parents = {area.parent for area in areas.values()}
        labels = [(region, area.code, area.name) for region, area in areas.items()]
        bare = cache(self._bare)
        self._ways = [
            (form, self._unique([(form(own[way]), own[0]) for own in labels if own[0] not in out]))
            for form in (tidy, bare, lambda text: bare(text).replace(" ", ""))
            for way in range(3)
            for out in (set(), parents)
        ]

    @staticmethod
    def _bare(text: str) -> str:
        return re.sub(r"\b0+(?=\d)", "", words(text))

    @staticmethod
    def _unique(pairs: list[tuple[str, str]]) -> dict[str, str]:
        uses = Counter(label for label, _ in pairs)
        return {label: region for label, region in pairs if label and uses[label] == 1}

    def find(self, text: str) -> str | None:
        return next(filter(None, (known.get(form(text)) for form, known in self._ways)), None)


def without_shapes(areas: dict[str, Area], drawn: set[str]) -> list[str]:
    """The areas at a depth that is drawn, which have no shape and no areas that have one."""
    depths, covered = Counter(areas[region].depth for region in drawn), set(drawn) | {"All"}
    for region, area in reversed(areas.items()):
        if region in covered:
            covered.add(area.parent)
    return [r for r, area in areas.items() if area.depth in depths and r not in covered]


def _unmatched(file: str, shapes: list[str], regions: list[str]) -> Iterator[Finding]:
    of_shape = N_("{file}: the shape {name} is of no region, and is not drawn.{near}")
    of_region = N_("{file} has no shape for {name}, so it is not on the maps.{near}")
    for message, names, others in ((of_shape, shapes, regions), (of_region, regions, shapes)):
        for number, name in enumerate(dict.fromkeys(names)):
            near = get_close_matches(name, others, 1, 0.4) if number < MOST_SUGGESTIONS else []
            hint = (
                N_(" The nearest unmatched name is {name}.", name=quoted(near[0])) if near else ""
            )
            figures = {"file": file, "name": quoted(name), "near": hint}
            region = name if names is regions else ""
            yield Finding(
                region, "", "", "", None, "unmatched_area", Message(message.text, figures)
            )


def simplified(rings: dict[str, list[Array]]) -> dict[str, list[list[int]]]:
    """Each ring as its first point on a grid whose y runs down, and then the steps to the others.

    Neighbours' shared points snap alike, so no gaps open between them.
    """
    every = [ring for own in rings.values() for ring in own]
    points, ends = _projected(np.concatenate(every)), np.cumsum([len(ring) for ring in every])
    points = (points - points.min(axis=0)) / max(np.ptp(points, axis=0).max(), 1e-12)
    size = FINEST
    while True:
        snapped = np.rint(points * size).astype(int)
        if np.diff(snapped, axis=0).any(axis=-1).sum() <= MOST_POINTS or size < 400:
            break
        size = size * 3 // 4
    pieces, found = iter(np.split(snapped, ends[:-1])), {}
    for region, own in rings.items():
        steps = [np.diff(next(pieces), axis=0, prepend=0) for _ in own]
        steps = [np.concatenate([ring[:1], ring[1:][ring[1:].any(axis=-1)]]) for ring in steps]
        # An area too small for the grid is still one square of it.
        dot = [[*steps[0][0].tolist(), 1, 0, 0, 1, -1, 0]]
        found[region] = [ring.ravel().tolist() for ring in steps if len(ring) > 3] or dot
    return found


def _projected(points: Array) -> Array:
    """Degrees are drawn true to scale at the middle latitude, and anything else as it is."""
    x, y = points.T
    if np.abs(x).max() <= 360 and np.abs(y).max() <= 90:
        x = x % 360 if np.ptp(x % 360) < np.ptp(x) - 1 else x
        x = x * np.cos(np.radians((y.min() + y.max()) / 2))
    return np.stack([x, -y], axis=-1)
