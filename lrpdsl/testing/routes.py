"""Every valid route of a tiny problem, with its price."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from lrpdsl.features import Feature
from lrpdsl.features.rules.meaning.interpreter import interpreter_of
from lrpdsl.features.rules.meaning.items import route_item
from lrpdsl.features.rules.meaning.judging import judge
from lrpdsl.features.skipping import skip_costs
from lrpdsl.problem import (
    ROUTE_RULES,
    TOLERANCE,
    Charge,
    NodePlan,
    NodeRoute,
    Problem,
    ScheduledPlan,
    Violation,
)
from lrpdsl.problem.rules import ROUTE_SCOPES, SUMMED, Sum
from lrpdsl.verifier.rules import judge_route
from lrpdsl.verifier.schedules import Scheduler

# A shortcut here drops only what is well past a limit. The verifier decides the close calls.
CLEARLY = 10 * TOLERANCE


class Footprint(NamedTuple):
    """All that the rest of a plan can know about a route, unless an extension asks for more."""

    customers: int  # a bit for each node
    depot: int
    vehicle: int
    depot_load: float
    facilities: int  # a bit for each node, stations too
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
            for footprint, drafts in lister.drafts(depot, vehicle).items():
                found: dict[object, Option] = {}
                for plain_cost, stops in sorted(drafts):
                    route = NodeRoute(depot, vehicle, stops)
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
        options.append(Option(cost, Footprint(1 << customer, 0, 0, 0.0, 0), NodeRoute(0, 0, ())))
    return sorted(options)


class _Lister:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.scheduler = problem, Scheduler(problem)
        nodes = np.arange(problem.station_nodes.stop)
        self.distances = problem.travel.distances(nodes[:, None], nodes).tolist()
        self.times = problem.travel.times(nodes[:, None], nodes).tolist()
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
        item = route_item(self.problem, self.scheduler.schedule([route])[0][0])
        plan, reader = item | {"all routes": [item]}, interpreter_of(self.problem).reader
        return tuple(round(reader(node)(plan)[0], 10) for node in self.summed)

    def judge(self, route: NodeRoute) -> Iterator[Charge | Violation]:
        """What the verifier's rules on single routes, and those of extensions, make of a route."""
        if self.native or self.ruled or self.stated:
            schedules, _ = self.scheduler.schedule([route])
            scheduled = ScheduledPlan(NodePlan((route.depot,), (route,)), schedules, ())
            for variant in self.native:
                yield from variant.judge(self.problem, scheduled)
            yield from judge(self.problem, scheduled, self.stated)
            for extension in self.ruled:
                yield from judge_route(self.problem, extension, schedules[0])

    def drafts(
        self, depot: int, vehicle: int
    ) -> dict[Footprint, list[tuple[float, tuple[int, ...]]]]:
        """The stops of the routes that may be valid, with what they cost apart from `judge`."""
        problem, known, nodes = self.problem, self.scheduler, self.problem.nodes
        van, home = problem.fleet[vehicle], nodes[depot]
        capacity, rate = float(van.capacity) + TOLERANCE, float(van.distance_cost)
        farthest, longest = float(van.max_distance) + CLEARLY, float(van.max_duration) + CLEARLY
        returns, unloading = bool(van.returns), problem.reload.unloading
        closes = float(home.latest) + CLEARLY if problem.windows != "none" and returns else math.inf
        times = self.times
        if van.speed < math.inf:
            times = np.where(
                np.isinf(times), math.inf, np.divide(self.distances, van.speed)
            ).tolist()
        unit_cost, visit_cost = float(home.unit_cost), nodes.visit_cost.tolist()
        customers, stations = problem.customer_nodes, problem.station_nodes
        places = [depot] * problem.reload.depot + [
            *problem.facility_nodes
        ] * problem.reload.facilities
        drafts: dict[Footprint, list[tuple[float, tuple[int, ...]]]] = defaultdict(list)

        def extend(path: _Path) -> None:
            stops, served, used, source, trip, loaded, cost, distance, busy, clock = path
            here = stops[-1] if stops else depot
            is_call = here in stations
            last = (depot, *stops)[-1 - is_call]  # that is no station
            may_end = last in customers and (problem.reload.depot or not unloading)
            if (may_end or (unloading and last >= customers.stop)) and (returns or not is_call):
                leg, drive = (
                    (self.distances[here][depot], times[here][depot]) if returns else (0, 0)
                )
                in_time = busy + drive <= longest and clock + drive <= closes
                if leg + drive < math.inf and distance + leg <= farthest and in_time:
                    load = loaded + trip * (unloading or source == depot)
                    footprint = Footprint(served, depot, vehicle, round(load, 10), used)
                    drafts[footprint].append((cost + rate * leg + unit_cost * load, stops))
            left = [node for node in customers if not served >> node & 1]
            for node in left + places * (last in customers) + [*stations] * (not is_call):
                leg, drive = self.distances[here][node], times[here][node]
                is_customer, order = node in customers, known.demand[node]
                reloads = node in places
                start = max(clock + drive, known.timetable.earliest[node])
                if (
                    leg + drive == math.inf
                    or trip + order > capacity
                    or distance + leg > farthest
                    or busy + drive > longest
                    or start > min(known.timetable.last_start[node] + CLEARLY, closes)
                ):
                    continue
                extend(
                    _Path(
                        (*stops, node),
                        served | is_customer << node,
                        used | (node >= customers.stop) << node,
                        node if reloads else source,
                        0.0 if reloads else trip + order,
                        loaded + trip * (reloads and (node if unloading else source) == depot),
                        cost + rate * leg + visit_cost[node],
                        distance + leg,
                        busy + drive + known.timetable.dwell[node],
                        start + known.timetable.dwell[node],
                    )
                )

        fixed_cost = float(van.fixed_cost + home.vehicle_cost)
        extend(
            _Path(
                (),
                0,
                0,
                depot,
                0.0,
                0.0,
                fixed_cost,
                0.0,
                0.0,
                known.timetable.first_departure(depot, vehicle),
            )
        )
        return drafts


class _Path(NamedTuple):
    """The beginning of a route."""

    stops: tuple[int, ...]
    served: int
    facilities: int
    source: int  # where this trip was loaded
    trip_load: float
    depot_load: float  # of the trips before this one
    cost: float
    distance: float
    busy: float  # the time so far, without waiting
    clock: float  # when it goes on, if it left first thing
