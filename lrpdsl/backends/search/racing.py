"""What the races among sets of depots have in common, for one day and for many."""

from __future__ import annotations

import math
from collections.abc import Container, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lrpdsl.backends.search.depot_sets import DepotSet, DepotSets

FIRST_HEAT = 20  # iterations per customer that tell good sets from poor ones
SURVIVORS = 1 / 3
LEADERS = 3  # whose neighbours are tried


def next_round(entrants: int, finalists: int, iterations: int) -> tuple[int, int]:
    """How many go on, and the iterations of each, if all rounds to the final share them equally."""
    survivors = max(finalists, math.ceil(entrants * SURVIVORS))
    rounds = 1 + math.ceil(math.log(finalists / survivors, SURVIVORS) - 1e-9)
    return survivors, iterations // (rounds * survivors)


def ranked_neighbours(
    sets: DepotSets,
    standings: Mapping[DepotSet, float],
    tried: Container[DepotSet] = (),
    bar: float = math.inf,
) -> list[DepotSet]:
    """Untried ones up to the `bar`, by their set's standing plus the estimated change."""
    outlook: dict[DepotSet, float] = {}
    for depots, standing in standings.items():
        others = [other for other in sets.neighbours(depots) if other not in tried]
        offset = standing - sets.estimate([depots])[0]
        for other, estimate in zip(others, sets.estimate(others, bar), strict=True):
            if estimate <= bar:
                outlook[other] = min(outlook.get(other, math.inf), estimate + offset)
    return sorted(outlook, key=outlook.__getitem__)
