"""The section on what the figures cannot show."""

from collections.abc import Iterator, Sequence

from mortflow.audit import names
from mortflow.engine.frames import flagged
from mortflow.errors import listed
from mortflow.locale import tr
from mortflow.report import wording
from mortflow.report.chapter.blocks import Bullets, Draft, Exhibit, sentences
from mortflow.report.chapter.subject import Subject
from mortflow.report.contents import Contents
from mortflow.report.finding_groups import Group
from mortflow.report.rows import groups
from mortflow.report.worked_tables import Table

MOST_NAMED = 4
# Divisions that describe the woman who answered, and not the adults whom she reports on.
OF_RESPONDENTS = {"education", "wealth"}


def section(study: Contents, subjects: Sequence[Subject], warnings: list[Group]) -> Iterator[Draft]:
    methods = {
        own.source[0] for by_region in study.by_measure.values() for own in by_region.values()
    }
    if not methods:
        return
    said = []
    if methods & {"best_estimate", "area_estimate"}:
        yield tr(
            "The 95% intervals allow for sampling, for the usual errors of each method, and for "
            "the years that the data do not reach. Those errors were measured in other "
            "populations. A fault that is peculiar to these data is not allowed for."
        )
        said += [text for subject in subjects for text in _bases(subject, len(subjects) > 1)]
    else:
        yield sentences(
            tr("Each figure is one method's, for a date that may be well before the data."),
            tr("Its 95% interval is for sampling error only, which is usually its least error."),
        )
    if "area_estimate" in methods:
        said.append(
            tr(
                "An area whose data are few or unreliable is drawn towards the whole that it "
                "belongs to, so the true differences between areas are wider than those shown. An "
                "area that reports its deaths less fully than the others will seem to have lower "
                "mortality."
            )
        )
    if {area["division"] for area in study.areas.values()} & OF_RESPONDENTS:
        said.append(
            tr(
                "A woman's education or wealth says little of her parents' and siblings'. So in "
                "those groups, rely on child mortality, and not on adult mortality or life "
                "expectancy."
            )
        )
    if any(measure == "mmr" for measure, _ in study.by_measure):
        said.append(
            tr(
                "Maternal mortality rests on few deaths and on one method. Its interval does not "
                "allow for deaths that were missed or wrongly classed, and may be too narrow."
            )
        )
    yield Bullets(said)
    if not warnings:
        yield tr("The checks of the data raised no warning that touches these figures.")
        return
    yield tr("The checks of the data raised warnings that touch some of the figures.")
    table = Table(tr("Warnings"), [tr("Warning"), tr("Region"), tr("Figures touched")])
    for group in warnings:
        regions = [names.region(region) for region in study.top_down if region in group.by_region]
        where = listed(regions, MOST_NAMED) if len(study.regions) > 1 else ""
        table.rows.append([tr(group.kind.title), where, wording.touched(group.touches)])
    yield Exhibit.of(table.without_empty_columns())


def _bases(subject: Subject, is_named: bool) -> Iterator[str]:
    messages = {
        "modelled": tr("No data measure these figures in full, so they rest on a model:"),
        "carried": tr(
            "These figures are for a later date than the data measure, and continue their trend:"
        ),
    }
    for basis, message in messages.items():
        rows = subject.headlines[flagged(subject.headlines, basis)]
        figures = []
        for name, own in groups(rows, "measure").items():
            sexes = "" if len(own) == 3 else ", ".join(names.sex(sex).lower() for sex in own.sex)
            figures.append(sentences(wording.measure(name).name.lower(), sexes and f"({sexes})"))
        if figures:
            whose = f"{names.region(subject.region)}." if is_named else ""
            yield sentences(whose, message, "; ".join(figures) + ".")
