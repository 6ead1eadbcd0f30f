"""The best plan of a tiny problem, by trying every plan that could be it."""

import copy
import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

from attrs import evolve

from lrpdsl.problem import PLAN_RULES, Incumbent, NodePlan, NodeRoute, PlanView, Problem, SpecError
from lrpdsl.testing.routes import CLEARLY, Option, list_routes
from lrpdsl.testing.sites import Sites
from lrpdsl.verifier import verify

MOST_CUSTOMERS = 8
MOST_DEPOTS = 8


def brute_force(problem: Problem) -> Incumbent | None:
    """The cheapest plan that the verifier accepts, or None. It shares nothing with the solvers."""
    if len(problem.customers) > MOST_CUSTOMERS or len(problem.depots) > MOST_DEPOTS:
        raise SpecError(
            f"brute force takes at most {MOST_CUSTOMERS} customers and {MOST_DEPOTS} depots"
        )
    # Of plans that look alike to the built-in rules only the cheapest is tried, unless an
    # extension's rule on plans turns out to tell them apart.
    fields_read: set[str] = set()
    best = _best(_watched(problem, fields_read), merge=True)
    return (
        _best(problem, merge=False)
        if any(name.startswith("route") for name in fields_read)
        else best
    )


def _best(problem: Problem, *, merge: bool) -> Incumbent | None:
    plans, best = Plans(problem, merge=merge), None
    for plan in plans:
        verdict = verify(problem, plan)
        if verdict.valid and verdict.cost < plans.cutoff:
            best, plans.cutoff = Incumbent(plan, verdict.cost), verdict.cost
    return best


class _Usage(NamedTuple):
    """What some routes take up, as far as any limit or cost cares."""

    customers: int
    facilities: int
    depots: frozenset[int]
    loads: tuple[float, ...]
    by_depot: tuple[int, ...]
    by_vehicle: tuple[int, ...]
    sums: tuple[float, ...] = ()
    skipped: int = 0  # only if a rule may care


class Plans:
    """Iterates over every plan that may be valid and cost less than `cutoff`, which may fall."""

    def __init__(self, problem: Problem, *, merge: bool) -> None:
        self.problem, self.merge, self.cutoff = problem, merge, math.inf
        self.sites, self.cheapest_to = Sites(problem), dict[_Usage, float]()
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
        depots, vehicles = len(self.problem.depots), len(self.problem.vehicles)
        nothing = _Usage(0, 0, frozenset(), (0.0,) * depots, (0,) * depots, (0,) * vehicles)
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
        self, usage: _Usage, routes: tuple[NodeRoute, ...], cost: float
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

    def _with(self, usage: _Usage, option: Option) -> _Usage | None:
        customers, depot, vehicle, load, facilities, sums = option.footprint
        has_rules = bool(self.problem.rules)
        if not option.route.stops:
            return usage._replace(
                customers=usage.customers | customers, skipped=usage.skipped | customers * has_rules
            )
        capacity, max_vehicles, count = self.limits
        loads, by_depot, by_vehicle = (
            list(usage.loads),
            list(usage.by_depot),
            list(usage.by_vehicle),
        )
        loads[depot] = round(loads[depot] + load, 10)
        by_depot[depot] += has_rules or max_vehicles[depot] < math.inf
        by_vehicle[vehicle] += count[vehicle] < math.inf
        too_many = by_depot[depot] > max_vehicles[depot] or by_vehicle[vehicle] > count[vehicle]
        if too_many or loads[depot] > capacity[depot] + CLEARLY:
            return None
        return _Usage(
            usage.customers | customers,
            usage.facilities | facilities,
            usage.depots | {depot},
            tuple(loads),
            tuple(by_depot),
            tuple(by_vehicle),
            tuple(round(sum(pair), 9) for pair in zip_longest(usage.sums, sums, fillvalue=0.0)),
            usage.skipped,
        )

    def _complete(
        self, usage: _Usage, routes: tuple[NodeRoute, ...], cost: float
    ) -> Iterator[NodePlan]:
        problem = self.problem
        opening = enumerate(problem.nodes.opening_cost.tolist())
        cost += sum(each for node, each in opening if usage.facilities >> node & 1)
        if cost + self.sites.floor(usage.depots) < self.cutoff:
            routes = tuple(route for route in routes if route.stops)
            served = {stop for route in routes for stop in route.stops}
            unserved = tuple(node for node in problem.customer_nodes if node not in served)
            for site_cost, plan in self.sites.plans(usage.depots, usage.loads):
                if cost + site_cost < self.cutoff:
                    yield evolve(plan, routes=routes, unserved=unserved)


def _watched(problem: Problem, fields_read: set[str]) -> Problem:
    """The problem, with rules on plans that note which fields of a plan they read."""

    class Watched(PlanView):
        def __getattribute__(self, name: str) -> Any:
            fields_read.add(name)
            return super().__getattribute__(name)

    def watch(rule: Callable[[Any, Any], float]) -> Callable[[Any, Any], float]:
        return lambda plan, nodes: rule(Watched(*plan), nodes)

    variants = tuple(map(copy.copy, problem.variants))
    for variant in variants:
        for kind, rule in variant.rules(PLAN_RULES).items():
            setattr(variant, kind, watch(rule))
    return evolve(problem, variants=variants)
