"""A survey while it is tabulated: its regions, clusters, tables and missing answers."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from mortflow.base.text import suggestion, tidy, words
from mortflow.engine import grouping
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import NOT_STATED
from mortflow.errors import InputError, listed, quoted, refuse
from mortflow.inputs.log import WHOLE, Log
from mortflow.inputs.records.codes import is_no_answer
from mortflow.inputs.records.gaps import Gap, Gaps
from mortflow.inputs.records.record_file import Chunk, RecordFile, code_text, variable_name
from mortflow.inputs.records.tally import Numbering, Table, combinations
from mortflow.inputs.study.specs import SurveySpec
from mortflow.locale import N_, Message, tr
from mortflow.methods.arrays import BOTH, FEMALE, Array

MOTHERS = range(15, 55, 5)
# Beyond about this many clusters they are pooled within strata, which keeps the bootstrap valid.
MOST_CLUSTERS = 3_000
MOST_CATEGORIES = 50
RANDOM_GROUPS = 200
# A difference in the shares with no answer that is too large to leave unsaid.
UNEVENLY_MISSING = 0.1
CHILDLESS = N_("never-married women were not asked about children, and are taken as childless")


def distinct(column: pa.Array) -> tuple[list[str], Array]:
    """A column's codes as text, and the place among them of each record's."""
    encoded = column.dictionary_encode(null_encoding="encode")
    return [code_text(code) for code in encoded.dictionary.to_pylist()], encoded.indices.to_numpy()


class Survey(NamedTuple):
    round: str
    tables: dict[str, Columns]
    # The fields of `engine.batch.Design`.
    design: dict[str, Any]
    # The regions of each variable under `by`.
    divisions: dict[str, list[str]]


class Sample:
    def __init__(
        self,
        file: RecordFile,
        log: Log,
        covariates: Mapping[str, str],
        spec: SurveySpec | None = None,
    ) -> None:
        self.file, self.spec, self.log = file, spec or file.spec, log
        self.by = [variable_name(name) for name in self.spec.by]
        self.covariates = dict(covariates)
        self._missing_codes = {variable_name(k): codes for k, codes in self.spec.missing.items()}
        self.tables: defaultdict[str, Table] = defaultdict(Table)
        self.notes: list[tuple[str, str, Message]] = []
        self.count, self.total_weight, self.gaps = 0, 0.0, Gaps()
        # How many records have each fault, by its description.
        self.faults: Counter[Message] = Counter()
        # The age groups of which only some years were asked: (kind, sex or None, first age).
        self.partly_asked: list[tuple[str, int | None, int]] = []
        self._missing: defaultdict[str | Message, Array] = defaultdict(lambda: np.zeros(2))
        self._texts: defaultdict[str, Numbering[str]] = defaultdict(Numbering)
        self._domains: Numbering[tuple[int, ...]] = Numbering()
        self._places: Numbering[tuple[int, ...]] = Numbering()
        self._patterns: Numbering[tuple[int, ...]] = Numbering()
        self.clustered = True
        # A DHS file's code for its country and phase, which tells its calendar.
        self.country = ""
        # The format's own names for the variables that messages speak of.
        self.terms: Mapping[str, str] = {}

    def worded(self, message: Message) -> Message:
        return Message(message.text, {**self.terms, **message.figures})

    def note(self, method: str, code: str, message: Message) -> None:
        if (note := (method, code, self.worded(message))) not in self.notes:
            self.notes.append(note)

    def require(self, variables: Sequence[str], expected: str | Message) -> None:
        absent = [name for name in dict.fromkeys(variables) if name not in self.file.names]
        if absent:
            hint = suggestion(absent[0], self.file.names) if len(self.file.names) < 500 else ""
            raise refuse(
                self.spec.file,
                tr("it has no variable {absent}", absent=listed(absent)),
                f"{expected} {hint}".strip(),
            )

    @property
    def grouping_variables(self) -> list[str]:
        return [*self.by, *map(variable_name, self.covariates)]

    def categories(self, chunk: Chunk, variable: str, is_region: bool = False) -> Array:
        """Each record's category, numbered by its label, or -1.

        Two places may share a name, so a region's label is followed by its code.
        """
        codes, which = distinct(chunk[variable])
        labels, missing = self.file.labels.get(variable, {}), self._missing_codes.get(variable, ())
        prefix = f"{variable} " if self.spec.format == "dhs" else ""
        texts = [
            tidy(labels.get(code, prefix + code)) if code.strip(".") and code not in missing else ""
            for code in codes
        ]
        if is_region:
            variable = f" by {variable}"
            texts = [t and f"{t}\n{c * (c in labels)}" for t, c in zip(texts, codes, strict=True)]
        else:
            texts = ["" if is_no_answer(text) else text for text in texts]
        numbers = np.full(len(texts), -1)
        numbers[np.array(texts) != ""] = self._texts[variable].of(filter(None, texts))
        return numbers[which]

    def place(
        self,
        chunk: Chunk,
        weight: Array,
        stratum: pa.Array | None,
        cluster: pa.Array | None,
        counts: bool = True,
    ) -> Array:
        """Each record's domain. Only records that `counts` say what a case weighs."""
        self.count += counts * int((weight > 0).sum())
        self.total_weight += counts * weight.sum()
        self.clustered = cluster is not None
        if cluster is None:
            # The regression's errors need groups of records, and arbitrary ones serve.
            groups = np.random.default_rng(self.count).integers(RANDOM_GROUPS, size=len(weight))
            stratum, cluster = None, pa.array(groups) if self.covariates else None
        codes = []
        for name, column in ((" stratum", stratum), (" cluster", cluster)):
            texts, which = (
                ([""], np.zeros(len(weight), int)) if column is None else distinct(column)
            )
            codes.append(self._texts[name].of(texts)[which])
        for variable in self.by:
            codes.append(self.categories(chunk, variable, is_region=True))
            self.missing(
                N_("{variable}, who count only under All", variable=variable), codes[-1] < 0, weight
            )
        return combinations(self._domains, codes)

    def without_clusters(self, domain: Array) -> Array:
        """For a table that is never resampled: one domain for each combination of regions."""
        places = self._places.of(key[2:] for key in self._domains.keys)
        return np.unique(places, return_index=True)[1][places[domain]]

    def missing(self, what: str | Message, lacking: Array, weight: Array) -> None:
        self._missing[what] += (weight[lacking].sum(), weight.sum())

    def missing_by_age(self, domain: Array, weight: Array, age: Array, lacking: Array) -> None:
        """Warn if far more of the young women than of the older lack answers on children, or fewer.

        That happens where only the married were asked. Those who did answer are then not typical.
        """
        young, older = (weight * (age >= a) * (age < b) for a, b in ((15, 25), (25, 50)))
        says = N_(
            "the answers about children are missing for {share:.0%} more of the women {who} than "
            "of the others, so those who answered are not typical. If the never-married were not "
            "asked, recode their answers to 0."
        )
        for who, own, others in ((N_("under 25"), young, older), (N_("over 25"), older, young)):
            if others.any():
                excess = own * (lacking - np.average(lacking, weights=others))
                gap = Gap("child_mortality", Message(says.text, {"who": who}), UNEVENLY_MISSING, ())
                self.gaps.add(gap, domain, excess, own)

    def check_weights(self, weight: Array, variable: str) -> None:
        fault = N_("records have a weight ({name}) of 0, and count for nothing", name=variable)
        self.faults[fault] += int((weight == 0).sum())

    def add_by_age(
        self,
        kind: str,
        bounds: Sequence[float],
        sex: int,
        domain: Array,
        age: Array,
        where: Array,
        values: Mapping[str, Array],
        group: str = "",
        variant: str = "",
    ) -> None:
        """Add records to one series, by the age group between `bounds` that each is in."""
        table = self.tables[kind]
        cells = table.ages(bounds, sex, variant, group)
        at = np.flatnonzero(where & (age >= bounds[0]) & (age < bounds[-1]))
        cell = cells[np.searchsorted(bounds, age[at], side="right") - 1]
        table.add(domain[at], cell, **{name: column[at] for name, column in values.items()})

    def add_parities(self, domain: Array, weight: Array, age: Array, born: Array) -> None:
        """`born` is NaN for a woman who gave no parity."""
        places, asked = self.without_clusters(domain), (age >= MOTHERS[0]) & (age < MOTHERS[-1])
        places, weight, age = places[asked], weight[asked], age[asked]
        parities = np.nan_to_num(born[asked], nan=-1).astype(int)
        for parity in np.unique(parities).tolist():
            name, where = NOT_STATED if parity < 0 else str(parity), parities == parity
            counts = {"women": weight}
            self.add_by_age("parities", MOTHERS, FEMALE, places, age, where, counts, variant=name)

    def add_differentials(
        self, chunk: Chunk, domain: Array, weight: Array, born: Array, dead: Array
    ) -> None:
        """`born` is NaN for anyone who is not a woman of 15 to 49 with her answers known."""
        mother, codes = (born > 0) & (weight > 0), []
        for name in self.covariates:
            category = self.categories(chunk, variable_name(name))
            self.missing(
                N_("{name}, among mothers", name=name), mother & (category < 0), weight * mother
            )
            texts = self._texts[variable_name(name)].keys
            if len(texts) > MOST_CATEGORIES:
                what = tr(
                    "the covariate {name} has over {most_categories} categories",
                    name=name,
                    most_categories=MOST_CATEGORIES,
                )
                raise refuse(self.spec.file, what, tr("Use a grouped variable."))
            table, at = self.tables["differentials"], np.flatnonzero(mother & (category >= 0))
            cells = table.cells.of((name, BOTH, text, None, None) for text in texts)
            table.add(
                domain[at],
                cells[category[at]],
                ever_born=(weight * born)[at],
                dead=(weight * dead)[at],
            )
            codes.append(category)
        at = np.flatnonzero(mother & np.all([code >= 0 for code in codes], axis=0))
        if codes and len(at):
            pattern = combinations(self._patterns, [code[at] for code in codes])
            names = {name: self._texts[variable_name(name)].keys for name in self.covariates}
            groups = (
                json.dumps({n: names[n][c] for n, c in zip(names, key, strict=True)})
                for key in self._patterns.keys
            )
            table = self.tables["child_loss"]
            cells = table.cells.of(("", FEMALE, group, None, None) for group in groups)
            table.add(
                domain[at],
                cells[pattern],
                mothers=weight[at],
                lost_a_child=(weight * (dead > 0))[at],
            )

    def _references(self) -> dict[str, str]:
        """Each covariate's reference category, from its label in any case or from its code."""
        found = {}
        for name, given in self.covariates.items():
            texts = self._texts[variable_name(name)].keys
            label = self.file.labels.get(variable_name(name), {}).get(given, given)
            matches = [t for t in texts if t == label] or [
                t for t in texts if words(t) == words(label)
            ]
            matches = matches or [t for t in texts if t == f"{variable_name(name)} {given}"]
            if not matches:
                what = tr(
                    "{name} has no category {given} to be the reference",
                    name=name,
                    given=quoted(given),
                )
                raise refuse(self.spec.file, what, suggestion(given, texts))
            found[name] = matches[0]
        return found

    def finish(self, round_: str, date: float) -> Survey:
        if not self.count:
            raise InputError(
                [
                    tr(
                        "{file}: it holds no records with a weight. Check the file.",
                        file=self.spec.file,
                    )
                ]
            )
        labels, domains = self.log.labels, np.array(self._domains.keys)
        regions = self._regions(domains[:, 2:])
        clusters, strata = self._clusters(domains[:, 0], domains[:, 1])
        tables = {
            kind: table.columns(kind, regions, clusters if self._by_cluster(kind) else None, labels)
            for kind, table in self.tables.items()
            if len(table.cells)
        }
        tables = {
            kind: grouping.rows(table, _meaningful(kind, table)) for kind, table in tables.items()
        }
        for kind, sex, age in self.partly_asked:
            if table := tables.get(kind):
                partial = (table["age"] == age) & (sex is None or table["sex"] == sex)
                tables[kind] = grouping.rows(table, ~partial)
        self.log.findings += (
            Finding(
                region,
                round_,
                method,
                "",
                None,
                "incomplete_records",
                N_("{file}: {message}", file=self.spec.file, message=says),
            )
            for region, method, says in self.gaps.withhold(tables, regions, labels)
        )
        self.notes += [
            ("", "incomplete_records", N_("{count:,} {fault}.", count=n, fault=s))
            for s, n in self.faults.items()
            if n
        ]
        if encoding := self.file.guessed_encoding:
            texts = [text.split("\n")[0] for known in self._texts.values() for text in known.keys]
            # Labels that are not used have no bearing on the results.
            guessed = set(map(tidy, self.file.guessed_texts or texts))
            self.log.code_page(self.spec.file, "", encoding, (t for t in texts if t in guessed))
        design = {
            "strata": strata.tolist(),
            "mean_weight": self.total_weight / self.count,
            "references": self._references(),
        }
        for table in tables.values():
            size = len(table["region"])
            table |= {
                "round": np.full(size, labels.code(round_), np.int32),
                "date": np.full(size, date),
            }
        for what, (lacking, asked) in self._missing.items():
            if lacking > 0:
                says = N_(
                    "{share:.2%} of the answers are missing for {what}. They were left out, "
                    "never counted as numbers.",
                    share=lacking / asked,
                    what=what,
                )
                self.notes.append(("", "missing_values", says))
        for method, code, message in self.notes:
            self.log.findings.append(
                Finding(
                    WHOLE,
                    round_,
                    method,
                    "",
                    None,
                    code,
                    N_("{file}: {message}", file=self.spec.file, message=message),
                )
            )
        self.log.read(
            self.spec.file,
            tr(
                "{count:,} records from a {format} file, as round {round}, dated {date:.2f}",
                count=self.count,
                format=self.file.format,
                round=round_,
                date=date,
            ),
        )
        self.log.read(self.spec.file, tr("tabulated into {tables}", tables=listed(tables)))
        divisions = {
            variable: [labels.texts[code] for code in np.unique(codes[codes >= 0])]
            for variable, codes in zip(self.by, regions[1:], strict=True)
        }
        filled = {kind: table for kind, table in tables.items() if len(table["region"])}
        return Survey(round_, filled, design, divisions)

    def _by_cluster(self, kind: str) -> bool:
        return kind == "child_loss" or (self.clustered and kind not in ("population", "parities"))

    def _regions(self, categories: Array) -> Array:
        """Each domain's region under All and each `by` variable, which marks a shared label."""
        own = []
        for variable in self.by:
            pairs = [text.split("\n") for text in self._texts[f" by {variable}"].keys]
            uses = Counter(label for label, _ in pairs)
            own.append([f"{t} ({code})" if uses[t] > 1 and code else t for t, code in pairs])
            for label in (label for label in uses if uses[label] > 1):
                shared = N_(
                    "codes of {variable} share the label {label}, and are kept apart",
                    variable=variable,
                    label=quoted(label),
                )
                self.faults[shared] = uses[label]
        uses = Counter([WHOLE, *(text for texts in own for text in texts)])
        rows = [np.full(len(categories), self.log.labels.code(WHOLE))]
        for variable, texts, category in zip(self.by, own, categories.T, strict=True):
            names = [text if uses[text] == 1 else f"{text} ({variable})" for text in texts]
            rows.append(np.append(self.log.labels.codes(names), -1)[category])
        return np.stack(rows).astype(np.int64)

    def _clusters(self, stratum: Array, cluster: Array) -> tuple[Array, Array]:
        """Each domain's cluster and each cluster's stratum, whatever the records' order."""
        ranks = [
            np.argsort(np.argsort(self._texts[name].keys)) for name in (" stratum", " cluster")
        ]
        pairs, of_domain = np.unique(
            np.stack([ranks[0][stratum], ranks[1][cluster]], axis=-1), axis=0, return_inverse=True
        )
        strata = pairs[:, 0]
        if len(strata) > MOST_CLUSTERS:
            most = max(30, MOST_CLUSTERS // len(ranks[0]))
            place = np.arange(len(strata)) - np.searchsorted(strata, strata)
            pooled, of_cluster = np.unique(strata * most + place % most, return_inverse=True)
            of_domain, strata = of_cluster[of_domain], pooled // most
        lone = int((np.bincount(strata) == 1).sum())
        if not self.clustered:
            says = N_(
                "no cluster column is named, so the intervals take the people as independent. "
                "Name one, or set uncertainty.design_effect."
            )
            self.notes.append(("", "assumed_value", says))
        elif lone:
            says = N_(
                "{lone} of the {strata} strata hold a single cluster, which stays in every "
                "replicate and so narrows the intervals a little. Merge such strata with a "
                "neighbour.",
                lone=lone,
                strata=len(ranks[0]),
            )
            self.notes.append(("", "lone_cluster", says))
        return of_domain, strata


def _meaningful(kind: str, table: Columns) -> Array:
    """Leave out ages that the survey did not ask, and a covariate that is constant in a region."""
    if kind in ("parents", "spouses"):
        asked = grouping.rows(table, table["answers"] > 0)
        return grouping.find(asked, table, ("sex", "group")) >= 0
    if kind == "differentials":
        variable = np.unique(grouping.identity(table, ("region", "variant")), return_inverse=True)[
            1
        ]
        return (
            np.bincount(variable, (table["cluster"] < 0) & (table["ever_born"] > 0))[variable] > 1
        )
    return np.ones(len(table["region"]), bool)
