"""The cheapest routes of one job, at given prices."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.backends.bounds.graphs import Graph, Graphs
from lrpdsl.backends.bounds.kernels import records
from lrpdsl.backends.bounds.kernels.completion import complete, cost_arcs
from lrpdsl.backends.bounds.kernels.labelling import OVERFLOW, label_routes
from lrpdsl.backends.bounds.kernels.tracing import trace_routes
from lrpdsl.backends.bounds.network import Network
from lrpdsl.problem import Floats, NodeRoute

MOST_ROUTES = 40
MOST_LABELS = 1_500_000
# In about a nanosecond each. One call of a kernel cannot be interrupted.
MOST_WORK = 300_000_000
CHEAP_WORK = 0.5  # for each level and arc
PATIENCE = 3  # searches of a job between tries at a cheap exact one

Call = tuple[Any, tuple[Any, ...]]


class Prices(NamedTuple):
    """What the master's duals pay a route."""

    arcs: Floats  # by origin and destination
    visits: Floats  # by job and node
    routes: Floats  # by job
    loads: Floats  # by depot, for each unit loaded there


class Priced(NamedTuple):
    routes: list[NodeRoute]
    costs: Floats  # their reduced costs
    lowest: float  # no route of the job has a lower reduced cost; -inf unless the search was exact
    gains: Floats  # by customer: tolls under which none of the routes found would gain


class Pricer:
    def __init__(self, network: Network) -> None:
        self.network, size = network, network.size
        cells = max(levels.top for levels in network.levels) + 2, size
        memories = size, 1 << records.MOST_NEIGHBOURS
        self._costs, self._floors = np.full((2, size, size + 1), np.inf)
        self._inward = np.full((size, size), np.inf)
        self._cells = np.empty(cells), np.empty(cells), np.empty(cells, np.int64)
        self._labels = np.empty(MOST_LABELS, records.LABEL)
        self._by_node, self._finishes = np.empty((3, size), np.int32), np.empty(size)
        self._lists = np.empty(memories), np.empty(memories, np.int32), self._by_node
        self._queues, self._limits = np.empty(cells[0], np.int32), np.empty(size)
        self._patience = np.zeros(len(network.jobs), int)
        self.effort = 0.0  # the work of recent exact searches
        self.graphs = Graphs(network)

    def price(
        self, job: int, prices: Prices, graph: Graph, tolls: Floats, *, exact: bool
    ) -> Priced:
        """Routes of negative reduced cost, when customers cost `tolls` more."""
        *preparing, (_, labelling) = self._steps(job, prices, graph, tolls)
        for step, arguments in preparing:
            step(*arguments)
        lowest = self._label(job, labelling, exact)
        lowest = lowest if graph.whole else -np.inf
        order = np.argsort(self._finishes)[: (self._finishes < 0).sum()]
        tracing = self._tracing(order)
        trace_routes(*tracing)
        gains, stops, sizes = tracing[-3:]
        kept = np.flatnonzero(sizes)[:MOST_ROUTES]
        depot, vehicle = divmod(job, self.network.types)
        routes = []
        for row in kept.tolist():
            backwards = tuple(stops[row, : sizes[row]].tolist())
            turn = not self.network.reversible or backwards[0] > backwards[-1]
            routes.append(NodeRoute(depot, vehicle, backwards[::-1] if turn else backwards))
        return Priced(routes, self._finishes[order[kept]], lowest, gains[self.network.among])

    def calls(self) -> Iterator[Call]:
        """Each kernel, with arguments of the types that it will get."""
        zeros = np.zeros_like(self._inward)
        prices = Prices(zeros, zeros, zeros[0], zeros[0])
        yield from self._steps(0, prices, self.graphs.whole, zeros[0, self.network.among])
        yield trace_routes, self._tracing(np.zeros(0, np.int64))

    def _label(self, job: int, arguments: tuple[Any, ...], exact: bool) -> float:
        """Labels are compared exactly also where they need not be, if that comes cheap."""
        record = arguments[0]
        self._patience[job] -= 1
        if exact or self._patience[job] < 0:
            cheap = CHEAP_WORK * int(record["top"][0]) * self.network.size**2
            record["exact"], record["most_work"] = True, MOST_WORK if exact else cheap
            lowest = float(label_routes(*arguments))
            self.effort += 0.2 * (int(record["work"][0]) - self.effort)
            if lowest != OVERFLOW:
                return lowest
            self._patience[job] = PATIENCE
        record["exact"], record["most_work"] = False, MOST_WORK
        label_routes(*arguments)
        return -np.inf

    def _steps(self, job: int, prices: Prices, graph: Graph, tolls: Floats) -> Iterator[Call]:
        network, facts = self.network, self.network.facts
        depot, vehicle = divmod(job, network.types)
        record = network.jobs[job : job + 1].copy()
        record["start_cost"], record["load_price"] = -prices.routes[job], -prices.loads[depot]
        undecided = facts.problem.reload.unloading and facts.facilities
        record["carried_price"] = min(-prices.loads[depot], 0.0 if undecided else np.inf)
        record["enforced"] |= records.UNPAID * bool(undecided and prices.loads[depot])
        record["sourced"] = bool(facts.facilities and not undecided and prices.loads[depot])
        visits = prices.visits[job] - network.visit_costs[job]
        visits[self.network.among] -= tolls
        reloads = np.array([depot] * facts.problem.reload.depot + [*facts.facilities], np.int64)
        places = record, network.places, network.legs, reloads
        levels = network.levels[vehicle].steps, network.levels[vehicle].window
        arcs, memories = (self._costs, self._floors), (network.neighbours, network.bits)
        lists = self._labels, *self._lists, self._queues, self._limits, self._finishes
        yield cost_arcs, (*places, prices.arcs, visits, *arcs, self._inward)
        yield complete, (record, *levels, *graph.origins, self._floors, self._inward, *self._cells)
        yield (
            label_routes,
            (*places, *levels, *graph.targets, *memories, *arcs, *self._cells, *lists),
        )

    def _tracing(self, order: np.ndarray) -> tuple[np.ndarray, ...]:
        stops = np.empty((len(order), 2 * len(self._queues) + 2), np.int32)
        (uses, gains), sizes = np.zeros((2, self.network.size)), np.zeros(len(order), np.int64)
        return order, self._labels, self._by_node, self._finishes, uses, gains, stops, sizes
