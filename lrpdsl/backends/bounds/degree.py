"""A bound on the total distance: each customer has two arcs, and each trip two ends."""

import math
from collections.abc import Iterable

import numpy as np

from lrpdsl.backends.bounds.ascent import ascend
from lrpdsl.backends.bounds.facts import Facts
from lrpdsl.backends.bounds.reach import blocks, either_way, nearest_neighbours
from lrpdsl.problem import Floats

NEIGHBOURS = 10


def least_distance(facts: Facts, skips: Floats, steps: Iterable[int]) -> float:
    """No plan drives less, if a customer left out counts as `skips`. Infinite if none exists."""
    travel, customers = facts.problem.travel, np.array(facts.problem.customer_nodes)
    count = len(customers)
    bases = np.r_[np.flatnonzero(facts.may_open), np.array(facts.facilities, np.int64)]
    home = np.concatenate(
        [
            either_way(travel, customers[rows, None], bases).min(axis=1, initial=np.inf)
            for rows in blocks(count, len(bases))
        ]
    )
    nearest, lengths = nearest_neighbours(travel, customers, min(NEIGHBOURS, count - 1))
    shortest = np.minimum(np.minimum(home, skips), lengths.min(axis=1, initial=np.inf))
    if not np.isfinite(shortest).all():
        return math.inf
    # Under these prices no arc that is left out is worth taking.
    ceiling = lengths[:, -1] / 2 if count - 1 > NEIGHBOURS else np.full(count, np.inf)
    ceiling = np.minimum(ceiling, skips / 2)
    own = np.arange(count)[:, None]
    pairs = np.minimum(own, nearest) * count + np.maximum(own, nearest)
    pairs, kept = np.unique(pairs, return_index=True)
    one, other, length = pairs // count, pairs % count, lengths.ravel()[kept]
    ways_home = np.c_[home, home]
    if not facts.problem.vehicles.returns.all():
        # An open end is free, but there are no more of them than paid ends, which bear a toll.
        toll = np.median(np.minimum(home, shortest.max())) / 2
        ways_home = np.c_[home - toll, np.minimum(home - toll, toll)]
    ends = min(2 * facts.least_trips, 2 * count)

    def evaluate(prices: Floats) -> tuple[float, Floats]:
        gains = length - prices[one] - prices[other]
        taken = gains < 0
        to_base = (ways_home - prices[:, None]).ravel()
        chosen = to_base < 0
        chosen[np.argpartition(to_base, max(ends - 1, 0))[:ends]] = True
        arcs = np.r_[one[taken], other[taken], np.flatnonzero(chosen) // 2]
        value = 2 * prices.sum() + gains[taken].sum() + to_base[chosen].sum()
        return float(value), 2 - np.bincount(arcs, minlength=count).astype(float)

    start = shortest / 2
    reach = 0.05 * abs(evaluate(np.minimum(start, ceiling))[0])
    best = ascend(evaluate, start, -np.inf, ceiling, reach, steps)
    return max(best, float(shortest.sum()))
