"""Draws charts with matplotlib, in colours and markers that differ for every reader."""

import io
import multiprocessing
import os
import sys
import textwrap
import threading
import warnings
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from mortflow.audit import names
from mortflow.engine.declarations import SEXES
from mortflow.locale import number as local_number
from mortflow.locale import speaking
from mortflow.report import fonts, map_drawing
from mortflow.report.chart import Chart, Series
from mortflow.report.maps import Map

# Okabe and Ito's palette, less its yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^Dv<>Ph"
GREY = "#555555"
# Inches. Narrow, so that the lettering can still be read on a phone.
WIDTH, PLOT_HEIGHT, ROW_HEIGHT, LETTER = 5.6, 2.3, 0.22, 0.076
STYLE: dict[Any, Any] = {
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "mortflow",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titley": 1.0,
    "axes.axisbelow": True,
    "hatch.color": "#777777",
    "hatch.linewidth": 0.4,
    "grid.color": "#E4E4E4",
    "legend.frameon": False,
    "legend.borderaxespad": 0,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.35,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
}


# A chart as SVG and PNG, and the letters that the PNG lacks a font for.
Drawn = tuple[dict[str, bytes], set[str]]


def drawers(count: int) -> Executor:
    """Call this before any thread is started, which a forked process could not take with it.

    Only on Linux can a process be forked safely, with Matplotlib already imported. Elsewhere
    starting another would take about as long as it saves.
    """
    if sys.platform != "linux" or (count := min(count, len(os.sched_getaffinity(0)))) < 2:
        return ThreadPoolExecutor(1)
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _end_with_parent)
    # The first task starts all the processes.
    pool.submit(int).result()
    return pool


