"""Charts that set the methods side by side."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from mortflow.audit import names
from mortflow.engine.declarations import SEXES
from mortflow.engine.frames import flagged, select
from mortflow.locale import tr
from mortflow.methods.arrays import logit, unlogit
from mortflow.report import wording
from mortflow.report.chart import Chart, Series, by_sex, sexes_only
from mortflow.report.contents import Contents
from mortflow.report.rows import groups, value_of


def over_time(study: Contents, region: str) -> Iterator[Chart]:
    for indicator, series_of in (("5q0", _child_series), ("45q15", _adult_series)):
        measure = wording.measure(indicator)
        panels = by_sex(partial(series_of, study, region))
        if indicator == "45q15":
            panels = sexes_only(panels)
        for sex, title in ((sex, names.sex(sex)) for sex in SEXES):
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
        yield Series.of(names.method_name("life_table", variant), own, "date", "points", 1000)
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
        name = names.source(method, "")
        rows = select(study.estimates(region, method), sex=sex, indicator="45q15")
        for (_, variant), own in groups(rows, "round", "variant").items():
            label = f"{name}, {names.variant(variant)}" if method == "orphanhood" else name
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
        yield Series.of(names.method_name("life_table", variant), own, "date", "points", 1000)
