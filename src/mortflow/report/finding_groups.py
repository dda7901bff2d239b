"""Findings grouped by kind, the most serious first, however many there are."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from mortflow.audit import names
from mortflow.engine import frames, schemas
from mortflow.engine.findings import KINDS, RANK, FindingKind
from mortflow.locale import tr
from mortflow.report import wording
from mortflow.report.contents import Contents
from mortflow.report.rows import Row, groups, records

WORST = 5
# The findings that touch a figure to publish, and the others that no method's section has.
LEADING, OTHER = "leading", "other"
_IN_NO_SECTION = ("", "best_estimate", "uncorrected_estimate", "area_estimate")


class Example(NamedTuple):
    where: str
    message: str
    touches: str


@dataclass
class Group:
    code: str
    kind: FindingKind
    by_region: Counter[str] = field(default_factory=Counter)
    # The first few.
    examples: list[Example] = field(default_factory=list)
    # The measures that any of them touches.
    touches: set[str] = field(default_factory=set)

    @property
    def count(self) -> int:
        return self.by_region.total()

    @property
    def regions(self) -> int:
        return len(self.by_region.keys() - {""})

    @property
    def worst(self) -> list[tuple[str, int]]:
        """The regions with the most, unless all have about as many."""
        most = [(names.region(r), n) for r, n in self.by_region.most_common(WORST + 1) if r][:WORST]
        return most if self.regions > WORST and most[0][1] > min(self.by_region.values()) else []


class Findings:
    """`sections` has the groups that are LEADING, those of each method, and the OTHER ones.

    The examples of each kind are those of the study and of its leading regions, and then one from
    each region, the worst first.
    """

    def __init__(self, study: Contents, most: int, name_regions: bool) -> None:
        self._name_regions = name_regions
        # A large study's messages are too many to hold, so only the examples' are read.
        found = study.of_all("findings", "region", "method", "code", "touches")
        is_other = found.method.isin(_IN_NO_SECTION) | (found.code == "published_differs")
        section = found.method.cat.set_categories([*found.method.unique(), OTHER, LEADING])
        found["section"] = section.mask(is_other, OTHER).mask(found.touches != "", LEADING)
        kind = ["section", "code"]
        alike = found.groupby([*kind, "region"], sort=False)
        found = found.assign(
            later=~found.region.isin(["", *study.leads]),
            nth=alike.cumcount(),
            count=alike.code.transform("size"),
        )
        in_turn = found.sort_values(["later", "nth", "count"], ascending=[True, True, False])
        shown = in_turn.groupby(kind).head(most)
        examples = groups(_rows_at(study, shown.index).assign(section=shown.section), *kind)
        touched = groups(found.drop_duplicates([*kind, "touches"]), *kind)
        counts = found[found.nth == 0].sort_values("code", key=_by_rank, kind="stable")
        self.sections: dict[str, list[Group]] = {LEADING: [], OTHER: []}
        for key, own in groups(counts, *kind).items():
            group = Group(
                key[1],
                KINDS[key[1]],
                Counter(dict(zip(own.region.tolist(), own["count"].tolist(), strict=True))),
                [self._example(row) for row in records(examples[key])],
                set(";".join(touched[key].touches).split(";")),
            )
            self.sections.setdefault(key[0], []).append(group)
        self.sections[LEADING].sort(key=lambda g: g.by_region.keys().isdisjoint(["", *study.leads]))

    def _example(self, finding: Row) -> Example:
        touches = wording.touched(finding["touches"].split(";"))
        return Example(where(finding, self._name_regions), finding["message"], touches)


def where(finding: Row, name_region: bool) -> str:
    parts = (
        names.region(finding["region"]) if name_region else "",
        finding["round"],
        names.within_sentence(names.title(finding["method"])),
        names.sex(finding["sex"]).lower(),
        "" if finding["age"] is None else tr("age {ages}", ages=finding["age"]),
    )
    return ", ".join(filter(None, parts))


def _by_rank(codes: pd.Series) -> pd.Series:
    return codes.astype(object).map(RANK)


def _rows_at(study: Contents, places: pd.Index) -> pd.DataFrame:
    """The findings at these places among them all, in this order."""
    wanted, start, taken = places.sort_values(), 0, []
    for table in study.tables("findings"):
        inside = wanted[(wanted >= start) & (wanted < start + table.num_rows)]
        rows = table.take(inside.to_numpy() - start)
        taken.append(frames.of_tables([rows], schemas.FINDINGS).set_axis(inside))
        start += table.num_rows
    return pd.concat(taken).loc[places]
