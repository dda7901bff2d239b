"""Reads and checks everything that a study names."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from mortflow.base.text import round_label, suggestion
from mortflow.engine import grouping, schemas
from mortflow.engine.columns import Labels, stack
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import KINDS, ROUNDLESS
from mortflow.engine.schemas import UNIT
from mortflow.errors import InputError, Problem, listed, quoted
from mortflow.inputs import error_table, inquiry_kinds, region_names, screening
from mortflow.inputs.areas import boundaries, hierarchy, sharing
from mortflow.inputs.areas.withheld import Withheld
from mortflow.inputs.log import WHOLE, Log
from mortflow.inputs.packed_tables import PackedTables
from mortflow.inputs.study.settings import Settings, defaults
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.study.study import Study
from mortflow.inputs.tables import reading
from mortflow.inputs.tables.checks import dating
from mortflow.inputs.tables.values.frame import Frame
from mortflow.inputs.words.dates import parse_date
from mortflow.locale import N_, speaking, tr

FIGURES = ("published", "reference")
# The replicates of `auto`, for a study with up to so many rounds of regions. In steps, so that a
# new region seldom moves the others' intervals.
REPLICATES_BY_SIZE = {1_000: 1_000, 2_500: 400, 5_000: 200, math.inf: 100}


@dataclass
class Data:
    """A study's sound rows, and its settings with the files and rounds that they name filled in."""

    log: Log
    language: str
    tables: PackedTables = field(default_factory=PackedTables)
    figures: dict[str, Columns] = field(default_factory=dict)
    # The tables that are series over the years, with each region's own rows.
    roundless: dict[str, Columns] = field(default_factory=dict)
    # The starter's own rows, by kind, and the files that hold them.
    samples: dict[str, tuple[Columns, str]] = field(default_factory=dict)
    # Each survey's design, by its round.
    surveys: dict[str, dict[str, Any]] = field(default_factory=dict)
    # The regions of each variable under a survey's `by`, by its round.
    divisions: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    # The kind of each round for which something says it, and what does.
    inquiries: dict[str, inquiry_kinds.Known] = field(default_factory=dict)
    settings: Settings = field(default_factory=dict)
    regions: dict[str, Settings] = field(default_factory=dict)
    areas: dict[str, hierarchy.Area] = field(default_factory=dict)
    withheld: Withheld | None = None
    # The area that a survey's total was given to.
    whole: str = WHOLE
    # Each region's rings on a map, as lists of x and y in turn.
    outlines: dict[str, list[list[int]]] = field(default_factory=dict)

    @property
    def labels(self) -> Labels:
        return self.log.labels

    def names(self, column: str, *kinds: str) -> set[str]:
        """The regions or rounds in these kinds of table, or in all."""
        return {self.labels.texts[code] for code in self.labels.used(self.units(*kinds)[column])}

    def renamed(self, region: str) -> str:
        return self.whole if region == WHOLE else region

    def units(self, *kinds: str) -> Columns:
        return self.tables.first_rows(*kinds)

    def rounds(self) -> Columns:
        """Each region's rounds, with their kind as `variant`, and as `group` what says so."""
        units = self.units()
        codes, place = np.unique(units["round"], return_inverse=True)
        known = [
            self.inquiries.get(self.labels.texts[code], inquiry_kinds.UNKNOWN) for code in codes
        ]
        return units | {
            "variant": self.labels.codes(entry.kind for entry in known)[place],
            "group": self.labels.codes(entry.known_from for entry in known)[place],
        }

    @property
    def changed_settings(self) -> set[str]:
        """Those that are not at their default in every region."""
        usual, every = defaults(), (self.settings, *self.regions.values())
        return {name for own in every for name in own if own[name] not in (usual[name], {})}

    @property
    def has(self) -> set[str]:
        """In the words of a stage's `needs`: its tables, those twice, and changed settings."""
        repeated = (k for k in self.tables if np.bincount(self.units(k)["region"]).max() > 1)
        found = {*self.tables, *self.roundless, *(f"{kind} twice" for kind in repeated)}
        return found | self.changed_settings | ({"areas"} if self.areas else set())


def read(study: Study) -> Data:
    """Raises InputError with every problem found."""
    with speaking(study.language):
        return _read(study, Log(skip_bad_rows=study.settings["on_error"] == "skip"))


