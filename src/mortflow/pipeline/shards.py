"""Splits a study's regions into shards. A job takes one shard, with all its rounds."""

import math
from collections.abc import Collection

from mortflow.base.text import natural
from mortflow.pipeline.fingerprints import digest

# An edit redoes one shard, which speaks for small ones. Each costs seven jobs' starts, which speaks
# for large ones.
MOST_REGIONS, FEWEST_REGIONS = 400, 100
# Regions times replicates in one shard, which bounds the replicates that stages hand on.
MOST_REPLICATES = 400_000
# Those limits are for regions with up to this many rounds.
USUAL_ROUNDS = 4


def split(regions: Collection[str], replicates: int, most_rounds: int) -> dict[str, list[str]]:
    """The regions of each shard, in order.

    The cuts depend on the names near them, so adding or removing a region seldom moves another.
    """
    most = min(MOST_REGIONS, MOST_REPLICATES // (replicates + 1))
    most = max(most // math.ceil(most_rounds / USUAL_ROUNDS), FEWEST_REGIONS)
    names, start, shards = sorted(regions, key=natural), 0, {}
    while start < len(names):
        end = len(names)
        if end - start > most:
            last_eighth = range(start + most * 7 // 8, start + most + 1)
            end = min(last_eighth, key=lambda place: digest(names[place]))
        shards[digest(names[start], 8) if start else "first"] = names[start:end]
        start = end
    return shards
