"""A region that the chapter is about, and the sentences that its results support."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from mortflow.audit import names
from mortflow.audit.headlines import BEST_TABLES
from mortflow.engine.frames import flagged, select
from mortflow.locale import N_, tr
from mortflow.report import best_life_table, wording
from mortflow.report.chapter.blocks import sentences
from mortflow.report.contents import Contents
from mortflow.report.rows import Row, records

_LEVELS = {
    "1q0": N_("Infant mortality was {value} per 1,000 live births in {year}{interval}."),
    "5q0": N_("Under-five mortality was {value} per 1,000 live births in {year}{interval}."),
    "45q15": N_(
        "At the death rates of {year}, {value} of every 1,000 people aged 15 would die before age "
        "60{interval}."
    ),
    "e0": N_("Life expectancy at birth was {value} years in {year}{interval}."),
    "mmr": N_(
        "There were {value} pregnancy-related deaths per 100,000 live births around "
        "{year}{interval}."
    ),
}
# The points that measure each of the best estimate's measures.
RESTS_ON = {"1q0": ("5q0",), "5q0": ("5q0",), "45q15": ("45q15",), "e0": ("5q0", "45q15")}
# Years. A shorter run of measured years says nothing of a trend.
SHORTEST_TREND = 5


def interval(lower: str, upper: str) -> str:
    return tr(" (95% interval: {lower} to {upper})", lower=lower, upper=upper) if lower else ""


def year_of(row: Row) -> str:
    """A round of 2006 that is dated at the very end of that year is still 2006's."""
    date, label = row["date"], row.get("round")
    if date is None or (date % 1 == 0 and label == str(int(date) - 1)):
        return str(label)
    return str(int(date))


def _figures(name: str, row: Row) -> list[str]:
    return wording.with_limits(name, row["value"], row["lower"], row["upper"])


