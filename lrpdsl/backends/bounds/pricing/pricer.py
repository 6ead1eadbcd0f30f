"""The cheapest routes of one fleet, at given prices."""

from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.backends.bounds.pricing.costing import Costing, DualPrices, FleetCosts
from lrpdsl.backends.bounds.pricing.domain import Domain, RoutePool
from lrpdsl.backends.bounds.pricing.graphs import ArcChooser
from lrpdsl.backends.bounds.pricing.heading import Call
from lrpdsl.backends.bounds.pricing.kernels import records
from lrpdsl.backends.bounds.pricing.kernels.arcs import FORWARD, cost_arcs
from lrpdsl.backends.bounds.pricing.kernels.labelling import OVERFLOW, label_routes
from lrpdsl.backends.bounds.pricing.kernels.listing import price_listed
from lrpdsl.backends.bounds.pricing.kernels.tracing import share_gains, trace_routes
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.pricing.two_way import TwoWaySearch
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats, NodeRoute

MOST_ROUTES = 40
MOST_LABELS = 1_500_000
# In about a nanosecond each. One call of a kernel cannot be interrupted.
MOST_WORK = 500_000_000
CHEAP_WORK = 0.5  # for each level and arc
PATIENCE = 3  # searches of a fleet between tries at a cheap exact one
# For a search from both ends, by depth: the work of an exact one, and the width of another.
MOST_PATH_WORK, WIDTHS = (0, 3e6, 3e7, 1e9), (2, 12, 64)


class Depth(IntEnum):
    HASTY = 0  # while the duals are far off
    QUICK = 1
    THOROUGH = 2
    EXACT = 3


class PricedRoutes(NamedTuple):
    routes: list[NodeRoute]
    costs: Floats  # their reduced costs
    lowest: float  # no route of the fleet is cheaper; -inf unless the search was exact
    gains: Floats  # by customer: tolls under which none of the routes found would gain


