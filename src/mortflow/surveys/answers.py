"""Reads the answers of a questionnaire, never taking a missing code for a number."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.errors import InputError, Problem, quoted
from mortflow.methods.arrays import FEMALE, MALE, Array
from mortflow.readers import numbers
from mortflow.readers.sexes import parse_sexes
from mortflow.readers.vocabulary import HEADERS, UNKNOWN
from mortflow.surveys.record_file import Chunk, variable_name
from mortflow.surveys.sample import Sample, distinct
from mortflow.text import words

_NO_ANSWER = UNKNOWN | {
    "niu",
    "not in universe",
    "not applicable",
    "na",
    "n a",
    "refused",
    "no response",
    "ne sait pas",
    "no sabe",
    "nao sabe",
}
_ALIVE = HEADERS["alive"] | {"yes", "oui", "si", "sim", "true"}
_DEAD = HEADERS["dead"] | {"no", "non", "nao", "false"}


def _no_answer(label: str) -> bool:
    return any(words(part) in _NO_ANSWER for part in (label, *label.replace("(", "/").split("/")))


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
        labelled = [code for code, label in self._labels(name).items() if _no_answer(label)]
        return [*self.spec.missing.get(name, ()), *labelled]

    def reject(self, bad: Array, name: str, what: str, cure: str = "") -> None:
        """Stop at impossible answers, or under `on_error: skip` count them as missing."""
        if not bad.any():
            return
        at = int(bad.argmax())
        cure = cure or f"If it means no answer, list it under `missing: {{{name}: [...]}}`."
        what = (
            f"{quoted(distinct(self.column(name)[at : at + 1])[0][0])} {what}, as in "
            f"{bad.sum():,} of the {self.size:,} records read with it"
        )
        problem = Problem(
            self.spec.file, what, cure, self.offset + at + 1, self.spec.columns[name], "record"
        )
        if not self.sample.log.skip_bad_rows:
            raise InputError([problem])
        self.sample.notes.append(
            (
                "",
                "bad_row",
                f"{str(problem).removeprefix(f'{self.spec.file}, ')} They count as missing.",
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
            blank = np.array([c in missing or _no_answer(c) or not words(c) for c in codes], bool)[
                which
            ]
            values[text[blank]] = np.nan
            unreadable[text[~blank]] = state[text[~blank]] == numbers.TEXT
        else:
            values = column.to_numpy(zero_copy_only=False).copy()
        values[np.isin(values, numbers.scan(pa.array(missing, pa.string())).read(".")[0])] = np.nan
        bad = (unreadable | (values < 0) | (values > most) | ((values % 1 > 0) & whole)) & where
        self.reject(bad, name, f"is not a {'whole ' * whole}number from 0 to {most:,.0f}")
        return np.where(bad | ~np.asarray(where), np.nan, values)

    def _coded(self, name: str, meanings: Mapping[str, float], cure: str) -> Array:
        codes, which = distinct(self.column(name))
        missing, labels = self._missing_codes(name), self._labels(name)
        blank = np.array([not c or c in missing or _no_answer(c) for c in codes])
        values = np.array([meanings.get(c, meanings.get(labels.get(c, ""), np.nan)) for c in codes])
        self.reject((np.isnan(values) & ~blank)[which], name, "is not a known code", cure)
        return values[which]

    def _texts(self, name: str) -> list[str]:
        labels = self._labels(name)
        return [labels.get(code, code) for code in distinct(self.column(name))[0]]

    def _own(self, **values: float) -> dict[str, float]:
        return {
            code: value for key, value in values.items() for code in self.spec.codes.get(key, ())
        }

    def sex(self) -> Array:
        meanings = self._own(male=MALE, female=FEMALE)
        if not meanings:
            texts = self._texts("sex")
            found = zip(texts, parse_sexes(texts, {}), strict=True)
            meanings = {text: code for text, code in found if code in (MALE, FEMALE)}
        cure = (
            "Give `codes: {male: ..., female: ...}`, and any for no answer under `missing: "
            "{sex: [...]}`."
        )
        return self._coded("sex", meanings, cure)

    def dead(self, name: str) -> Array:
        """1 for a dead parent and 0 for a living one."""
        meanings = self._own(alive=0, dead=1)
        if not meanings:
            meanings = {
                t: words(t) in _DEAD for t in self._texts(name) if words(t) in _ALIVE | _DEAD
            }
        cure = (
            f"Give `codes: {{alive: ..., dead: ...}}`, and any for no answer under `missing: "
            f"{{{name}: [...]}}`."
        )
        return self._coded(name, meanings, cure)
