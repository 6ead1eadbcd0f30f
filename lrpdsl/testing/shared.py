"""Every plan of a tiny problem whose orders may be shared."""

import math
from collections.abc import Iterator
from functools import cache

from lrpdsl.problem import NodePlan, NodeRoute, Problem
from lrpdsl.testing.amounts import best_amounts, least_to_stock
from lrpdsl.testing.drafts import CLEARLY
from lrpdsl.testing.plans import Plans, Usage
from lrpdsl.testing.sites import subsets


class SharedPlans(Plans):
    """It takes the customers in turn, and gives each all of its routes before the next."""

    def __init__(self, problem: Problem, *, merge: bool, is_period: bool = False) -> None:
        super().__init__(problem, merge=merge, is_period=is_period)
        self.most_visits = problem.nodes.max_visits.tolist()
        self.loads = [
            (problem.nodes[load].tolist(), problem.vehicles.columns[limit].tolist())
            for load, limit in (
                ("demand", "capacity"),
                ("pickup", "capacity"),
                *((name, f"max_{name}") for name in problem.measures),
            )
        ]
        self.shared = sum(1 << n for n in problem.customer_nodes if self.most_visits[n] > 1)
        self.stocked = {
            opened: cost + least_to_stock(problem, opened)
            for opened, cost in self.sites.costs.items()
        }
        self._site_floor = cache(self._least_for_sites)
        self._cover = cache(self._least_to_cover)
        self._fits = cache(self._may_fit)

    def __iter__(self) -> Iterator[NodePlan]:
        """Cheap plans are sought first, since without one nothing is cut off."""
        least = self._cover(self.everyone, self.everyone) + self._site_floor(frozenset())
        for limit in [least + abs(least) * 1.4**step / 10 for step in range(12)] + [math.inf]:
            yield from self.under(limit)
            if self.cutoff < limit or limit == math.inf:
                return

    def _least_for_sites(self, used: frozenset[int]) -> float:
        return min(
            (cost for opened, cost in self.stocked.items() if used <= {*opened}), default=math.inf
        )

    def _least_to_cover(self, left: int, allowed: int) -> float:
        costs = (
            own[0].cost + self._cover(left & ~members, allowed & ~(members & ~self.shared))
            for members, own in self.options.items()
            if members & left & -left and not members & ~allowed
        )
        return min(costs, default=math.inf) if left else 0.0

    def _extend(
        self, usage: Usage, routes: tuple[NodeRoute, ...], cost: float, turn: int = 0
    ) -> Iterator[NodePlan]:
        customers = self.problem.customer_nodes
        if turn == len(customers):
            yield from self._complete(usage, routes, cost)
            return
        stops = [stop for route in routes for stop in route.stops]
        room = {node: self.most_visits[node] - stops.count(node) for node in customers[turn:]}
        allowed, own = sum(1 << node for node in room if room[node]), 1 << customers[turn]
        if usage.customers & own and self._fits(usage.parts, customers[turn]):
            yield from self._extend(usage, routes, cost, turn + 1)
        for members, options in self.options.items():
            if not members & own or members & ~allowed:
                continue
            rest = self._cover(self.everyone & ~usage.customers & ~members, allowed)
            for option in options:
                total, route = cost + option.cost, option.route
                if total + rest + self._site_floor(usage.depots) >= self.cutoff:
                    break
                too_often = any(route.stops.count(node) > most for node, most in room.items())
                if too_often or (not route.stops and usage.customers & own):
                    continue
                if (after := self._with(usage, option)) is None:
                    continue
                if total + rest + self._site_floor(after.depots) >= self.cutoff:
                    continue
                following = turn + (not route.stops)  # which leaves the customer unserved
                key = following, after if self.merge else tuple(sorted((*routes, route)))
                if total < self.cheapest_to.get(key, math.inf):
                    self.cheapest_to[key] = total
                    yield from self._extend(after, (*routes, route), total, following)

    def _may_fit(self, parts: tuple[tuple[int, int, tuple[int, ...]], ...], last: int) -> bool:
        """Whether the trips have room for any group of the shared orders up to `last`."""
        earlier = {n for *_, own in parts for n in own if n < last and self.shared >> n & 1}
        for others in subsets(sorted(earlier)) if self.shared >> last & 1 else ():
            group = {*others, last}
            used = [(vehicle, own) for vehicle, _, own in parts if group.intersection(own)]
            group.update(n for _, own in used for n in own if not self.shared >> n & 1)
            for amounts, limits in self.loads:
                room = sum(limits[vehicle] for vehicle, _ in used)
                if sum(amounts[node] for node in group) > room * (1 + CLEARLY) + CLEARLY:
                    return False
        return True

    def _finish(
        self, usage: Usage, routes: tuple[NodeRoute, ...], cost: float
    ) -> Iterator[tuple[float, NodePlan]]:
        for opened, site_cost in sorted(self.sites.costs.items(), key=lambda entry: entry[1]):
            if not (usage.depots <= {*opened} and cost + self.stocked[opened] < self.cutoff):
                continue
            spare = self.cutoff - cost - site_cost
            if found := best_amounts(self.problem, opened, usage.loads, routes, spare):
                yield site_cost + found[0], found[1]
