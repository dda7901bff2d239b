"""Charts that set methods, or regions, side by side."""

import statistics
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from mortflow.engine.declarations import SEXES
from mortflow.locale import tr
from mortflow.methods.arrays import logit, unlogit
from mortflow.report import wording
from mortflow.report.chart import Chart, Series, by_sex, sexes_only
from mortflow.report.contents import Contents, Headline
from mortflow.report.rows import Rows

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
                known = study.reference.where(region=region, sex=sex, indicator=indicator)
                panels[title] += [
                    Series.of(s or tr("Reference"), rows, "date", "truth", 1000)
                    for s, rows in known.by("source").items()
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
    def rows(method: str) -> Rows:
        return study.estimates(region, method).where(sex=sex, indicator="5q0")

    indirect = (
        rows("child_mortality").where(variant=study.about["families"][region]).having("value")
    )
    for round_, own in indirect.by("round").items():
        yield Series.of(tr("Mothers' reports, {round}", round=round_), own, "date", scale=1000)
    derived = study.latest(rows("child_mortality").where(variant="rajaratnam"))
    yield Series.of(tr("Mothers' reports, by Rajaratnam"), derived, "date", "hollow", 1000).bare()
    yield Series.of(tr("Birth histories"), rows("birth_history"), "date", "points", 1000)
    tables = rows("life_table").where(variant=("rates", "matched", "observed"))
    for variant, own in tables.by("variant").items():
        yield Series.of(wording.method_name("life_table", variant), own, "date", "points", 1000)
    if trend := rows("child_trend").having("value"):
        slope = study.estimates(region, "child_trend").value(sex=sex, indicator="logit_slope") or 0
        dates = indirect.column("date") + trend.column("date")
        years = np.linspace(min(dates), max(dates), 20)
        line = 1 - unlogit(
            logit(np.array(1 - trend[0]["value"])) + slope * (years - trend[0]["date"])
        )
        yield Series(tr("Trend"), years.tolist(), (1000 * line).tolist(), "dashed")
        yield Series.of(tr("Trend"), trend, "date", "hollow", 1000)


def _adult_series(study: Contents, region: str, sex: str) -> Iterator[Series]:
    for method in ("orphanhood", "siblings", "widowhood"):
        name = wording.source(method, "")
        rows = study.estimates(region, method).where(sex=sex, indicator="45q15")
        for (_, variant), own in rows.by("round", "variant").items():
            label = f"{name}, {wording.variant(variant)}" if method == "orphanhood" else name
            groups = own.by("group")
            sound = Rows(
                row for row in groups.get("both", own) if "unreliable_date" not in row["flags"]
            )
            # Those between two inquiries share a date, so their mean stands for them.
            if len(set(sound.column("date"))) == 1 < len(sound):
                sound = study.estimates(region, method).where(
                    **{name: sound[0][name] for name in ("round", "variant", "sex", "group")},
                    indicator="mean_45q15",
                )
            for of_group in sound.by("group").values():
                yield Series.of(label, of_group, "date", scale=1000)
    tables = study.estimates(region, "life_table").where(sex=sex, indicator="45q15")
    for variant, own in tables.by("variant").items():
        yield Series.of(wording.method_name("life_table", variant), own, "date", "points", 1000)


def regions(study: Contents) -> Iterator[Chart]:
    """A ranking for each measure: of the largest areas below the top, and of the smallest."""
    deepest = max(area["depth"] for area in study.areas.values())
    for name, depth in product(RANKED, sorted({min(deepest, 1), deepest})):
        sexes = {
            sex: {r: headline for r, headline in own.items() if study.areas[r]["depth"] == depth}
            for (measure, sex), own in study.by_measure.items()
            if measure == name
        }
        if max(map(len, sexes.values()), default=0) > 1:
            yield _ranking(study, name, sexes, "-large" * (depth < deepest))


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
        rows = Rows(own[r]._asdict() | {"place": at} for at, r in enumerate(ranked) if r in own)
        series.append(Series.of(wording.sex(shown), rows, "place", "points", measure.scale))
    unit = measure.unit.capitalize()
    return Chart(
        f"{name}-by{size}-region", caption, "", unit, {"": series}, guide=guide, categories=ranked
    )
