"""What a map shows: each area's outline, class and figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mortflow.audit import names
from mortflow.locale import tr
from mortflow.methods.arrays import Array
from mortflow.report import wording
from mortflow.report.contents import Contents, Headline

MAPPED = ("5q0", "45q15", "e0")
# From ColorBrewer's YlGnBu (Brewer, Harrower and Penn State). Its lightness falls step by step, so
# it reads with any colour vision, and in grey.
COLOURS = ("#ffffcc", "#a1dab4", "#41b6c4", "#2c7fb8", "#253494")
NO_VALUE = "#dddddd"
UNCERTAIN = {"mostly_pooled", "few_deaths", "missed_deaths"}
# The widest interval, as its upper limit over its lower, that is not marked in an unpooled area.
WIDEST = {"5q0": 2.5, "45q15": 2.5, "e0": 1.25}


class Patch(NamedTuple):
    colour: str
    uncertain: bool
    says: str


class Outlines:
    """The regions' rings, in the order to draw them: parents, then the largest first."""

    def __init__(self, study: Contents) -> None:
        given = study.about["outlines"]
        self.steps = {r: [np.reshape(ring, (-1, 2)) for ring in own] for r, own in given.items()}
        self.rings = {r: [s.cumsum(axis=0) for s in own] for r, own in self.steps.items()}
        points = {region: np.concatenate(own) for region, own in self.rings.items()}
        self.size = np.max([own.max(axis=0) for own in points.values()], axis=0) + 1
        self.regions = sorted(
            points, key=lambda r: (study.areas[r]["depth"], -np.ptp(points[r], axis=0).prod())
        )

    def svg_path(self, region: str) -> str:
        return svg_path(self.steps[region])


def svg_path(rings: list[Array]) -> str:
    """Each ring is its first point, and then the steps to the others."""

    def numbers(steps: Array) -> str:
        return " ".join(map(str, steps.ravel().tolist())).replace(" -", "-")

    return "".join(f"M{numbers(steps[:1])}l{numbers(steps[1:])}z" for steps in rings)


@dataclass
class Map:
    name: str
    title: str
    unit: str
    outlines: Outlines
    patches: list[Patch]
    # Each class's colour and range.
    legend: list[tuple[str, str]]

    @property
    def marked(self) -> bool:
        return any(patch.uncertain for patch in self.patches)


def maps(study: Contents) -> Iterator[Map]:
    if not study.about["outlines"]:
        return
    outlines = Outlines(study)
    for name in MAPPED:
        sexes = {sex: own for (measure, sex), own in study.by_measure.items() if measure == name}
        drawn = {sex: own.keys() & outlines.rings.keys() for sex, own in sexes.items()}
        if any(drawn.values()):
            sex = max(drawn, key=lambda sex: len(drawn[sex]))
            yield _map(name, sex, {r: sexes[sex][r] for r in drawn[sex]}, outlines)


def _map(name: str, sex: str, found: dict[str, Headline], outlines: Outlines) -> Map:
    measure, values = wording.measure(name), np.array([own.value for own in found.values()])
    # Classes of about as many areas each, with bounds that are exactly as the legend prints them.
    decimals = wording.decimals(name, values.min())
    shown = np.round(values * measure.scale, decimals)
    lows = np.unique(np.quantile(shown, np.arange(len(COLOURS)) / len(COLOURS), method="higher"))
    classes = np.searchsorted(lows, shown, side="right") - 1
    colours = [COLOURS[round(at)] for at in np.linspace(0, len(COLOURS) - 1, len(lows))]
    colours = colours[::-1] if name == "e0" else colours
    legend = []
    for number, colour in enumerate(colours):
        low, high = (
            wording.number(pick(shown[classes == number]), decimals) for pick in (min, max)
        )
        legend.append((colour, low if low == high else wording.between(low, high)))
    patches = {
        region: Patch(
            colours[number],
            _is_uncertain(name, own),
            f"{names.region(region)}: {_figures(name, own)}",
        )
        for (region, own), number in zip(found.items(), classes, strict=True)
    }
    if len(patches) < len(outlines.regions):
        legend.append((NO_VALUE, tr("No estimate")))
    return Map(
        f"{name}-map",
        f"{measure.name}, {names.sex(sex).lower()}",
        measure.unit,
        outlines,
        [
            patches.get(r, Patch(NO_VALUE, False, f"{r}: {tr('No estimate')}"))
            for r in outlines.regions
        ],
        legend,
    )


def _figures(name: str, own: Headline) -> str:
    value, lower, upper = wording.with_limits(name, *own[:3])
    return f"{value} ({wording.between(lower, upper)})" if lower else value


def _is_uncertain(name: str, own: Headline) -> bool:
    if own.source[0] != "area_estimate" and (own.upper or 0) > WIDEST[name] * (own.lower or 0):
        return True
    return not UNCERTAIN.isdisjoint(own.flags.split(";"))
