"""Draws a map with its legend. As with a chart, the title is left to the caption."""

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path

from mortflow.locale import tr
from mortflow.report.maps import Map

# Inches: the map's longer side, and the legend's width.
SIDE, LEGEND = 4.2, 1.9
HATCH = "////"


def figure(shown: Map) -> Figure:
    outlines = shown.outlines
    width, height = np.maximum(SIDE * outlines.size / outlines.size.max(), 2.2)
    made = Figure((max(width + LEGEND, 5.6), height + 0.5))
    axes = made.add_axes(
        (
            0.01,
            0.1 / made.get_figheight(),
            width / made.get_figwidth(),
            height / made.get_figheight(),
        )
    )
    paths = [
        Path.make_compound_path(
            *(Path(np.vstack([ring, ring[:1]]), closed=True) for ring in outlines.rings[region])
        )
        for region in outlines.regions
    ]
    colours, edge = [patch.colour for patch in shown.patches], min(0.4, 6 / len(paths) ** 0.5)
    marked = [path for path, patch in zip(paths, shown.patches, strict=True) if patch.uncertain]
    for layer in (
        PathCollection(paths, facecolors=colours, edgecolors="#666", lw=edge, clip_on=False),
        PathCollection(marked, facecolors="none", lw=0, hatch=HATCH, clip_on=False),
    ):
        axes.add_collection(layer, autolim=False)
    axes.set(xlim=(0, outlines.size[0]), ylim=(outlines.size[1], 0), aspect="equal")
    axes.set_axis_off()
    keys = [Patch(facecolor=colour, edgecolor="#666", label=text) for colour, text in shown.legend]
    if marked:
        keys.append(Patch(facecolor="white", edgecolor="#666", hatch=HATCH, label=tr("Uncertain")))
    made.legend(handles=keys, loc="center right", borderaxespad=1)
    made.text(0.02, 1 - 0.1 / made.get_figheight(), shown.unit, va="top")
    return made
