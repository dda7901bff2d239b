"""Reads a file's labels: regions, rounds, dates, sexes, ages and the like."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mortflow.base.text import round_label, suggestion, words
from mortflow.engine.kinds import INDICES
from mortflow.errors import InputError, Problem, listed, quoted
from mortflow.inputs.tables.layout.body import Label
from mortflow.inputs.tables.long_rows.rows import LongRows
from mortflow.inputs.tables.source import Source
from mortflow.inputs.tables.values.frame import Frame, Words
from mortflow.inputs.words import dates, sexes
from mortflow.inputs.words.ages import Age, parse_age
from mortflow.inputs.words.parities import parse_parity
from mortflow.locale import tr
from mortflow.methods.arrays import Array


class LabelColumn:
    """Each distinct text is read once. The frame holds the defaults, which empty cells keep."""

    def __init__(self, table: LongRows, source: Source, frame: Frame, name: str) -> None:
        whole = table.labels[name]
        self.source, self.frame, self.name = source, frame, name
        self.label, self.texts = Label(whole.texts, whole.codes[table.rows]), whole.texts

    def read(self) -> None:
        name, kind, codes = self.name, self.source.kind, self.frame.log.labels.codes
        if name in kind.required_labels or not (name == "date" or kind.is_figures):
            self.frame.fault(
                self.label.codes == 0, name, tr("the cell is empty"), tr("Fill it in.")
            )
        if name == "age":
            self._ages()
        elif name in ("sex", "respondent_sex"):
            self._sexes()
        elif name == "parent":
            parents = sexes.parse_parents(self.texts)
            self._store("sex", parents)
            self._refuse(
                [code < 0 for code in parents], tr("is not a parent"), tr("Write mother or father.")
            )
        elif name == "date":
            self._dates()
        elif name == "year":
            self._dates()
            years, which = np.unique(self.frame["date"], return_inverse=True)
            self.frame.columns["variant"] = codes(f"{year:.7g}" for year in years)[which]
        elif name == "parity":
            parities = [parse_parity(text) for text in self.texts]
            self._store("variant", codes(parity or "" for parity in parities))
            cure = tr("Write a whole number, a top group such as 10+, or not stated.")
            self._refuse([parity is None for parity in parities], tr("is not a parity"), cure)
        elif name == "indicator" and not kind.is_figures:
            known = [words(text).replace(" ", "") for text in self.texts]
            self._store("variant", codes(known))
            unknown = [text not in INDICES for text in known]
            self._refuse(
                unknown, tr("is not a known index"), lambda at: suggestion(self.label[at], INDICES)
            )
        else:
            texts = map(round_label, self.texts) if name == "round" else self.texts
            self._store("variant" if name == "variable" else name, codes(texts))

    def _store(self, column: str, values: Sequence[Any] | Array) -> None:
        default = self.frame[column][:1]
        self.frame.columns[column] = np.append(default, values[1:]).astype(default.dtype)[
            self.label.codes
        ]

    def _refuse(self, bad: Sequence[bool], what: str, cure: Words) -> None:
        where = np.array([False, *bad[1:]])[self.label.codes]
        self.frame.fault(where, self.name, lambda at: f"{quoted(self.label[at])} {what}", cure)

    def _ages(self) -> None:
        ages = [parse_age(text) for text in self.texts]
        lower, upper = np.array([age or Age(np.nan, np.nan) for age in ages]).T
        self._store("age", lower)
        self._store("upper", upper)
        cure = tr("Write it as 15-19, 85+, <1 or a whole number.")
        self._refuse([age is None for age in ages], tr("is not an age"), cure)

    def _sexes(self) -> None:
        # A text that is only in a note must not make another one ambiguous.
        used = np.bincount(self.label.codes, minlength=len(self.texts))
        texts = [text if count else "" for text, count in zip(self.texts, used, strict=True)]
        codes = sexes.parse_sexes(texts, self.source.spec.sexes)
        if sexes.AMBIGUOUS in codes:
            place, among = codes.index(sexes.AMBIGUOUS), listed(map(quoted, filter(None, texts)))
            what = tr(
                "{texts} could be male or female among {among}",
                texts=quoted(texts[place]),
                among=among,
            )
            row = int(self.frame["row"][np.argmax(self.label.codes == place)])
            header = self.frame.origins[0].headers.get(self.name)
            raise InputError([Problem(self.source.name, what, sexes.SAY_WHICH, row, header)])
        self._store(self.name, codes)
        cure = tr("Write male, female or both, or give your labels in `sexes:`.")
        self._refuse([code < 0 for code in codes], tr("is not a sex"), cure)

    def _dates(self) -> None:
        day_first, shown = (
            self.source.spec.day_first,
            set(map(dates.order_shown, self.texts)) - {None},
        )
        if day_first is None and len(shown) == 1:
            day_first = shown.pop()
        values, faults = np.full(len(self.texts), np.nan), {}
        for at, text in enumerate(self.texts):
            try:
                values[at] = dates.parse_date(text, day_first)
            except dates.AmbiguousDateError as error:
                faults[at] = str(error), tr("Give this table `day_first: true` or `false`.")
            except ValueError as error:
                faults[at] = str(error), tr("Write it as 2006-03-21 or 2006.2.")
        self._store("date", values)
        for fault in dict.fromkeys(faults.values()):
            self._refuse([faults.get(at) == fault for at in range(len(values))], *fault)
