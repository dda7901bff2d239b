"""What a chart shows, apart from how it is drawn."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from mortflow.audit import names
from mortflow.report.rows import groups

Style = Literal[
    "points", "hollow", "joined", "line", "dashed", "bars", "truth", "band", "projected"
]


@dataclass
class Series:
    """Series with the same label share a colour and a marker. A limit of None is no interval."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: Style = "joined"
    lower: Sequence[float | None] = ()
    upper: Sequence[float | None] = ()

    @classmethod
    def of(
        cls,
        label: str,
        rows: pd.DataFrame,
        x: str,
        style: Style = "joined",
        scale: float = 1,
        shift: float = 0,
    ) -> "Series":
        """The rows that have a value, in the order of the column `x`."""
        across, values = rows[x].to_numpy(float), rows["value"].to_numpy()
        shown = np.flatnonzero(np.isfinite(across + values))
        shown = shown[np.argsort(across[shown], kind="stable")]

        def limits(name: str) -> list[float | None]:
            given = rows[name].to_numpy()[shown] if name in rows else np.full(len(shown), np.nan)
            return [None if math.isnan(limit) else limit for limit in (given * scale).tolist()]

        xs, ys = (across[shown] + shift).tolist(), (values[shown] * scale).tolist()
        return cls(label, xs, ys, style, limits("lower"), limits("upper"))

    def bare(self) -> "Series":
        return Series(self.label, self.x, self.y, self.style)


@dataclass
class Chart:
    """With `categories`, or as a `pyramid`, the values run across the page and x runs down it."""

    name: str
    caption: str
    x_label: str
    y_label: str
    panels: dict[str, list[Series]]
    log: bool = False
    from_zero: bool = False
    # A value to mark with a line, such as 1 for a ratio.
    guide: float | None = None
    categories: list[str] = field(default_factory=list)
    pyramid: bool = False
    # Panels one above another, each the full width, instead of side by side.
    stacked: bool = False

    def __post_init__(self) -> None:
        filled = {title: [s for s in series if len(s.x)] for title, series in self.panels.items()}
        self.panels = {title: series for title, series in filled.items() if series}

    @property
    def title(self) -> str:
        """The caption's first sentence."""
        return self.caption.partition(". ")[0].removesuffix(".")

    @property
    def note(self) -> str:
        return self.caption.partition(". ")[2]

    def texts(self) -> list[str]:
        """Those that may be a user's."""
        labels = (series.label for panel in self.panels.values() for series in panel)
        return [*self.panels, *self.categories, *labels]


def by_sex(series_of: Callable[[str], Iterable[Series]]) -> dict[str, list[Series]]:
    """A panel for each sex."""
    return {names.sex(sex): list(series_of(sex)) for sex in ("male", "female", "both")}


def sexes_only(panels: dict[str, list[Series]]) -> dict[str, list[Series]]:
    """Without the panel for both sexes, where those for each have something to show."""
    each = {title: panels[title] for title in (names.sex("male"), names.sex("female"))}
    return each if any(series.x for panel in each.values() for series in panel) else panels


def each_sex(
    rows: pd.DataFrame, x: str, scale: float = 1, shift: float = 0, style: Style = "joined"
) -> list[Series]:
    return [
        Series.of(names.sex(sex), own, x, style, scale, shift)
        for sex, own in groups(rows, "sex").items()
    ]


def placed(rows: pd.DataFrame, names: pd.Series, categories: Sequence[str]) -> pd.DataFrame:
    """The rows whose names are among these categories, each with its `place` there."""
    places = names.map({name: place for place, name in enumerate(categories)})
    return rows.assign(place=places).dropna(subset="place")
