"""The figures of one report: each is drawn once, and also saved as SVG and PNG."""

import base64
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from pathlib import Path

from mortflow.base.text import words
from mortflow.locale import language
from mortflow.report import drawing
from mortflow.report.chart import Chart
from mortflow.report.maps import Map


@dataclass
class Picture:
    # Without its ending.
    file: str
    _drawn: Future[drawing.Drawn]

    @property
    def files(self) -> dict[str, bytes]:
        """By ending. It waits until they are drawn."""
        return self._drawn.result()[0]

    @property
    def undrawn(self) -> set[str]:
        """The letters that no installed font has."""
        return self._drawn.result()[1]

    @property
    def svg(self) -> str:
        return base64.b64encode(self.files["svg"]).decode()


class Figures:
    """Draws in the background, while the rest of the documents is made."""

    def __init__(self, regions: list[str], drawers: Executor) -> None:
        self._regions, self._drawers = regions, drawers
        self._pictures: dict[str, Picture] = {}

    def _file(self, chart: Chart | Map, region: str | None) -> str:
        if region is None or len(self._regions) < 2:
            return chart.name
        letters = words(region).encode("ascii", "ignore").decode()[:30].split()
        return "-".join([str(self._regions.index(region) + 1), *letters, chart.name])

    def has(self, chart: Chart, region: str | None) -> bool:
        return self._file(chart, region) in self._pictures

    def of(self, chart: Chart | Map, region: str | None = None) -> Picture:
        if (file := self._file(chart, region)) not in self._pictures:
            drawn = self._drawers.submit(drawing.render, chart, language())
            self._pictures[file] = Picture(file, drawn)
        return self._pictures[file]

    def save(self, folder: Path) -> set[str]:
        """Returns the letters that no installed font has."""
        for picture in self._pictures.values():
            for ending, content in picture.files.items():
                (folder / f"{picture.file}.{ending}").write_bytes(content)
        return {letter for picture in self._pictures.values() for letter in picture.undrawn}
