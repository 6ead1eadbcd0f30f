"""Lower bounds on distances, none of which needs the full matrix."""

import numpy as np
from attrs import evolve

from lrpdsl.ir import Facts, Model
from lrpdsl.ir.reach import Measure, shortest_ways
from lrpdsl.problem import (
    TOLERANCE,
    DirectSupply,
    Floats,
    Integers,
    RoutedSupply,
    ShuttledSupply,
    Travel,
)
from lrpdsl.problem.constants import ROUNDING_GRACE

MOST_PATH_STEPS = 30_000_000


def priced(rate: Floats | float, distances: Floats) -> Floats:
    """`rate` times `distances`, where a forbidden arc stays forbidden even if travel is free."""
    if np.min(rate) > 0:
        return rate * distances
    allowed = np.isfinite(distances)
    return np.where(allowed, rate * np.where(allowed, distances, 0.0), np.inf)


def least_paces(model: Model) -> Floats:
    """By vehicle type, a time that each unit of distance surely takes."""
    usual = model.travel.speed if model.travel.time_matrix is None else np.inf
    return 1 / np.where(np.isfinite(model.vehicles.speed), model.vehicles.speed, usual)


class RoundTrips:
    """No tour from a base through a place, within those places and bases, is shorter than this.

    A tour may fall short by `shortfall` for each of its arcs, where rounding shortens them.
    Unless it comes `back`, only the way out counts.
    """

    def __init__(self, travel: Travel, bases: Integers, places: Integers, *, back: bool) -> None:
        self._bases, self._places, self._ways = bases, places, 1 + back
        self._straight = evolve(travel.straight, rounding="none")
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
    ways: list[Measure] = [travel.distances, lambda ends, starts: travel.distances(starts, ends)]
    for way in ways[: 1 + back]:
        reached = way(bases[:, None], places)
        total += shortest_ways(way, reached if apart else reached.min(axis=0)[None], places)
    return total


def supply_rates(facts: Facts) -> Floats:
    """By plant and depot, the least cost of supplying a unit of load."""
    model, supply = facts.model, facts.model.supply
    assert supply is not None
    plants, depots = np.array(model.plants), np.array(model.depots)
    if isinstance(supply, DirectSupply):
        ends = (depots, plants[:, None]) if model.reload.unloading else (plants[:, None], depots)
        return priced(supply.rate, supply.travel.distances(*ends))
    return tour_costs(facts.model, supply) / truck_payload(facts)


def tour_costs(model: Model, supply: RoutedSupply | ShuttledSupply) -> Floats:
    """By plant and depot, the least cost of a truck that goes there and back."""
    plants, depots, way = np.array(model.plants), np.array(model.depots), supply.travel.distances
    if isinstance(supply, ShuttledSupply):
        lengths = way(plants[:, None], depots) + way(depots, plants[:, None])
    else:
        lengths = shortest_round_trips(supply.travel, plants, depots)
    return supply.fixed_cost + priced(supply.distance_cost, lengths)


def truck_payload(facts: Facts) -> float:
    """The most load of a supply tour."""
    capacity = getattr(facts.model.supply, "capacity", np.inf)
    return float(min(capacity, facts.total_demand) + TOLERANCE)
