"""Points out a region that seems to be spelled in two ways."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import combinations

from mortflow.base.text import natural, words
from mortflow.engine.findings import Finding
from mortflow.errors import listed, quoted
from mortflow.locale import N_

# With more unmatched names than this, the tables simply cover different places.
MOST_COMPARED = 200


def variants(regions_by_kind: Mapping[str, set[str]]) -> Iterator[Finding]:
    alike: dict[str, set[str]] = {}
    for name in set().union(*regions_by_kind.values()):
        alike.setdefault(_bare(name), set()).add(name)
    pairs = {pair for names in alike.values() for pair in combinations(sorted(names)[:5], 2)}
    for first, second in combinations(regions_by_kind.values(), 2):
        own, other = sorted(first - second), sorted(second - first)
        for name in own if max(len(own), len(other)) <= MOST_COMPARED else ():
            for near in get_close_matches(name, other, n=1, cutoff=0.85):
                if re.findall(r"\d+", near) == re.findall(r"\d+", name):
                    pairs.add((min(name, near), max(name, near)))
    for pair in sorted(pairs):
        one, other_one = (
            N_(
                "{name} (in {tables})",
                name=quoted(name),
                tables=listed(kind for kind, names in regions_by_kind.items() if name in names),
            )
            for name in pair
        )
        message = N_(
            "{one} and {other} are taken as two regions. If they are one, spell them alike.",
            one=one,
            other=other_one,
        )
        yield Finding(pair[0], "", "", "", None, "name_variant", message)


def without_population(regions_by_kind: Mapping[str, set[str]]) -> Iterator[Finding]:
    """Deaths give no rates unless the population has their region."""
    deaths, people = (regions_by_kind.get(kind, set()) for kind in ("deaths", "population"))
    if people and (alone := sorted(deaths - people, key=natural)):
        others = sorted(people - deaths, key=natural)
        message = N_(
            "{names} have deaths and no population, so no death rates. Spell each region alike "
            "in both tables.{others}",
            names=listed(map(quoted, alone), 3),
            others=N_(
                " {names} have population and no deaths.", names=listed(map(quoted, others), 3)
            )
            if others
            else "",
        )
        yield Finding("", "", "", "", None, "name_variant", message)


def _bare(name: str) -> str:
    return re.sub(r"\b0+(?=\d)| (?!\d)", "", words(name)) or name
