"""What is known of the sets of depots: the best plan of each, and bounds on families of them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrpdsl.problem import Plan, Problem

Depots = frozenset[int]


class Family(NamedTuple):
    """The sets of depots that have all of some, and none of others."""

    opened: Depots = frozenset()
    closed: Depots = frozenset()

    def holds(self, depots: Depots) -> bool:
        return self.opened <= depots and self.closed.isdisjoint(depots)

    def lies_in(self, other: "Family") -> bool:
        return other.opened <= self.opened and other.closed <= self.closed

    def where(self, depot: int, is_open: bool) -> "Family":
        if is_open:
            return Family(self.opened | {depot}, self.closed)
        return Family(self.opened, self.closed | {depot})

    def without(self, depots: Depots, order: Sequence[int]) -> Iterator["Family"]:
        """Families that share out all its other sets, by the first depot in which they differ."""
        same = self
        for depot in order:
            if depot not in self.opened and depot not in self.closed:
                yield same.where(depot, depot not in depots)
                same = same.where(depot, depot in depots)


class Network(NamedTuple):
    depots: Depots
    plan: Plan
    cost: float
    costs: dict[str, float]


class Networks:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.ranking: list[Network] = []  # cheapest first, and of equals the earliest
        self._bounds: dict[Family, float] = {}

    def add_plan(self, plan: Plan, cost: float, costs: dict[str, float]) -> None:
        """One that the verifier has accepted. Rounding alone puts none ahead of another."""
        depots = frozenset(map(self.problem.depots.row_of.__getitem__, plan.open_depots))
        clearly = cost + 1e-12 * abs(cost)
        if all(clearly < each.cost for each in self.ranking if each.depots == depots):
            others = [each for each in self.ranking if each.depots != depots]
            place = sum(each.cost <= clearly for each in others)
            self.ranking = [*others[:place], Network(depots, plan, cost, costs), *others[place:]]

    def add_bound(self, family: Family, bound: float) -> None:
        self._bounds[family] = max(bound, self._bounds.get(family, -math.inf))

    def best(self, family: Family) -> Network | None:
        return next((each for each in self.ranking if family.holds(each.depots)), None)

    def cost(self, family: Family) -> float:
        return best.cost if (best := self.best(family)) else math.inf

    def bound(self, family: Family) -> float:
        wider = (bound for other, bound in self._bounds.items() if family.lies_in(other))
        return min(max(wider, default=-math.inf), self.cost(family))

    def estimate(self, family: Family) -> float:
        """Its bound, if the best plan of each family that was tried were known to be the best."""
        return max(self.cost(other) for other in self._bounds if family.lies_in(other))

    def only(self, depots: Depots) -> Family:
        return Family(depots, frozenset(self.problem.depot_nodes) - depots)

    def reversal(self, depot: int) -> Family:
        """The sets that differ from the best in this depot."""
        return Family().where(depot, depot not in self.ranking[0].depots)

    def narrowed(self, family: Family) -> tuple[Family, float]:
        """The part of it that can hold a better plan, and a bound on the rest."""
        best, rest, narrow = self.best(family), math.inf, family
        for depot in self.problem.depot_nodes if best else ():
            assert best is not None
            if depot not in family.opened and depot not in family.closed:
                is_open = depot in best.depots
                if (bound := self.bound(family.where(depot, not is_open))) >= best.cost:
                    narrow, rest = narrow.where(depot, is_open), min(rest, bound)
        return narrow, rest

    def beyond(self, count: int) -> list[Family]:
        """Families of all sets but the best `count`. Dear reversals go first, to rule most out."""
        order = sorted(self.problem.depot_nodes, key=lambda x: -self.estimate(self.reversal(x)))
        families = [Family()]
        for network in self.ranking[:count]:
            own = next(family for family in families if family.holds(network.depots))
            families.remove(own)
            families += own.without(network.depots, order)
        return families
