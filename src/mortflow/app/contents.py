"""What a study holds so far: its rounds, its tables as understood, and what they still need."""

from dataclasses import dataclass, replace
from itertools import combinations

from mortflow.app import labels, review
from mortflow.app.study_file import Entry, StudyFile
from mortflow.errors import InputError
from mortflow.inputs import data as study_data
from mortflow.inputs.study.document import as_typed
from mortflow.locale import tr


@dataclass
class Table:
    entry: Entry
    review: review.Review

    @property
    def round(self) -> str:
        return as_typed(self.entry.keys.get("round", ""))

    @property
    def takes_a_round(self) -> bool:
        """Whether its rows do not name their own."""
        return bool(self.round) or "" in self.review.undated


def dates(study: StudyFile) -> dict[str, str]:
    return {str(label): as_typed(date) for label, date in study.given.get("rounds", {}).items()}


def rounds(study: StudyFile) -> list[str]:
    of_surveys = (as_typed(entry.keys.get("round", "")) for entry in study.surveys())
    return list(dict.fromkeys(filter(None, [*dates(study), *of_surveys])))


def reviewed(study: StudyFile, entry: Entry) -> Table:
    try:
        return Table(entry, review.read(entry.kind, study.spec(entry.keys), rounds(study)))
    except InputError as error:
        return Table(entry, review.Review(list(error.problems)))


def regions(study: StudyFile) -> set[str]:
    return {
        series[0] for entry in study.tables() for series in reviewed(study, entry).review.series
    }


def read(study: StudyFile, with_boundaries: bool = True) -> study_data.Data:
    loaded = study.load()
    return study_data.read(loaded if with_boundaries else replace(loaded, boundaries=None))


def undated(study: StudyFile, tables: list[Table]) -> list[str]:
    """The rounds that need a date. The empty one is that of tables that name none."""
    named = {label for table in tables for label in table.review.undated}
    # A DHS or a MICS has its own date, which tables of its round share.
    self_dated = {
        as_typed(s.keys.get("round", "")): s.keys["format"] in ("dhs", "mics")
        for s in study.surveys()
    }
    named |= {label for label, is_dated in self_dated.items() if not is_dated}
    return sorted(named - dates(study).keys() - ({""} if dates(study) or len(named) > 1 else set()))


def questions(study: StudyFile, tables: list[Table]) -> list[str]:
    """What only the user can say of the rounds. The reader's own messages would blame the rows."""
    every, asked = rounds(study), []
    if len(every) > 1 and any(table.takes_a_round and not table.round for table in tables):
        asked.append(tr("The study has several rounds. Choose each table's round, and save."))
    only = every[0] if len(every) == 1 else ""
    for pair in combinations(tables, 2) if not asked else ():
        first, second = ({(r, round_ or only, s) for r, round_, s in t.review.series} for t in pair)
        if pair[0].entry.kind == pair[1].entry.kind != "indices" and first & second:
            asked.append(
                tr(
                    "{first} and {second} both give “{kind}” for the same place and round. If they "
                    "are of two censuses, add the second date, and then choose each table's round. "
                    "If they are of two places or sexes, open each and say which.",
                    first=pair[0].entry.title,
                    second=pair[1].entry.title,
                    kind=labels.kind(pair[0].entry.kind),
                )
            )
    return asked[:3]
