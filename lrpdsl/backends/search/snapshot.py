"""A copy of a plan in the kernels' form."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED
from lrpdsl.problem import NodeRoute

EXCESSES = ("load", "depot", "time", "count", "rule", "row")
TABLES = (
    "visits",
    "routes",
    "depots",
    "vehicles",
    "waypoint_visits",
    "supplies",
    "plants",
    "subtotals",
    "totals",
)


@frozen(eq=False, slots=False)
class Snapshot:
    tables: dict[str, NDArray[Any]]
    weights: Any  # the penalties in force when it was taken

    @property
    def cost(self) -> float:
        return float(self.tables["totals"]["cost"][0])

    @cached_property
    def penalty(self) -> float:
        total = self.tables["totals"][0]
        return float(sum(total[kind] * self.weights[kind] for kind in EXCESSES))

    @property
    def value(self) -> float:
        return self.cost + self.penalty

    @property
    def standing(self) -> float:
        """Its rank. Penalties are kept just high enough to steer, so they understate a repair."""
        return self.cost + 3 * self.penalty

    @cached_property
    def depot_of(self) -> NDArray[np.int64]:
        """By node, the depot of a customer's route, or NONE."""
        return self.by_node(self.tables["routes"]["depot"])

    @cached_property
    def route_numbers(self) -> NDArray[np.int64]:
        """By node, the place in `routes` of a customer's route, or NONE."""
        return self.by_node(np.cumsum(self.tables["routes"]["size"] > 0) - 1)

    def by_node(self, by_slot: NDArray[np.int64]) -> NDArray[np.int64]:
        """Each customer's route's entry; NONE for the nodes that are on no route."""
        slots = self.tables["visits"]["route"][: -len(by_slot)]
        return np.where(slots >= 0, by_slot[slots], NONE)

    def moved_since(self, earlier: Self) -> NDArray[np.int64]:
        """The customers whose depot has changed."""
        return np.flatnonzero(self.depot_of != earlier.depot_of)

    @cached_property
    def ties(self) -> NDArray[np.int64]:
        """By customer, a code for the two places beside it on its route, in either order."""
        visits = self.tables["visits"]
        own = visits[len(self.tables["depots"]) : -len(self.tables["routes"])]
        sides = visits["place"][own["next"]], visits["place"][own["previous"]]
        codes = np.minimum(*sides).astype(np.int64) * len(visits) + np.maximum(*sides)
        return np.where(own["route"] >= 0, codes, NONE)

    @cached_property
    def open_depots(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.tables["depots"]["is_open"]).tolist())

    @property
    def shares(self) -> NDArray[np.float64]:
        """By a customer's node, the part of its order that it takes."""
        return np.asarray(self.tables["visits"]["share"])

    @property
    def unserved(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.tables["visits"]["route"] == SKIPPED).tolist())

    @cached_property
    def slots(self) -> list[int]:
        """The rows of the table of routes that are in use."""
        return [*map(int, np.flatnonzero(self.tables["routes"]["size"]))]

    @cached_property
    def routes(self) -> tuple[NodeRoute, ...]:
        visits, routes = self.tables["visits"], self.tables["routes"][self.slots]
        first_anchor = len(visits) - len(self.tables["routes"])
        following, ways = visits["next"].tolist(), ways_of(visits)
        indirect = np.flatnonzero(ways.max(axis=1) != NONE)
        waypoints = dict(zip(indirect.tolist(), ways[indirect].tolist(), strict=True))

        def stops(slot: int) -> tuple[int, ...]:
            found, visit = [], first_anchor + slot
            while True:
                visit = following[visit]
                if visit in waypoints:
                    found += [stop for stop in waypoints[visit] if stop != NONE]
                if visit >= first_anchor:
                    return tuple(found)
                found.append(visit)

        depots, vehicles = routes["depot"].tolist(), routes["vehicle"].tolist()
        return tuple(map(NodeRoute, depots, vehicles, map(stops, self.slots)))


def as_bytes(table: NDArray[Any]) -> NDArray[Any]:
    """NumPy copies records field by field, and these several times faster."""
    return table.view(np.dtype((np.void, table.itemsize)))


def copied(table: NDArray[Any], rows: Any = ...) -> NDArray[Any]:
    return np.asarray(as_bytes(table)[rows].copy().view(table.dtype))


def ways_of(visits: NDArray[Any]) -> NDArray[np.int64]:
    """By visit, the three waypoints on the way to it."""
    return np.column_stack([visits["call"], visits["via"], visits["second_call"]])
