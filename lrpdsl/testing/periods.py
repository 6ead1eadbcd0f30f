"""Every way to put the days' plans together that could be the best."""

import math
import operator
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrpdsl.problem import Incumbent, NodePlan, Problem


class Ties(NamedTuple):
    """All that the other periods can know about a day's plan."""

    served: frozenset[str]  # of the customers with patterns
    homes: frozenset[tuple[str, int]]  # customers with their depots
    fleet: frozenset[tuple[int, int, int]]  # each depot's first, second, … vehicle of a type
    places: frozenset[int]  # facilities and stations, counted from the first


def are_tied(problem: Problem) -> bool:
    paid = [problem.vehicles.owning_cost, problem.facilities.opening_cost]
    paid.append(problem.stations.opening_cost)
    return bool(problem.patterns or problem.fixed_territories or any(map(any, paid)))


def ties_of(problem: Problem, day: Problem, plan: NodePlan) -> Ties:
    customers, ids = day.customer_nodes, day.node_ids
    stops = [(stop, route.depot) for route in plan.routes for stop in route.stops]
    homes = {(ids[stop], depot) for stop, depot in stops if stop in customers}
    sent = Counter(route[:2] for route in plan.routes if problem.vehicles.owning_cost[route[1]])
    return Ties(
        frozenset(name for name, _ in homes if name in problem.patterns),
        frozenset(homes if problem.fixed_territories else ()),
        frozenset((*base, number) for base, routes in sent.items() for number in range(routes)),
        frozenset(stop - customers.stop for stop, _ in stops if stop >= customers.stop),
    )


class Combinations:
    """Iterates over a plan for each period, if together they may cost less than `cutoff`."""

    def __init__(
        self, problem: Problem, days: Sequence[Sequence[Incumbent]], cutoff: float
    ) -> None:
        self.problem, self.cutoff = problem, cutoff
        self.place_costs = problem.nodes.opening_cost[problem.customer_nodes.stop :].tolist()
        self.options: list[list[tuple[float, Ties, NodePlan]]] = []
        for period, plans in zip(problem.periods, days, strict=True):
            cheapest: dict[Ties, tuple[float, Ties, NodePlan]] = {}
            for plan, cost in sorted(plans, key=lambda each: each.cost):
                ties = ties_of(problem, period.problem, plan)
                cheapest.setdefault(ties, (period.weight * cost, ties, plan))
            self.options.append(list(cheapest.values()))
        self._seen: dict[tuple[object, ...], float] = {}

    def __iter__(self) -> Iterator[tuple[NodePlan, ...]]:
        nothing = Ties(*[frozenset()] * 4)
        return self._extend((), (), nothing, 0.0) if all(self.options) else iter(())

    def _extend(
        self,
        plans: tuple[NodePlan, ...],
        served: tuple[frozenset[str], ...],
        all_: Ties,
        cost: float,
    ) -> Iterator[tuple[NodePlan, ...]]:
        """`all_` holds the ties of the `plans` together, and `served` is by period."""
        once = sum(self.problem.vehicles.owning_cost[vehicle] for _, vehicle, _ in all_.fleet)
        once += sum(self.place_costs[place] for place in all_.places)
        rest = sum(own[0][0] for own in self.options[len(plans) :])
        if cost + once + rest >= self.cutoff or cost >= self._seen.get((served, all_), math.inf):
            return
        self._seen[served, all_] = cost
        if len(dict(all_.homes)) < len(all_.homes) or not self._may_follow_patterns(served):
            return
        if len(plans) == len(self.options):
            yield plans
            return
        for paid, ties, plan in self.options[len(plans)]:
            joined = Ties._make(map(operator.or_, all_, ties))
            yield from self._extend((*plans, plan), (*served, ties.served), joined, cost + paid)

    def _may_follow_patterns(self, served: tuple[frozenset[str], ...]) -> bool:
        return all(
            any(
                all((name in own) == (n in each) for n, own in enumerate(served)) for each in choice
            )
            for name, choice in self.problem.patterns.items()
        )
