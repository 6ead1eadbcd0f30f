"""Every plan of a tiny problem that could be the best."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from attrs import evolve

from lrpdsl.problem import NodePlan, NodeRoute, Problem
from lrpdsl.testing.drafts import CLEARLY
from lrpdsl.testing.routes import Option, Part, list_routes
from lrpdsl.testing.sites import OpeningChoices


class Usage(NamedTuple):
    """What some routes take up, as far as any limit or cost cares."""

    customers: int
    facilities: int
    depots: frozenset[int]
    loads: tuple[float, ...]
    by_depot: tuple[int, ...]
    by_vehicle: tuple[int, ...]
    sums: tuple[float, ...] = ()
    skipped: int = 0  # only if a rule may care
    parts: tuple[Part, ...] = ()
    routes: tuple[tuple[int, int, int], ...] = ()  # their depots, types and customers, for periods


class Plans:
    """Iterates over every plan that may be valid and cost less than `cutoff`, which may fall."""

    def __init__(self, problem: Problem, *, merge: bool, is_period: bool = False) -> None:
        self.problem, self.merge, self.cutoff = problem, merge, math.inf
        self.is_period = is_period
        self.sites, self.cheapest_to = OpeningChoices(problem), dict[object, float]()
        self.everyone = sum(1 << customer for customer in problem.customer_nodes)
        self.options: dict[int, list[Option]] = {}  # by the set of their customers
        for option in list_routes(problem, cheapest_only=merge):
            self.options.setdefault(option.footprint.customers, []).append(option)
        depots = problem.depots
        self.limits = (
            depots.capacity.tolist(),
            depots.max_vehicles.tolist(),
            problem.vehicles.count.tolist(),
        )
        self._floor = cache(self._least_to_serve)

    def __iter__(self) -> Iterator[NodePlan]:
        return self.under(self.cutoff)

    def under(self, cutoff: float) -> Iterator[NodePlan]:
        self.cutoff, self.cheapest_to = cutoff, {}
        depots, vehicles = len(self.problem.depots), len(self.problem.vehicles)
        nothing = Usage(0, 0, frozenset(), (0.0,) * depots, (0,) * depots, (0,) * vehicles)
        return self._extend(nothing, (), 0.0)

    def _next_routes(self, left: int) -> list[int]:
        """The sets of customers that the route of the first one `left` may have."""
        return [
            members for members in self.options if members & left & -left and not members & ~left
        ]

    def _least_to_serve(self, left: int) -> float:
        costs = (
            self.options[members][0].cost + self._floor(left ^ members)
            for members in self._next_routes(left)
        )
        return min(costs, default=math.inf) if left else 0.0

    def _extend(
        self, usage: Usage, routes: tuple[NodeRoute, ...], cost: float
    ) -> Iterator[NodePlan]:
        left = self.everyone ^ usage.customers
        if not left:
            yield from self._complete(usage, routes, cost)
        for members in self._next_routes(left):
            rest = self._floor(left ^ members)
            for option in self.options[members]:
                if cost + option.cost + rest + self.sites.floor(usage.depots) >= self.cutoff:
                    break
                after = self._with(usage, option)
                if after is None or cost + option.cost >= self.cheapest_to.get(after, math.inf):
                    continue
                if self.merge:
                    self.cheapest_to[after] = cost + option.cost
                yield from self._extend(after, (*routes, option.route), cost + option.cost)

    def _with(self, usage: Usage, option: Option) -> Usage | None:
        customers, depot, vehicle, loaded, facilities, hosts, parts, sums = option.footprint
        has_rules = bool(self.problem.rules)
        if not option.route.stops:
            return usage._replace(
                customers=usage.customers | customers, skipped=usage.skipped | customers * has_rules
            )
        capacity, max_vehicles, count = self.limits
        by_depot, by_vehicle = list(usage.by_depot), list(usage.by_vehicle)
        loads = [round(sum(pair), 10) for pair in zip(usage.loads, loaded, strict=True)]
        by_depot[depot] += has_rules or max_vehicles[depot] < math.inf
        by_vehicle[vehicle] += count[vehicle] < math.inf
        too_many = by_depot[depot] > max_vehicles[depot] or by_vehicle[vehicle] > count[vehicle]
        if too_many or any(loads[each] > capacity[each] + CLEARLY for each in (depot, *hosts)):
            return None
        return Usage(
            usage.customers | customers,
            usage.facilities | facilities,
            usage.depots | {depot, *hosts},
            tuple(loads),
            tuple(by_depot),
            tuple(by_vehicle),
            tuple(round(sum(pair), 9) for pair in zip_longest(usage.sums, sums, fillvalue=0.0)),
            usage.skipped,
            tuple(sorted(usage.parts + parts)),
            tuple(sorted((*usage.routes, (depot, vehicle, customers)))) * self.is_period,
        )

    def _complete(
        self, usage: Usage, routes: tuple[NodeRoute, ...], cost: float
    ) -> Iterator[NodePlan]:
        problem = self.problem
        opening = enumerate(problem.nodes.opening_cost.tolist())
        cost += sum(each for node, each in opening if usage.facilities >> node & 1)
        if cost + self.sites.floor(usage.depots) < self.cutoff:
            routes = tuple(route for route in routes if route.stops)
            served = {stop for route in routes for stop in route.stops}
            unserved = tuple(node for node in problem.customer_nodes if node not in served)
            for site_cost, plan in self._finish(usage, routes, cost):
                if cost + site_cost < self.cutoff:
                    yield evolve(plan, routes=routes, unserved=unserved)

    def _finish(
        self, usage: Usage, routes: tuple[NodeRoute, ...], cost: float
    ) -> Iterator[tuple[float, NodePlan]]:
        """The ways to open and supply depots for the routes, each with what it adds to `cost`."""
        return iter(self.sites.plans(usage.depots, usage.loads))
