"""Each method's worked tables, for the report and the workbook alike."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from mortflow.audit import names
from mortflow.base.text import natural
from mortflow.demography.verdicts import SCALES, verdict
from mortflow.engine import schemas
from mortflow.engine.declarations import METHODS
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.methods.model_tables import CHILD_AGES
from mortflow.report import wording
from mortflow.report.contents import Contents
from mortflow.report.rows import Row, column, groups, records


class Figure(NamedTuple):
    value: float | None
    decimals: int
    separators: bool = True

    def __str__(self) -> str:
        return wording.number(*self)


Cell = str | Figure
# A number or an interval, with any marks.
_FIGURES = re.compile(r"[!* ]*−?\d[\d\W]*( \w{1,2} −?\d[\d\W]*)?")


def _filled(cell: Cell) -> bool:
    return cell.value is not None if isinstance(cell, Figure) else cell != ""


@dataclass
class Table:
    title: str
    headers: list[str]
    rows: list[list[Cell]] = field(default_factory=list)
    # The places of the rows that sum up those below them.
    totals: set[int] = field(default_factory=set)

    def columns_of_numbers(self) -> list[bool]:
        """Intervals count as numbers. The first column never does, since it names the rows."""
        return [
            place > 0
            and all(isinstance(c, Figure) or not c or _FIGURES.fullmatch(c) for c in cells)
            for place, cells in enumerate(zip(*self.rows, strict=True))
        ]

    def without_empty_columns(self) -> "Table":
        used = [at for at in range(len(self.headers)) if any(_filled(row[at]) for row in self.rows)]
        return Table(
            self.title,
            [self.headers[at] for at in used],
            [[row[at] for at in used] for row in self.rows],
            self.totals,
        )


SERIES = ("round", "variant", "sex", "group")
LIFE_TABLE_DECIMALS = dict(zip(schemas.LIFE_TABLE_COLUMNS, (5, 5, 2, 0, 0, 0, 0, 2), strict=True))


def limits() -> list[str]:
    return [tr("95% from"), tr("95% to"), tr("Date")]


class WorkedTables:
    def __init__(self, study: Contents, method: str) -> None:
        self.study, self.method, self.about = study, method, METHODS[method]
        given = study.inputs(self.about["input"]) if "input" in self.about else []
        self.inputs = {self._input_key(row): row for row in given}

    @staticmethod
    def _input_key(row: Row) -> tuple[Any, ...]:
        # A table with neither sex nor parent is of women, or else of the respondents' spouses.
        male = row.get("parent", row.get("respondent_sex")) in ("father", "female")
        sex = row.get("sex") or ("male" if male else "female")
        age = int(row["age"].rstrip("+").partition("-")[0])
        return row["region"], row["round"], sex, row.get("respondent_sex", ""), age

    def tables(self, region: str) -> Iterator[Table]:
        """The summary first, and then a table by age for each round, variant and sex."""
        rows = self.study.estimates(region, self.method)
        if self.method == "life_table":
            yield self._side_by_side(select(rows, age=None)).without_empty_columns()
        if len(summary := select(rows, age=None)):
            yield self._summary(summary).without_empty_columns()
        if self.method == "life_table":
            series = groups(self.study.life_tables[region], "round", "variant", "sex")
            # The pooled tables come from another part of the results, and are put in their place.
            for key in sorted(series, key=lambda key: (natural(key[0]), natural(key[1]))):
                if key[1] != "best":
                    yield life_table(self._title(series[key]), series[key])
        elif self.method == "age_adjustment":
            yield from map(
                self._adjustments, groups(rows.dropna(subset="age"), "round", "sex").values()
            )
        else:
            series = groups(_with_shares_alive(rows.dropna(subset="age")), *SERIES)
            # A variant that skips the method's main steps follows those that show them.
            main = set(self.about.get("main", ()))
            for own in sorted(
                series.values(), key=lambda own: main.isdisjoint(own.indicator.tolist())
            ):
                yield self._by_age(own).without_empty_columns()

    def _variant(self, row: Row) -> str:
        return row["variant"] if self.method == names.OF_THE_USER else names.variant(row["variant"])

    def _group(self, row: Row) -> str:
        return row["group"] if self.method == names.OF_THE_USER else names.respondents(row["group"])

    def _title(self, rows: pd.DataFrame, variant: bool = True) -> str:
        (row,) = records(rows.iloc[:1])
        parts = (
            row["round"],
            self._variant(row) * variant,
            names.sex(row["sex"]).lower(),
            names.respondents(row.get("group", "")),
        )
        return ", ".join(filter(None, parts))

    def _summary(self, rows: pd.DataFrame) -> Table:
        table = Table(
            tr("Summary"),
            [
                tr("Round"),
                tr("Variant"),
                tr("Sex"),
                tr("Group"),
                tr("Measure"),
                tr("Value"),
                *limits(),
                tr("Verdict"),
            ],
        )
        for row in records(rows):
            name, value = row["indicator"], row["value"]
            heading, decimals = names.indicator(name)
            labels: list[Cell] = [
                row["round"],
                self._variant(row),
                names.sex(row["sex"]),
                self._group(row),
                heading,
            ]
            words = str(verdict(name, value)) if name in SCALES and value is not None else ""
            table.rows.append([*labels, Figure(value, decimals), *_interval(row, decimals), words])
        return table

    def _side_by_side(self, rows: pd.DataFrame) -> Table:
        titles = ("e15", "1q0", "5q0", "45q15", "20q60")
        table = Table(
            tr("The life tables side by side"),
            [tr("Round"), tr("Table"), tr("Sex"), "e0", *limits(), *titles],
        )
        for (round_, variant, sex), own in groups(rows, "round", "variant", "sex").items():
            found = {row["indicator"]: row for row in records(own)}
            e0 = found.get("e0", {"date": column(own, "date")[0]})
            others = (Figure(found.get(n, {}).get("value"), names.indicator(n)[1]) for n in titles)
            labels = (round_, names.variant(variant), names.sex(sex))
            table.rows.append([*labels, Figure(e0.get("value"), 1), *_interval(e0, 1), *others])
        return table

    def _given(self, row: Row, name: str) -> float | None:
        """An input count; for both sexes, the sum of those for each."""
        if row["variant"] not in self.about.get("input_variants", [row["variant"]]):
            return None
        key = [row[label] for label in ("region", "round", "sex", "group", "age")]
        if tuple(key) in self.inputs:
            return self.inputs[tuple(key)].get(name)
        at = 3 if row["group"] else 2
        parts = [
            self.inputs.get((*key[:at], sex, *key[at + 1 :]), {}).get(name)
            for sex in ("male", "female")
        ]
        return None if None in parts else sum(filter(None, parts)) / (2 if name == "women" else 1)

    def _by_age(self, rows: pd.DataFrame) -> Table:
        table = Table(self._title(rows), [tr(self.about["age"])])
        present, main = set(rows.indicator.tolist()), self.about.get("main", [])
        if main and present.isdisjoint(main):
            main = [name for name in self.about["columns"] if name in present][-1:]
        for name in self.about["columns"]:
            table.headers += [names.indicator(name)[0], *limits() * (name in main)]
        ages: dict[int, dict[str, Row]] = {}
        for row in records(rows):
            ages.setdefault(row["age"], {})[row["indicator"]] = row
        for age, found in sorted(ages.items()):
            labels = next(iter(found.values()))
            is_open = age == max(ages) and found.keys() in ({"population"}, {"lx", "qx", "ex"})
            cells: list[Cell] = [wording.span(age, None if is_open else self.about.get("width", 5))]
            for name in self.about["columns"]:
                decimals = names.indicator(name)[1]
                value = found[name]["value"] if name in found else self._given(labels, name)
                cells.append(
                    Figure(
                        int(CHILD_AGES[age // 5 - 3]) if name == "x" and "q" in found else value,
                        decimals,
                    )
                )
                cells += _interval(found.get(name, {}), decimals) if name in main else []
            table.rows.append(cells)
        return table

    def _adjustments(self, rows: pd.DataFrame) -> Table:
        """The variants side by side, closed at the lowest of their open ages."""
        first = rows.iloc[0]
        counted = select(
            self.study.estimates(first["region"], "age_quality"),
            round=first["round"],
            sex=first["sex"],
            indicator="population",
        )
        people = dict(zip(column(counted, "age"), column(counted, "value"), strict=True))
        values = {(r["variant"], r["indicator"], r["age"]): r["value"] for r in records(rows)}
        open_ages = rows.groupby("variant", sort=False).age.max()
        variants, oldest = list(open_ages.index), int(open_ages.min())
        headers = [h for variant in variants for h in (names.variant(variant), tr("Error (%)"))]
        table = Table(self._title(rows, variant=False), [tr("Age"), tr("Reported"), *headers])
        for age in range(0, oldest + 1, 5):
            ages = range(age, 200 if age == oldest else age + 5, 5)
            reported = sum(people.get(a, 0) for a in ages)
            cells: list[Cell] = [
                wording.span(age, None if age == oldest else 5),
                Figure(reported, 0),
            ]
            for variant in variants:
                adjusted = sum(values.get((variant, "population", a)) or 0 for a in ages)
                cells += [
                    Figure(adjusted, 0),
                    Figure(100 * (1 - adjusted / reported) if reported else None, 1),
                ]
            table.rows.append(cells)
        return table


def _with_shares_alive(rows: pd.DataFrame) -> pd.DataFrame:
    """The shares of relatives alive are reported under one variant, and shown in every one's."""
    shares = select(rows, indicator="proportion_alive", variant="timaeus")
    if shares.empty:
        return rows
    lines = rows[[*SERIES, "age"]].drop_duplicates()
    repeated = lines.merge(shares.drop(columns="variant"))
    return pd.concat([rows, repeated]).drop_duplicates([*SERIES, "age", "indicator"])


def life_table(title: str, rows: pd.DataFrame) -> Table:
    table = Table(title, [tr("Age"), *LIFE_TABLE_DECIMALS])
    for row in records(rows):
        figures = (Figure(row[name], decimals) for name, decimals in LIFE_TABLE_DECIMALS.items())
        table.rows.append([wording.span(row["age"], row["n"]), *figures])
    return table


def _interval(row: Row, decimals: int) -> list[Cell]:
    return [
        Figure(row.get("lower"), decimals),
        Figure(row.get("upper"), decimals),
        Figure(row.get("date"), 1, False),
    ]