def _end_with_parent() -> None:
    """If the job is killed, as for want of memory, its drawers must not keep the run waiting."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def render(chart: Chart | Map, language: str) -> Drawn:
    files = {}
    families, undrawn = fonts.families([] if isinstance(chart, Map) else chart.texts())
    # The SVG takes its letters from the reader's fonts, and ends with any of them.
    style: dict[Any, Any] = STYLE | {"font.family": [*families, "sans-serif"]}
    with speaking(language), mpl.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = map_drawing.figure(chart) if isinstance(chart, Map) else _figure(chart)
        for ending, options in (
            ("svg", {"metadata": {"Date": None, "Creator": None, "Type": None, "Format": None}}),
            ("png", {"dpi": 170, "pil_kwargs": {"compress_level": 2}}),
        ):
            figure.savefig(buffer := io.BytesIO(), format=ending, **options)
            files[ending] = buffer.getvalue()
    return files, undrawn


def _fixed_places() -> dict[str, int]:
    """The series that have the same colour and marker on every chart."""
    sexes = {names.sex(sex): place for place, sex in enumerate(SEXES)}
    variants = {"ggb": 0, "seg": 2, "ggb_seg": 1, "observed": 6}
    return sexes | {names.variant(name): place for name, place in variants.items()}


def _short(text: str, width: int) -> str:
    text = "".join(c if c.isprintable() else " " for c in text)
    return text if len(text) <= width else f"{text[: width - 1]}…"


def _tick(value: float, _: object = None) -> str:
    value = round(value, 10)
    text = (
        f"{value / 1e6:g}M"
        if abs(value) >= 1e6
        else f"{value / 1e3:g}k"
        if abs(value) >= 1e4
        else f"{value:zg}"
    )
    return text.replace("-", "−").replace(".", local_number(0.5)[1])


def _figure(chart: Chart) -> Figure:
    everything = [series for panel in chart.panels.values() for series in panel]
    labels = list(dict.fromkeys(series.label for series in everything if series.label))
    legends = [_short(label, 40) for label in labels]
    abreast = max(
        1, min(4, int((WIDTH - 0.3) / (LETTER * max(map(len, legends), default=1) + 0.5)))
    )
    legend = 0.21 * -(-len(labels) // abreast) + 0.05 if labels else 0
    categories = [_short(name, 34) for name in chart.categories]
    figure, places = _layout(chart, categories, legend, len(labels) > 1)

    handles: dict[str, Any] = {}
    limits, fixed = _limits(chart, everything), _fixed_places()
    for (title, panel), place in zip(chart.panels.items(), places, strict=True):
        axes = figure.add_axes(place)
        for series in panel:
            number = labels.index(series.label) if series.label else 0
            nudge = 0.4 * (number / (len(labels) - 1) - 0.5) if categories and labels[1:] else 0
            handle = _plot(axes, chart, series, fixed.get(series.label, number), nudge, limits[1])
            handles.setdefault(series.label, handle)
        _dress(axes, chart, limits, categories, place[0] == places[0][0], place[2] * WIDTH)
        if title:
            axes.set_title(_short(title, 40))

    across, down = chart.x_label, chart.y_label
    if categories or chart.pyramid:
        across, down = down, across
    middle = 0.5 if categories else (places[0][0] + places[-1][0] + places[-1][2]) / 2
    figure.text(middle, (legend + 0.12) / figure.get_figheight(), across, ha="center")
    middle = (places[-1][1] + places[0][1] + places[0][3]) / 2
    figure.text(
        0.06 / WIDTH, middle, textwrap.fill(down, 34), va="center", rotation=90, ma="center"
    )
    if labels:
        figure.legend(
            [handles[label] for label in labels], legends, loc="lower center", ncols=abreast
        )
    return figure


def _layout(
    chart: Chart, categories: list[str], legend: float, crowded: bool
) -> tuple[Figure, list[tuple[float, float, float, float]]]:
    """A figure and its panels' places. Fixed margins cost far less than a layout engine."""
    count = len(chart.panels)
    rows, columns = (count, 1) if chart.stacked else (1, count)
    left = 0.25 + LETTER * max(map(len, categories)) if categories else 0.8
    bottom, gap, drop = legend + 0.58, 0.36, 0.58
    width = (WIDTH - left - 0.22 - gap * (columns - 1)) / columns
    plot = PLOT_HEIGHT if rows == 1 else 1.8
    if categories:
        plot = ROW_HEIGHT * (len(categories) + 1) * (1.3 if crowded else 1)
    height = bottom + rows * plot + (rows - 1) * drop + (0.3 if any(chart.panels) else 0.12)
    corners = (
        (left + column * (width + gap), bottom + row * (plot + drop))
        for row in reversed(range(rows))
        for column in range(columns)
    )
    places = [(x / WIDTH, y / height, width / WIDTH, plot / height) for x, y in corners]
    return Figure((WIDTH, height)), places


def _limits(
    chart: Chart, everything: list[Series]
) -> tuple[tuple[float, float], tuple[float, float]]:
    """The ranges of x and y, which all panels share."""
    x = np.concatenate([series.x for series in everything])
    marks = [chart.guide, 0 if chart.from_zero else None]
    y = np.array([*(v for series in everything for v in series.y), *marks], float)
    ends = np.array([v for series in everything for v in (*series.lower, *series.upper)], float)
    y, ends = (np.log(v[v > 0]) if chart.log else v[np.isfinite(v)] for v in (y, ends))
    if len(y) > 12 and not any(series.style == "band" for series in everything):
        # A few very wide intervals run off the chart, and do not flatten all the rest.
        usual, room = np.quantile(ends, [0.05, 0.95]) if len(ends) else y, 0.25 * np.ptp(y)
        ends = np.clip(ends, min(y.min() - room, *usual), max(y.max() + room, *usual))
    y = np.append(y, ends)

    def padded(values: np.ndarray, least: float) -> tuple[float, float]:
        margin = 0.05 * np.ptp(values) or least
        return values.min() - margin, values.max() + margin

    low, high = padded(y if len(y) else np.zeros(1), 0.5)
    if chart.pyramid:
        return (x.min() - 2.5, x.max() + 2.5), (-max(-low, high), max(-low, high))
    return padded(x, 1), (np.exp(low), np.exp(high)) if chart.log else (
        0 if chart.from_zero else low,
        high,
    )


