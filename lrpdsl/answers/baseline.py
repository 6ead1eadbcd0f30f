"""Today's network, completed where it says too little, and priced as it is."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from attrs import evolve

from lrpdsl.answers.patterns import rest_of_patterns
from lrpdsl.answers.routing import Unrouted
from lrpdsl.answers.side_runs import SideRuns
from lrpdsl.answers.sizing import best_size
from lrpdsl.answers.standing import STANDING, loose_names, with_periods
from lrpdsl.answers.starts import Homes, Start
from lrpdsl.answers.supplying import missing_supply
from lrpdsl.problem import Plan, Problem
from lrpdsl.problem.periods import Pattern
from lrpdsl.problem.sizes import allowed_sizes
from lrpdsl.report import Result
from lrpdsl.report.difference import PricedPlan
from lrpdsl.report.layout import counted, percent, some_of
from lrpdsl.report.tracing import itinerary
from lrpdsl.verifier import verify

NO_DEPOT = "it names none of the spec's depots"


def price(problem: Problem, start: Start, side: SideRuns) -> PricedPlan | None:
    """None if it has no depot from which to serve anybody."""
    return _Completion(problem, start, side).priced()


class _Completion:
    def __init__(self, problem: Problem, start: Start, side: SideRuns) -> None:
        self.problem, self.side, self.sentences = problem, side, list[str]()
        known, depots = problem.customers.row_of, problem.depots.row_of
        self.strangers = [name for name in start.homes if name not in known]

        def real(homes: Homes) -> dict[str, tuple[str, ...]]:
            return {name: tuple(x for x in own if x in depots) for name, own in homes.items()}

        self.homes = real(start.homes)
        self.dated_homes = {name: real(own) for name, own in start.dated_homes.items()}
        self._suited: Mapping[str, str] = {}  # the sizes that came with new routes
        self.plan = self._dated(start.plan)
        self.verdict = verify(problem, self.plan)

    def priced(self) -> PricedPlan | None:
        problem = self.problem
        if not self.verdict.valid and not self.verdict.scheduled.plan.open_depots:
            return None
        may_lack = self.homes or not self.plan.routes or not self.verdict.valid
        if self.verdict.scheduled.plan.open_depots and may_lack:
            self._add_routes()
            self._add_sizes()
            self._add_supply()
        verdict = self.verdict
        return PricedPlan(
            verdict.scheduled.plan.named(problem),
            verdict.cost,
            dict(verdict.costs),
            dict(verdict.totals),
            itinerary(problem, verdict),
            (*(f"the spec has no customer '{x}'" for x in self.strangers), *verdict.violations),
            tuple(self.sentences),
        )

    def _dated(self, plan: Plan) -> Plan:
        problem = self.problem
        if len(problem.periods) < 2 or loose_names(problem).isdisjoint(plan.period_ids):
            return plan
        standing = [route for route in plan.routes if route.period is None]
        for route in standing:
            self.homes |= {x: (route.depot,) for x in route.customers if x in problem.patterns}
        self.sentences += [STANDING] * bool(standing)
        return with_periods(problem, plan)

    def _add_routes(self) -> None:
        problem = evolve(self.problem, patterns=rest_of_patterns(self.problem, self.verdict))
        rows = list(self._unrouted_rows(problem.patterns))
        if not any(rows):
            return
        unrouted = Unrouted(problem, self.verdict, rows, self.homes, self.dated_homes)
        result, is_strict = unrouted.solve(self.side)
        found, alone = result.plan or Plan((), ()), tuple(unrouted.alone(result.plan))
        if routed := list(dict.fromkeys(x for route in found.routes for x in route.customers)):
            listed = sum(bool(self.homes.get(name)) for name in routed)
            whence = "their depots" if listed == len(routed) else "its open depots"
            whence += f" ({listed:,} from their own)" * (0 < listed < len(routed))
            limits = "" if is_strict else ", whatever the limits on depots and fleet"
            proof = _proof(result) if is_strict else ""
            self.sentences.append(
                f"{counted(len(routed), 'customer')} on no route got new routes from "
                f"{whence}{limits}{proof}: {some_of(routed)}"
            )
        if names := list(dict.fromkeys(route.customers[0] for route in alone)):
            self.sentences.append(
                f"{counted(len(names), 'customer')} got a trip each, since no route was found "
                f"that keeps the rules: {some_of(names)}"
            )
        plan, served = self.plan, {*routed, *names}
        self._suited = {} if plan.routes or alone else found.depot_sizes
        self.plan = evolve(
            plan,
            routes=(*plan.routes, *found.routes, *alone),
            periods=tuple(
                evolve(each, unserved=tuple(x for x in each.unserved if x not in served))
                for each in plan.periods
            ),
        )
        self._take_supply(result)

    def _unrouted_rows(self, patterns: Mapping[str, tuple[Pattern, ...]]) -> Iterator[list[int]]:
        """An optional customer stays unserved, unless the plan gives nothing but depots."""
        problem, plan = self.problem, self.plan
        verdicts = self.verdict.periods or (self.verdict,)
        homes, served = defaultdict[str, dict[str, None]](dict), list[set[str]]()
        for period, verdict in zip(problem.days, verdicts, strict=True):
            ids, customers = period.problem.node_ids, period.problem.customer_nodes
            routes = verdict.scheduled.plan.routes
            visits = [(ids[x], ids[y.depot]) for y in routes for x in y.stops if x in customers]
            served.append({name for name, _ in visits})
            for name, depot in visits:
                homes[name][depot] = None
        for route in plan.routes:  # with one whose vehicle is unknown, which has no price
            if (
                route.depot in problem.depots.row_of
                and route.vehicle not in problem.vehicles.row_of
            ):
                self.homes |= dict.fromkeys(route.customers, (route.depot,))
        is_bare = not (plan.routes or self.homes)
        listed = set(self.homes)
        if problem.fixed_territories:
            self.homes |= {name: (*depots,) for name, depots in homes.items()}
        stated = {period.id: period.unserved for period in plan.periods}
        for number, (period, done) in enumerate(zip(problem.days, served, strict=True)):
            table, settled = (
                period.problem.customers,
                {*done, *stated.get(period.id, plan.unserved)},
            )
            yield [
                row
                for row, name in enumerate(table.ids)
                if (
                    any(number in own for own in patterns.get(name, ()))
                    if name in problem.patterns
                    else name not in settled
                    and (is_bare or name in listed or math.isinf(table.skip_cost[row]))
                )
            ]

    def _add_sizes(self) -> None:
        first, plan = self.problem.days[0].problem, self.verdict.scheduled.plan
        chosen = {
            name: self._suited.get(name)
            or first.sizes[best_size(self.problem, self.verdict, depot, sizes)].name
            for depot in plan.open_depots
            if (name := first.depots.ids[depot]) not in self.plan.depot_sizes
            and (sizes := allowed_sizes(first, depot))
        }
        if chosen:
            self.plan = evolve(self.plan, depot_sizes={**self.plan.depot_sizes, **chosen})
            self.verdict = verify(self.problem, self.plan)
            sizes_text = some_of([f"{size} at {name}" for name, size in chosen.items()])
            self.sentences.append(f"depots without a size got the cheapest that fits: {sizes_text}")

    def _add_supply(self) -> None:
        if self.problem.supply and (found := missing_supply(self.problem, self.verdict, self.side)):
            self._take_supply(found)

    def _take_supply(self, result: Result) -> None:
        plan, found = self.plan, result.plan or Plan((), ())
        self.plan = evolve(
            plan,
            shipments=(*plan.shipments, *found.shipments),
            supply_routes=(*plan.supply_routes, *found.supply_routes),
        )
        self.verdict = verify(self.problem, self.plan)
        depots = [each.depot for each in found.shipments]
        depots += [depot for tour in found.supply_routes for depot in tour.depots]
        if depots:
            names, proof = some_of([*dict.fromkeys(depots)]), _proof(result) if result.gap else ""
            self.sentences.append(f"the supply that it lacked was planned for {names}{proof}")


def _proof(result: Result) -> str:
    if result.gap is None:
        return ""
    return f", within {percent(result.gap)} of the cheapest" if result.gap else ", at least cost"
