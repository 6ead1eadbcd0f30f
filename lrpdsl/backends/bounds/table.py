"""The master's rows as arrays: what they give a route, and what their duals are worth."""

from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.kernels.matrix import count_arcs, price_arcs
from lrpdsl.backends.bounds.network import Batch
from lrpdsl.backends.bounds.pricing import Prices
from lrpdsl.backends.bounds.rows import Arcs, Entries, Row, entries
from lrpdsl.backends.bounds.skeleton import Skeleton
from lrpdsl.problem import Floats


class RowTable:
    """Rows in the order of the master. A table never changes, so the tree's nodes can share it."""

    def __init__(self, skeleton: Skeleton, rows: Sequence[Row]) -> None:
        self.skeleton, self.rows = skeleton, rows
        self.lower = np.array([row.lower for row in rows], float)
        self.upper = np.array([row.upper for row in rows], float)
        self.entries = entries(rows)
        self.counting = np.flatnonzero([row.arcs is not None for row in rows])
        arcs: list[Arcs] = [row.arcs for row in rows if row.arcs is not None]
        size, jobs = skeleton.network.size, len(skeleton.all_jobs)
        self.tails = np.array([entry.tails for entry in arcs], np.uint8).reshape(-1, size)
        self.heads = np.array([entry.heads for entry in arcs], np.uint8).reshape(-1, size)
        self.jobs = np.array([entry.jobs for entry in arcs], np.uint8).reshape(-1, jobs)
        self._by_node = self.tails.T.copy(), self.heads.T.copy(), self.jobs.T.copy()
        # A row counts either visits to one node, by some jobs, or some arcs of all the jobs.
        self._of_visits = self.tails.all(axis=1)
        self._visited = self.heads[self._of_visits].argmax(axis=1)
        self._visitors = np.nonzero(self.jobs[self._of_visits])

    def counts(self, batch: Batch) -> Entries:
        """The arcs that each row counts on each route, route by route."""
        counts = np.zeros((len(batch.jobs), len(self.counting)), np.int16)
        count_arcs(batch.nodes, batch.starts, batch.jobs, *self._by_node, counts)
        cells = np.flatnonzero(counts != 0)
        routes, rows = np.divmod(cells, max(len(self.counting), 1))
        return self.counting[rows], routes, counts.ravel()[cells].astype(float)

    def columns(self, batch: Batch) -> Entries:
        """All the coefficients of the routes, route by route."""
        skeleton, routes = self.skeleton, np.arange(len(batch.jobs))
        depots = batch.jobs // skeleton.network.types
        loads = depots, routes, batch.loads / skeleton.unit
        numbers = len(skeleton.loads) + batch.jobs, routes, np.ones(len(routes))
        parts: list[Entries] = [loads, numbers, self.counts(batch)]
        rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(columns, kind="stable")
        return rows[order], columns[order], values[order]

    def reduced_costs(self, batch: Batch, duals: Floats) -> Floats:
        rows, routes, values = self.columns(batch)
        return np.asarray(batch.costs - np.bincount(routes, values * duals[rows], len(batch.costs)))

    def signed(self, duals: Floats) -> Floats:
        """The duals, without any sign that the rows do not allow."""
        least = np.where(np.isfinite(self.upper), -np.inf, 0.0)
        return np.clip(duals, least, np.where(np.isfinite(self.lower), np.inf, 0.0))

    def prices(self, duals: Floats) -> Prices:
        skeleton, size = self.skeleton, self.skeleton.network.size
        depots, jobs = len(skeleton.loads), len(skeleton.all_jobs)
        counted, arcs, visits = duals[self.counting], np.zeros((size, size)), np.zeros((jobs, size))
        active = ~self._of_visits & (counted != 0)
        price_arcs(counted[active], self.tails[active], self.heads[active], arcs)
        rows, visitors = self._visitors
        np.add.at(visits, (visitors, self._visited[rows]), counted[self._of_visits][rows])
        return Prices(arcs, visits, duals[depots : depots + jobs], duals[:depots] / skeleton.unit)
