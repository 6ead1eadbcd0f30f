"""The cheapest routes of one fleet, at given prices."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.backends.bounds.pricing.detours import detours
from lrpdsl.backends.bounds.pricing.graphs import ArcChooser, ArcLists
from lrpdsl.backends.bounds.pricing.kernels import records
from lrpdsl.backends.bounds.pricing.kernels.arcs import cost_arcs
from lrpdsl.backends.bounds.pricing.kernels.completion import complete
from lrpdsl.backends.bounds.pricing.kernels.labelling import OVERFLOW, label_routes
from lrpdsl.backends.bounds.pricing.kernels.tracing import trace_routes
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.pricing.subsets import SubsetPrices
from lrpdsl.backends.bounds.pricing.tangents import Tangents
from lrpdsl.problem import Floats, NodeRoute

MOST_ROUTES = 40
MOST_LABELS = 1_500_000
# In about a nanosecond each. One call of a kernel cannot be interrupted.
MOST_WORK = 300_000_000
CHEAP_WORK = 0.5  # for each level and arc
PATIENCE = 3  # searches of a fleet between tries at a cheap exact one

Call = tuple[Any, tuple[Any, ...]]


class FleetArcs(NamedTuple):
    """By row, a price on the arcs from its tails to its heads, for only some fleets."""

    prices: Floats
    tails: np.ndarray
    heads: np.ndarray
    fleets: np.ndarray


class DualPrices(NamedTuple):
    """What the master's duals pay a route."""

    arcs: Floats  # by origin and destination
    visits: Floats  # by fleet and node
    routes: Floats  # by fleet
    loads: Floats  # by depot, for each unit loaded there
    sums: Floats  # for each unit of each driven sum
    subsets: SubsetPrices | None = None
    further: FleetArcs | None = None

    def arcs_of(self, fleet: int) -> Floats:
        if self.further is None:
            return self.arcs
        prices, tails, heads, fleets = self.further
        return np.asarray(self.arcs + tails.T * (prices * fleets[:, fleet]) @ heads.astype(float))


class PricedRoutes(NamedTuple):
    routes: list[NodeRoute]
    costs: Floats  # their reduced costs
    lowest: (
        float  # no route of the fleet has a lower reduced cost; -inf unless the search was exact
    )
    gains: Floats  # by customer: tolls under which none of the routes found would gain


