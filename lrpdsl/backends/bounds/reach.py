"""Lower bounds on distances, none of which needs the full matrix."""

from collections.abc import Callable, Iterator

import numpy as np
from attrs import evolve

from lrpdsl.backends.bounds.facts import Facts
from lrpdsl.problem import TOLERANCE, DirectSupply, Floats, Integers, Travel
from lrpdsl.problem.constants import ROUNDING_GRACE

CELLS_AT_ONCE = 500_000
MOST_PATH_STEPS = 30_000_000


def blocks(count: int, width: int) -> Iterator[slice]:
    """Slices of `count` rows, each few enough to be `width` wide."""
    size = max(1, CELLS_AT_ONCE // max(width, 1))
    return (slice(first, first + size) for first in range(0, count, size))


def priced(rate: Floats | float, distances: Floats) -> Floats:
    """`rate` times `distances`, where a forbidden arc stays forbidden even if travel is free."""
    if np.min(rate) > 0:
        return rate * distances
    allowed = np.isfinite(distances)
    return np.where(allowed, rate * np.where(allowed, distances, 0.0), np.inf)


class RoundTrips:
    """No tour from a base through a place, within those places and bases, is shorter than this.

    A tour may fall short by `shortfall` for each of its arcs, where rounding shortens them.
    Unless it comes `back`, only the way out counts.
    """

    def __init__(self, travel: Travel, bases: Integers, places: Integers, *, back: bool) -> None:
        self._bases, self._places, self._ways = bases, places, 1 + back
        self._straight = evolve(travel, rounding="none")
        self._table: Floats | None = None
        self.shortfall = 0.0
        if travel.kind == "matrix":
            self._table = shortest_round_trips(travel, bases, places, back=back)
        elif travel.rounding != "none":
            lost = {"up": 0.0, "nearest": 0.5, "down": 1.0}[travel.rounding]
            self.shortfall = lost / 10.0**travel.decimals + ROUNDING_GRACE

    def to(self, rows: slice) -> Floats:
        """By place, for those in `rows`, and by base."""
        if self._table is not None:
            return self._table.T[rows]
        return self._ways * self._straight.distances(self._places[rows, None], self._bases)


def shortest_round_trips(
    travel: Travel, bases: Integers, places: Integers, *, back: bool = True
) -> Floats:
    """By base and place. If that is too much work, each base gets the least of them all."""
    apart = len(bases) * len(places) ** 2 <= MOST_PATH_STEPS
    total = np.zeros((len(bases), len(places)))
    ways: list[Callable[[Integers, Integers], Floats]]
    ways = [travel.distances, lambda ends, starts: travel.distances(starts, ends)]
    for way in ways[: 1 + back]:
        reached = way(bases[:, None], places)
        reached = reached if apart else reached.min(axis=0, keepdims=True)
        waiting, rows = np.zeros_like(reached), np.arange(len(reached))
        # Dijkstra's method, from every base at once.
        for _ in places:
            nearest = (reached + waiting).argmin(axis=1)
            waiting[rows, nearest] = np.inf
            onward = reached[rows, nearest, None] + way(places[nearest, None], places)
            np.minimum(reached, onward, out=reached)
        total += reached
    return total


def supply_rates(facts: Facts) -> Floats:
    """By plant and depot, the least cost of supplying a unit of load."""
    problem, supply = facts.problem, facts.problem.supply
    assert supply is not None
    plants, depots = np.array(problem.plant_nodes), np.array(problem.depot_nodes)
    if isinstance(supply, DirectSupply):
        ends = (depots, plants[:, None]) if problem.reload.unloading else (plants[:, None], depots)
        return priced(supply.rate, supply.travel.distances(*ends))
    tours = priced(supply.distance_cost, shortest_round_trips(supply.travel, plants, depots))
    return (supply.fixed_cost + tours) / truck_payload(facts)


def truck_payload(facts: Facts) -> float:
    """The most load of a supply tour."""
    capacity = getattr(facts.problem.supply, "capacity", np.inf)
    return float(min(capacity, facts.total_demand) + TOLERANCE)


def nearest_neighbours(travel: Travel, nodes: Integers, count: int) -> tuple[Integers, Floats]:
    """For each node, the positions of the `count` nearest others and their distances, in order.

    A distance is the shorter of the two ways.
    """
    own = np.arange(len(nodes))[:, None]
    if travel.kind == "matrix" or len(nodes) ** 2 <= CELLS_AT_ONCE:
        nearest = np.zeros((len(nodes), count + 1), np.int64)
        for rows in blocks(len(nodes), len(nodes)):
            distances = either_way(travel, nodes[rows, None], nodes)
            nearest[rows] = np.argpartition(distances, count, axis=1)[:, : count + 1]
    else:
        nearest = _nearest_points(travel, nodes, count + 1)
    distances = either_way(travel, nodes[own], nodes[nearest])
    order = np.lexsort((distances, nearest == own), axis=1)[:, :count]
    return nearest[own, order], distances[own, order]


def either_way(travel: Travel, origins: Integers, destinations: Integers) -> Floats:
    there = travel.distances(origins, destinations)
    if travel.kind != "matrix":
        return there
    return np.minimum(there, travel.distances(destinations, origins))


def _nearest_points(travel: Travel, nodes: Integers, count: int) -> Integers:
    from scipy.spatial import KDTree

    assert travel.coordinates is not None
    points = travel.coordinates[nodes]
    if travel.kind == "haversine":
        # Chords are in the same order as great circles.
        lat, lon = np.radians(points).T
        points = np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    _, nearest = KDTree(points).query(points, count, p=1 if travel.kind == "manhattan" else 2)
    return np.asarray(nearest, np.int64)