@dataclass
class Subject:
    study: Contents
    region: str

    @cached_property
    def headlines(self) -> pd.DataFrame:
        return select(self.study.headlines, region=self.region)

    @cached_property
    def has_best(self) -> bool:
        """Whether the figures to publish are the best estimate's."""
        return bool(self.headlines.method.isin(BEST_TABLES).any())

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """All that is read from the best life table at the latest round."""
        rows = select(best_life_table.latest(self.study, self.region), age=None)
        return rows if self.has_best else rows.iloc[:0]

    @property
    def round(self) -> str:
        return str(self.indicators["round"].iloc[0]) if len(self.indicators) else ""

    @cached_property
    def points(self) -> pd.DataFrame:
        """Those that count in the figures to publish."""
        points = select(self.study.evidence[self.region], left_out="")
        return points if self.has_best else points.iloc[:0]

    def compared(self, comparison: str, **labels: object) -> pd.DataFrame:
        rows = self.study.comparisons[self.region]
        return select(rows, comparison=comparison, round=self.round, **labels)

    def headline(self, name: str, sex: str = "both") -> Row | None:
        return next(iter(records(select(self.headlines, measure=name, sex=sex))), None)

    def level(self, name: str) -> str:
        """The figure for both sexes, or else each that there is."""
        rows = select(self.headlines, measure=name)
        rows = select(rows, sex="both") if "both" in set(rows.sex) else rows
        return sentences(*(self._level(name, row) for row in records(rows)))

    def _level(self, name: str, row: Row) -> str:
        value, *limits = _figures(name, row)
        figures = {"value": value, "interval": interval(*limits), "year": year_of(row)}
        if name in _LEVELS and (row["sex"] == "both" or name == "mmr"):
            return _LEVELS[name].worded(**figures)
        return tr(
            "{measure}, {sex}, in {year}: {value} {unit}{interval}.",
            measure=wording.measure(name).name,
            sex=names.sex(row["sex"]).lower(),
            unit=wording.measure(name).unit,
            **figures,
        )

    def is_modelled(self, name: str) -> bool:
        return bool(flagged(select(self.headlines, measure=name), "modelled").any())

    def is_measured_by_sex(self, name: str) -> bool:
        if self.is_modelled(name):
            return False
        sexes = select(self.points, indicator=(name, *RESTS_ON[name])).sex
        return {"male", "female"} <= set(sexes) or self.study.is_pooled(self.region)

    def sexes(self, name: str, in_brief: bool = False) -> str:
        """A difference is claimed only if the data measure it, and its interval leaves out 0."""
        female, male = self.headline(name, "female"), self.headline(name, "male")
        if not (female and male and self.headline(name)):
            return ""
        each = tr(
            "The figure is {female} for females and {male} for males.",
            female=_figures(name, female)[0],
            male=_figures(name, male)[0],
        )
        gaps = records(self.compared("sexes", indicator=name, age=None))
        if not gaps:
            return each
        if not self.is_measured_by_sex(name):
            verdict = tr("The data do not measure both, so the difference comes from the model.")
        elif gaps[0]["lower"] <= 0 <= gaps[0]["upper"]:
            verdict = tr("This difference is within the margin of error.")
        elif in_brief:
            verdict = ""
        elif gaps[0]["lower"] > 0:
            verdict = tr("It is higher for females, by {gap}.", gap=_size(name, gaps[0], male))
        else:
            verdict = tr("It is higher for males, by {gap}.", gap=_size(name, gaps[0], male))
        return sentences(each, verdict)

    def trend(self, name: str) -> str:
        """Over the years that the data measure.

        Intervals that do not overlap show a change, however the two years' errors are related.
        """
        curve = select(self.study.trends[self.region], indicator=name, sex="both", basis="measured")
        if not self.has_best or curve.empty or curve.date.max() - curve.date.min() < SHORTEST_TREND:
            return ""
        first, last = records(curve.loc[[curve.date.idxmin(), curve.date.idxmax()]])
        if last["upper"] < first["lower"]:
            said = N_("{measure} fell from {first} in {start} to {last} in {end}.")
        elif last["lower"] > first["upper"]:
            said = N_("{measure} rose from {first} in {start} to {last} in {end}.")
        else:
            said = N_(
                "{measure} is estimated at {first} in {start} and {last} in {end}, with intervals "
                "that overlap."
            )
        headline = self.headline(name)
        if headline and int(headline["date"]) == int(last["date"]):
            last = headline
        return said.worded(
            measure=wording.measure(name).name,
            first=amount(name, _figures(name, first)[0]),
            last=_figures(name, last)[0],
            start=str(int(first["date"])),
            end=year_of(last),
        )

    def age_of_the_data(self) -> str:
        if self.points.empty or not flagged(self.headlines, "carried").any():
            return ""
        measures = (select(self.points, indicator=name) for name in ("5q0", "45q15"))
        latest = min((points.date.max() for points in measures if len(points)), default=None)
        if latest is None:
            return ""
        return tr(
            "Some of these figures continue a trend from data that end as early as {year}.",
            year=str(int(latest)),
        )

    def basis(self, name: str) -> str:
        """What a measure rests on."""
        if not self.has_best:
            rows = select(self.headlines, measure=name).drop_duplicates(["method", "variant"])
            return sentences(*map(method_of, records(rows)))
        points = select(self.points, indicator=RESTS_ON[name])
        if points.empty and self.is_modelled(name):
            return tr("No data measure this, so it is inferred from mortality at other ages.")
        if points.empty:
            return ""
        points = points.sort_values("influence", ascending=False)
        sources = (names.source(*key) for key in zip(points.method, points.variant, strict=True))
        short = dict.fromkeys(names.within_sentence(text.partition(",")[0]) for text in sources)
        return tr(
            "The estimate rests on these sources, of which the latest refers to {year}: {sources}.",
            year=str(int(points.date.max())),
            sources=", ".join(short),
        )


def method_of(row: Row) -> str:
    name = names.method_name(row["method"], row["variant"])
    return sentences(tr("Method: {source}", source=name) + ".", tr(row["why"]))


def amount(name: str, value: str) -> str:
    units = {"e0": N_("{value} years"), "mmr": N_("{value} per 100,000 births")}
    return units.get(name, N_("{value} per 1,000")).worded(value=value)


def _size(name: str, gap: Row, level: Row) -> str:
    """A difference that is clear of 0, without its sign, and to the decimals of its `level`."""
    sizes = [abs(gap["difference"]), *sorted([abs(gap["lower"]), abs(gap["upper"])])]
    _, value, *limits = wording.with_limits(name, level["value"], *sizes)
    if not limits[0].strip("0.,"):
        # Rounded to zero, the lower limit would seem to deny the difference.
        _, value, *limits = wording.with_limits(name, level["value"], *sizes, more_decimals=1)
    return amount(name, value) + interval(*limits)
