"""Routes for the customers that a plan leaves on none. Its own routes stay as they are."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from attrs import evolve, frozen

from lrpdsl.answers.side_runs import SideRuns
from lrpdsl.answers.starts import Homes
from lrpdsl.features import Feature, attach
from lrpdsl.problem import PLAN_RULES, Opening, Plan, Problem, Route, Stop, Table, Verdict
from lrpdsl.problem.periods import Period
from lrpdsl.problem.rules import ROUTE_SCOPES
from lrpdsl.problem.sizes import NO_SIZE, Size
from lrpdsl.report import Result

SHARE = 0.2  # of the time limit
SECOND_SHARE = 0.1
RELUCTANCE = 100  # times the dearest trip: what it costs to leave out one whom no route can serve


@frozen
class Unrouted:
    """What is left to route, by period."""

    problem: Problem
    verdict: Verdict  # of the plan so far
    rows: list[list[int]]  # of each day's customers
    homes: Homes  # open depots only
    dated_homes: Mapping[str, Homes]  # those that go before them, by the name of a period

    def solve(self, side: SideRuns) -> tuple[Result, bool]:
        """Within the spec's limits if it can be, and whether it could."""
        result = side.solve(self._problem(strict=True), SHARE)
        if result.plan is not None:
            return result, True
        return side.solve(self._problem(strict=False), SECOND_SHARE), False

    def alone(self, routed: Plan | None) -> Iterator[Route]:
        """A trip of its own for each who is on none of these routes either."""
        served = {
            (x.period, name) for x in (routed.routes if routed else ()) for name in x.customers
        }
        ever = {name for _, name in served}
        for number, (period, rows) in enumerate(zip(self.problem.days, self.rows, strict=True)):
            dated = period.id if self.problem.periods else None
            for row in rows:
                name = period.problem.customers.ids[row]
                patterns = self.problem.patterns.get(name)
                due = name not in ever and number in patterns[0] if patterns else True
                is_needed = self._is_needed(period.problem, row) or patterns
                if due and is_needed and (dated, name) not in served:
                    yield evolve(self._trip(period, row), period=dated)

    def _is_needed(self, day: Problem, row: int) -> bool:
        name = day.customers.ids[row]
        listed = name in self.homes and name not in self.problem.patterns
        return listed or math.isinf(day.customers.skip_cost[row])

    def _homes(self, period: Period, row: int) -> tuple[str, ...]:
        name = period.problem.customers.ids[row]
        dated = (self.dated_homes.get(key, {}).get(name) for key in (period.id, *period.parts))
        return next(filter(None, dated), self.homes.get(name, ()))

    def _trip(self, period: Period, row: int) -> Route:
        day = period.problem
        name, fleet, allowed = day.customers.ids[row], day.vehicles, day.eligibility
        homes = [day.depots.row_of[each] for each in self._homes(period, row)]
        depot = min(
            homes or self.verdict.scheduled.plan.open_depots,
            key=lambda depot: float(day.travel.distances(depot, day.customer_nodes[row])),
        )
        barred = ~(allowed.vehicles[row] & allowed.bases[:, depot])
        excess = (day.customers.demand[row] - fleet.capacity).clip(0)
        vehicle = np.lexsort((fleet.distance_cost, fleet.fixed_cost, excess, barred))[0]
        return Route(day.depots.ids[depot], fleet.ids[vehicle], (Stop("customer", name),))

    def _problem(self, strict: bool) -> Problem:
        problem, verdicts = self.problem, self.verdict.periods or (self.verdict,)
        plans = [each.scheduled.plan for each in verdicts]
        is_whole = strict and not any(x.routes or x.shipments or x.supply_routes for x in plans)
        days, periods = dict[Any, Problem](), dict[int, Period]()
        for number, (period, rows) in enumerate(zip(problem.days, self.rows, strict=True)):
            homes = [", ".join(self._homes(period, row)) for row in rows]
            key = period.problem, plans[number], *rows, *homes
            if rows and key not in days:
                days[key] = self._day(
                    period.problem, verdicts[number], rows, homes, strict, is_whole
                )
            if rows:
                periods[number] = evolve(period, problem=days[key])
        if not problem.periods:
            return periods[0].problem
        renumbered = {old: new for new, old in enumerate(periods)}
        names = {name for day in days.values() for name in day.customers.ids}
        patterns = {
            name: tuple(tuple(renumbered[each] for each in own) for own in choices)
            for name, choices in problem.patterns.items()
            if name in names
        }
        rest = problem.with_customers(sorted(map(problem.customers.row_of.__getitem__, names)))
        return evolve(rest, periods=(*periods.values(),), patterns=patterns, opening=self._opening)

    @property
    def _opening(self) -> Opening:
        opened = frozenset(self.verdict.scheduled.plan.open_depots)
        return Opening(opened, frozenset(self.problem.depot_nodes) - opened)

    def _day(
        self,
        day: Problem,
        verdict: Verdict,
        rows: list[int],
        homes: list[str],
        strict: bool,
        is_whole: bool,
    ) -> Problem:
        """Unless it is the whole day, only the rules on single routes can be judged."""
        needed = np.array([self._is_needed(day, row) for row in rows])
        part = day.with_customers(rows)
        lists = np.array(
            [x or y for x, y in zip(homes, part.customers.depots, strict=True)], object
        )
        skip_cost = math.inf if strict else RELUCTANCE * _dearest_trip(part)
        skip_costs = np.where(needed, skip_cost, part.customers.skip_cost)
        customers = _with(part.customers, depots=lists, skip_cost=skip_costs)
        sizes = tuple(_sizes(day, verdict.scheduled.plan.sizes))
        part = evolve(part, customers=customers, opening=self._opening, sizes=sizes)
        extensions = [variant for variant in day.variants if not isinstance(variant, Feature)]
        if is_whole:
            return attach(part, extensions)
        routes = verdict.scheduled.plan.routes

        def left(table: Table, name: str, used: Any) -> Any:
            return (table.columns[name] - used).clip(0) if strict else np.full(len(table), np.inf)

        def room(depots: Table) -> Table:
            sent = np.bincount([route.depot for route in routes], minlength=len(depots))
            return _with(
                depots,
                capacity=left(depots, "capacity", verdict.scheduled.depot_loads),
                max_vehicles=left(depots, "max_vehicles", sent),
                min_load=np.zeros(len(depots)),
            )

        used = np.bincount([route.vehicle for route in routes], minlength=len(day.vehicles))
        rules = tuple(rule for rule in day.rules.rules if rule.scope in ROUTE_SCOPES)
        part = evolve(
            part,
            depots=room(part.depots),
            sizes=tuple(evolve(size, depots=room(size.depots)) for size in sizes),
            vehicles=_with(part.vehicles, count=left(part.vehicles, "count", used)),
            rules=evolve(part.rules, rules=rules),
            supply=None,
        )
        return attach(part, [each for each in extensions if not each.rules(PLAN_RULES)])


def _sizes(day: Problem, stated: tuple[int, ...]) -> Iterator[Size]:
    """A depot whose size the plan states has no other."""
    chosen = np.array(stated or [NO_SIZE] * len(day.depots))
    for number, size in enumerate(day.sizes):
        yield evolve(size, allowed=np.where(chosen == NO_SIZE, size.allowed, chosen == number))


def _with(table: Table, **columns: Any) -> Table:
    return evolve(table, columns=table.columns | columns)


def _dearest_trip(day: Problem) -> float:
    fleet, ends = day.vehicles, (np.array(day.depot_nodes)[:, None], np.array(day.customer_nodes))
    distance, time = (
        2 * np.max(arcs, where=np.isfinite(arcs), initial=0.0)
        for arcs in (day.travel.distances(*ends), day.travel.times(*ends))
    )
    costs = fleet.fixed_cost + fleet.owning_cost + fleet.distance_cost * distance
    handling = day.depots.unit_cost.max() * day.customers.demand.max()
    wages = fleet.time_cost * (time + day.customers.service.max())
    return float((costs + wages).max() + handling + day.depots.vehicle_cost.max()) or 1.0
