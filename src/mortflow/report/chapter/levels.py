"""The sections on the level of mortality: of children, of adults and mothers, and over life."""

from collections.abc import Iterator, Sequence

from mortflow.audit import names
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.report import best_estimate, best_life_table, wording
from mortflow.report.chapter.blocks import Draft, Exhibit, Heading, sentences
from mortflow.report.chapter.subject import Subject, interval, method_of
from mortflow.report.rows import groups, records
from mortflow.report.worked_tables import Cell, Figure, Table


def children(subject: Subject) -> Iterator[Draft]:
    if subject.level("5q0"):
        yield from _level_of_children(subject)
    yield from _differentials(subject)


def _differentials(subject: Subject) -> Iterator[Draft]:
    rows = subject.study.latest(subject.study.estimates(subject.region, "differentials"))
    tests = select(rows, indicator="p", group="").dropna(subset="value")
    shares = select(rows, indicator="proportion_dead").dropna(subset="value")
    if shares.empty:
        return
    headers = [tr("Characteristic"), tr("Group"), tr("Children dead (%)"), tr("95% interval")]
    table = Table(tr("Children who have died, by the mother's characteristics"), headers)
    for variable, own in groups(shares, "variant").items():
        for place, row in enumerate(records(own)):
            limits = (wording.number(row[n] and 100 * row[n], 1) for n in ("lower", "upper"))
            figures: list[Cell] = [Figure(100 * row["value"], 1), wording.between(*limits)]
            table.rows.append(["" if place else variable, row["group"], *figures])
    clear, unclear = (", ".join(tests.variant[(tests.value < 0.05) == s]) for s in (True, False))
    yield Heading(names.title("differentials"))
    yield sentences(
        clear
        and tr(
            "The share of children who have died differs at the 5% level by: {names}.", names=clear
        ),
        unclear and tr("No clear difference was found by: {names}.", names=unclear),
        tr("These shares are not adjusted for the mothers' ages, and do not show cause."),
    )
    yield Exhibit.of(table.without_empty_columns())


def _level_of_children(subject: Subject) -> Iterator[Draft]:
    yield tr(
        "Under-five mortality is the probability that a newborn child dies before its fifth "
        "birthday, and infant mortality the probability that it dies before its first."
    )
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
        yield tr(
            "Adult mortality is measured by the probability that a person aged 15 dies before 60. "
            "It is less well known than the mortality of children, since fewer sources measure it "
            "and their errors are larger."
        )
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
    if subject.level("e0"):
        yield tr(
            "Life expectancy at birth is the mean length of life at the death rates of one date. "
            "It sums up mortality at all ages, and does not depend on the population's age "
            "structure."
        )
    yield sentences(subject.level("e0"), subject.sexes("e0"))
    if select(subject.indicators, indicator="e0").empty:
        for name in ("e0", "e15"):
            rows = records(select(subject.headlines, measure=name))
            own = "" if name == "e0" else subject.level(name)
            yield sentences(own, *dict.fromkeys(map(method_of, rows)))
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
    if (rates := best_life_table.against_reported(study, region)).rows:
        yield tr(
            "Its rates differ from the reported ones where deaths were missed, where ages were "
            "misstated, and by chance."
        )
        yield Exhibit.of(rates)
    for row in records(select(subject.indicators, indicator="deaths", sex="both")):
        # Three digits are more than the interval can support.
        digits = min(0, 3 - len(f"{row['value']:.0f}"))
        value, *limits = (
            wording.number(round(row[n], digits), 0) for n in ("value", "lower", "upper")
        )
        yield Heading(tr("Number of deaths"))
        yield tr(
            "Applied to the population, these rates give about {value} deaths in a year{interval}.",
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
    sex = tr("Child's sex") if name == "5q0" else tr("Relative's sex")
    table = Table(title, [sex, age, tr("Date"), tr("As measured"), tr("Corrected")])
    for point in records(points):
        figures: list[Cell] = [Figure(point["date"], 1, False)]
        figures += [Figure(1000 * point[column], 0) for column in ("value", "corrected")]
        table.rows.append([names.sex(point["sex"]), wording.span(point["age"]), *figures])
    measure = wording.measure(name)
    return Exhibit.of(table, f"{measure.name} ({name}), {measure.unit}.")
