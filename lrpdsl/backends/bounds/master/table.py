"""The master's rows as arrays: what they give a route, and what their duals are worth."""

from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.master.day_layout import DayLayout
from lrpdsl.backends.bounds.master.kernels.matrix import count_arcs, count_pairs, price_arcs
from lrpdsl.backends.bounds.master.layout import MasterLayout
from lrpdsl.backends.bounds.master.linear import Entries, MasterRow, entries
from lrpdsl.backends.bounds.pricing.costing import DualPrices, FleetArcs
from lrpdsl.backends.bounds.pricing.laid import LaidRoutes
from lrpdsl.backends.bounds.pricing.subsets import SubsetPrices
from lrpdsl.problem import Floats


class RowTable:
    """Rows in the order of the master. A table never changes, so the tree's nodes can share it."""

    def __init__(self, layout: MasterLayout, rows: Sequence[MasterRow]) -> None:
        self.layout, self.rows = layout, rows
        self.lower = np.array([row.lower for row in rows], float)
        self.upper = np.array([row.upper for row in rows], float)
        self.give = np.array([row.give for row in rows], float)
        self.entries = entries(rows)
        self.days = [DayRows(day, rows) for day in layout.days]

    def signed(self, duals: Floats) -> Floats:
        """The duals, without any sign that the rows do not allow."""
        least = np.where(np.isfinite(self.upper), -np.inf, 0.0)
        return np.clip(duals, least, np.where(np.isfinite(self.lower), np.inf, 0.0))


class DayRows:
    """Those of the rows that one day's routes are in."""

    def __init__(self, layout: DayLayout, rows: Sequence[MasterRow]) -> None:
        self.layout = layout
        own = {at: row.arcs for at, row in enumerate(rows) if row.arcs}
        self.counting = np.array([at for at in own if own[at].day == layout.number], np.int64)
        arcs = [own[at] for at in self.counting.tolist()]
        size, fleets = layout.space.size, len(layout.all_fleets)
        self.tails = np.array([entry.tails for entry in arcs], np.uint8).reshape(-1, size)
        self.heads = np.array([entry.heads for entry in arcs], np.uint8).reshape(-1, size)
        self.fleets = np.array([entry.fleets for entry in arcs], np.uint8).reshape(-1, fleets)
        self._is_station = (~layout.no_stations).astype(np.uint8)
        self._by_node = self.tails.T.copy(), self.heads.T.copy(), self.fleets.T.copy()
        cuts = {at: row.subset for at, row in enumerate(rows) if row.subset}
        self.subsets = np.array([at for at in cuts if cuts[at].day == layout.number], np.int64)
        masks = np.array([(cuts[at].members, cuts[at].memory) for at in self.subsets], np.uint8)
        self._subset_masks = masks.reshape(-1, 2, size).transpose(1, 2, 0).copy()
        # Most rows count visits to some nodes by some fleets, or some arcs of all the fleets.
        self._of_all = self.fleets.all(axis=1)
        self._of_visits = (self.tails == layout.no_stations).all(axis=1)

    def counts(self, laid: LaidRoutes) -> Entries:
        """The arcs or pairs that each row counts on each route, route by route."""
        counts = np.zeros((len(laid.fleets), len(self.counting)), np.int16)
        count_arcs(laid.nodes, laid.starts, laid.fleets, self._is_station, *self._by_node, counts)
        if len(self.subsets):
            pairs = np.zeros((len(counts), len(self.subsets)), np.int16)
            (members, memory), odd = self._subset_masks, np.empty(len(self.subsets), np.uint8)
            count_pairs(laid.nodes, laid.starts, members, memory, odd, pairs)
            counts = np.hstack([counts, pairs])
        cells = np.flatnonzero(counts != 0)
        routes, rows = np.divmod(cells, max(counts.shape[1], 1))
        return (
            np.append(self.counting, self.subsets)[rows],
            routes,
            counts.ravel()[cells].astype(float),
        )

    def columns(self, laid: LaidRoutes) -> Entries:
        """All the coefficients of the routes, route by route."""
        layout, routes = self.layout, np.arange(len(laid.fleets))
        depots = laid.fleets // layout.space.types
        loads = depots, routes, laid.loads / layout.unit
        numbers = len(layout.loads) + laid.fleets, routes, np.ones(len(routes))
        summed, sums = np.nonzero(laid.sums)
        driven = layout.loads.size + layout.routes.size + sums, summed, laid.sums[summed, sums]
        ties = [(layout.first_tie + at, *rest) for at, *rest in (loads, numbers, driven)]
        parts = [*ties, self.counts(laid)]
        rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(columns, kind="stable")
        return rows[order], columns[order], values[order]

    def reduced_costs(self, laid: LaidRoutes, duals: Floats) -> Floats:
        rows, routes, values = self.columns(laid)
        return np.asarray(laid.costs - np.bincount(routes, values * duals[rows], len(laid.costs)))

    def prices(self, duals: Floats) -> DualPrices:
        layout, size = self.layout, self.layout.space.size
        depots, fleets = len(layout.loads), len(layout.all_fleets)
        counted, arcs = duals[self.counting], np.zeros((size, size))
        of_arcs = ~self._of_visits & (counted != 0)
        active = of_arcs & self._of_all
        price_arcs(counted[active], self.tails[active], self.heads[active], arcs)
        active = of_arcs & ~self._of_all
        further = FleetArcs(
            counted[active], self.tails[active], self.heads[active], self.fleets[active]
        )
        paid = self._of_visits & (counted != 0)
        visits = (self.fleets[paid].T * counted[paid]) @ self.heads[paid].astype(float)
        starts = np.cumsum([layout.first_tie, depots, fleets, len(layout.sums)])
        _, loads, routes, sums, _ = np.split(duals, starts)
        subsets = SubsetPrices.of(-duals[self.subsets], *self._subset_masks)
        return DualPrices(
            arcs,
            visits,
            routes,
            loads / layout.unit,
            sums,
            subsets,
            further if active.any() else None,
        )
