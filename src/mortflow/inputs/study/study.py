"""A study: its rounds, files and settings."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mortflow import locale
from mortflow.base import paths
from mortflow.base.text import round_label, suggestion
from mortflow.errors import InputError, Problem, quoted, refuse
from mortflow.inputs.study import document, settings, validation
from mortflow.inputs.study.document import Document, Place, as_typed
from mortflow.inputs.study.settings import Settings
from mortflow.inputs.study.specs import BoundarySpec, SurveySpec, TableSpec
from mortflow.inputs.words.dates import parse_date
from mortflow.locale import LANGUAGES, speaking, tr

NAME = r"\w(?:[\w .-]{0,98}\w)?"


@dataclass(frozen=True)
class Study:
    document: Document
    name: str
    title: str
    source: str
    notes: str
    language: str
    rounds: dict[str, float]
    inquiries: dict[str, str]
    tables: dict[str, list[TableSpec]]
    surveys: list[SurveySpec]
    settings: Settings
    regions: dict[str, Settings]
    areas: TableSpec | None
    boundaries: BoundarySpec | None

    @property
    def path(self) -> Path:
        return self.document.path

    @property
    def all_settings(self) -> list[Settings]:
        return [self.settings, *self.regions.values()]

    @property
    def places_of_settings(self) -> list[Place]:
        return [("settings",), *(("regions", name) for name in self.regions)]

    def standards(self) -> dict[str, TableSpec]:
        """The standards that are files."""
        named = {given.get("standard") for given in self.all_settings}
        own = sorted(name for name in named if name and name not in settings.BUILT_IN_STANDARDS)
        return {name: TableSpec(_beside(self.path, name), name) for name in own}

    def error_tables(self) -> dict[str, TableSpec]:
        named = {given.get("best_estimate.errors") for given in self.all_settings}
        return {
            name: TableSpec(_beside(self.path, name), name) for name in sorted(filter(None, named))
        }

    def files(self) -> dict[str, Path]:
        """Every file that the results depend on, by the name that the study gives it."""
        tables = [spec for specs in self.tables.values() for spec in specs]
        specs = [*tables, *self.standards().values(), *filter(None, [self.areas])]
        specs += self.error_tables().values()
        own = {self.path.name: self.path} if self.document.lines else {}
        own |= {s.file: s.path for s in specs if s.file not in self.document.frames}
        own |= self.boundaries.files() if self.boundaries else {}
        return own | {name: path for spec in self.surveys for name, path in spec.files().items()}


def locate(study: str | Path) -> Path:
    """A study file from its path, its folder or a bundled example's name."""
    path = Path(study).expanduser()
    if (path / "study.yaml").is_file():
        return path / "study.yaml"
    return path if path.is_file() else paths.examples().get(str(study), path)


def load(
    path: Path, defaults: Mapping[str, Any] | None = None, language: str | None = None
) -> Study:
    with speaking(language if language in LANGUAGES else "en"):
        doc = document.read(path)
    return of_document(doc, defaults, language)


def of_document(
    doc: Document, defaults: Mapping[str, Any] | None = None, language: str | None = None
) -> Study:
    """`defaults` are settings for every study, and by default those in config/config.yaml.

    `language` stands in for the study's own.
    """
    if language and language not in LANGUAGES:
        what = tr("there is no language {language}", language=quoted(language))
        raise refuse("language", what, suggestion(language, LANGUAGES))
    own = str(doc.content.get("language")) if isinstance(doc.content, dict) else ""
    with speaking(language or (own if own in LANGUAGES else "en")):
        return _built(doc, defaults)


def _built(doc: Document, defaults: Mapping[str, Any] | None) -> Study:
    path, faults = doc.path, validation.problems(doc)
    if faults:
        raise InputError(faults)
    given = doc.content
    if defaults is None:
        defaults = settings.configuration("config.yaml")["defaults"]
    shared = settings.defaults()
    for layer in (defaults, given.get("settings")):
        shared |= settings.resolve(layer, shared)
    name = as_typed(given.get("name", path.resolve().parent.name))
    texts = given | given.get("translations", {}).get(locale.language(), {})
    study = Study(
        doc,
        name,
        title=as_typed(texts.get("title") or name),
        source=as_typed(texts.get("source") or ""),
        notes=as_typed(texts.get("notes") or ""),
        language=locale.language(),
        rounds=_rounds(doc, faults),
        inquiries={round_label(k): kind for k, kind in given.get("inquiries", {}).items()},
        tables={kind: table_specs(doc, value) for kind, value in given.get("tables", {}).items()},
        surveys=[survey_spec(path, value) for value in given.get("surveys", [])],
        settings=shared,
        regions={k: settings.resolve(v, shared) for k, v in given.get("regions", {}).items()},
        areas=table_specs(doc, given["areas"])[0] if "areas" in given else None,
        boundaries=boundary_spec(path, given["boundaries"]) if "boundaries" in given else None,
    )
    faults += _contradictions(study)
    if faults:
        raise InputError(faults)
    return study


