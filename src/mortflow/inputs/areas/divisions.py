"""The several ways in which one parent is divided, where the list of areas does not say."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from mortflow.engine.findings import Finding
from mortflow.errors import listed, quoted
from mortflow.inputs.areas.hierarchy import Area, in_order
from mortflow.inputs.log import Log
from mortflow.inputs.words import captions, vocabulary
from mortflow.locale import N_
from mortflow.methods.arrays import Array

RESIDENCE, OTHER = "residence", "other"
# The usual variables of DHS and MICS files. Any other division is named after its variable.
NAMES = {
    "region": ("v024", "v101", "hh7"),
    RESIDENCE: ("v025", "v102", "hh6"),
    "education": ("v106", "v149", "welevel"),
    "wealth": ("v190", "windex5"),
}
# Two sets of areas hold the same people if their totals agree within this share, in each of at
# least so many cells of a table.
SAME_COUNTS, FEWEST_CELLS = 0.002, 7
# Urban and Rural are taken as further areas, and no division, if their total is off by this factor.
OTHER_PEOPLE = 1.5


def with_survey(
    areas: dict[str, Area], top: str, by: Mapping[str, Collection[str]], log: Log
) -> dict[str, Area]:
    """The areas with a division of the top for each variable, unless they list its categories."""
    areas = areas | {top: areas.get(top, Area(""))}
    for variable, regions in by.items():
        new = [region for region in regions if region not in areas]
        if len(new) == len(regions):
            name = next((n for n, known in NAMES.items() if variable.lower() in known), variable)
            if any((area.parent, area.division) == (top, name) for area in areas.values()):
                name = f"{name} ({new[0]})"
            areas |= dict.fromkeys(new, Area(top, division=name, is_category=True))
        elif new:
            message = N_(
                "Some categories of {variable} are among the areas, but not {names}, which are "
                "therefore estimated alone. List them, as the survey spells them.",
                variable=variable,
                names=listed(map(quoted, new), 5),
            )
            log.findings.append(Finding("", "", "", "", None, "unlisted_area", message))
    return in_order(areas)


def residences(regions: Collection[str]) -> list[str]:
    """Those that are called just urban or rural, if there are both."""
    found = {r: captions.named(r, vocabulary.RESIDENCE) for r in regions if len(r.split()) == 1}
    kinds = {kind for names in found.values() for kind in names}
    return [region for region, names in found.items() if names] if len(kinds) == 2 else []


def without_overlaps(areas: dict[str, Area], counts: pd.DataFrame, log: Log) -> dict[str, Area]:
    """The areas, with those that repeat their siblings' people as a division of their own.

    `counts` has a row for each region that has a table, and a column for each cell.
    """
    families = defaultdict(list)
    for region, area in sorted(areas.items(), key=lambda item: (-item[1].depth, item[1].row)):
        if area.parent and not area.division:
            families[area.parent].append(region)
    areas, rows = dict(areas), dict(zip(counts.index, counts.to_numpy(), strict=True))
    for parent, members in families.items():
        cells = np.array([rows.get(r, np.full(counts.shape[1], np.nan)) for r in members])
        repeated = next(_repeating(members, cells[:, np.isfinite(cells).all(axis=0)]), [])
        rows.setdefault(parent, cells[~np.isin(members, repeated)].sum(axis=0))
        if repeated:
            division = RESIDENCE if residences(repeated) else OTHER
            areas |= {region: areas[region]._replace(division=division) for region in repeated}
            message = N_(
                "{names} seem to hold the same people as its other areas. So that nobody counts "
                "twice, they were taken as another division of it. A column `division` in the "
                "list of areas confirms this, or with one name for them all, undoes it.",
                names=listed(map(quoted, repeated), 5),
            )
            log.findings.append(Finding(parent, "", "", "", None, "overlapping_areas", message))
    return areas


def _repeating(members: list[str], counts: Array) -> Iterator[list[str]]:
    """A total beside its parts; Urban and Rural beside others; or a list's second half."""
    is_known, total = counts.shape[1] >= FEWEST_CELLS, counts.sum(axis=0)
    if is_known and len(members) > 2:
        is_total = (np.abs(2 * counts - total) <= SAME_COUNTS * total).all(axis=1)
        if is_total.sum() == 1:
            yield [members[is_total.argmax()]]
    if len(members) < 4:
        return
    if 0 < len(named := residences(members)) <= len(members) - 2:
        share = counts[np.isin(members, named)].sum() / counts.sum() if is_known else 0.5
        if 1 / OTHER_PEOPLE < share / (1 - share) < OTHER_PEOPLE:
            yield named
    if not is_known:
        return
    first = counts.cumsum(axis=0)
    agree = np.abs(2 * first - first[-1]) <= SAME_COUNTS * first[-1]
    for end in 1 + np.flatnonzero(agree.all(axis=1)):
        # Areas that are copies of each other, as in a trial, are not two divisions.
        are_copies = len(np.unique(counts, axis=0)) < len(counts)
        if 2 <= end <= len(members) - 2 and not are_copies:
            yield members[end:]
