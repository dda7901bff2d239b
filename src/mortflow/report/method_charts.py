"""Each method's own charts for one region, mostly of its latest round."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from mortflow.audit import names
from mortflow.engine.declarations import METHODS
from mortflow.engine.frames import select
from mortflow.locale import N_, tr
from mortflow.methods import child_mortality
from mortflow.methods.model_tables import CHILD_AGES
from mortflow.report import census_charts, fertility_charts
from mortflow.report.chart import Chart, Series, by_sex, each_sex, placed, sexes_only
from mortflow.report.contents import Contents
from mortflow.report.rows import groups, value_of

Charts = Callable[[Contents, str, pd.DataFrame], Iterator[Chart]]
MOST_CATEGORIES = 60
# The latest rounds whose life tables are drawn together.
MOST_ROUNDS = 6
INTERVALS = N_("Bars are 95% intervals, with an arrowhead where they run off the chart.")


def _child_mortality(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    rows = study.latest(select(rows, indicator="q", variant=study.about["families"][region]))
    rows = rows.assign(x=CHILD_AGES[np.searchsorted(child_mortality.AGES, rows.age)])
    caption = tr(
        "The probability of dying by each age, from the mothers of {round}. Each is of "
        "other children and an earlier date than the last, so this is not a trend. "
        "{intervals}",
        round=rows["round"].iloc[0],
        intervals=INTERVALS,
    )
    series = each_sex(rows, "x", 1000, style="points")
    yield Chart(
        "q-by-age",
        caption,
        tr("Child's exact age, x"),
        tr("{name} per 1,000", name="q(x)"),
        {"": series},
        from_zero=True,
    )


def _family_spread(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    rows = study.latest(rows)
    titles = [names.variant(name) for name in rows.variant.unique()]
    rows = placed(rows, rows.variant.map(names.variant), titles)
    series = [
        Series.of(names.sex(sex), own, "place", "points", 1000)
        for sex, own in groups(rows, "sex").items()
    ]
    caption = tr(
        "Under-five mortality from the {round} reports under each model family.",
        round=rows["round"].iloc[0],
    )
    yield Chart(
        "5q0-by-family",
        caption,
        "",
        tr("{name} per 1,000", name="5q0"),
        {"": series},
        categories=titles,
    )


def _birth_history(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    rows = select(study.latest(rows), sex="both")
    titles = {"neonatal": tr("Neonatal"), "1q0": tr("Infant"), "5q0": tr("Under five")}
    series = [
        Series.of(label, select(rows, indicator=name), "date", scale=1000)
        for name, label in titles.items()
    ]
    caption = tr(
        "Child mortality in the three periods before the survey, both sexes. {intervals}",
        intervals=INTERVALS,
    )
    yield Chart(
        "birth-histories",
        caption,
        tr("Year"),
        tr("Deaths per 1,000 births"),
        {"": series},
        from_zero=True,
    )


def _relatives(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    rows = select(study.latest(rows), indicator="proportion_alive", variant="timaeus")
    parents = "orphanhood" in set(rows.method)
    titles = (
        {"male": tr("Fathers"), "female": tr("Mothers")}
        if parents
        else {"male": tr("Brothers"), "female": tr("Sisters"), "both": tr("Siblings")}
    )
    panels = {
        title: [
            Series.of(names.respondents(g).capitalize(), own, "age", scale=100, shift=2.5)
            for g, own in groups(select(rows, sex=sex), "group").items()
        ]
        for sex, title in titles.items()
    }
    name = "parents" if parents else "siblings"
    caption = tr(
        "The share of relatives alive, which should fall steadily with the respondents' "
        "age. {intervals} The estimates are on the chart of adult mortality above.",
        intervals=INTERVALS,
    )
    yield Chart(f"{name}-alive", caption, tr("Respondent's age"), tr("Alive (%)"), panels)


def _sisterhood(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    rows = select(study.latest(rows), indicator="lifetime_risk")
    overall = value_of(rows, age=None)
    caption = tr(
        "The lifetime risk of a pregnancy-related death from each group of respondents; "
        "the line is for them all. {intervals}",
        intervals=INTERVALS,
    )
    series = [Series.of("", rows, "age", "points", 100, 2.5)]
    yield Chart(
        "lifetime-risk",
        caption,
        tr("Respondent's age"),
        tr("Lifetime risk (%)"),
        {"": series},
        from_zero=True,
        guide=overall and 100 * overall,
    )


def _differentials(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    for indicator, label, caption in (
        (
            "proportion_dead",
            tr("Children dead (%)"),
            tr("The share of children dead in each group. {intervals}", intervals=INTERVALS),
        ),
        (
            "odds_ratio",
            tr("Odds ratio"),
            tr(
                "The odds of having lost a child, against the reference group at 1. {intervals}",
                intervals=INTERVALS,
            ),
        ),
    ):
        own, odds = (
            study.latest(select(rows, indicator=indicator).dropna(subset="value")),
            indicator == "odds_ratio",
        )
        categories = own.variant + ": " + own.group
        titles = categories.tolist()[:MOST_CATEGORIES]
        series = [
            Series.of("", placed(own, categories, titles), "place", "points", 1 if odds else 100)
        ]
        yield Chart(
            indicator.replace("_", "-"),
            caption,
            "",
            label,
            {"": series},
            log=odds,
            from_zero=not odds,
            guide=1 if odds else None,
            categories=titles,
        )


def _life_table(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    tables = study.life_tables[region]
    tables = pd.concat(
        [study.held(select(tables, variant="best")), tables[tables.variant != "best"]]
    )
    starts_at_birth = tables.groupby(["round", "variant", "sex"]).age.transform("first") == 0
    from_birth = starts_at_birth.any()
    tables = tables[starts_at_birth] if from_birth else tables
    # One kind of table is shown round by round, and several kinds at their latest.
    one_kind = tables.variant.nunique() == 1

    def series_of(sex: str) -> Iterator[Series]:
        for variant, own in groups(select(tables, sex=sex), "variant").items():
            rounds = groups(own if one_kind else study.latest(own), "round")
            for round_, table in list(rounds.items())[-MOST_ROUNDS:]:
                label = f"{names.variant(variant)}, {round_}"
                yield Series(label, table.age.tolist(), (table.lx / 1000).tolist(), "line")
        yield Series.of(
            tr("Points behind the logit table"),
            study.latest(select(rows, sex=sex, indicator="observed_lx")),
            "age",
            "points",
            100,
        )

    panels = sexes_only(by_sex(series_of))
    caption = tr(
        "Survivors out of 100 {text} in the life tables.",
        text=tr("births") if from_birth else tr("people at the first age"),
    )
    yield Chart("survivorship", caption, tr("Age"), tr("Survivors (%)"), panels, from_zero=True)


def pf_ratios(study: Contents) -> Chart:
    """All regions on one chart."""
    own = (
        (region, study.latest(select(study.estimates(region, "pf_ratio"), indicator="pf")))
        for region in study.regions
    )
    series = [Series.of(names.region(region), rows, "age", shift=2.5) for region, rows in own]
    caption = tr(
        "P/F ratios by age. At 1, last year's births agree with lifetime births. {intervals}",
        intervals=INTERVALS,
    )
    return Chart("pf-ratios", caption, tr("Woman's age"), "P/F", {"": series}, guide=1)


def _declared(study: Contents, method: str, rows: pd.DataFrame) -> Iterator[Chart]:
    """A method's `chart`: one indicator by age or date, with a series for each sex and variant."""
    if not (about := METHODS[method].get("chart")):
        return
    rows, x = select(study.latest(rows), indicator=about["indicator"]), about.get("x", "age")
    if about.get("without_open_group"):
        rows = rows[rows.duplicated(["variant", "sex"], keep="last")]
    shift = 2.5 * (x == "age" and "width" not in METHODS[method])
    style, scale = about.get("style", "joined"), about.get("scale", 1)

    def series_of(sex: str) -> Iterator[Series]:
        for variant, own in groups(select(rows, sex=sex), "variant").items():
            yield Series.of(names.variant(variant), own, x, style, scale, shift)

    compared = x == "age" and rows.variant.nunique() > 1
    panels = by_sex(series_of) if compared else {"": each_sex(rows, x, scale, shift, style)}
    bars = style != "line" and rows.lower.notna().any()
    yield Chart(
        about["name"],
        " ".join([tr(about["caption"]), *[str(INTERVALS)] * bool(bars)]),
        tr(METHODS[method]["age"]) if x == "age" else tr("Year"),
        tr(about["label"]),
        {title: [s if bars else s.bare() for s in own] for title, own in panels.items()},
        log=about.get("log", False),
        from_zero=about.get("from_zero", False),
    )


def charts(study: Contents, region: str, method: str) -> Iterator[Chart]:
    rows = study.estimates(region, method)
    yield from _OWN_CHARTS.get(method, lambda *_: ())(study, region, rows)
    yield from _declared(study, method, rows)


_OWN_CHARTS: dict[str, Charts] = {
    "child_mortality": _child_mortality,
    "family_spread": _family_spread,
    "birth_history": _birth_history,
    "orphanhood": _relatives,
    "siblings": _relatives,
    "el_badry": fertility_charts.el_badry,
    "gompertz": fertility_charts.gompertz_fit,
    "death_distribution": census_charts.death_distribution,
    "sisterhood": _sisterhood,
    "differentials": _differentials,
    "age_quality": census_charts.age_quality,
    "age_adjustment": census_charts.age_adjustment,
    "life_table": _life_table,
}