def _read(study: Study, log: Log) -> Data:
    data = Data(log, study.language)
    with np.errstate(all="ignore"):
        _read_surveys(study, data)
        _read_tables(study, data)
        _add_samples(data)
        spellings = {kind: data.names("region", kind) for kind in sorted(data.tables)}
        _read_areas(study, data)
        for kind, table in data.roundless.items():
            data.roundless[kind] = sharing.share(
                kind, table, data.names("region"), data.areas, data.log
            )
    if encoding := study.document.guessed_encoding:
        message = N_(
            "it is not UTF-8, and was read as {encoding}; check its names, and save it so",
            encoding=encoding,
        )
        data.log.doubt(study.path.name, "", message)
    data.settings, *regions = _settings(study, data)
    data.regions = dict(zip(map(data.renamed, study.regions), regions, strict=True))
    if not data.log.problems:
        _check_regions(study, data)
        data.log.problems += inquiry_kinds.add_stated(study, data.names("round"), data.inquiries)
    if data.log.problems:
        problems = dict.fromkeys(data.log.problems)
        raise InputError(
            sorted(
                problems, key=lambda p: (p.file, p.row or 0) if isinstance(p, Problem) else ("", 0)
            )
        )
    data.log.findings += () if data.areas else region_names.variants(spellings)
    data.log.findings += region_names.without_population(
        {k: data.names("region", k) for k in ("deaths", "population")}
    )
    return data


def _add(data: Data, kind: str, rows: Columns) -> None:
    parts = [data.tables[kind], rows] if kind in data.tables else [rows]
    if len(rows["region"]):
        data.tables[kind] = stack(parts, schemas.INPUTS[kind])


def _read_surveys(study: Study, data: Data) -> None:
    for spec in study.surveys:
        from mortflow.inputs.records.survey import tabulate

        covariates = study.settings["differentials.covariates"]
        try:
            surveys = tabulate(spec, study.rounds, covariates, data.log)
        except InputError as error:
            data.log.problems += error.problems
            continue
        for survey in surveys:
            if survey.round in data.surveys:
                what = tr("another survey is also round {round}", round=quoted(survey.round))
                data.log.problems.append(
                    Problem(spec.file, what, tr("Give each its own `round:`."))
                )
            data.inquiries[survey.round] = inquiry_kinds.of_records(spec.format, survey.round)
            data.divisions[survey.round] = survey.divisions
            data.surveys[survey.round], weight = survey.design, survey.design["mean_weight"]
            for kind, rows in survey.tables.items():
                _add(
                    data,
                    kind,
                    screening.without_impossible(kind, rows, spec.file, weight, data.log),
                )


def _size(specs: list[TableSpec]) -> int:
    return sum(spec.path.stat().st_size for spec in specs if spec.path.is_file())


def _read_tables(study: Study, data: Data) -> None:
    rounds, waiting = list(dict.fromkeys([*study.rounds, *data.surveys])), []
    # The largest first, while least else is held.
    for kind, specs in sorted(study.tables.items(), key=lambda item: -_size(item[1])):
        frame = reading.parse(kind, specs, data.log, rounds)
        pa.default_memory_pool().release_unused()
        if frame is None:
            continue
        if kind in ROUNDLESS:
            data.roundless[kind] = reading.check(frame)
            continue
        if kind != "reference":
            dating.name_rounds(frame, rounds)
        if kind in FIGURES:
            data.figures[kind] = reading.figures(frame)
        elif dating.date_rounds(frame, study.rounds):
            _accept(frame, data)
        else:
            # Another table may have the dates that this one lacks.
            waiting.append(frame)
    for frame in waiting:
        dating.borrow_dates(frame, data.units(), study.rounds)
        _accept(frame, data)


def _accept(frame: Frame, data: Data) -> None:
    if frame.kind in data.tables:
        clash = grouping.find(data.units(frame.kind), frame.columns, UNIT) >= 0
        what = tr("a survey also gives {kind} for this region and round", kind=frame.kind)
        frame.fault(clash, "round", what, tr("Give the table or the survey another round."))
    kind, rows = frame.kind, reading.check(frame)
    frame.columns.clear()
    source = listed(dict.fromkeys(origin.name for origin in frame.origins))
    rows = screening.without_impossible(kind, rows, source, 1, data.log)
    if (sample := screening.sample_rows(kind, rows)).any():
        data.samples[kind] = grouping.rows(rows, sample), source
        rows = grouping.rows(rows, ~sample)
    _add(data, kind, rows)


def _read_areas(study: Study, data: Data) -> None:
    try:
        is_divided = study.areas or data.log.places or any(data.divisions.values())
        if is_divided and (study.areas or not data.log.problems):
            # They bring pandas, which a study without areas does without.
            from mortflow.inputs.areas import assembling, sums

            data.areas, data.whole = assembling.assemble(
                study, data.tables, data.divisions, data.log
            )
            _give_the_whole_its_name(study, data)
            if not data.log.problems:
                data.withheld = Withheld(study, data.tables, data.labels)
                data.areas = sums.add_to_parents(
                    data.tables, data.areas, data.withheld, data.surveys, data.log
                )
        if study.boundaries:
            flat = dict.fromkeys(sorted(data.names("region")), hierarchy.Area(""))
            data.outlines = boundaries.read(study.boundaries, data.areas or flat, data.log)
    except InputError as error:
        data.log.problems += error.problems


