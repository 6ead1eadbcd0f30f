"""What counting alone says about every plan."""

import math
from functools import cached_property

import numpy as np

from lrpdsl.ir.model import Mask, Model
from lrpdsl.problem import Floats, RoutedSupply


class Facts:
    def __init__(self, model: Model) -> None:
        self.model, load = model, model.loads[0]
        self.tolerance = load.tolerance
        self.demand: Floats = load.amounts[model.customers]  # by row
        self.required: Mask = np.isinf(model.places.skip_cost[model.customers])
        self.required_orders: Floats = self.demand * self.required
        self.total_demand = math.fsum(self.demand)
        self.required_demand = math.fsum(self.required_orders)
        self.usable_vehicles: Mask = model.fleet_counts > 0
        self.all_return = bool(model.vehicles.returns[self.usable_vehicles].all())
        self.depots_load_all = not model.facilities
        self.single_trips = not (model.facilities or model.reload.depot)

    @cached_property
    def usable_depots(self) -> Mask:
        """By depot, whether a route may start there."""
        sites = self.model.sites
        usable = sites.may_open & (sites.most_routes > 0)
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
        able = (load.amounts[:, None] <= load.limit + self.tolerance) & self.usable_vehicles
        limits = np.where(able, by_vehicle, 0.0).max(axis=1, initial=0.0)
        return np.where(able.any(axis=1), limits, math.inf)

    def best_total(self, by_depot: Floats) -> float:
        """The most that `by_depot` sums to over depots that may work together."""
        amounts, forced = np.where(self.usable_depots, by_depot, 0.0), self.model.sites.must_open
        room = int(max(0, min(self.model.open_range[1] - forced.sum(), len(amounts))))
        return float(amounts[forced].sum() + np.sort(amounts[~forced])[::-1][:room].sum())

    @cached_property
    def most_depot_loads(self) -> Floats:
        """By depot, the most load that its capacity, its vehicles and its supply allow."""
        model = self.model
        most = np.where(self.usable_depots, model.sites.capacity, 0.0)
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
