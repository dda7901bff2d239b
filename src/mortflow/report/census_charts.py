"""Charts of a region's censuses and reported deaths, for the latest round."""

from collections.abc import Iterator

import pandas as pd

from mortflow.audit import names
from mortflow.demography.best.variants import CORRECTED
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.report.chart import Chart, Series, by_sex, each_sex, placed
from mortflow.report.contents import Contents
from mortflow.report.rows import groups, records, value_of


def age_quality(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    rows = study.latest(rows)
    ratios = each_sex(select(rows, indicator="age_ratio"), "age", shift=2.5)
    sexes = [Series.of(tr("Both sexes"), select(rows, indicator="sex_ratio"), "age", shift=2.5)]
    caption = tr(
        "The {round} census: each age group per 100 of its neighbours' mean, and males per "
        "100 females. Zigzags are misstated ages.",
        round=rows["round"].iloc[0],
    )
    yield Chart(
        "age-and-sex-ratios",
        caption,
        tr("Age"),
        tr("Ratio"),
        {tr("Age ratio"): ratios, tr("Sex ratio"): sexes},
        guide=100,
    )
    growth = each_sex(select(rows, indicator="growth_rate"), "age", 100, 2.5)
    caption = tr(
        "Yearly growth of each age group since the census before. Sharp turns point to "
        "changes in coverage or in age reporting."
    )
    yield Chart("growth-rates", caption, tr("Age"), tr("Growth (% a year)"), {"": growth})


def age_adjustment(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    rows = study.latest(rows)
    round_, variants = rows["round"].iloc[0], groups(rows, "variant")
    variant = "y_transformation" if "y_transformation" in variants else "arriaga"
    counted = select(study.estimates(region, "age_quality"), round=round_, indicator="population")
    sexes = [sex for sex in ("male", "female") if sex in set(rows.sex)] or ["both"]
    series = []
    for sex in sexes:
        side = -1 if sex == "male" else 1
        adjusted = select(variants[variant], sex=sex, indicator="population")
        # The open group is wider than the rest, so it is left out.
        closed = tuple((select(counted, sex=sex) if adjusted.empty else adjusted).age.unique())[:-1]
        series.append(
            Series.of(
                names.sex(sex), select(counted, sex=sex, age=closed), "age", "bars", side, 2.5
            )
        )
        series.append(
            Series.of(
                tr("Adjusted ({wording})", wording=names.variant(variant)),
                select(adjusted, age=closed),
                "age",
                "truth",
                side,
                2.5,
            ).bare()
        )
    caption = tr(
        "The {round} census as reported (shaded) and as adjusted (lines), without the open group.",
        round=round_,
    )
    yield Chart(
        "pyramid",
        caption,
        tr("Age"),
        tr("People in each five-year group"),
        {"": series},
        guide=0,
        pyramid=True,
    )

    errors = select(
        rows,
        indicator="percent_error",
        variant=("y_transformation", "arriaga", "strong"),
        age=tuple(range(0, 75, 5)),
    )
    panels = by_sex(
        lambda sex: (
            Series.of(names.variant(v), own, "age", shift=2.5).bare()
            for v, own in groups(select(errors, sex=sex), "variant").items()
        )
    )
    caption = tr(
        "How far each reported group under 75 lies above the adjusted one in {round}, as a "
        "percentage of the reported.",
        round=round_,
    )
    yield Chart("percent-error", caption, tr("Age"), tr("Error (%)"), panels, guide=0)


def death_distribution(study: Contents, region: str, rows: pd.DataFrame) -> Iterator[Chart]:
    checks = study.latest(select(rows, variant="reported"))
    titles = {"sex_ratio_deaths": tr("Deaths"), "sex_ratio_rates": tr("Death rates")}
    series = [
        Series.of(label, select(checks, indicator=name), "age", shift=2.5).bare()
        for name, label in titles.items()
    ]
    caption = tr(
        "Male deaths, and death rates, per 100 of the female. Values far above 100 suggest "
        "that women's deaths were missed."
    )
    yield Chart(
        "sex-ratio-of-deaths",
        caption,
        tr("Age"),
        tr("Males per 100 females"),
        {"": series},
        guide=100,
    )

    rows = study.latest(select(rows, variant=CORRECTED))
    if rows.empty:
        return
    caption = tr(
        "Growth balance. The points should lie on a line, whose slope is one over the completeness."
    )
    yield Chart(
        "growth-balance",
        caption,
        tr("Death rate above each age, per 1,000"),
        tr("Entry rate less growth, per 1,000")
        if "ggb" in set(rows.variant)
        else tr("Entry rate, per 1,000"),
        by_sex(lambda sex: _balance(select(rows, sex=sex, variant=("ggb", "brass_gb")))),
    )

    ratios = select(rows, indicator="ratio")
    panels = by_sex(
        lambda sex: (
            Series.of(names.variant(v), own, "age", shift=2.5)
            for v, own in groups(select(ratios, sex=sex), "variant").items()
        )
    )
    caption = tr(
        "Extinct generations: completeness at each age, which should be level across the "
        "ages fitted."
    )
    yield Chart("extinct-generations", caption, tr("Age"), tr("Completeness"), panels, guide=1)

    ranged = select(rows, indicator="completeness_by_range")
    ranges = list(ranged.group.unique())
    ranged = placed(ranged, ranged.group, ranges)
    panels = by_sex(
        lambda sex: (
            Series.of(names.variant(v), own, "place", "points")
            for v, own in groups(select(ranged, sex=sex), "variant").items()
        )
    )
    caption = tr(
        "Completeness under other choices of the first and last age groups fitted. A reliable "
        "estimate hardly moves."
    )
    yield Chart("completeness-by-range", caption, "", tr("Completeness"), panels, categories=ranges)

    tables = select(
        study.life_tables[region], round=rows["round"].iloc[0], variant=("observed", *CORRECTED)
    )
    tables = tables[tables.n.notna() & (tables.mx > 0) & (tables.age >= 5)]
    tables = tables.assign(value=tables.mx)
    panels = by_sex(
        lambda sex: (
            Series.of(
                names.variant(v), own, "age", "points" if v == "observed" else "line", 1000, 2.5
            )
            for v, own in groups(select(tables, sex=sex), "variant").items()
        )
    )
    yield Chart(
        "death-rates",
        tr("Death rates as observed and as corrected, on a log scale."),
        tr("Age"),
        tr("Deaths per 1,000 a year"),
        panels,
        log=True,
    )


def _balance(rows: pd.DataFrame) -> Iterator[Series]:
    first, last, slope, intercept = (
        value_of(rows, indicator=n)
        for n in ("first_age", "last_age", "slope", ("intercept", "growth_rate"))
    )
    if slope is None:
        return
    x, y = (
        {row["age"]: 1000 * row["value"] for row in records(select(rows, indicator=n))}
        for n in ("death_rate_above", ("entry_less_growth", "entry_rate"))
    )
    fitted = [age for age in x if first <= age <= last]
    others = [age for age in x if age not in fitted]
    yield Series(
        tr("Ages fitted"), [x[age] for age in fitted], [y[age] for age in fitted], "points"
    )
    yield Series(tr("Other ages"), [x[age] for age in others], [y[age] for age in others], "hollow")
    ends = [0, max(x.values())]
    yield Series(tr("Fitted line"), ends, [1000 * intercept + slope * end for end in ends], "truth")