def _beside(study: Path, name: str) -> Path:
    # A study written on Windows runs anywhere.
    return study.absolute().parent / Path(name.replace("\\", "/")).expanduser()


def _rounds(doc: Document, faults: list[Problem]) -> dict[str, float]:
    rounds: dict[str, float] = {}
    for label, date in doc.content.get("rounds", {}).items():
        place = ("rounds", label)
        if round_label(label) in rounds:
            faults.append(
                doc.problem(
                    place, tr("round {label} is given twice", label=quoted(label)), tr("Keep one.")
                )
            )
        try:
            rounds[round_label(label)] = parse_date(as_typed(date))
        except ValueError as error:
            cure = tr("Write it as 2006-03-21, or as a decimal year such as 2006.2.")
            faults.append(
                doc.problem(
                    place,
                    tr("the date of round {label} {error}", label=quoted(label), error=error),
                    cure,
                )
            )
    return rounds


def _texts(given: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    """These keys, where they are given, as text or as mappings to text."""
    found = {key: given[key] for key in keys if key in given}
    found = {
        key: {k: as_typed(v) for k, v in value.items()}
        if isinstance(value, dict)
        else as_typed(value)
        for key, value in found.items()
    }
    return found | ({"round": round_label(found["round"])} if "round" in found else {})


def table_specs(doc: Document, value: Any) -> list[TableSpec]:
    items = value if isinstance(value, list) else [value]
    items = [{"file": item} if isinstance(item, str) else item for item in items]
    return [
        TableSpec(
            _beside(doc.path, item["file"]),
            frame=doc.frames.get(item["file"]),
            **item
            | _texts(item, "sheet", "region", "round", "columns", "sexes")
            | {"where": {k: settings.texts(v) for k, v in item.get("where", {}).items()}},
        )
        for item in items
    ]


def boundary_spec(study: Path, given: str | dict[str, Any]) -> BoundarySpec:
    given = {"file": given} if isinstance(given, str) else given
    return BoundarySpec(_beside(study, given["file"]), **given | _texts(given, "key"))


def survey_spec(study: Path, given: dict[str, Any]) -> SurveySpec:
    lists: dict[str, Any] = {"by": settings.texts(given.get("by", []))}
    for key in ("codes", "missing"):
        lists[key] = {name: settings.texts(codes) for name, codes in given.get(key, {}).items()}
    return SurveySpec(
        _beside(study, given["file"]), **given | _texts(given, "round", "columns") | lists
    )


def _contradictions(study: Study) -> Iterator[Problem]:
    problem = study.document.problem
    if not re.fullmatch(NAME, study.name):
        cure = tr("Give `name:` with only letters, digits, spaces, dots, hyphens and underscores.")
        yield problem(
            ("name",), tr("the name {name} cannot be a folder's", name=quoted(study.name)), cure
        )
    if not (any(study.tables.values()) or study.surveys):
        cure = tr("List them under `tables:` or `surveys:`.")
        yield problem(("tables",), tr("the study has no tables or surveys"), cure)
    for kind, specs in study.tables.items():
        if kind != "parents" and any(spec.parent for spec in specs):
            what = tr("a table of {kind} has no parent", kind=kind)
            yield problem(("tables", kind), what, tr("Remove `parent:`, or use `sex:`."))
    for place, given in zip(study.places_of_settings, study.all_settings, strict=True):
        for low, high in {tuple(ages) for ages in given.get("death_distribution.ages", [])}:
            if low is not None and high < low + 10:
                what = tr("death_distribution.ages runs from {low} to {high}", low=low, high=high)
                cure = tr("Give at least three groups, the youngest first.")
                yield problem((*place, "death_distribution", "ages"), what, cure)
        for first, last in given.get("best_estimate.crises", []):
            if last < first:
                what = tr("a crisis runs from {first} to {last}", first=first, last=last)
                yield problem(
                    (*place, "best_estimate", "crises"), what, tr("Give the first year first.")
                )
        standard = given.get("standard")
        if standard and "." not in standard and standard not in settings.BUILT_IN_STANDARDS:
            cure = suggestion(standard, settings.BUILT_IN_STANDARDS) + tr(" Or name a file.")
            yield problem(
                (*place, "standard"),
                tr("there is no standard {standard}", standard=quoted(standard)),
                cure,
            )
        for name in set(given) & set(settings.STUDY_WIDE) if len(place) > 1 else ():
            cure = tr("Move it under `settings:`.")
            yield problem(
                (*place, *name.split(".")), tr("{name} cannot differ by region", name=name), cure
            )
