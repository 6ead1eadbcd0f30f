"""What counting alone says about every plan."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lrpdsl.problem import TOLERANCE, Floats, Problem, RoutedSupply


def round_up(ratio: float) -> int:
    """The least whole number that a count of at least `ratio` can be, whatever the float error."""
    return math.ceil(min(ratio, 1e15) - 1e-9)


class Facts:
    """Costs and limits by depot and by vehicle type. Limits include the language's tolerance."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        depots, opening = problem.depots, problem.opening
        self.demand: Floats = problem.customers.demand
        self.total_demand = math.fsum(self.demand)
        self.facilities = problem.facility_nodes if problem.reload.facilities else range(0)
        self.reloads = bool(self.facilities) or problem.reload.depot
        closing = np.where(depots.existing, depots.closing_cost, 0.0)
        self.cost_if_all_closed = math.fsum(closing)
        self.cost_to_open: Floats = (
            np.where(depots.existing, 0.0, depots.opening_cost) + depots.operating_cost - closing
        )
        self.must_open = np.isin(problem.depot_nodes, list(opening.forced_open))
        self.may_open = ~np.isin(problem.depot_nodes, list(opening.forced_closed))
        self.required = np.isinf(problem.customers.skip_cost)
        self.busy = int(self.required.any())  # 1 if every plan has a route
        # What the depots must handle. A facility's loads pass through no depot.
        self.depot_demand = 0.0 if self.facilities else math.fsum(self.demand[self.required])
        # Whether a depot with a route has a load, and so needs supply.
        self.routes_have_loads = self.demand.min() > 1e-6 and not (
            self.facilities and problem.reload.unloading
        )

    @cached_property
    def room(self) -> Floats:
        """The most load of each depot."""
        room = np.minimum(self.problem.depots.capacity, self.total_demand)
        if isinstance(self.problem.supply, RoutedSupply):
            room = np.minimum(room, self.problem.supply.capacity)
        return np.asarray((room + TOLERANCE) * self.may_open)

    @cached_property
    def payload(self) -> Floats:
        """The most load of a trip, by vehicle type."""
        most = self.total_demand if self.facilities else self.room.max()
        return np.asarray(np.minimum(self.problem.vehicles.capacity, most) + TOLERANCE)

    @cached_property
    def most_customers(self) -> NDArray[np.int64]:
        """How many customers each depot can serve."""
        if self.facilities:
            return np.full(len(self.room), len(self.demand))
        return np.searchsorted(np.cumsum(np.sort(self.demand)), self.room * (1 + 1e-12), "right")

    @cached_property
    def trip_shares(self) -> list[Floats]:
        """For each kind of load, how much of the largest vehicle each customer's order fills."""
        problem = self.problem
        shares = [self.demand / self.payload.max()]
        for name in problem.measures:
            largest = problem.vehicles.columns[f"max_{name}"].max() + TOLERANCE
            shares.append(problem.customers.columns[name] / largest)
        stops = max(problem.vehicles.max_stops.max(), 1.0)
        return shares + [np.full(len(self.demand), 1 / stops)] * math.isfinite(stops)

    @cached_property
    def least_trips(self) -> int:
        """The fewest trips that serve the customers who must be served."""
        needed = [shares[self.required] for shares in self.trip_shares]
        halves = max(int((shares > 0.5 + 1e-12).sum()) for shares in needed)
        return max(self.busy, halves, *(round_up(shares.sum()) for shares in needed))

    @cached_property
    def least_routes(self) -> int:
        vehicles, service = self.problem.vehicles, self.problem.customers.service
        by_time = service[self.required].sum() / (vehicles.max_duration.max() + TOLERANCE)
        by_stops = self.required.sum() / max(vehicles.max_stops.max(), 1.0)
        least = max(self.busy, round_up(by_time), round_up(by_stops))
        if self.reloads or not self.busy:
            return least
        counts = np.minimum(vehicles.count, len(self.demand)).astype(int)
        fleet = np.repeat(self.payload, counts)
        return max(least, self.least_trips, _fewest(fleet, self.depot_demand))

    @cached_property
    def least_depots(self) -> int:
        by_load = _fewest(self.room, self.depot_demand)
        by_routes = _fewest(self.problem.depots.max_vehicles * 1.0, self.least_routes)
        by_rule = max(int(self.must_open.sum()), self.problem.opening.at_least)
        return max(max(by_load, by_routes) * self.busy, by_rule)


def _fewest(sizes: Floats, total: float) -> int:
    """How many of `sizes`, and at least one, it takes to reach `total`."""
    return int(np.searchsorted(np.cumsum(np.sort(sizes)[::-1]), total * (1 - 1e-12))) + 1
