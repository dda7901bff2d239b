"""Reads the answers of a questionnaire, never taking a missing code for a number."""

from collections.abc import Callable, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.base.text import words
from mortflow.errors import InputError, Problem, quoted, refuse
from mortflow.inputs.records import codes as coding
from mortflow.inputs.records.codes import is_no_answer
from mortflow.inputs.records.record_file import Chunk, variable_name
from mortflow.inputs.records.sample import Sample, distinct
from mortflow.inputs.words import numbers
from mortflow.inputs.words.sexes import parse_sexes
from mortflow.locale import N_, tr
from mortflow.methods.arrays import FEMALE, MALE, Array


class Answers:
    """A chunk of records, by our names for their columns. `offset` counts those before it."""

    def __init__(self, sample: Sample, chunk: Chunk, offset: int) -> None:
        self.sample, self.chunk, self.offset = sample, chunk, offset
        self.spec = sample.spec
        self.size = len(next(iter(chunk.values())))

    def __contains__(self, name: str) -> bool:
        return name in self.spec.columns

    def column(self, name: str) -> pa.Array:
        return self.chunk[variable_name(self.spec.columns[name])]

    def _labels(self, name: str) -> dict[str, str]:
        return self.sample.file.labels.get(variable_name(self.spec.columns[name]), {})

    def _missing_codes(self, name: str) -> list[str]:
        labelled = [code for code, label in self._labels(name).items() if is_no_answer(label)]
        return [*self.spec.missing.get(name, ()), *labelled]

    def reject(self, bad: Array, name: str, what: str, cure: str = "") -> None:
        """Stop at impossible answers, or under `on_error: skip` count them as missing."""
        if not bad.any():
            return
        at = int(bad.argmax())
        cure = cure or tr(
            "If it means no answer, list it under `missing: {{{name}: [...]}}`.", name=name
        )
        what = tr(
            "{self} {what}, as in {count:,} of the {size:,} records read with it",
            self=quoted(distinct(self.column(name)[at : at + 1])[0][0]),
            what=what,
            count=bad.sum(),
            size=self.size,
        )
        problem = Problem(
            self.spec.file, what, cure, self.offset + at + 1, self.spec.columns[name], tr("record")
        )
        if not self.sample.log.skip_bad_rows:
            raise InputError([problem])
        self.sample.notes.append(
            (
                "",
                "bad_row",
                N_(
                    "{problem} They count as missing.",
                    problem=str(problem).removeprefix(f"{self.spec.file}, "),
                ),
            )
        )

    def number(
        self, name: str, most: float, where: Array | bool = True, whole: bool = True
    ) -> Array:
        """NaN where there is no answer."""
        column, missing = self.column(name), self._missing_codes(name)
        unreadable = np.zeros(self.size, bool)
        if column.type == pa.string():
            scanned = numbers.scan(column)
            usual = (
                ","
                if self.sample.file.separator != ","
                and pc.any(pc.match_substring(column, ",")).as_py()
                else "."
            )
            values, state = scanned.read(self.spec.decimal or usual)
            text = np.flatnonzero((state == numbers.TEXT) | (values == 0))
            codes, which = distinct(column.take(text))
            blank = np.array(
                [c in missing or is_no_answer(c) or not words(c) for c in codes], bool
            )[which]
            values[text[blank]] = np.nan
            unreadable[text[~blank]] = state[text[~blank]] == numbers.TEXT
        else:
            values = column.to_numpy(zero_copy_only=False).copy()
        values[np.isin(values, numbers.scan(pa.array(missing, pa.string())).read(".")[0])] = np.nan
        values = coding.numbers(self.sample.file, variable_name(self.spec.columns[name]), values)
        bad = (unreadable | (values < 0) | (values > most) | ((values % 1 > 0) & whole)) & where
        self.reject(
            bad,
            name,
            tr("is not a whole number from 0 to {most:,.0f}", most=most)
            if whole
            else tr("is not a number from 0 to {most:,.0f}", most=most),
        )
        return np.where(bad | ~np.asarray(where), np.nan, values)

    def _coded(self, name: str, meanings: Mapping[str, float], cure: str) -> Array:
        codes, which = distinct(self.column(name))
        # A column with blanks is saved by pandas as 1.0 and 2.0.
        codes = [code if code in meanings else code.removesuffix(".0") for code in codes]
        missing, labels = self._missing_codes(name), self._labels(name)
        blank = np.array([not c or c in missing or is_no_answer(c) for c in codes])
        values = np.array([meanings.get(c, meanings.get(labels.get(c, ""), np.nan)) for c in codes])
        self.reject((np.isnan(values) & ~blank)[which], name, tr("is not a known code"), cure)
        return values[which]

    def _texts(self, name: str) -> list[str]:
        labels = self._labels(name)
        return [labels.get(code, code) for code in distinct(self.column(name))[0]]

    def _own(
        self, name: str, from_label: Callable[[str], float | None], **values: float
    ) -> dict[str, float]:
        """The study's codes, unless the file's labels plainly say otherwise."""
        own = {code: key for key in values for code in self.spec.codes.get(key, ())}
        for code, key in own.items():
            label = self._labels(name).get(code, "")
            if from_label(label) not in (None, values[key]):
                what = tr(
                    "`codes:` gives {code} as {key}, but {columns} labels it {label}",
                    code=code,
                    key=key,
                    columns=self.spec.columns[name],
                    label=quoted(label),
                )
                raise refuse(
                    self.spec.file, what, tr("Correct `codes:`, or leave it to the labels.")
                )
        return {code: values[key] for code, key in own.items()}

    def sex(self) -> Array:
        meanings = self._own("sex", coding.sex_of, male=MALE, female=FEMALE)
        if not meanings:
            texts = self._texts("sex")
            found = zip(texts, parse_sexes(texts, {}), strict=True)
            meanings = {text: code for text, code in found if code in (MALE, FEMALE)}
        cure = tr(
            "Give `codes: {male: ..., female: ...}`, and any for no answer under `missing: "
            "{sex: [...]}`."
        )
        return self._coded("sex", meanings, cure)

    def dead(self, name: str) -> Array:
        """1 for a dead parent and 0 for a living one."""
        # Yes and No may answer either "Is she alive?" or "Has she died?", so they bind no one.
        stated = dict.fromkeys(coding.ALIVE, 0) | dict.fromkeys(coding.DEAD, 1)
        meanings = self._own(name, lambda label: stated.get(words(label)), alive=0, dead=1)
        if not meanings:
            found = {text: coding.is_alive(text) for text in self._texts(name)}
            meanings = {text: not alive for text, alive in found.items() if alive is not None}
        cure = tr(
            "Give `codes: {{alive: ..., dead: ...}}`, and any for no answer under "
            "`missing: {{{name}: [...]}}`.",
            name=name,
        )
        return self._coded(name, meanings, cure)
