"""Every valid route of a tiny problem, with its price."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from lrpdsl.features import Feature
from lrpdsl.features.depots import Depots
from lrpdsl.features.rules.meaning.interpreter import interpreter_of
from lrpdsl.features.rules.meaning.items import route_item
from lrpdsl.features.rules.meaning.judging import judge
from lrpdsl.features.skipping import skip_costs
from lrpdsl.features.trips import trips
from lrpdsl.problem import (
    ROUTE_RULES,
    Charge,
    NodePlan,
    NodeRoute,
    Problem,
    Schedule,
    ScheduledPlan,
    Violation,
)
from lrpdsl.problem.rules import ROUTE_SCOPES, SUMMED, Sum
from lrpdsl.testing.drafts import drafts
from lrpdsl.verifier.rules import judge_route
from lrpdsl.verifier.schedules import Scheduler

# A trip with a shared order: its vehicle, its place and its customers.
Part = tuple[int, int, tuple[int, ...]]


class Footprint(NamedTuple):
    """All that the rest of a plan can know about a route, unless an extension asks for more."""

    customers: int  # a bit for each node
    depot: int
    vehicle: int
    loads: tuple[float, ...] = ()  # by depot, without the orders that may be shared
    facilities: int = 0  # a bit for each node, stations too
    hosts: tuple[int, ...] = ()  # the other depots at which it stops
    parts: tuple[Part, ...] = ()
    sums: tuple[float, ...] = ()  # what it adds to each sum in the rules on plans


class Option(NamedTuple):
    cost: float  # all but the opening of its depot and facilities, and their supply
    footprint: Footprint
    route: NodeRoute  # with no stops, it stands for leaving a customer unserved


def price(findings: Iterable[Charge | Violation]) -> float:
    """The sum of the charges, or infinity if anything is violated."""
    total = 0.0
    for finding in findings:
        if isinstance(finding, Violation):
            return math.inf
        total += finding.amount
    return total


def list_routes(problem: Problem, *, cheapest_only: bool) -> list[Option]:
    """The valid routes by rising cost; with `cheapest_only`, one for each footprint."""
    lister, options = _Lister(problem), list[Option]()
    for depot in set(problem.depot_nodes) - problem.opening.forced_closed:
        for vehicle in range(len(problem.vehicles)):
            for footprint, routes in lister.drafts(depot, vehicle).items():
                found: dict[object, Option] = {}
                for plain_cost, route in sorted(routes):
                    own = footprint._replace(sums=lister.sums(route))
                    rival = found.get(key := own if cheapest_only else route)
                    least = rival.cost if rival else math.inf
                    if (
                        plain_cost < least
                        and (cost := plain_cost + price(lister.judge(route))) < least
                    ):
                        found[key] = Option(cost, own, route)
                options += found.values()
    for customer, cost in skip_costs(problem).items():
        options.append(Option(cost, Footprint(1 << customer, 0, 0), NodeRoute(0, 0, ())))
    return sorted(options)


class _Lister:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.scheduler = problem, Scheduler(problem)
        nodes, depots = problem.nodes, problem.depots
        self.visit_cost, self.unit_cost = nodes.visit_cost.tolist(), depots.unit_cost.tolist()
        self.shared = set(np.flatnonzero(nodes.max_visits > 1).tolist())
        self.loads_matter = bool(problem.supply) or Depots.applies(problem)
        self.native = [
            each for each in problem.variants if isinstance(each, Feature) and each.judges_routes
        ]
        self.ruled = [each for each in problem.variants if each.rules(ROUTE_RULES)]
        rules = problem.rules.stating("require", "cost")
        self.stated = [rule for rule in rules if rule.scope in ROUTE_SCOPES]
        self.summed = [
            node
            for rule in rules
            for each in rule.expressions * (rule.scope == "plan")
            for node in each.walk()
            if isinstance(node, Sum) and SUMMED[node.over] in ROUTE_SCOPES
        ]

    def sums(self, route: NodeRoute) -> tuple[float, ...]:
        if not self.summed:
            return ()
        item = route_item(self.problem, self._schedule(route))
        plan, reader = item | {"all routes": [item]}, interpreter_of(self.problem).reader
        return tuple(round(reader(node)(plan)[0], 10) for node in self.summed)

    def judge(self, route: NodeRoute) -> Iterator[Charge | Violation]:
        """What the verifier's rules on single routes, and those of extensions, make of a route."""
        if self.native or self.ruled or self.stated:
            schedules = (self._schedule(route),)
            scheduled = ScheduledPlan(NodePlan((route.depot,), (route,)), schedules, ())
            for variant in self.native:
                yield from variant.judge(self.problem, scheduled)
            yield from judge(self.problem, scheduled, self.stated)
            for extension in self.ruled:
                yield from judge_route(self.problem, extension, schedules[0])

    def drafts(self, depot: int, vehicle: int) -> dict[Footprint, list[tuple[float, NodeRoute]]]:
        """The routes that may be valid, with what they cost apart from `judge` and shares."""
        problem, found = self.problem, defaultdict(list)
        van, depots = problem.fleet[vehicle], problem.depots
        fixed_cost, rate = (
            float(van.fixed_cost + van.owning_cost + depots.vehicle_cost[depot]),
            float(van.distance_cost),
        )
        for stops, distance in drafts(problem, self.scheduler, depot, vehicle):
            footprint = self._footprint(route := NodeRoute(depot, vehicle, stops))
            visits = sum(self.visit_cost[stop] for stop in stops)
            handling = sum(map(operator.mul, self.unit_cost, footprint.loads))
            found[footprint].append((fixed_cost + rate * distance + visits + handling, route))
        return found

    def _schedule(self, route: NodeRoute) -> Schedule:
        """With nothing of the orders that may be shared, which is all that any plan must carry."""
        shares = tuple(float(stop not in self.shared) for stop in route.stops)
        return self.scheduler.schedule([route], [shares])[0][0]

    def _footprint(self, route: NodeRoute) -> Footprint:
        loads, parts, places = [0.0] * len(self.unit_cost), list[Part](), set(route.stops)
        for place, own, _ in trips(self.problem, route):
            if place < len(loads):
                loads[place] += sum(self.scheduler.demand[n] for n in own if n not in self.shared)
            if self.shared.intersection(own):
                order = own if self.scheduler.has_pickups else sorted(own)
                parts.append((route.vehicle, place * self.loads_matter, tuple(order)))
        customers = self.problem.customer_nodes
        return Footprint(
            sum(1 << node for node in places if node in customers),
            route.depot,
            route.vehicle,
            tuple(round(load, 10) for load in loads),
            sum(1 << node for node in places if node >= customers.stop),
            tuple(sorted(node for node in places - {route.depot} if node < customers.start)),
            tuple(sorted(parts)),
        )
