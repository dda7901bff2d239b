"""The section on areas and divisions: a level at a time, with tables, rankings and maps."""

from collections.abc import Iterator
from typing import NamedTuple

from mortflow.audit import names
from mortflow.errors import listed
from mortflow.locale import N_, Message, tr
from mortflow.report import area_levels, maps, wording
from mortflow.report.area_levels import Level
from mortflow.report.chapter.blocks import Draft, Exhibit, Heading, sentences
from mortflow.report.chapter.subject import amount
from mortflow.report.contents import Contents, Headline
from mortflow.report.worked_tables import Table

DESCRIBED, IN_BRIEF = ("5q0", "45q15", "e0"), ("5q0", "e0")
MOST_NAMED = 8
# About twenty pages. More areas than this are listed only in the workbook.
MOST_IN_THE_ANNEX = 1000
# So few areas are compared more easily in their table.
FEWEST_RANKED = 3


class _Verdicts(NamedTuple):
    none: Message
    higher: Message
    lower: Message
    how_many: Message


_AGAINST_THE_TOP = _Verdicts(
    N_("None differs clearly from the overall figure."),
    N_("These are clearly above the overall figure: {names}."),
    N_("These are clearly below the overall figure: {names}."),
    N_("A clear difference from the overall figure is found in {count:,} of the {all:,}."),
)
_AGAINST_A_LARGER_AREA = _Verdicts(
    N_("None differs clearly from the larger area that it is part of."),
    N_("These are clearly above the larger area that they are part of: {names}."),
    N_("These are clearly below the larger area that they are part of: {names}."),
    N_("A clear difference from their larger area is found in {count:,} of the {all:,}."),
)


def _words(level: Level) -> _Verdicts:
    return _AGAINST_THE_TOP if level.depth == 1 else _AGAINST_A_LARGER_AREA


def section(study: Contents) -> Iterator[Draft]:
    levels = [
        level
        for level in area_levels.levels(study)
        if any(_range(study, level, name) for name in (*DESCRIBED, "mmr"))
    ]
    if any(level.depth for level in levels):
        yield tr(
            "Much of the error in an area's figure is shared with the other areas, so differences "
            "between them are better known than their intervals suggest. An area is said to "
            "differ only if the 95% interval of its difference from the whole that it belongs to "
            "leaves out zero."
        )
    elif levels:
        yield tr(
            "These regions were estimated separately, and their differences were not tested. "
            "Small regions reach the extremes by chance."
        )
    for level in levels:
        yield Heading(level.title)
        for name in DESCRIBED:
            yield sentences(_range(study, level, name), _verdicts(study, level, name))
        if len(level.regions) <= area_levels.MOST_IN_A_TABLE:
            for table in (area_levels.both_sexes(study, level), area_levels.each_sex(study, level)):
                yield Exhibit.of(table, _key(table))
        for name in DESCRIBED if len(level.regions) >= FEWEST_RANKED else ():
            yield from map(Exhibit.of, area_levels.ranking(study, level, name))
        yield from _mothers(study, level)
    if shown := list(maps.maps(study)):
        yield Heading(tr("Maps"))
        yield tr("Darker is worse, and each colour has about as many areas.")
        hatched = tr("A hatched area's figure rests on few deaths of its own.")
        yield from (Exhibit.of(drawn, hatched if drawn.marked else "") for drawn in shown)


def annex(study: Contents) -> Iterator[Draft]:
    """The levels with too many areas for a table in the text."""
    for level in area_levels.levels(study):
        if area_levels.MOST_IN_A_TABLE < len(level.regions) <= MOST_IN_THE_ANNEX:
            table = area_levels.both_sexes(study, level)
            yield Exhibit.of(table, _key(table))


def _mothers(study: Contents, level: Level) -> Iterator[Draft]:
    """Maternal mortality is not pooled, so its highest and lowest areas are mostly chance."""
    if not _range(study, level, "mmr"):
        return
    yield tr(
        "Each figure of maternal mortality rests on few deaths, so much of the difference between "
        "them is chance. These differences were not tested."
    )
    has_table = len(level.regions) <= area_levels.MOST_IN_A_TABLE
    if has_table:
        units = tr("Maternal mortality is per 100,000 births.")
        yield Exhibit.of(area_levels.mothers(study, level), units)
    if not has_table or not any(_range(study, level, name) for name in DESCRIBED):
        yield from map(Exhibit.of, area_levels.ranking(study, level, "mmr"))


def _key(table: Table) -> str:
    units = tr("Mortality is per 1,000, and life expectancy is in years.")
    marks = tr("▲ is clearly higher than the whole that the area belongs to, and ▼ clearly lower.")
    ends = {str(cell)[-1:] for row in table.rows for cell in row}
    return units if ends.isdisjoint(area_levels.MARKS.values()) else sentences(units, marks)


def _range(study: Contents, level: Level, name: str) -> str:
    """An area that misses many deaths would seem the healthiest. It is set apart if two remain."""
    every = area_levels.commonest_sex(study, level, name)[1]
    if len(every) < 2:
        return ""
    apart = [region for region, own in every.items() if "missed_deaths" in own.flags.split(";")]
    if not apart or len(every) - len(apart) < 2:
        return _extremes(name, every)
    return sentences(
        _extremes(name, {region: own for region, own in every.items() if region not in apart}),
        tr(
            "This leaves out {names}, where many deaths seem to be missed.",
            names=listed(apart, MOST_NAMED),
        ),
    )


def _extremes(name: str, headlines: dict[str, Headline]) -> str:
    lowest, highest = (pick(headlines, key=lambda r: headlines[r].value) for pick in (min, max))
    low, high = (wording.scaled(name, headlines[region].value) for region in (lowest, highest))
    if low == high:
        return tr(
            "{measure} is estimated at {value} in all of them.",
            measure=wording.measure(name).name,
            value=amount(name, low),
        )
    return tr(
        "{measure} ranges from {low} ({lowest}) to {high} ({highest}).",
        measure=wording.measure(name).name,
        low=low,
        high=amount(name, high),
        lowest=names.region(lowest),
        highest=names.region(highest),
    )


def _verdicts(study: Contents, level: Level, name: str) -> str:
    sex, headlines = area_levels.commonest_sex(study, level, name)
    if not level.depth or len(headlines) < 2:
        return ""
    by_value = sorted(headlines, key=lambda region: headlines[region].value)
    lower = [region for region in by_value if study.differs(region, name, sex) == "lower"]
    higher = [region for region in by_value[::-1] if study.differs(region, name, sex) == "higher"]
    said = _words(level)
    if not lower and not higher:
        return said.none.worded()
    return sentences(
        *(
            verdict.worded(names=listed(regions, MOST_NAMED))
            for verdict, regions in ((said.higher, higher), (said.lower, lower))
            if regions
        )
    )


def in_brief(study: Contents) -> Iterator[str]:
    for level in area_levels.levels(study):
        ranges = [_range(study, level, name) for name in IN_BRIEF]
        if any(ranges):
            yield sentences(f"{level.title}.", *ranges, _how_many_differ(study, level))


def _how_many_differ(study: Contents, level: Level) -> str:
    count = sum(any(study.differs(r, name, "both") for name in DESCRIBED) for r in level.regions)
    if not level.depth:
        return tr("These differences were not tested.")
    if not count:
        return _words(level).none.worded()
    return _words(level).how_many.worded(count=count, all=len(level.regions))