def _plot(
    axes: Axes, chart: Chart, series: Series, place: int, nudge: float, shown: tuple[float, float]
) -> Any:
    turned = bool(chart.categories or chart.pyramid)
    colour, marker = COLOURS[place % len(COLOURS)], MARKERS[place % len(MARKERS)]
    x = np.array(series.x) + nudge

    def line(xs: Any, ys: Any, **options: Any) -> Any:
        return axes.plot(
            *((ys, xs) if turned else (xs, ys)), scalex=False, scaley=False, **options
        )[0]

    if series.style == "bars":
        edges = np.append(x - 2.5, x[-1] + 2.5)
        return axes.stairs(
            series.y, edges, orientation="horizontal", fill=True, color=colour, alpha=0.35
        )
    if series.style in ("band", "projected"):
        low, high = np.array([series.lower, series.upper], float)
        axes.fill_between(
            x, low, high, color=colour, alpha=0.16 if series.style == "band" else 0.07, linewidth=0
        )
    elif any(limit is not None for limit in series.lower):
        ends = np.array([series.lower, series.upper, [None] * len(x)], float)
        line(np.repeat(x, 3), ends.T.ravel(), color=colour, alpha=0.45, linewidth=1.1)
        # An arrowhead marks an interval that runs off the chart.
        cuts = ends[0] < shown[0], ends[1] > shown[1]
        for cut, edge, head in zip(cuts, shown, (4, 5) if turned else (7, 6), strict=True):
            if cut.any():
                style = {"linestyle": "none", "marker": head, "markersize": 6, "clip_on": False}
                line(x[cut], np.full(cut.sum(), edge), color=colour, **style)
    options: dict[str, Any] = {
        "points": {"linestyle": "none", "marker": marker},
        "hollow": {"linestyle": "none", "marker": marker, "markerfacecolor": "white"},
        "joined": {"marker": marker, "linewidth": 0.9},
        "line": {"linestyle": ("-", "--", "-.", ":")[place % 4]},
        "band": {"linewidth": 2},
        "projected": {"linewidth": 2, "linestyle": "--"},
        "dashed": {"linestyle": "--"},
        "truth": {"color": "black", "linewidth": 1.1, "marker": "_" if len(x) == 1 else None},
    }
    return line(x, series.y, **{"color": colour} | options[series.style])


def _dress(
    axes: Axes, chart: Chart, limits: Any, categories: list[str], first: bool, width: float
) -> None:
    turned = bool(categories or chart.pyramid)
    along, values = (axes.yaxis, axes.xaxis) if turned else (axes.xaxis, axes.yaxis)
    ticks = max(2, min(7, int(width / 0.55)))
    if chart.log:
        (axes.set_xscale if turned else axes.set_yscale)("log")
        decades = np.log10(limits[1][1] / limits[1][0])
        values.set_major_locator(
            LogLocator(
                subs=(1,) if decades > 2.5 else (1, 2, 5) if decades > 0.8 else (1, 1.5, 2, 3, 5, 7)
            )
        )
        values.set_minor_locator(NullLocator())
    else:
        values.set_major_locator(MaxNLocator(ticks if turned else 5, steps=[1, 2, 5, 10]))
    values.set_major_formatter(
        FuncFormatter((lambda v, _: _tick(abs(v))) if chart.pyramid else _tick)
    )
    if categories:
        along.set_ticks(range(len(categories)), categories)
        limits = (len(categories) - 0.4, -0.6), limits[1]
    else:
        along.set_major_locator(
            MaxNLocator(5 if turned else ticks, steps=[1, 2, 5, 10], integer=limits[0][1] > 3)
        )
        along.set_major_formatter(FuncFormatter(_tick))
    axes.set(**dict(zip(("ylim", "xlim") if turned else ("xlim", "ylim"), limits, strict=True)))
    for axis in (along, values):
        # The axes have no labels of their own, and placing them would measure every tick again.
        axis.set_label_coords(0, 0)
    values.grid(True)
    along.grid(bool(categories))
    axes.tick_params(labelleft=first, left=first and not categories, color=GREY)
    if chart.guide is not None:
        (axes.axvline if turned else axes.axhline)(chart.guide, color=GREY, linewidth=0.8)
