"""The sections on the level of mortality: of children, of adults and mothers, and over life."""

from collections.abc import Iterator, Sequence

from mortflow.audit import names
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.report import best_estimate, best_life_table, wording
from mortflow.report.chapter.blocks import Draft, Exhibit, Heading, sentences
from mortflow.report.chapter.subject import Subject, interval, method_of
from mortflow.report.rows import records
from mortflow.report.worked_tables import Cell, Figure, Table


def children(subject: Subject) -> Iterator[Draft]:
    if not subject.level("5q0"):
        return
    yield sentences(subject.level("5q0"), subject.sexes("5q0"))
    yield sentences(subject.level("1q0"), subject.sexes("1q0"))
    yield _indicators(
        subject, tr("Mortality of children"), ("neonatal", "1q0", "4q1", "5q0", "10q5")
    )
    yield subject.basis("5q0")
    yield from _curve(subject, "5q0")
    yield _by_age_of_respondent(subject, "child_mortality", "5q0")
    if (goals := best_life_table.goals(subject.study, subject.region, subject.indicators)).rows:
        yield _against_the_goal(subject)
        yield _marked(goals)


def _against_the_goal(subject: Subject) -> str:
    row, target = subject.headline("5q0"), best_life_table.GOALS["5q0"][1]
    if not row or row["lower"] is None:
        return ""
    if 1000 * row["lower"] > target:
        verdict = tr("The whole interval lies above that target.")
    elif 1000 * row["upper"] < target:
        verdict = tr("The whole interval lies below that target.")
    else:
        verdict = tr("That target lies within the interval.")
    goal = tr(
        "The Sustainable Development Goals aim for under-five mortality of at most {target} per "
        "1,000 by 2030.",
        target=target,
    )
    return sentences(goal, verdict)


def adults(subject: Subject) -> Iterator[Draft]:
    if subject.level("45q15") or subject.level("35q15"):
        yield sentences(subject.level("45q15"), subject.sexes("45q15"))
        if subject.indicators.empty:
            yield subject.level("35q15")
        yield _indicators(subject, tr("Mortality of adults"), ("10q15", "35q15", "45q15", "20q60"))
        yield subject.basis("45q15")
        yield from _curve(subject, "45q15")
        for method in ("orphanhood", "siblings", "widowhood"):
            yield _by_age_of_respondent(subject, method, "45q15")
    for row in records(select(subject.headlines, measure="mmr")):
        yield Heading(wording.measure("mmr").name)
        yield sentences(
            subject.level("mmr"),
            tr("It counts every death in pregnancy or soon after, whatever its cause."),
            method_of(row),
        )
        own = select(subject.study.estimates(subject.region, row["method"]), round=row["round"])
        for risk in records(
            select(own, indicator="lifetime_risk", variant=row["variant"], age=None)
        ):
            if risk["value"]:
                yield tr(
                    "At these rates, one woman in {women:,.0f} would die of such a cause.",
                    women=1 / risk["value"],
                )


def life_expectancy(subject: Subject) -> Iterator[Draft]:
    study, region = subject.study, subject.region
    yield sentences(subject.level("e0"), subject.sexes("e0"))
    if subject.indicators.empty:
        yield sentences(subject.basis("e0"), subject.level("e15"))
        return
    yield _indicators(subject, tr("Life expectancy"), ("e0", "e15", "e60", "e65"))
    gaps = subject.compared("sexes", indicator="e0")
    if len(gaps) > 1 and subject.is_measured_by_sex("e0"):
        yield tr("The gap between the sexes can be divided among the ages at which it arises.")
        title = tr("Life expectancy of females less that of males, by age, in years")
        yield Exhibit.of(best_life_table.gaps_by_age(title, gaps))
    charts = [*best_life_table.charts(study, region), *best_life_table.survivors(study, region)]
    if charts:
        yield Heading(tr("Mortality by age"))
        yield tr("The life table gives the death rate and the survivors at every age.")
        yield from (Exhibit.of(chart, region=region) for chart in charts)
    for row in records(select(subject.indicators, indicator="deaths", sex="both")):
        value, *limits = wording.with_limits("deaths", row["value"], row["lower"], row["upper"])
        yield Heading(tr("Number of deaths"))
        yield tr(
            "Applied to the population, these rates give {value} deaths in a year{interval}.",
            value=value,
            interval=interval(*limits),
        )
        measures = ("deaths", "crude_death_rate", "standardised_rate", "share_reported")
        yield _indicators(subject, tr("Deaths and death rates"), measures)


def _indicators(subject: Subject, title: str, measures: Sequence[str]) -> Exhibit:
    title = f"{title}, {subject.round}"
    return _marked(best_life_table.indicators(title, subject.indicators, measures))


def _marked(table: Table) -> Exhibit:
    is_marked = any(
        str(cell).endswith(best_life_table.MODELLED) for row in table.rows for cell in row
    )
    return Exhibit.of(table, wording.modelled_note() if is_marked else "")


def _curve(subject: Subject, name: str) -> Iterator[Exhibit]:
    if subject.has_best:
        for chart in best_estimate.curve(subject.study, subject.region, name):
            yield Exhibit.of(chart, region=subject.region)


def _by_age_of_respondent(subject: Subject, method: str, name: str) -> Exhibit:
    """An indirect method's estimates from its latest round, as census reports print them."""
    points = select(subject.points, method=method, indicator=name).dropna(subset="age")
    points = subject.study.latest(points)
    title = f"{names.title(method)}, {points['round'].iloc[0]}" if len(points) else ""
    age = tr("Mother's age") if name == "5q0" else tr("Respondent's age")
    table = Table(title, [tr("Sex"), age, tr("Date"), tr("As measured"), tr("Corrected")])
    for point in records(points):
        figures: list[Cell] = [Figure(point["date"], 1, False)]
        figures += [Figure(1000 * point[column], 0) for column in ("value", "corrected")]
        table.rows.append([wording.sex(point["sex"]), wording.span(point["age"]), *figures])
    measure = wording.measure(name)
    return Exhibit.of(table, f"{measure.name} ({name}), {measure.unit}.")
