"""The cheapest routes of one job, at given prices."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.bounds.kernels import records
from lrpdsl.bounds.kernels.completion import complete
from lrpdsl.bounds.kernels.labelling import OVERFLOW, label_routes, trace_routes
from lrpdsl.bounds.network import Network
from lrpdsl.problem import Floats, NodeRoute

MOST_LABELS = 1_500_000
# In about a nanosecond each. One call of a kernel cannot be interrupted.
MOST_WORK = 300_000_000


class Prices(NamedTuple):
    """What the master's duals pay a route."""

    arcs: Floats  # by origin and destination
    visits: Floats  # by job and node
    routes: Floats  # by job
    loads: Floats  # by depot, for each unit loaded there


class Priced(NamedTuple):
    routes: list[NodeRoute]
    costs: Floats  # their reduced costs
    lowest: float  # if exact, no route of the job has a lower reduced cost
    per_stop: float  # the most that a route found gains for each of its stops


class TooHardError(Exception):
    """Exact pricing ran out of labels or of time."""


class Pricer:
    def __init__(self, network: Network) -> None:
        self.network, size = network, network.size
        cells = max(levels.top for levels in network.levels) + 2, size
        memories = size, 1 << records.MOST_NEIGHBOURS
        self._costs, self._floors, self._inward = np.zeros((3, size, size))
        self._cells = np.empty(cells), np.empty(cells), np.empty(cells, np.int64)
        self._labels = np.empty(MOST_LABELS, records.LABEL)
        self._by_node, self._finishes = np.empty((2, size), np.int32), np.empty(size)
        self._lists = np.empty(memories), np.empty(memories, np.int32), self._by_node
        self._queues, self._limits = np.empty(cells[0], np.int32), np.empty(size)

    def price(
        self, job: int, prices: Prices, wanted: int, *, exact: bool, toll: float = 0.0
    ) -> Priced:
        """Up to `wanted` routes of negative reduced cost, when each customer costs `toll` more."""
        completing, labelling = self._arguments(job, prices, exact, toll)
        complete(*completing)
        lowest = label_routes(*labelling)
        if lowest == OVERFLOW and exact:
            raise TooHardError
        order = np.argsort(self._finishes)[: (self._finishes < 0).sum()]
        tracing = self._tracing(order)
        trace_routes(*tracing)
        stops, sizes = tracing[-2:]
        kept = np.flatnonzero(sizes)
        per_stop = (-self._finishes[order[kept]] / sizes[kept]).max(initial=0.0)
        depot, vehicle = divmod(job, self.network.types)
        routes = []
        for row in kept[:wanted].tolist():
            backwards = tuple(stops[row, : sizes[row]].tolist())
            turn = not self.network.reversible or backwards[0] > backwards[-1]
            routes.append(NodeRoute(depot, vehicle, backwards[::-1] if turn else backwards))
        costs = self._finishes[order[kept[:wanted]]]
        return Priced(routes, costs, min(lowest, 0.0), float(per_stop))

    def calls(self) -> Iterator[tuple[Any, tuple[Any, ...]]]:
        """Each kernel, with arguments of the types that it will get."""
        size = self.network.size
        zeros = np.zeros((size, size))
        completing, labelling = self._arguments(0, Prices(zeros, zeros, *zeros[:2]), True, 0.0)
        yield complete, completing
        yield label_routes, labelling
        yield trace_routes, self._tracing(np.zeros(0, np.int64))

    def _arguments(
        self, job: int, prices: Prices, exact: bool, toll: float
    ) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        network, facts = self.network, self.network.facts
        depot, vehicle = divmod(job, network.types)
        record = network.jobs[job : job + 1].copy()
        record["start_cost"], record["load_price"] = -prices.routes[job], -prices.loads[depot]
        record["exact"], record["most_work"] = exact, MOST_WORK
        visits = prices.visits[job] - network.places["visit_cost"]
        visits[network.customers.start : network.customers.stop] -= toll
        reloads = np.array([depot] * facts.problem.reload.depot + [*facts.facilities], np.int64)
        levels = network.levels[vehicle]
        shared = record, network.places, network.legs, reloads, levels.steps, levels.window
        arcs = self._costs, self._floors
        lists = *self._lists, self._queues, self._limits, self._finishes
        return (
            (*shared, prices.arcs, visits, *arcs, self._inward, *self._cells),
            (*shared, network.neighbours, network.bits, *arcs, *self._cells, self._labels, *lists),
        )

    def _tracing(self, order: np.ndarray) -> tuple[np.ndarray, ...]:
        stops = np.empty((len(order), 2 * len(self._queues)), np.int32)
        uses, sizes = np.zeros(self.network.size), np.zeros(len(order), np.int64)
        return order, self._labels, self._by_node, uses, stops, sizes
