"""Puts a study's areas together, from its list, its tables' columns and its surveys' variables."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from mortflow.engine import grouping
from mortflow.engine.columns import Labels
from mortflow.errors import InputError
from mortflow.inputs.areas import divisions, hierarchy
from mortflow.inputs.areas.families import SIZES
from mortflow.inputs.areas.hierarchy import Area
from mortflow.inputs.log import WHOLE, Log
from mortflow.inputs.packed_tables import PackedTables
from mortflow.inputs.study.study import Study

# For each survey's round, the regions of each variable under `by`.
Divided = Mapping[str, Mapping[str, Collection[str]]]


def assemble(
    study: Study, tables: PackedTables, surveys: Divided, log: Log
) -> tuple[dict[str, Area], str]:
    """The areas, and the name under which the rows for the whole belong."""
    units = tables.first_rows()
    tabled = units["region"][~np.isin(units["round"], log.labels.codes(surveys))]
    regions = {log.labels.texts[code] for code in tabled.tolist()}
    if study.areas:
        areas, source = hierarchy.read(study.areas, log), study.areas.file
    else:
        areas, source = hierarchy.of_places(log.places), study.path.name
    tops = [region for region, area in areas.items() if not area.parent]
    top = tops[0] if len(tops) == 1 and WHOLE not in areas else WHOLE

    if areas and not study.areas:
        areas |= dict.fromkeys(
            divisions.residences(regions - areas.keys()), Area(top, division=divisions.RESIDENCE)
        )
        regions -= {WHOLE}
    if areas and (unlisted := list(hierarchy.unlisted(source, areas, regions, bool(study.areas)))):
        raise InputError(unlisted)
    counts = next((_by_cell(tables, k, log.labels) for k in SIZES if k in tables), pd.DataFrame())
    areas = divisions.without_overlaps(hierarchy.in_order(areas), counts, log)
    for by in filter(None, surveys.values()):
        areas = divisions.with_survey(areas, top, by, log)
    return areas, top


def _by_cell(tables: PackedTables, kind: str, labels: Labels) -> pd.DataFrame:
    """A table's first count, with a row for each region and a column for each cell."""
    table = grouping.rows(tables[kind], tables[kind]["cluster"] < 0)
    keys = table | {"age": np.nan_to_num(table["age"]).astype(int)}
    cells = grouping.identity(keys, ("round", "sex", "group", "age"))
    (regions, row), (columns, column) = (
        np.unique(codes, return_inverse=True) for codes in (table["region"], cells)
    )
    counts = np.full((len(regions), len(columns)), np.nan)
    counts[row, column] = table[SIZES[kind]]
    return pd.DataFrame(counts, [labels.texts[code] for code in regions])
