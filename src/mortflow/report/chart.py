"""What a chart shows, apart from how it is drawn."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from mortflow.report import wording
from mortflow.report.rows import Row, Rows

Style = Literal["points", "hollow", "joined", "line", "dashed", "bars", "truth", "band"]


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
        rows: Rows,
        x: str,
        style: Style = "joined",
        scale: float = 1,
        shift: float = 0,
    ) -> "Series":
        rows = Rows(sorted(rows.having(x, "value"), key=lambda row: row[x]))
        y, lower, upper = (
            [None if v is None else v * scale for v in rows.column(n)]
            for n in ("value", "lower", "upper")
        )
        return cls(
            label,
            [v + shift for v in rows.column(x)],
            [v for v in y if v is not None],
            style,
            lower,
            upper,
        )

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

    def texts(self) -> list[str]:
        """Those that may be a user's."""
        labels = (series.label for panel in self.panels.values() for series in panel)
        return [*self.panels, *self.categories, *labels]


def by_sex(series_of: Callable[[str], Iterable[Series]]) -> dict[str, list[Series]]:
    """A panel for each sex."""
    return {wording.sex(sex): list(series_of(sex)) for sex in ("male", "female", "both")}


def sexes_only(panels: dict[str, list[Series]]) -> dict[str, list[Series]]:
    """Without the panel for both sexes, where those for each have something to show."""
    each = {title: panels[title] for title in (wording.sex("male"), wording.sex("female"))}
    return each if any(series.x for panel in each.values() for series in panel) else panels


def each_sex(
    rows: Rows, x: str, scale: float = 1, shift: float = 0, style: Style = "joined"
) -> list[Series]:
    return [
        Series.of(wording.sex(sex), own, x, style, scale, shift)
        for sex, own in rows.by("sex").items()
    ]


def placed(rows: Rows, name_of: Callable[[Row], str], categories: Sequence[str]) -> Rows:
    """The rows of these categories, each with its `place` among them."""
    places = {name: place for place, name in enumerate(categories)}
    return Rows(row | {"place": places[name_of(row)]} for row in rows if name_of(row) in places)
