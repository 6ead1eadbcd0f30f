"""What counting alone says about every plan."""

import math
from functools import cached_property

import numpy as np

from lrpdsl.ir.model import Mask, Model
from lrpdsl.ir.needs import Needs
from lrpdsl.problem import Floats, Integers, RoutedSupply


def round_up(ratio: float) -> int:
    """The least whole number that a count of at least `ratio` can be, whatever the float error."""
    return math.ceil(min(ratio, 1e15) - 1e-9)


class Facts(Needs):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.usable_vehicles: Mask = model.fleet_counts > 0
        self.all_return = bool(model.vehicles.returns[self.usable_vehicles].all())
        self.depots_load_all = not model.facilities
        self.loads_elsewhere = bool(model.facilities or model.reload.any_depot)  # than at home
        self.single_trips = not (model.facilities or model.reload.depot)
        self.cost_if_all_closed = math.fsum(model.sites.closed_cost)
        self.cost_to_open: Floats = model.sites.open_cost - model.sites.closed_cost

    @cached_property
    def usable_depots(self) -> Mask:
        """By depot, whether a route may start there."""
        return np.asarray(self.loading_depots & (self.model.sites.most_routes > 0))

    @cached_property
    def loading_depots(self) -> Mask:
        """By depot, whether it may have a load: that of its own routes, or of guests."""
        sites = self.model.sites
        usable = sites.may_open & ((sites.most_routes > 0) | self.model.reload.any_depot)
        usable &= sites.least_load <= sites.capacity + 2 * self.tolerance
        if sites.must_open.sum() >= self.model.open_range[1]:
            usable &= sites.must_open
        return np.asarray(usable)

    def loosest(self, by_vehicle: Floats) -> float:
        """The loosest of a limit among the vehicle types that can be used."""
        return float(by_vehicle[self.usable_vehicles].max(initial=0.0))

    @property
    def largest_vehicle(self) -> float:
        return self.loosest(self.model.loads[0].limit)

    def loosest_for_each(self, by_vehicle: Floats) -> Floats:
        """By node, the loosest of a limit among the vehicle types that can carry its order."""
        load = self.model.loads[0]
        parts = load.amounts / self.model.places.most_visits
        able = (parts[:, None] <= load.limit + self.tolerance) & self.usable_vehicles
        limits = np.where(able, by_vehicle, 0.0).max(axis=1, initial=0.0)
        return np.where(able.any(axis=1), limits, math.inf)

    def best_total(self, by_depot: Floats) -> float:
        """The most that `by_depot` sums to over depots that may work together."""
        sites = self.model.sites
        firsts = np.flatnonzero(sites.is_first)
        amounts = np.maximum.reduceat(np.where(self.loading_depots, by_depot, 0.0), firsts)
        forced = np.logical_or.reduceat(sites.must_open, firsts)
        room = int(max(0, min(self.model.open_range[1] - forced.sum(), len(amounts))))
        return float(amounts[forced].sum() + np.sort(amounts[~forced])[::-1][:room].sum())

    @cached_property
    def most_depot_loads(self) -> Floats:
        """By depot, the most load that its capacity, its vehicles and its supply allow."""
        model = self.model
        most = np.where(self.loading_depots, model.sites.capacity, 0.0)
        if not model.reload.depot and 0 < self.largest_vehicle < math.inf:
            most = np.minimum(most, model.sites.most_routes * self.largest_vehicle)
        if isinstance(model.supply, RoutedSupply):
            most = np.minimum(most, model.supply.capacity)
        return np.asarray(most)

    def exceeds(self, amount: float, total_limit: float, tolerance: float | None = None) -> bool:
        """Whether `amount` is beyond a sum of limits, each of which has its own tolerance."""
        forgiven = (tolerance or self.tolerance) * self.model.node_count
        return amount > total_limit + forgiven + 1e-12 * amount

    def fewest(self, capacity: float) -> int:
        """How many loads of `capacity` it takes at least to hold the required orders."""
        demand = self.required_demand * (1 - 1e-12) - self.tolerance * self.model.node_count
        return max(0, math.ceil(demand / (capacity + self.tolerance)))

    @cached_property
    def depot_demand(self) -> float:
        """What the depots must handle. A facility's loads pass through no depot."""
        return math.fsum(self.needed(self.demand)) * self.depots_load_all

    @cached_property
    def routes_have_loads(self) -> bool:
        """Whether a depot with a route has a load, and so needs supply."""
        elsewhere = self.loads_elsewhere and self.model.reload.unloading
        return bool(self.least_parts.min() > 10 * self.tolerance and not elsewhere)

    @cached_property
    def room(self) -> Floats:
        """The most load of each depot: finite, and with the tolerance."""
        model = self.model
        room = np.minimum(model.sites.capacity, self.total_demand)
        if isinstance(model.supply, RoutedSupply):
            room = np.minimum(room, model.supply.capacity)
        return np.asarray((room + self.tolerance) * model.sites.may_open)

    @cached_property
    def payload(self) -> Floats:
        """The same for a trip, by vehicle type."""
        most = self.room.max() if self.depots_load_all else self.total_demand
        return np.asarray(np.minimum(self.model.loads[0].limit, most) + self.tolerance)

    @cached_property
    def most_customers(self) -> Integers:
        """How many visits each depot's routes can make."""
        parts = np.sort(self.least_parts)
        if self.loads_elsewhere:
            return np.full(len(self.room), len(parts))
        return np.searchsorted(np.cumsum(parts), self.room * (1 + 1e-12), "right")

    @cached_property
    def route_limits(self) -> list[tuple[Floats, Floats]]:
        """Each plain limit on customers' amounts: those by kind and row, and the room by kind."""
        limits = []
        for resource in self.model.resources:
            track = resource.tracks[0]
            amounts = track.stops["adds"][:, self.model.customers]
            if resource.is_plain_limit and amounts.any():
                room = (resource.limit - track.start).clip(0) + resource.tolerance
                whole = np.array_equal(amounts, amounts.round())
                limits.append((amounts, np.floor(room) + resource.tolerance if whole else room))
        return limits

    @cached_property
    def route_shares(self) -> list[Floats]:
        """For each of those limits, the least part of a route that each customer takes up."""
        return [(amounts / room[:, None]).min(axis=0) for amounts, room in self.route_limits]

    @cached_property
    def load_shares(self) -> list[Floats]:
        """The same for a trip: by each load, and by the pickups."""
        first, *others = self.model.loads
        further = [(load, load.amounts) for load in others]
        further += [] if first.pickups is None else [(first, first.pickups)]
        return [self.demand / self.payload.max()] + [
            amounts[self.model.customers] / (load.limit.max() + load.tolerance)
            for load, amounts in further
        ]

    @property
    def trip_shares(self) -> list[Floats]:
        return self.load_shares + self.route_shares

    @cached_property
    def least_trips(self) -> int:
        return max(int(self.has_routes), *map(self._least_holding, self.trip_shares))

    @cached_property
    def least_routes(self) -> int:
        model, clock = self.model, self.model.clock
        by_time = clock.dwell[model.customers] / (clock.longest.max() + clock.tolerance)
        least = max(int(self.has_routes), *map(self._least_holding, [by_time, *self.route_shares]))
        if not (self.single_trips and self.has_routes):
            return least
        counts = model.fleet_counts.clip(0, self.most_visits.sum())
        fleet = np.repeat(self.payload, counts.astype(int))
        return max(least, self.least_trips, _fewest_of(fleet, self.depot_demand))

    @cached_property
    def least_depots(self) -> int:
        sites = self.model.sites
        by_load = _fewest_of(self.room, self.depot_demand)
        by_routes = _fewest_of(sites.most_routes, self.least_routes)
        by_rule = max(int(sites.must_open.sum()), self.model.open_range[0])
        return max(max(by_load, by_routes) * self.has_routes, by_rule)

    def _least_holding(self, shares: Floats) -> int:
        halves = self.needed(shares / self.sharers) > 0.5 + 1e-12
        return max(int(halves.sum()), round_up(self.needed(shares).sum()))


def _fewest_of(sizes: Floats, total: float) -> int:
    """How many of `sizes`, and at least one, it takes to reach `total`."""
    return int(np.searchsorted(np.cumsum(np.sort(sizes)[::-1]), total * (1 - 1e-12))) + 1