class Pricer:
    def __init__(self, space: RouteSpace, sibling: "Pricer | None" = None) -> None:
        """It shares the room for labels with its `sibling`, so they must take turns."""
        self.space, size = space, space.size
        cells = max(levels.top for levels in space.levels) + 2, size
        memories = size, 1 << records.MOST_NEIGHBOURS
        self._costs, self._floors = np.empty((2, size, size + 1)), np.full((size, size + 1), np.inf)
        self._detours = [
            detours(space.model, int(each["depot"]), each["returns"]) for each in space.fleets
        ]
        self._inward = np.full((size, size), np.inf)
        self._cells = np.empty(cells), np.empty(cells), np.empty(cells, np.int64)
        self._labels: np.ndarray = (
            sibling._labels if sibling else np.empty(MOST_LABELS, records.LABEL)
        )
        self._by_node, self._finishes = np.empty((3, size), np.int32), np.empty(size)
        self._lists = np.empty(memories), *np.empty((2, *memories), np.int32), self._by_node
        self._queues, self._limits = np.empty(cells[0], np.int32), np.empty(size)
        self._patience = np.zeros(len(space.fleets), int)
        self.effort = 0.0  # the work of recent exact searches
        self.graphs, self.tangents = ArcChooser(space), Tangents(space)

    def price(
        self, fleet: int, prices: DualPrices, graph: ArcLists, tolls: Floats, *, exact: bool
    ) -> PricedRoutes:
        """Routes of negative reduced cost, when customers cost `tolls` more."""
        *preparing, (_, labelling) = self._steps(fleet, prices, graph, tolls)
        for step, arguments in preparing:
            step(*arguments)
        lowest = self._label(fleet, labelling, exact)
        lowest = lowest if graph.whole else -np.inf
        order = np.argsort(self._finishes)[: (self._finishes < 0).sum()]
        tracing = self._tracing(fleet, order)
        trace_routes(*tracing)
        gains, stops, sizes = tracing[-3:]
        kept = np.flatnonzero(sizes)[:MOST_ROUTES]
        depot, vehicle = divmod(fleet, self.space.types)
        routes = []
        for row in kept.tolist():
            backwards = tuple(stops[row, : sizes[row]].tolist())
            turn = not self.space.reversible or backwards[0] > backwards[-1]
            routes.append(NodeRoute(depot, vehicle, backwards[::-1] if turn else backwards))
        return PricedRoutes(routes, self._finishes[order[kept]], lowest, gains[self.space.among])

    def calls(self) -> Iterator[Call]:
        """Each kernel, with arguments of the types that it will get."""
        zeros = np.zeros_like(self._inward)
        prices = DualPrices(zeros, zeros, zeros[0], zeros[0], np.zeros(len(self.space.sums.driven)))
        yield from self._steps(0, prices, self.graphs.whole, zeros[0, self.space.among])
        yield trace_routes, self._tracing(0, np.zeros(0, np.int64))

    def _label(self, fleet: int, arguments: tuple[Any, ...], exact: bool) -> float:
        """Labels are compared exactly also where they need not be, if that comes cheap."""
        record = arguments[0]
        self._patience[fleet] -= 1
        if exact or self._patience[fleet] < 0:
            cheap = CHEAP_WORK * int(record["top"][0]) * self.space.size**2
            record["exact"], record["most_work"] = True, MOST_WORK if exact else cheap
            lowest = float(label_routes(*arguments))
            self.effort += 0.2 * (int(record["work"][0]) - self.effort)
            if lowest != OVERFLOW:
                return lowest
            self._patience[fleet] = PATIENCE
        record["exact"], record["most_work"] = False, MOST_WORK
        label_routes(*arguments)
        return -np.inf

    def _steps(
        self, fleet: int, prices: DualPrices, graph: ArcLists, tolls: Floats
    ) -> Iterator[Call]:
        space, model, tables = self.space, self.space.model, self.space.tables
        depot, vehicle = divmod(fleet, space.types)
        record = space.fleets[fleet : fleet + 1].copy()
        kind, driven = tables.kinds[fleet], zip(space.sums.driven, -prices.sums, strict=True)
        start, charges, stops = space.sums.charges(
            kind, [*driven, *self.tangents.apply(record[0], kind)]
        )
        record["start_cost"] += start - prices.routes[fleet]
        record["load_price"] = -prices.loads[depot]
        elsewhere = space.facts.loads_elsewhere
        undecided = model.reload.unloading and elsewhere
        record["carried_price"] = min(-prices.loads[depot], 0.0 if undecided else np.inf)
        record["enforced"] |= records.UNPAID * bool(undecided and prices.loads[depot])
        record["sourced"] = bool(elsewhere and not undecided and prices.loads[depot])
        visits = prices.visits[fleet] - tables.visit_costs[fleet] - stops
        visits[self.space.among] -= tolls
        own = (
            prices.subsets.apply(record, space.places[fleet])
            if prices.subsets
            else space.places[fleet]
        )
        places = record, own, space.own_legs[vehicle], self._detours[fleet]
        levels = space.levels[vehicle].rises, space.levels[vehicle].window
        arcs = self._costs, self._floors
        memories = space.memories.neighbours, space.memories.bits
        lists = self._labels, *self._lists, self._queues, self._limits, self._finishes
        yield cost_arcs, (*places, prices.arcs_of(fleet), charges, visits, *arcs, self._inward)
        yield complete, (record, *levels, *graph.origins, self._floors, self._inward, *self._cells)
        yield (
            label_routes,
            (
                *places,
                tables.steps,
                tables.kinks,
                *levels,
                *graph.targets,
                *memories,
                *arcs,
                *self._cells,
                *lists,
            ),
        )

    def _tracing(self, fleet: int, order: np.ndarray) -> tuple[np.ndarray, ...]:
        stops = np.empty((len(order), 4 * len(self._queues)), np.int32)
        (uses, gains), sizes = np.zeros((2, self.space.size)), np.zeros(len(order), np.int64)
        found = self._labels, self._detours[fleet], self._by_node, self._finishes
        return order, *found, uses, gains, stops, sizes
