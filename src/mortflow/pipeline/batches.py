"""Splits a study's regions into shards and its rounds into packs. A batch is one of each."""

from collections.abc import Collection

from mortflow.base.text import natural
from mortflow.pipeline.fingerprints import digest

MOST_REGIONS, FEWEST_REGIONS = 3_000, 100
# Regions times replicates in one shard, which bounds the replicates that stages hand on.
MOST_REPLICATES = 400_000
PACKS = 8


def shards(regions: Collection[str], replicates: int, rounds_each: int) -> dict[str, list[str]]:
    """The regions of each shard, in order.

    The cuts depend on the names near them, so adding or removing a region seldom moves another.
    """
    most = min(MOST_REGIONS, MOST_REPLICATES // (replicates + 1)) // -(-rounds_each // 4)
    most = max(most, FEWEST_REGIONS)
    names, start, found = sorted(regions, key=natural), 0, {}
    while start < len(names):
        end = len(names)
        if end - start > most:
            end = min(
                range(start + most * 7 // 8, start + most + 1), key=lambda at: digest(names[at])
            )
        found[digest(names[start], 8) if start else "first"] = names[start:end]
        start = end
    return found


def packs(rounds: Collection[str]) -> dict[str, str]:
    """Each round's pack: its own, unless there are many rounds."""
    if len(rounds) <= PACKS:
        return {label: f"round_{digest(label, 8)}" for label in rounds}
    return {label: f"pack_{int(digest(label), 16) % PACKS}" for label in rounds}
