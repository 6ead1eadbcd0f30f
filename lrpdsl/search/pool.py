"""Routes of good plans, and the cheapest plan that can be made of them."""

from typing import NamedTuple

import numpy as np

from lrpdsl.problem import NodeRoute
from lrpdsl.search.kernels.basics import SLACK
from lrpdsl.search.layout import Layout
from lrpdsl.search.snapshot import Snapshot

MOST_KEPT = 50_000


class Pooled(NamedTuple):
    route: NodeRoute
    cost: float  # with its depot's costs per route and per unit
    depot_load: float
    merit: float  # the value of the best plan that it was part of


class RoutePool:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._routes: dict[tuple[int, int, frozenset[int]], Pooled] = {}

    def add(self, plan: Snapshot) -> None:
        """Keep the plan's routes that break no rule of their own."""
        routes = plan.tables["routes"][plan.slots]
        vehicles = self._layout.vehicles[routes["vehicle"]]
        depots = self._layout.depots[routes["depot"]]
        costs = vehicles["fixed_cost"] + vehicles["distance_cost"] * routes["distance"]
        costs += routes["visit_cost"] + routes["walked_cost"]
        costs += depots["vehicle_cost"] + depots["unit_cost"] * routes["depot_load"]
        late = np.maximum(routes["warp"], routes["duration"] - vehicles["max_duration"]) > SLACK
        sound = ~late & (routes["overload"] + routes["breach"] == 0)
        merit = plan.value
        columns = plan.routes, costs.tolist(), routes["depot_load"].tolist(), sound.tolist()
        for route, cost, load, is_sound in zip(*columns, strict=True):
            if is_sound:
                key = route.depot, route.vehicle, frozenset(route.stops)
                old = self._routes.get(key)
                if old is None or cost < old.cost:
                    self._routes[key] = Pooled(
                        route, cost, load, min(merit, old.merit) if old else merit
                    )
                elif merit < old.merit:
                    self._routes[key] = old._replace(merit=merit)
        if len(self._routes) > MOST_KEPT:
            ranked = sorted(self._routes.items(), key=lambda item: item[1].merit)
            self._routes = dict(ranked[: MOST_KEPT // 2])

    def best(self, count: int) -> list[Pooled]:
        return sorted(self._routes.values(), key=lambda pooled: pooled.merit)[:count]