class Pricer:
    def __init__(self, space: RouteSpace, sibling: "Pricer | None" = None) -> None:
        """It shares the room for labels with its `sibling`, so they must take turns."""
        self.space, size = space, space.size
        self.costing, self.graphs = Costing(space), ArcChooser(space)
        self.two_way: TwoWaySearch = TwoWaySearch(space, sibling.two_way if sibling else None)
        self.labels: np.ndarray = (
            sibling.labels if sibling else np.empty(MOST_LABELS, records.LABEL)
        )
        levels, memories = len(self.two_way.front.least.T), (size, 1 << records.MOST_NEIGHBOURS)
        self._by_node = np.empty((3, size), np.int32)
        self._lists = np.empty(memories), *np.empty((2, *memories), np.int32), self._by_node
        self._queues, self._limits = np.empty(levels, np.int32), np.empty(size)
        # What a search finds: up to a route for each node, with its reduced cost.
        self._found = np.empty(size), np.empty((size, 4 * levels), np.int32), np.empty(size, int)
        self._patience = np.zeros(len(space.fleets), int)
        self.effort = 0.0  # the work of recent exact searches

    def price(
        self,
        fleet: int,
        prices: DualPrices,
        tolls: Floats,
        depth: Depth,
        domain: Domain = Domain(),  # noqa: B008
        promising: Mask | None = None,
    ) -> PricedRoutes:
        """Routes of negative reduced cost, when customers cost `tolls` more."""
        space, (costs, stops, sizes) = self.space, self._found
        if fleet in domain.pools:
            exact = self._choose(fleet, prices, tolls, domain.pools[fleet])
        else:
            own = self.costing.of(fleet, prices, tolls, space.enforced)
            whole = domain.within(fleet, self.graphs.whole)
            few = (
                whole if promising is None or promising is self.graphs.whole else promising & whole
            )
            self._patience[fleet] -= 1
            exact = (self._from_both_ends if space.is_plain else self._onward)(
                own, depth, whole, few
            )
        order = np.argsort(costs)[: (costs < 0).sum()]
        uses, gains = np.zeros((2, space.size))
        share_gains(space.fleets, order, costs, stops, sizes, uses, gains)
        kept = order[sizes[order] > 0][:MOST_ROUTES]
        depot, vehicle = divmod(fleet, space.types)
        routes = []
        for row in kept.tolist():
            way = tuple(stops[row, : sizes[row]].tolist())
            turn = space.reversible and way[0] > way[-1]
            routes.append(NodeRoute(depot, vehicle, way[::-1] if turn else way))
        lowest = min(float(costs.min()), 0.0) if exact else -np.inf
        return PricedRoutes(routes, costs[kept], lowest, gains[space.among])

    def inspect(
        self, fleet: int, prices: DualPrices, tolls: Floats | float, pool: RoutePool
    ) -> Floats:
        """The reduced costs of the pool's routes."""
        own = self.costing.of(fleet, prices, tolls, enforced=0)
        costs, states = pool.costs + own.start, np.empty(records.SUBSET_WORDS, np.int64)
        price_listed(own.record, own.places, pool.stops, own.floors, states, costs)
        return costs

    def calls(self) -> Iterator[Call]:
        """Each kernel, with arguments of the types that it will get."""
        costing = self.costing.arguments(0, DualPrices.none(self.space), 0.0, 0)
        own, (costs, stops, sizes) = FleetCosts(0, *costing[:2], *costing[-2:]), self._found
        yield cost_arcs, costing
        yield from self.two_way.calls(own, self.graphs.whole, self._found)
        yield label_routes, self._labelling(own)
        yield trace_routes, (self.labels, self.costing.detours[0], self._by_node, stops, sizes)
        yield share_gains, (own.record, sizes, *self._found, costs, costs)
        listed = np.zeros((2, 2), np.uint16)
        yield price_listed, (own.record, own.places, listed, own.floors, sizes, costs)

    def _choose(self, fleet: int, prices: DualPrices, tolls: Floats, pool: RoutePool) -> bool:
        """Take the best of the pool, and of the next best a sample, which is more varied."""
        reduced, (costs, stops, sizes) = self.inspect(fleet, prices, tolls, pool), self._found
        best = np.flatnonzero(reduced < 0)
        if len(best) > len(costs):
            ranks = np.arange(len(costs))
            spread = (min(len(best), 20 * len(costs)) - len(costs)) * (ranks / len(costs)) ** 2
            best = best[np.argsort(reduced[best])[ranks + spread.astype(int)]]
        costs[:], chosen = 0.0, pool.stops[best]
        costs[: len(best)], stops[: len(best), : chosen.shape[1]] = reduced[best], chosen
        sizes[: len(best)] = (chosen != fleet // self.space.types).sum(axis=1)
        return True

    def _from_both_ends(self, own: FleetCosts, depth: Depth, whole: Mask, few: Mask) -> bool:
        """The search is exact also where it need not be, if that comes cheap."""
        search, most = self.two_way, MOST_PATH_WORK[depth]
        is_cheap = self.effort < most / 2 and self._patience[own.number] < 0
        if not (depth > Depth.QUICK or own.record["timed"][0] or few is whole):
            is_cheap &= whole.sum() < 2 * few.sum()
        if depth == Depth.EXACT or is_cheap:
            exact = search.cheapest(own, whole, most, self._found)
            self.effort += 0.3 * (search.work * (1 if exact else 2) - self.effort)
            if exact:
                return True
            self._patience[own.number] = PATIENCE
        width = WIDTHS[min(depth, Depth.THOROUGH)]
        if not search.cheapest(own, few, MOST_WORK, self._found, width):
            self._found[0][:] = 0.0
        return False

    def _onward(self, own: FleetCosts, depth: Depth, whole: Mask, few: Mask) -> bool:
        """Labels are compared exactly also where they need not be, if that comes cheap."""
        front, record, exact = self.two_way.front, own.record, False
        arcs = whole if depth == Depth.EXACT else few
        front.face(own, arcs, FORWARD)
        front.complete()
        arguments = self._labelling(own)
        is_asked = depth > Depth.QUICK
        if is_asked or self._patience[own.number] < 0:
            cheap = CHEAP_WORK * front.top * self.space.size**2
            record["exact"], record["most_work"] = True, MOST_WORK if is_asked else cheap
            exact = label_routes(*arguments) != OVERFLOW
            self.effort += 0.2 * (int(record["work"][0]) - self.effort)
            if not exact:
                self._patience[own.number] = PATIENCE
        if not exact:
            record["exact"], record["most_work"] = False, MOST_WORK
            label_routes(*arguments)
        trace_routes(self.labels, self.costing.detours[own.number], self._by_node, *self._found[1:])
        return exact and arcs is whole

    def _labelling(self, own: FleetCosts) -> tuple[Any, ...]:
        space, front = self.space, self.two_way.front
        fleet = own.record, own.places, space.own_legs[own.number % space.types]
        tables = self.costing.detours[own.number], space.tables.steps, space.tables.kinks
        memories = space.memories.neighbours, space.memories.bits
        arcs = *front.levels, *front.arcs[1:], *memories, own.costs, front.floors, *front.cells
        lists = self.labels, *self._lists, self._queues, self._limits, self._found[0]
        return *fleet, *tables, *arcs, *lists