def _give_the_whole_its_name(study: Study, data: Data) -> None:
    """Rows for All, such as a survey's total, are the top area's."""
    if data.whole == WHOLE:
        return
    before, after = data.labels.codes([WHOLE, data.whole])
    for tables in (data.tables, data.figures):
        for kind, table in list(tables.items()):
            named = table["round"][table["region"] == after]
            if (
                tables is data.tables
                and np.isin(table["round"][table["region"] == before], named).any()
            ):
                what = tr(
                    "two tables give {kind} for {region} in one round",
                    kind=kind,
                    region=quoted(data.whole),
                )
                data.log.problems.append(Problem(study.path.name, what, tr("Keep one.")))
            tables[kind] = table | {
                "region": np.where(table["region"] == before, after, table["region"])
            }
    data.log.findings[:] = [
        finding._replace(region=data.whole) if finding.region == WHOLE else finding
        for finding in data.log.findings
    ]


def _add_samples(data: Data) -> None:
    """The starter runs as it is, but its figures never mix with real ones."""
    alone = not data.tables
    for kind, (rows, source) in data.samples.items():
        outcome = N_("the results describe no real place") if alone else N_("they were left out")
        message = N_(
            "{source} holds the simulated figures that `mortflow init` wrote, so {outcome}. "
            "Replace them, or take the table out of the study file.",
            source=source,
            outcome=outcome,
        )
        data.log.findings.append(
            Finding("", "", KINDS[kind].method, "", None, "sample_figures", message)
        )
        if alone:
            _add(data, kind, rows)


def _settings(study: Study, data: Data) -> list[Settings]:
    standards = {name: reading.standard(spec, data.log) for name, spec in study.standards().items()}
    errors = {}
    for name, spec in study.error_tables().items():
        try:
            errors[name] = error_table.read(spec)
        except InputError as error:
            data.log.problems += error.problems
    units = data.units()
    dates = {
        data.labels.texts[code]: date
        for code, date in zip(units["round"], units["date"].tolist(), strict=True)
    }
    resolved = [dict(given) for given in study.all_settings]
    for given in resolved:
        if given.get("uncertainty.replicates") == "auto":
            size = len(units["region"])
            fitting = (count for most, count in REPLICATES_BY_SIZE.items() if size <= most)
            given["uncertainty.replicates"] = next(fitting)
        if given.get("standard") in standards:
            given["standard"] = standards[given["standard"]]
        if given.get("best_estimate.errors") in errors:
            given["best_estimate.errors"] = errors[given["best_estimate.errors"]]
        if "best_estimate.exclude" in given:
            given["best_estimate.exclude"] = [
                entry | {"region": list(map(data.renamed, entry["region"]))}
                if "region" in entry
                else entry
                for entry in given["best_estimate.exclude"]
            ]
        if "child_trend.project_to" in given:
            labels = map(round_label, given["child_trend.project_to"])
            given["child_trend.project_to"] = {
                k: _target(study, data, k, dates | study.rounds) for k in labels
            }
    return resolved


def _target(study: Study, data: Data, label: str, dates: dict[str, float]) -> float:
    try:
        return dates[label] if label in dates else parse_date(label)
    except ValueError:
        what = tr(
            "child_trend.project_to names {label}, which is not a round or a date",
            label=quoted(label),
        )
        place = ("settings", "child_trend", "project_to")
        data.log.problems.append(study.document.problem(place, what, suggestion(label, dates)))
        return 0


def _check_regions(study: Study, data: Data) -> None:
    known = data.names("region")
    if not known:
        left_out = listed((f.message for f in data.log.findings if f.code != "read_as"), 3)
        what = tr(
            "no usable rows are left in its tables ({left_out})",
            left_out=left_out or tr("it has only figures to check"),
        )
        data.log.problems.append(
            Problem(str(study.path), what, tr("Correct them, or add a table of data."))
        )
        return
    known |= {finding.region for finding in data.log.findings} | data.areas.keys()
    known |= {WHOLE} if data.whole != WHOLE else set()
    for name in study.regions.keys() - known:
        what = tr("no table has the region {name}", name=quoted(name))
        data.log.problems.append(
            study.document.problem(("regions", name), what, suggestion(name, known))
        )
    for place, given in zip(study.places_of_settings, study.all_settings, strict=True):
        entries = given.get("best_estimate.exclude", [])
        for name in {name for entry in entries for name in entry.get("region", [])} - known:
            what = tr("no table has the region {name}", name=quoted(name))
            data.log.problems.append(
                study.document.problem(
                    (*place, "best_estimate", "exclude"), what, suggestion(name, known)
                )
            )
