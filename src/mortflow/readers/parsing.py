"""Turns one table file into rows of labels and numbers, reporting each cell that it cannot read."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mortflow.errors import InputError, Problem, listed, quoted, refuse
from mortflow.methods.arrays import BOTH, FEMALE, Array
from mortflow.readers import cells, dates, headers, numbers, sexes
from mortflow.readers.ages import Age, parse_age
from mortflow.readers.body import Body, Label
from mortflow.readers.cells import TYPED
from mortflow.readers.kinds import INDICES, NOT_COUNTS, Kind
from mortflow.readers.log import Frame, Log, Origin
from mortflow.readers.specs import TableSpec
from mortflow.schemas import SEXES
from mortflow.text import plain, round_label, suggestion, words

_THOUSANDS = (
    r"\b(in thousands|thousands|en milliers|en miles|em milhares|milhares)\b|\('?000s?\)|'000"
)
_PER_THOUSAND = r"‰|\b(per|pour|por) (1[ ,.]?000|mille|mil|thousand)\b"
_SAY_WHICH = "Say which with, for example, `sexes: {male: H, female: M}` for this table."


class Parser:
    """Reads a file once, and gives a frame for each sex that its columns are for."""

    def __init__(self, name: str, kind: Kind, spec: TableSpec, log: Log) -> None:
        self.kind_name, self.kind, self.spec, self.log = name, kind, spec, log
        self.cells = cells.read(spec, lambda rows: headers.find(rows, kind, spec).score(kind), name)
        self.name, head = self.cells.name, self.cells.head()
        self.header = headers.settle(headers.find(head, kind, spec), kind, spec, self.name)
        self.title = " ".join(cell for row in head[: self.header.first_row] for cell in row)
        self.body = Body(self.cells, self.header, kind)
        if not len(self.body.rows):
            raise refuse(
                self.name,
                "it has a header but no figures",
                "Fill it in, or take it out of the study.",
            )
        self._describe()
        self.decimal = spec.decimal or self._decimal_mark()

    def _describe(self) -> None:
        header, say = self.header, lambda how: self.log.read(self.name, how)
        say(
            f"{len(self.body.rows):,} rows of {self.kind_name} from {self.cells.how}, header on row {header.last_row + 1}"
        )
        for at, (name, whose) in header.meanings.items():
            if header.texts[at] != name:
                say(f"{quoted(header.texts[at])} is {name}{f' ({whose})' if whose else ''}")
        for remark in self.body.remarks:
            say(remark)
        sexed = self.spec.sex or self.kind.sex_column in self.body.labels
        if self.kind.sex_column and not sexed and not any(m[1] for m in header.meanings.values()):
            named = [word for word in words(self.title).split() if sexes.is_sex_word(word)]
            how = f"there is no {self.kind.sex_column} column, so the rows are for both sexes"
            if named and len(self.kind.numbers) == 1:
                self._inferred(f"{how}, though the title says {named[0]}; `sex:` sets another")
            else:
                say(how)
        if header.unused:
            self._inferred(
                f"the columns {listed(map(quoted, header.unused))} are not used; `columns:` can name them"
            )
        if encoding := self.cells.guessed_encoding:
            texts = [
                *header.texts,
                *(t for label in self.body.labels.values() for t in label.texts),
            ]
            sample = listed([quoted(text) for text in texts if not text.isascii()][:3])
            self._inferred(
                f"read as {encoding}{f', giving {sample}' if sample else ''}; `encoding:` sets another"
            )

    def _inferred(self, message: str) -> None:
        self.log.inferred(self.name, self.kind.method, message)

    def _decimal_mark(self) -> str:
        scanned = self.body.numbers
        doubtful = [(at, int(n.ambiguous()[0])) for at, n in scanned.items() if len(n.ambiguous())]
        mark, inferred = numbers.decimal_mark(list(scanned.values()), self.cells.separator)
        if doubtful and (inferred or mark is None):
            column, row = doubtful[0]
            text = self.body.cell(row, column).strip()
            if self.header.meanings[column][0] in NOT_COUNTS:
                return "." if "." in text else ","
            if mark is None:
                what = f"{quoted(text)} could have decimals or thousands, and nothing in the table settles it"
                cure = 'Give this table `decimal: "."` or `decimal: ","` in the study file.'
                raise InputError(
                    [
                        Problem(
                            self.name,
                            what,
                            cure,
                            row + self.body.first_row,
                            self.header.texts[column],
                        )
                    ]
                )
            value = scanned[column].read(mark)[0][row]
            self._inferred(
                f"{quoted(text)} is read as {value:.10g}; `decimal:` sets the other reading"
            )
        if mark == ",":
            self.log.read(self.name, "the decimal mark is a comma")
        return mark or "."

    def frames(self) -> list[Frame]:
        base = self._labels()
        columns = {
            at: meaning for at, meaning in self.header.meanings.items() if at in self.body.numbers
        }
        owners = list(dict.fromkeys(whose for _, whose in columns.values() if whose))
        parents, codes = sexes.parse_parents(owners), sexes.parse_sexes(owners, self.spec.sexes)
        if sexes.AMBIGUOUS in codes:
            raise refuse(self.name, "the header M could be male or female beside H", _SAY_WHICH)
        frames = []
        for whose, parent, code in list(zip(owners, parents, codes, strict=True)) or [
            (None, -1, -1)
        ]:
            shared = {name: at for at, (name, owner) in columns.items() if owner is None}
            own = shared | {name: at for at, (name, owner) in columns.items() if owner == whose}
            if not any(own.keys() >= set(form) for form in self.kind.forms):
                if code == sexes.ALL_SEXES:
                    continue
                what = f"the columns for {whose} are only {listed(own)}"
                raise refuse(self.name, what, f"Give {listed(self.kind.forms[0])} for each.")
            if (
                whose
                and self.kind.sex_column in self.body.labels
                and parent < 0
                and code != sexes.ALL_SEXES
            ):
                raise refuse(
                    self.name,
                    "it gives the sex both in a column and in its headers",
                    "Keep one of them.",
                )
            frames.append(self._frame(base, own, parent, code))
        return frames

    def _frame(self, base: Frame, own: dict[str, int], parent: int, sex: int) -> Frame:
        origin = base.origins[0]
        origin = Origin(
            origin.name,
            origin.headers | {n: self.header.texts[at] for n, at in own.items()},
            origin.unused,
        )
        frame = Frame(
            base.kind, base.method, base.columns | {"bad": base["bad"].copy()}, [origin], self.log
        )
        if parent >= 0:
            frame.columns["sex"] = np.full(len(frame), parent, np.int8)
        elif sex >= 0 and self.kind.sex_column not in self.body.labels:
            frame.columns[self.kind.sex_column or "sex"] = np.full(len(frame), sex, np.int8)
        for name in self.kind.numbers:
            frame.columns[name] = np.full(len(frame), np.nan)
        self._numbers(frame, own)
        return frame

    def _labels(self) -> Frame:
        rows, count, code = self.body.rows, len(self.body.rows), self.log.labels.code
        names = {name: self.header.texts[at] for at, (name, _) in self.header.meanings.items()}
        sex = SEXES.index(self.spec.sex or "both")
        maternal = self.kind_name in ("births", "sisters", "parents")
        columns = {
            "row": (rows + self.body.first_row).astype(np.int32),
            "bad": np.zeros(count, bool),
            "region": np.full(count, code(self.spec.region or "All"), np.int32),
            "round": np.full(count, code(self.spec.round or ""), np.int32),
            "sex": np.full(count, FEMALE if maternal else sex, np.int8),
            "respondent_sex": np.full(count, sex if self.kind_name == "parents" else BOTH, np.int8),
            "origin": np.zeros(count, np.int16),
        }
        texts = (
            "variant",
            "group",
            *(("method", "source") if "source" in self.kind.labels else ()),
        )
        columns |= {name: np.full(count, code(""), np.int32) for name in texts}
        columns |= {name: np.full(count, np.nan) for name in ("date", "age", "upper")}
        frame = Frame(
            self.kind_name,
            self.kind.method,
            columns,
            [Origin(self.name, names, self.header.unused)],
            self.log,
        )
        for name in ("region", "round", "sex"):
            if getattr(self.spec, name) and name in self.body.labels:
                raise refuse(
                    self.name,
                    f"it has a {name} column, and the study file gives `{name}:` too",
                    "Keep one of them.",
                )
        for name in self.kind.columns:
            if name in self.body.labels:
                label = self.body.labels[name]
                self._label(frame, name, Label(label.texts, label.codes[rows]))
        frame.fault(
            self.body.overflowing,
            None,
            "it has more figures than the header has columns",
            "A number with a comma needs quotation marks in a comma-separated file; else add the header.",
        )
        return frame

    def _label(self, frame: Frame, name: str, label: Label) -> None:
        figures = "source" in self.kind.labels
        optional = name not in self.kind.required_labels and (name == "date" or figures)
        given = label.codes > 0
        if not optional:
            frame.fault(~given, name, "the cell is empty", "Fill it in.")

        def store(column: str, values: Sequence[Any] | Array) -> None:
            # Until now the column holds its default, which stays for empty cells.
            default = frame[column][:1] if column in frame else self.log.labels.codes([""])
            frame.columns[column] = np.append(default, values[1:]).astype(default.dtype)[
                label.codes
            ]

        def refuse_where(bad: Sequence[bool], what: str, cure: str | Callable[[int], str]) -> None:
            frame.fault(
                given & np.array(bad)[label.codes],
                name,
                lambda at: f"{quoted(label[at])} {what}",
                cure,
            )

        if name == "age":
            ages = [parse_age(text) for text in label.texts]
            lower, upper = np.array([age or Age(np.nan, np.nan) for age in ages]).T
            store("age", lower)
            store("upper", upper)
            refuse_where(
                [age is None for age in ages],
                "is not an age",
                "Write it as 15-19, 85+, <1 or a whole number.",
            )
        elif name in ("sex", "respondent_sex"):
            used = (
                set(np.unique(label.codes).tolist())
                if len(label.texts) > 4
                else range(len(label.texts))
            )
            codes = sexes.parse_sexes(
                [t if at in used else "" for at, t in enumerate(label.texts)], self.spec.sexes
            )
            if sexes.AMBIGUOUS in codes:
                text = label.texts[codes.index(sexes.AMBIGUOUS)]
                what = f"{quoted(text)} could be male or female among {listed(map(quoted, label.texts[1:]))}"
                row = frame["row"][np.argmax(label.codes == codes.index(sexes.AMBIGUOUS))]
                raise InputError(
                    [
                        Problem(
                            self.name,
                            what,
                            _SAY_WHICH,
                            int(row),
                            frame.origins[0].headers.get(name),
                        )
                    ]
                )
            store(name, codes)
            refuse_where(
                [c < 0 for c in codes],
                "is not a sex",
                "Write male, female or both, or give your labels in `sexes:`.",
            )
        elif name == "parent":
            codes = sexes.parse_parents(label.texts)
            store("sex", codes)
            refuse_where([c < 0 for c in codes], "is not a parent", "Write mother or father.")
        elif name == "date":
            values, reasons = self._dates(label.texts)
            store("date", values)
            for reason, cure in set(filter(None, reasons)):
                refuse_where([r == (reason, cure) for r in reasons], reason, cure)
        elif name == "indicator" and not figures:
            known = [words(text).replace(" ", "") for text in label.texts]
            store("variant", self.log.labels.codes(known))
            refuse_where(
                [t not in INDICES for t in known],
                "is not a known index",
                lambda at: suggestion(label[at], INDICES),
            )
        else:
            texts = map(round_label, label.texts) if name == "round" else label.texts
            store("variant" if name == "variable" else name, self.log.labels.codes(texts))

    def _dates(self, texts: list[str]) -> tuple[list[float], list[tuple[str, str] | None]]:
        shown = {dates.order_shown(text) for text in texts} - {None}
        day_first = (
            shown.pop() if len(shown) == 1 and self.spec.day_first is None else self.spec.day_first
        )
        values: list[float] = []
        reasons: list[tuple[str, str] | None] = []
        for text in texts:
            try:
                values.append(dates.parse_date(text, day_first))
                reasons.append(None)
            except ValueError as error:
                ambiguous = isinstance(error, dates.AmbiguousDateError)
                cure = (
                    "Give this table `day_first: true` or `false`."
                    if ambiguous
                    else "Write it as 2006-03-21 or 2006.2."
                )
                values.append(np.nan)
                reasons.append((str(error), cure))
        return values, reasons

    def _numbers(self, frame: Frame, own: dict[str, int]) -> None:
        rows, states = self.body.rows, {}
        for name, at in own.items():
            values, state = (x[rows] for x in self.body.numbers[at].read(self.decimal))
            percent = self.body.numbers[at].percent[rows]
            state[(percent & (name not in NOT_COUNTS)) | (np.abs(values) > 1e13)] = numbers.TEXT
            divisor = self._divisor(name, at, values[~percent])
            if name == "value" and frame.kind == "indices":
                percent = percent | (frame["variant"] == self.log.labels.code("e0"))
            frame.columns[name], states[name] = np.where(percent, values, values / divisor), state
            if name == "value" and "source" in self.kind.labels:
                last_digit = [
                    numbers.rounding(self.body.cell(row, at), self.decimal) for row in rows
                ]
                frame.columns["rounding"] = np.array(last_digit) / np.where(percent, 1, divisor)

            def what(place: int, column: int = at) -> str:
                return f"{quoted(self.body.cell(rows[place], column).lstrip(TYPED))} is not a number of this kind"

            cure = f'Write the figure alone, with "{self.decimal}" for decimals as elsewhere in the table; "-" is none and ".." not available.'
            frame.fault(state == numbers.TEXT, name, what, cure)

        forms = [form for form in self.kind.forms if own.keys() >= set(form)]
        complete = np.any(
            [np.all([np.isfinite(frame[n]) for n in form], axis=0) for form in forms], axis=0
        )
        unavailable = np.any([state == numbers.NOT_AVAILABLE for state in states.values()], axis=0)
        # Totals and unknown ages are only checked, so they may be incomplete.
        needed = ~complete & ~unavailable & ~(frame["age"] < 0) & ~frame["bad"]
        for name in forms[0]:
            cure = 'Fill it in: 0 or "-" for none, ".." if it is not available.'
            frame.fault(needed & (states[name] == numbers.EMPTY), name, "the cell is empty", cure)
        for at in np.flatnonzero(~complete & unavailable & ~frame["bad"]).tolist():
            message = f"{frame.place(at)} was set aside, because a figure in it is not available."
            frame.note(at, "set_aside", message, by_age=True)
        frame.columns["absent"] = ~complete & unavailable & ~frame["bad"]

    def _divisor(self, name: str, at: int, values: Array) -> float:
        """What a column's figures are to be divided by."""
        header = plain(self.header.texts[at])
        if name not in NOT_COUNTS:
            if self.spec.thousands is None and re.search(
                _THOUSANDS, f"{header} {plain(self.title)}"
            ):
                cure = "Give this table `thousands: true` or `thousands: false` in the study file."
                raise refuse(self.name, "its heading speaks of thousands", cure)
            return 0.001 if self.spec.thousands else 1
        if name == "mean_age" or self.spec.per:
            return 1 if name == "mean_age" else self.spec.per or 1
        above_one = (values > 1).sum() > (values <= 1).sum()
        if name == "proportion_alive" and above_one:
            self._inferred(
                f"{quoted(self.header.texts[at])} is read as percentages; `per:` sets another scale"
            )
            return 100
        if (
            name == "rate"
            and re.search(_PER_THOUSAND, f"{header} {plain(self.title)}")
            and (values > 1).any()
        ):
            self._inferred(
                "the rates are read as per 1,000, as the heading says; `per:` sets another scale"
            )
            return 1000
        return 1
