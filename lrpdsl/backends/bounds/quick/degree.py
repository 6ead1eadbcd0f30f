"""A bound on the total distance: each customer has two arcs, and each trip two ends."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np
from attrs import evolve

from lrpdsl.backends.bounds.quick.ascent import ascend
from lrpdsl.backends.bounds.quick.location import with_choices
from lrpdsl.backends.bounds.quick.passes import Remaining, timely_blocks
from lrpdsl.ir import Facts, is_metric
from lrpdsl.ir.nearness import CELLS_AT_ONCE, nearest_by, nearest_points
from lrpdsl.problem import Floats, Integers, Travel
from lrpdsl.problem.roads import SPOT_ERROR

NEIGHBOURS = 10
ROAD_NEIGHBOURS = 100


def least_distance(
    facts: Facts, skips: Floats, steps: Iterable[int], remaining: Remaining
) -> float:
    """No plan drives less, if a customer left out counts as `skips`. Infinite if none exists."""
    travel, customers = facts.model.travel, np.array(facts.model.customers)
    count, home = len(customers), ways_home(facts, remaining)
    nearest, lengths = nearest_neighbours(travel, customers, min(NEIGHBOURS, count - 1))
    shortest = np.minimum(home, lengths.min(axis=1, initial=np.inf))
    skips, overpaid = with_choices(facts, skips, shortest)
    shortest = np.minimum(shortest, skips)
    if not np.isfinite(shortest).all():
        return math.inf
    # Under these prices no arc that is left out is worth taking.
    ceiling = lengths[:, -1] / 2 if count - 1 > NEIGHBOURS else np.full(count, np.inf)
    ceiling = np.minimum(ceiling, skips / 2)
    own = np.arange(count)[:, None]
    pairs = np.minimum(own, nearest) * count + np.maximum(own, nearest)
    pairs, kept = np.unique(pairs, return_index=True)
    one, other, length = pairs // count, pairs % count, lengths.ravel()[kept]
    homes = np.c_[home, home]
    if not facts.model.vehicles.returns.all():
        # An open end is free, but there are no more of them than paid ends, which bear a toll.
        toll = np.median(np.minimum(home, shortest.max())) / 2
        homes = np.c_[home - toll, np.minimum(home - toll, toll)]
    ends = min(2 * facts.least_trips, 2 * count)

    def evaluate(prices: Floats) -> tuple[float, Floats]:
        gains = length - prices[one] - prices[other]
        taken = gains < 0
        to_base = (homes - prices[:, None]).ravel()
        chosen = to_base < 0
        chosen[np.argpartition(to_base, max(ends - 1, 0))[:ends]] = True
        arcs = np.r_[one[taken], other[taken], np.flatnonzero(chosen) // 2]
        value = 2 * prices.sum() + gains[taken].sum() + to_base[chosen].sum()
        return float(value), 2 - np.bincount(arcs, minlength=count).astype(float)

    start = shortest / 2
    reach = 0.05 * abs(evaluate(np.minimum(start, ceiling))[0])
    best = ascend(evaluate, start, -np.inf, ceiling, reach, steps)
    return max(best, float(shortest.sum())) - overpaid


def ways_home(facts: Facts, remaining: Remaining = lambda: 1.0) -> Floats:
    """By customer, the shortest arc between it and a place at which a trip may end."""
    travel, customers = facts.model.travel, np.array(facts.model.customers)
    # Where a station may be a shortcut, an arc can end there as it can at a depot.
    waypoints = [*facts.model.facilities, *(() if is_metric(travel) else facts.model.stations)]
    bases = np.r_[np.flatnonzero(facts.model.sites.may_open), np.array(waypoints, np.int64)]
    return np.concatenate(
        [
            either_way(travel, customers[rows, None], bases).min(axis=1, initial=np.inf)
            for rows in timely_blocks(len(customers), len(bases), remaining)
        ]
    )


def nearest_neighbours(travel: Travel, nodes: Integers, count: int) -> tuple[Integers, Floats]:
    """For each node, the positions of the `count` nearest others and their distances, in order."""
    own = np.arange(len(nodes))[:, None]
    beyond: Floats | float = np.inf
    if travel.kind == "matrix" or len(nodes) ** 2 <= CELLS_AT_ONCE:
        nearest = nearest_by(partial(either_way, travel), nodes, nodes, count + 1)
    elif travel.slack is None:
        nearest = nearest_points(travel, nodes, nodes, count + 1)
    else:
        nearest, beyond = _nearest_on_roads(travel, nodes, max(ROAD_NEIGHBOURS, count + 1))
    distances = np.minimum(either_way(travel, nodes[own], nodes[nearest]), beyond)
    order = np.lexsort((distances, nearest == own), axis=1)[:, :count]
    return nearest[own, order], distances[own, order]


def _nearest_on_roads(travel: Travel, nodes: Integers, count: int) -> tuple[Integers, Floats]:
    """The nearest by each type's spots on the roads, and a distance that no other is within."""
    lists, radii, own = [], [], np.arange(len(nodes))
    for way in travel.ways:
        assert way.roads is not None
        spots = way.roads.spots[way.rows(nodes)]
        lines = evolve(travel.straight, coordinates=spots, slack=np.full(len(nodes), SPOT_ERROR))
        lists.append(nearest_points(lines, own, own, count))
        radii.append(lines.distances(own, lists[-1][:, -1]))
    return np.hstack(lists), np.min(radii, axis=0)[:, None]


def either_way(travel: Travel, origins: Integers, ends: Integers) -> Floats:
    there = travel.distances(origins, ends)
    return np.minimum(there, travel.distances(ends, origins)) if travel.kind == "matrix" else there
