"""The section on the data: what was counted, how well, and what each source is worth."""

from collections.abc import Iterator

from mortflow.audit import names
from mortflow.demography.verdicts import SCALES, verdict
from mortflow.engine.frames import select
from mortflow.locale import N_, tr
from mortflow.report import census_charts
from mortflow.report.best_life_table import with_interval
from mortflow.report.chapter.blocks import Draft, Exhibit, Heading, sentences
from mortflow.report.chapter.subject import Subject
from mortflow.report.rows import groups, records
from mortflow.report.worked_tables import Cell, Figure, Table

# A kind of table, its column, and the heading of that column's total.
COUNTED = (
    ("population", "population", N_("People")),
    ("deaths", "deaths", N_("Deaths reported")),
    ("children", "ever_born", N_("Children ever born")),
    ("children", "dead", N_("Children who have died")),
    ("parents", "answers", N_("Reports on parents")),
    ("siblings", "answers", N_("Reports on siblings")),
    ("sisters", "maternal_deaths", N_("Pregnancy-related deaths of sisters")),
)
# The charts of reported deaths that the chapter shows. The report has more.
CHECKS = ("sex-ratio-of-deaths", "extinct-generations")
AGE_INDICES = ("un_joint_score", "whipple", "myers")


def section(subject: Subject) -> Iterator[Draft]:
    yield Heading(tr("Sources"))
    if (counted := _counted(subject)).rows:
        yield tr(
            "The precision of an estimate depends partly on how many people and deaths were "
            "counted."
        )
        yield Exhibit.of(counted)
    if (weighed := _weighed(subject)).rows:
        yield tr(
            "Each source gives one or more estimates for past years. Each estimate is corrected "
            "for the usual bias of its method, and counts for more the smaller its errors are and "
            "the more recent it is."
        )
        note = tr(
            "5q0 is under-five mortality and 45q15 is adult mortality. "
            "The figures are means over each source's estimates, per 1,000. The weight is the "
            "source's share in the estimate of that measure for the latest date."
        )
        yield Exhibit.of(weighed, note)
    if subject.points.crisis.notna().any():
        yield tr(
            "Some estimates cover years of crisis. The deaths of those years are not carried "
            "forward into later years."
        )
    yield Heading(tr("Reporting of ages"))
    yield from _ages(subject)
    yield Heading(tr("Completeness of death reports"))
    yield from _completeness(subject)


def _counted(subject: Subject) -> Table:
    totals: dict[str, dict[str, float]] = {}
    for kind, column, heading in COUNTED:
        rows = subject.study.counts(kind, subject.region)
        # A table of means has no counts.
        rows = rows[rows.uncounted != 1] if "uncounted" in rows else rows
        for round_, own in groups(rows.sort_values("date"), "round").items():
            for label in ("sex", "group"):
                own = select(own, **{label: "both"}) if "both" in set(own[label]) else own
            if total := own[column].sum():
                totals.setdefault(round_, {})[str(heading)] = total
    headings = [str(heading) for *_, heading in COUNTED]
    lines: list[list[Cell]] = [
        [round_, *(Figure(totals[round_].get(heading), 0) for heading in headings)]
        for round_ in sorted(totals, key=subject.study.date_of)
    ]
    return Table(tr("What was counted"), [tr("Round"), *headings], lines).without_empty_columns()


def _weighed(subject: Subject) -> Table:
    headers = [tr("Measure"), tr("Source"), tr("Round"), tr("Years"), tr("As measured")]
    table = Table(tr("The sources and their weight"), [*headers, tr("Corrected"), tr("Weight (%)")])
    for name in ("5q0", "45q15"):
        points = select(subject.points, indicator=name).sort_values("date")
        for (method, variant, round_), own in groups(points, "method", "variant", "round").items():
            years = dict.fromkeys(str(int(date)) for date in (own.date.min(), own.date.max()))
            labels = [name, names.source(method, variant), round_]
            means = (Figure(1000 * own[column].mean(), 0) for column in ("value", "corrected"))
            weight = Figure(100 * own.influence.sum(), 0)
            table.rows.append([*labels, "-".join(years), *means, weight])
    return table


def _ages(subject: Subject) -> Iterator[Draft]:
    study, region = subject.study, subject.region
    rows = study.estimates(region, "age_quality")
    indices = select(rows, indicator=AGE_INDICES, sex="both").dropna(subset="value")
    if indices.empty:
        return
    table = Table(
        tr("Indices of age reporting"), [tr("Round"), tr("Index"), tr("Value"), tr("Verdict")]
    )
    for row in records(indices):
        name, value = row["indicator"], row["value"]
        heading = names.indicator(name)[0]
        table.rows.append([row["round"], heading, Figure(value, 1), str(verdict(name, value))])
    said = [
        tr(
            "{index} for {round} is {value:.1f}, which is rated “{words}”.",
            index=SCALES[row["indicator"]][0],
            round=row["round"],
            value=row["value"],
            words=verdict(row["indicator"], row["value"]),
        )
        for row in records(study.latest(indices))
    ]
    why = tr(
        "People who do not know their age tend to round it, which distorts death rates by age."
    )
    yield sentences(why, *said)
    note = tr("Chance raises these indices in a small population, and so do migration and wars.")
    yield Exhibit.of(table, note)
    if rows.age.notna().any():
        if len(adjusted := study.estimates(region, "age_adjustment").dropna(subset="age")):
            pyramid = next(census_charts.age_adjustment(study, region, adjusted))
            yield Exhibit.of(pyramid, region=region)
        yield Exhibit.of(next(census_charts.age_quality(study, region, rows)), region=region)


def _completeness(subject: Subject) -> Iterator[Draft]:
    study, region = subject.study, subject.region
    by_method = select(
        study.estimates(region, "death_distribution"), indicator="completeness", age=None
    )
    rows = records(study.latest(by_method).dropna(subset="value"))
    rows += records(select(subject.headlines, measure="completeness", method="best_estimate"))
    table = Table(
        tr("Adults' deaths reported, per 100 that happened"),
        [tr("Method"), tr("Sex"), tr("Value"), tr("95% interval")],
    )
    for row in rows:
        method = names.variant(row["variant"]) or names.title(row["method"])
        figures = with_interval("completeness", row["value"], row["lower"], row["upper"])
        table.rows.append([method, names.sex(row["sex"]), *figures])
    if (subject.points.completeness == 1).any():
        yield tr("The reported deaths are taken to be complete, and were not corrected.")
    if table.rows:
        yield tr(
            "Households and registers miss some deaths. The share that they report is estimated "
            "by comparing the deaths with the population by age. A figure over 100 means that "
            "deaths were counted more fully than people, or that the method's assumptions fail."
        )
        note = tr("The interval of a single method is for sampling error only.")
        yield Exhibit.of(table.without_empty_columns(), note)
    if len(by_age := study.estimates(region, "death_distribution")) and by_age.age.notna().any():
        charts = census_charts.death_distribution(study, region, by_age)
        if shown := [Exhibit.of(c, region=region) for c in charts if c.name in CHECKS and c.panels]:
            yield tr("The pattern by age shows whether the deaths of one group were missed more.")
            yield from shown
