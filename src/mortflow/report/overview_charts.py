"""Charts that set methods, or regions, side by side."""

import statistics
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from mortflow.engine.declarations import SEXES
from mortflow.engine.frames import flagged, select
from mortflow.locale import tr
from mortflow.methods.arrays import logit, unlogit
from mortflow.report import wording
from mortflow.report.chart import Chart, Series, by_sex, sexes_only
from mortflow.report.contents import Contents, Headline
from mortflow.report.rows import groups, value_of

# With more regions than this, a ranking shows its two ends.
MOST_RANKED = 40
RANKED = ("5q0", "45q15", "e0", "completeness", "mmr", "tfr")


def over_time(study: Contents, region: str) -> Iterator[Chart]:
    for indicator, series_of in (("5q0", _child_series), ("45q15", _adult_series)):
        measure = wording.measure(indicator)
        panels = by_sex(partial(series_of, study, region))
        if indicator == "45q15":
            panels = sexes_only(panels)
        for sex, title in ((sex, wording.sex(sex)) for sex in SEXES):
            if any(series.x for series in panels.get(title, ())):
                panels[title] += [
                    Series.of(source or tr("Reference"), rows, "date", "truth", 1000)
                    for source, rows in study.references(region, sex, indicator).items()
                ]
        values = [y for panel in panels.values() for series in panel for y in series.y]
        caption = tr(
            "{name} ({indicator}) by every method, at the date that each estimate refers "
            "to. Bars are 95% intervals for sampling error, with an arrowhead where they "
            "run off the chart.",
            name=measure.name,
            indicator=indicator,
        )
        yield Chart(
            f"{indicator}-all-methods",
            caption,
            tr("Year"),
            tr("{indicator} per 1,000", indicator=indicator),
            panels,
            log=max(values, default=1) > 5 * min(values, default=1) > 0,
            stacked=True,
        )


def _child_series(study: Contents, region: str, sex: str) -> Iterator[Series]:
    def rows(method: str) -> pd.DataFrame:
        return select(study.estimates(region, method), sex=sex, indicator="5q0")

    indirect = select(rows("child_mortality"), variant=study.about["families"][region])
    indirect = indirect.dropna(subset="value")
    for round_, own in groups(indirect, "round").items():
        yield Series.of(tr("Mothers' reports, {round}", round=round_), own, "date", scale=1000)
    derived = study.latest(select(rows("child_mortality"), variant="rajaratnam"))
    yield Series.of(tr("Mothers' reports, by Rajaratnam"), derived, "date", "hollow", 1000).bare()
    yield Series.of(tr("Birth histories"), rows("birth_history"), "date", "points", 1000)
    tables = select(rows("life_table"), variant=("rates", "matched", "observed"))
    for variant, own in groups(tables, "variant").items():
        yield Series.of(wording.method_name("life_table", variant), own, "date", "points", 1000)
    if len(trend := rows("child_trend").dropna(subset="value")):
        slope = (
            value_of(study.estimates(region, "child_trend"), sex=sex, indicator="logit_slope") or 0
        )
        dates = pd.concat([indirect.date, trend.date])
        years = np.linspace(dates.min(), dates.max(), 20)
        line = 1 - unlogit(
            logit(np.array(1 - trend.value.iloc[0])) + slope * (years - trend.date.iloc[0])
        )
        yield Series(tr("Trend"), years.tolist(), (1000 * line).tolist(), "dashed")
        yield Series.of(tr("Trend"), trend, "date", "hollow", 1000)


def _adult_series(study: Contents, region: str, sex: str) -> Iterator[Series]:
    for method in ("orphanhood", "siblings", "widowhood"):
        name = wording.source(method, "")
        rows = select(study.estimates(region, method), sex=sex, indicator="45q15")
        for (_, variant), own in groups(rows, "round", "variant").items():
            label = f"{name}, {wording.variant(variant)}" if method == "orphanhood" else name
            sound = select(own, group="both") if "both" in set(own.group) else own
            sound = sound[~flagged(sound, "unreliable_date")]
            # Those between two inquiries share a date, so their mean stands for them.
            if sound.date.nunique(dropna=False) == 1 < len(sound):
                sound = select(
                    study.estimates(region, method),
                    **{name: sound[name].iloc[0] for name in ("round", "variant", "sex", "group")},
                    indicator="mean_45q15",
                )
            for of_group in groups(sound, "group").values():
                yield Series.of(label, of_group, "date", scale=1000)
    tables = select(study.estimates(region, "life_table"), sex=sex, indicator="45q15")
    for variant, own in groups(tables, "variant").items():
        yield Series.of(wording.method_name("life_table", variant), own, "date", "points", 1000)


def regions(study: Contents) -> Iterator[Chart]:
    """A ranking for each measure: of each division of the top, and of the smallest areas."""
    levels = sorted({(area["depth"], area["division"]) for area in study.areas.values()})
    deepest = levels[-1][0]
    levels = [level for level in levels if level[0] in (min(deepest, 1), deepest)]
    for name, (number, level) in product(RANKED, enumerate(levels)):
        members = {
            r for r, area in study.areas.items() if (area["depth"], area["division"]) == level
        }
        sexes = {
            sex: {region: headline for region, headline in own.items() if region in members}
            for (measure, sex), own in study.by_measure.items()
            if measure == name
        }
        if max(map(len, sexes.values()), default=0) > 1:
            size = "-large" if level[0] < deepest else ""
            is_first = level[0] not in dict(levels[:number])
            yield _ranking(study, name, sexes, size if is_first else f"{size}-{number + 1}")


def _ranking(study: Contents, name: str, sexes: dict[str, dict[str, Headline]], size: str) -> Chart:
    measure, sex = wording.measure(name), max(sexes, key=lambda sex: len(sexes[sex]))
    ranked, guide = sorted(sexes[sex], key=lambda region: -sexes[sex][region].value), None
    pooled = sexes[sex][ranked[0]].source[0] == "area_estimate"
    caption = tr("{name} by region, with 95% intervals. ", name=measure.name) + (
        tr("Much of each interval is an error that all the areas share.")
        if pooled
        else tr("Dates and methods may differ, and small regions reach the extremes by chance.")
    )
    if len(ranked) > MOST_RANKED:
        guide = statistics.median(own.value for own in sexes[sex].values()) * measure.scale
        caption += tr(
            " These are the highest and lowest 15 of {count:,}, and the line is the median.",
            count=len(ranked),
        )
        ranked = [*ranked[:15], "…", *ranked[-15:]]
    series = []
    for shown in sexes if len(ranked) <= 12 else [sex]:
        own = sexes[shown]
        rows = pd.DataFrame(
            [(place, *own[region][:3]) for place, region in enumerate(ranked) if region in own],
            columns=["place", "value", "lower", "upper"],
            dtype=float,
        )
        series.append(Series.of(wording.sex(shown), rows, "place", "points", measure.scale))
    unit = measure.unit.capitalize()
    return Chart(
        f"{name}-by{size}-region", caption, "", unit, {"": series}, guide=guide, categories=ranked
    )
