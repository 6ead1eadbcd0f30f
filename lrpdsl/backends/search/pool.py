"""Routes of good plans, and the cheapest plan that can be made of them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.search.kernels.basics import SLACK
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.problem import NodeRoute

MOST_KEPT = 50_000


class Pooled(NamedTuple):
    route: NodeRoute
    cost: float  # with its depot's costs per route and per unit
    depot_load: float
    merit: float  # the value of the best plan that it was part of


class RoutePool:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.wanted = False  # collecting takes time, so only while a later stage will use them
        self._routes: dict[tuple[int, int, frozenset[int]], Pooled] = {}

    def collect(self, plans: Iterable[Snapshot]) -> None:
        for plan in plans if self.wanted else ():
            self.add(plan)

    def add(self, plan: Snapshot) -> list[Pooled]:
        """Keep the plan's routes that break no rule of their own, and return them."""
        routes = plan.tables["routes"][plan.slots]
        vehicles = self._layout.vehicles[routes["vehicle"]]
        depots = self._layout.depots[routes["depot"]]
        costs = vehicles["fixed_cost"] + vehicles["distance_cost"] * routes["distance"]
        overtime = np.maximum(routes["duration"] - vehicles["overtime_after"], 0.0)
        costs += vehicles["time_cost"] * routes["duration"] + vehicles["overtime_cost"] * overtime
        costs += routes["visit_cost"] + routes["walked_cost"]
        costs += depots["vehicle_cost"] + depots["unit_cost"] * routes["depot_load"]
        if self._layout.optional.any():
            # Serving an optional customer saves its cost of skipping.
            visits = plan.tables["visits"]["route"][self._layout.customers[self._layout.optional]]
            saved = self._layout.problem.customers.skip_cost[self._layout.optional][visits >= 0]
            costs -= np.bincount(visits[visits >= 0], saved, len(plan.tables["routes"]))[plan.slots]
        late = np.maximum(routes["warp"], routes["duration"] - vehicles["max_duration"]) > SLACK
        sound = ~late & (routes["overload"] + routes["breach"] + routes["ineligible"] == 0)
        merit = plan.value
        columns = plan.routes, costs.tolist(), routes["depot_load"].tolist(), sound.tolist()
        found = [
            Pooled(route, cost, load, merit)
            for route, cost, load, kept in zip(*columns, strict=True)
            if kept
        ]
        for new in found:
            key = new.route.depot, new.route.vehicle, frozenset(new.route.stops)
            old = self._routes.get(key, new)
            cheaper = new if new.cost <= old.cost else old
            self._routes[key] = Pooled(*cheaper[:3], min(merit, old.merit))
        if len(self._routes) > MOST_KEPT:
            ranked = sorted(self._routes.items(), key=lambda item: item[1].merit)
            self._routes = dict(ranked[: MOST_KEPT // 2])
        return found

    def best(self, depots: frozenset[int], count: int) -> list[Pooled]:
        based = (pooled for pooled in self._routes.values() if pooled.route.depot in depots)
        return sorted(based, key=lambda pooled: pooled.merit)[:count]
