"""The chapter's sections in order, with its key findings and its annex."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from mortflow.audit import names
from mortflow.audit.headlines import OF_THE_DATA
from mortflow.engine.schemas import LIFE_TABLE_COLUMNS
from mortflow.locale import tr
from mortflow.report import answer
from mortflow.report.chapter import areas, blocks, data_quality, levels, limits, methods, trends
from mortflow.report.chapter.blocks import Bullets, Draft, Exhibit, Heading, Section, sentences
from mortflow.report.chapter.subject import Subject
from mortflow.report.contents import Contents
from mortflow.report.finding_groups import Group
from mortflow.report.rows import groups
from mortflow.report.worked_tables import life_table

KEY_FINDINGS, METHODS, ANNEX, EVERY_AREA = "key-findings", "methods", "life-tables", "every-area"
# With more regions than this, the annex has the life tables of only the leading ones.
MOST_IN_THE_ANNEX = 12


def sections(study: Contents, warnings: list[Group]) -> list[Section]:
    """`warnings` are those that touch a figure to publish."""
    subjects, used = [Subject(study, region) for region in study.leads], methods.used(study)

    def of_each(write: Callable[[Subject], Iterable[Draft]]) -> Iterator[Draft]:
        return _of_each(subjects, write)

    has_mothers = any(subject.level("mmr") for subject in subjects)
    adults = tr("Mortality of adults and mothers") if has_mothers else tr("Mortality of adults")
    drafts = [
        (KEY_FINDINGS, tr("Key findings"), _key_findings(study, subjects, warnings)),
        ("data", tr("The data and their quality"), of_each(data_quality.section)),
        (METHODS, tr("Methods"), methods.section(study, used)),
        ("children", tr("Mortality of children"), of_each(levels.children)),
        ("adults", adults, of_each(levels.adults)),
        ("life-expectancy", tr("Life expectancy"), of_each(levels.life_expectancy)),
        ("areas", tr("Differences between areas and groups"), areas.section(study)),
        ("trends", tr("Trends"), of_each(trends.section)),
        ("other-estimates", tr("Comparison with other estimates"), of_each(trends.against_others)),
        ("limits", tr("Limits of the estimates"), limits.section(study, subjects, warnings)),
        ("references", tr("References"), methods.references(used)),
        (ANNEX, tr("Annex: life tables"), _annex(study)),
        (EVERY_AREA, tr("Annex: every area"), areas.annex(study)),
    ]
    return list(blocks.finished(drafts))


def _of_each(
    subjects: Sequence[Subject], write: Callable[[Subject], Iterable[Draft]]
) -> Iterator[Draft]:
    """With several subjects, each has a heading, and its name in every caption."""
    if len(subjects) == 1:
        yield from write(subjects[0])
        return
    for subject in subjects:
        name = names.region(subject.region)
        yield Heading(name)
        for block in write(subject):
            if isinstance(block, Exhibit):
                block.title = f"{name}. {block.title}"
            yield Heading(block.text, block.level + 1) if isinstance(block, Heading) else block


def _key_findings(
    study: Contents, subjects: Sequence[Subject], warnings: list[Group]
) -> Iterator[Draft]:
    said = []
    for subject in subjects:
        own = [
            sentences(subject.level(name), subject.sexes(name, in_brief=True))
            for name in ("e0", "5q0", "1q0", "45q15")
        ]
        own += [subject.level("mmr"), sentences(*map(subject.trend, ("5q0", "45q15")))]
        own.append(subject.age_of_the_data())
        if not any(own):
            own = [subject.level(name) for name in subject.headlines.measure.unique()]
        whose = f"{names.region(subject.region)}. " if len(subjects) > 1 else ""
        said += [whose + text for text in own if text]
    said += areas.in_brief(study)
    if not said:
        yield tr("These data give no estimate of mortality to publish.")
        return
    if any(not group.by_region.keys().isdisjoint(["", *study.leads]) for group in warnings):
        said.append(tr("Some warnings touch these figures. They are listed with the limits."))
    elif warnings:
        said.append(
            tr("Some warnings touch the regions' figures. They are listed with the limits.")
        )
    yield Bullets(said)
    for subject in subjects:
        rows = answer.leading(subject.headlines[~subject.headlines.measure.isin(OF_THE_DATA)])
        if len(rows):
            grid, name = answer.grid(rows), names.region(subject.region)
            title = tr("Headline estimates") + (f", {name}" if len(subjects) > 1 else "")
            yield Exhibit.of(grid.as_table(title), sentences(*grid.cautions))


def _annex(study: Contents) -> Iterator[Draft]:
    near = [r for r in study.top_down if r in study.leads or study.areas[r]["depth"] <= 1]
    regions = near if len(near) <= MOST_IN_THE_ANNEX else study.leads
    tables = study.tables_to_publish(*LIFE_TABLE_COLUMNS, regions=regions)
    if tables.empty:
        return
    yield tr(
        "In each table, mx is the death rate in an age group, qx the probability of dying in it, "
        "and ax the years lived in it by those who die. Of 100,000 people at the table's first "
        "age, lx reach the group and dx die in it. Lx is the years that they live in it, Tx the "
        "years from its start on, and ex the life expectancy at its start."
    )
    for region, own in groups(tables, "region").items():
        if len(study.regions) > 1:
            yield Heading(names.region(region))
        for (round_, sex), rows in groups(own, "round", "sex").items():
            title = tr(
                "Life table, {round}, {wording}", round=round_, wording=names.sex(sex).lower()
            )
            whose = f"{names.region(region)}. " if len(study.regions) > 1 else ""
            yield Exhibit.of(life_table(whose + title, rows))
