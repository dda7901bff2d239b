"""A study's audited results, as the report and the workbook read them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from mortflow.audit.headlines import BEST_TABLES, PREFERENCES
from mortflow.engine import columns, frames, grouping, schemas
from mortflow.engine.columns import Labels
from mortflow.engine.frames import select
from mortflow.inputs.as_given import input_rows
from mortflow.inputs.log import WHOLE
from mortflow.locale import tr
from mortflow.methods.best_table import MEASURES
from mortflow.report.export import Parts, may_have
from mortflow.report.rows import Row, column, groups, records

# Above this many regions, only the leading ones' results are read in detail.
MOST_IN_FULL = 12
MOST_LEADS = 3
# The measures that a study of mortality is for.
_OF_MORTALITY = (*MEASURES, "35q15", "e15", "mmr")


class Headline(NamedTuple):
    value: float
    lower: float | None
    upper: float | None
    date: float | None
    # The method, its variant, and why it is preferred.
    source: tuple[str, str, str]
    flags: str


class Grouped(dict[Any, pd.DataFrame]):
    """A table's rows by some labels. Labels that it lacks give no rows."""

    def __init__(self, frame: pd.DataFrame, *names: str) -> None:
        super().__init__(groups(frame, *names))
        self._none = frame.iloc[:0]

    def __missing__(self, key: object) -> pd.DataFrame:
        return self._none


def _having(table: pa.Table, **labels: object) -> pa.Table:
    """The rows with these labels. A tuple stands for any of several."""
    if not (labels and table.num_rows):
        return table
    known, schema = Labels(), pa.schema(map(table.schema.field, labels))
    rows = columns.from_tables([table.select(list(labels))], schema, known)
    return table.filter(frames.having(frames.categorical(rows, schema, known), labels))


@dataclass
class Contents:
    """Each table is read when first asked for, so a large study's estimates never are."""

    about: dict[str, Any]
    parts: Parts
    # The input tables, if the study is small enough to show them.
    given: Parts
    # The only regions whose results are read in detail, if not all.
    only: list[str] | None = None

    def tables(self, name: str) -> Iterator[pa.Table]:
        return (part[name] for part in (*self.parts, *self.given) if name in part)

    def _whole(self, name: str) -> pd.DataFrame:
        return frames.of_tables(self.tables(name), (schemas.GIVEN | schemas.RESULTS)[name])

    def _in_detail(self, name: str) -> pd.DataFrame:
        return frames.of_tables(self._of_regions(name, self.only), schemas.RESULTS[name])

    def _of_regions(self, name: str, regions: Sequence[str] | None) -> Iterator[pa.Table]:
        """Only the parts that have any of these regions are read. None stands for all."""
        if regions is None:
            return self.tables(name)
        parts = (part for part in self.parts if may_have(part, name, regions))
        return (_having(part[name], region=tuple(regions)) for part in parts)

    @cached_property
    def areas(self) -> dict[str, Row]:
        """Each region's place among the areas, and how its measures differ from its parent's."""
        wanted = [n for n in schemas.BY_AREA.names if n in schemas.AREAS.names or "differs" in n]
        return {row["region"]: row for row in records(self._whole("by_area")[wanted])}

    @cached_property
    def tops(self) -> list[str]:
        """The areas that hold others, and are in none."""
        parents = {area["parent"] for area in self.areas.values()}
        return [r for r, area in self.areas.items() if r in parents and not area["parent"]]

    @property
    def regions(self) -> list[str]:
        return self.about["regions"]

    @property
    def is_small(self) -> bool:
        return len(self.regions) <= MOST_IN_FULL

    @cached_property
    def top_down(self) -> list[str]:
        """The regions with the whole first, and then each level of areas."""

        def place(region: str) -> tuple[int, str, bool]:
            area = self.areas[region]
            return area["depth"], area["division"], region != WHOLE and region not in self.tops

        return sorted(self.regions, key=place)

    @cached_property
    def leads(self) -> list[str]:
        """The regions that the study is about: its tops, or its whole, or all if they are few."""
        measured = {
            region
            for (name, _), by_region in self.by_measure.items()
            for region in by_region
            if name in _OF_MORTALITY
        }
        regions = [region for region in self.top_down if region in measured] or self.top_down
        wholes = [r for r in regions if r in self.tops] or [r for r in regions if r == WHOLE]
        return wholes[:MOST_LEADS] or (regions if len(regions) <= MOST_LEADS else [])

    def differs(self, region: str, measure: str, sex: str) -> str:
        """Whether it is clearly `higher` or `lower` than its parent."""
        return self.areas[region].get(f"{schemas.MAPPED.get(measure)}_{sex}_differs", "")

    def of_all(self, name: str, *wanted: str, **labels: object) -> pd.DataFrame:
        """Some columns of every region's rows with these labels, with text as categories."""
        schema, known = (schemas.GIVEN | schemas.RESULTS)[name], Labels()
        chosen, read = pa.schema(map(schema.field, wanted)), list(dict.fromkeys([*wanted, *labels]))
        tables = (_having(t.select(read), **labels).select(wanted) for t in self.tables(name))
        return frames.categorical(columns.from_tables(tables, chosen, known), chosen, known)

    @cached_property
    def sources_of_points(self) -> set[tuple[str, str]]:
        """The methods and variants that count in any best estimate."""
        rows = self.of_all("evidence", "method", "variant", left_out="").drop_duplicates()
        return set(zip(rows.method, rows.variant, strict=True))

    def tables_to_publish(self, *wanted: str, regions: Sequence[str] | None = None) -> pd.DataFrame:
        """The life tables behind each region's life expectancy, from the top down.

        `wanted` are the columns of figures. With no `regions`, they are of all.
        """
        key, known = ("region", "round", "variant", "sex"), Labels()
        behind = self.of_all("headlines", *key, "method", measure=("e0", "e15")).astype(object)
        behind = behind.assign(
            variant=behind.method.map(BEST_TABLES).fillna(behind.variant),
            place=behind.region.map({region: place for place, region in enumerate(self.top_down)}),
            sex_place=behind.sex.map(("both", "female", "male").index),
        ).drop_duplicates(["region", "sex"])
        behind = behind.sort_values(["place", "sex_place"])
        keys = {name: frames.label_codes(behind[name], known) for name in key}

        # Most of a part's tables are not published, so each is sifted before the next is read.
        schema = pa.schema(map(schemas.LIFE_TABLES.field, (*key, "age", "n", *wanted)))
        kept, places = [], [np.zeros(0, int)]
        sought = np.flatnonzero(behind.region.isin(self.regions if regions is None else regions))
        for part in self.parts:
            if not may_have(part, "life_tables", behind.region.iloc[sought]):
                continue
            rows = columns.from_tables([part["life_tables"].select(schema.names)], schema, known)
            place = grouping.find(keys, rows, key)
            is_wanted = np.isin(place, sought)
            kept.append(grouping.rows(rows, is_wanted))
            places.append(place[is_wanted])
            sought = sought[~np.isin(sought, place)]
        order, rows = np.argsort(np.concatenate(places), kind="stable"), columns.stack(kept, schema)
        del kept
        return frames.categorical(
            {name: rows.pop(name)[order] for name in schema.names}, schema, known
        )

    def counts(self, kind: str, region: str) -> pd.DataFrame:
        """A region's totals in an input table, if the study is small enough to show them."""
        rows = select(self._whole(kind), region=region)
        return rows[rows.cluster < 0]

    def date_of(self, round_: str) -> float:
        """A projected round, which has no table, comes last."""
        return self._round_dates.get(round_, np.inf)

    def count(self, name: str) -> int:
        return sum(table.num_rows for table in self.tables(name))

    @cached_property
    def headlines(self) -> pd.DataFrame:
        return self._in_detail("headlines")

    @cached_property
    def by_measure(self) -> dict[tuple[str, str], dict[str, Headline]]:
        """Every region's headlines, by measure and sex and then by region."""
        found, sources = {}, dict[tuple[str, str, str], tuple[str, str, str]]()
        for key, rows in groups(self._whole("headlines"), "measure", "sex").items():
            figures = (column(rows, name) for name in ("value", "lower", "upper", "date"))
            labels = zip(
                *(column(rows, name) for name in ("method", "variant", "why")), strict=True
            )
            # Equal sources are one object, which keeps a large study's headlines small.
            shared = (sources.setdefault(source, source) for source in labels)
            headlines = map(Headline, *figures, shared, column(rows, "flags"))
            found[key] = dict(zip(column(rows, "region"), headlines, strict=True))
        keys = ((name, sex) for name in PREFERENCES for sex in ("both", "female", "male"))
        return {key: found[key] for key in keys if key in found}

    @cached_property
    def published(self) -> pd.DataFrame:
        return self._whole("published")

    @cached_property
    def life_tables(self) -> Grouped:
        return Grouped(self._in_detail("life_tables"), "region")

    @cached_property
    def trends(self) -> Grouped:
        return Grouped(select(self._in_detail("trends"), preferred=True), "region")

    @cached_property
    def evidence(self) -> Grouped:
        return Grouped(self._in_detail("evidence"), "region")

    @cached_property
    def comparisons(self) -> Grouped:
        return Grouped(self._in_detail("comparisons"), "region")

    @cached_property
    def _estimates(self) -> Grouped:
        return Grouped(self._in_detail("estimates"), "region", "method")

    def estimates(self, region: str, method: str) -> pd.DataFrame:
        return self._estimates[region, method]

    def is_pooled(self, region: str) -> bool:
        return (region, "area_estimate") in self._estimates

    def best(self, region: str) -> pd.DataFrame:
        """The estimate to publish: an area's pooled one, or else the region's own."""
        return self.estimates(
            region, "area_estimate" if self.is_pooled(region) else "best_estimate"
        )

    def best_tables(self, region: str) -> pd.DataFrame:
        return select(
            self.life_tables[region], variant="area" if self.is_pooled(region) else "best"
        )

    def regions_with(self, method: str) -> list[str]:
        return [region for region in self.top_down if (region, method) in self._estimates]

    def inputs(self, kind: str) -> list[Row]:
        """An input table's totals, under the headers that users give it."""
        return [row for part in self.given if kind in part for row in input_rows(kind, part[kind])]

    @cached_property
    def reference(self) -> pd.DataFrame:
        return self._whole("reference").sort_values("date", kind="stable")

    @cached_property
    def _reference_series(self) -> Grouped:
        return Grouped(self.reference, "region", "sex", "indicator")

    def references(self, region: str, sex: str, indicator: str) -> dict[str, pd.DataFrame]:
        """The reference series, by their source."""
        return groups(self._reference_series[region, sex, indicator], "source")

    def reference_at(self, row: Row, indicator: str) -> float | None:
        """The first reference series' value at an estimate's date, if the series spans it."""
        if row["date"] is None or self.reference.empty:
            return None
        for points in self.references(row["region"], row["sex"], indicator).values():
            dates = points.date.to_numpy()
            # A yearly figure stands for the half year on either side of it.
            if dates[0] - 0.5 <= row["date"] <= dates[-1] + 0.5:
                return float(np.interp(row["date"], dates, points.value))
        return None

    @cached_property
    def _round_dates(self) -> dict[str, float]:
        rounds = self._whole("rounds")
        return dict(zip(rounds["round"], rounds.date, strict=True))

    @cached_property
    def _projected(self) -> set[tuple[str, str]]:
        """The regions and rounds that the best estimate is projected to."""
        best = (rows for (_, method), rows in self._estimates.items() if method in BEST_TABLES)
        rounds = (rows[frames.flagged(rows, "projected")] for rows in best)
        return {unit for rows in rounds for unit in zip(rows.region, rows["round"], strict=True)}

    def held(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Without the rows of the round that the best estimate is projected to."""
        units = zip(rows.region, rows["round"], strict=True)
        return rows[np.array([unit not in self._projected for unit in units], bool)]

    def round_name(self, region: str, label: str) -> str:
        return (
            tr("{round} (projected)", round=label) if (region, label) in self._projected else label
        )

    def last_date(self, region: str) -> float:
        """Of the region's best estimate. Later years are projected."""
        return float(self.held(self.best(region)).date.max())

    def latest(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows of the latest round."""
        if rows.empty:
            return rows
        last = max(set(rows["round"].tolist()), key=lambda r: (self.date_of(r), r))
        return select(rows, round=last)
