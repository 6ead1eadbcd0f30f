"""A pass over every fleet, which proves shares and picks the graph for the next steps."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from lrpdsl.backends.bounds.distances import priced
from lrpdsl.backends.bounds.master.lp import OutOfTimeError
from lrpdsl.backends.bounds.shares.cuts import CutPrices
from lrpdsl.backends.bounds.shares.exact import Paths, cheapest_paths
from lrpdsl.backends.bounds.shares.graph import Charges, FleetGraph, Flows, SparseGraph
from lrpdsl.backends.bounds.shares.trips import COST, TIME, DayTrips
from lrpdsl.problem import Floats, Integers

NEAREST, PROMISING = 4, 3  # arcs at each node
Fleet = tuple[int, int, int, int]


class Surveyor:
    """A fleet's paths keep to the `reach` visits nearest its depot, of which `most` are picked."""

    def __init__(
        self,
        days: Sequence[DayTrips],
        spans: Sequence[slice],
        cuts: CutPrices,
        remaining: Callable[[], float],
    ) -> None:
        self._days, self._spans, self._cuts, self._remaining = days, spans, cuts, remaining
        self._between = lru_cache(1)(self._arcs)
        self._busy: dict[Fleet, Integers] = {}  # the arcs in use, by their two visits

    def remember(self, graph: SparseGraph, flows: Flows) -> None:
        by_fleet = np.split(flows.arcs, graph.arc_spans[1:-1])
        self._busy = {}
        for fleet, own in zip(graph.fleets, by_fleet, strict=True):
            used = own > 3e-3 * own.max(initial=0.0)
            self._busy[fleet.fleet] = fleet.visits[[fleet.heads[used], fleet.tails[used]]]

    def survey(
        self, charges: Charges, earned: Floats, margin: float, reach: int, most: int
    ) -> tuple[Floats, list[FleetGraph]]:
        """By visit and depot, shares that no trip costs less than, near what is `earned`.

        The graphs have the visits of the paths that cost at most `margin` more than they earn.
        Where a path earns more than it costs, `earned` is lowered.
        """
        shares, graphs, origins = np.full(earned.shape, np.inf), [], charges.time.shape[-1]
        for fleet, rows, own in self._fleets(reach, charges):
            (number, depot, vehicle, origin), day = fleet, self._days[fleet[0]]
            span, rate, fixed = (
                self._spans[number],
                charges.time[fleet],
                day.charges.trips[vehicle, depot],
            )
            visits = rows + span.start
            nodes, ends = day.visits(depot, vehicle), day.ends(depot, vehicle, rows)
            if origins > 1:
                ends[COST, 0, np.arange(origins) != origin] = np.inf
            arcs, with_cuts = self._between(number, vehicle, rows.tobytes())
            costs = nodes[COST] + rate * nodes[TIME] + charges.visits[span]
            rises, top = day.limits[vehicle].levels(rows)
            paths = cheapest_paths(
                top,
                fixed + charges.trips[fleet[:3]],
                rises,
                costs[rows] - earned[visits, depot],
                (ends[COST] + rate * ends[TIME] + charges.ends[fleet][..., None]).min(axis=1),
                with_cuts + rate * arcs[TIME] if rate else with_cuts,
            )
            own += costs
            own[rows] = np.minimum(own[rows], earned[visits, depot] + paths.shares)
            shares[span, depot] = np.minimum(shares[span, depot], own)
            earned[visits, depot] += paths.shares.clip(max=0)
            picked, heads, tails = self._pick(fleet, visits, paths, arcs[COST], margin, most)
            if len(picked):
                by_node = visits[picked], rises[picked], nodes[:, rows[picked]], ends[..., picked]
                by_arc = heads, tails, arcs[:, picked[tails], picked[heads]]
                graphs.append(FleetGraph(fleet, top, fixed, *by_node, *by_arc))
        self._between.cache_clear()
        return shares, graphs

    def _fleets(self, reach: int, charges: Charges) -> Iterator[tuple[Fleet, Integers, Floats]]:
        """Each with the rows in its reach, and by row, a share of any trip that goes beyond."""
        for number, day in enumerate(self._days):
            for vehicle, (amounts, room) in enumerate(day.limits):
                radii = day.radii(vehicle).T if reach < len(day.nodes) else None
                for depot in day.model.depots:
                    if self._remaining() <= 0:
                        raise OutOfTimeError
                    fleet = number, depot, vehicle
                    rows, shares = day.rows(depot, vehicle), np.full(len(day.nodes), np.inf)
                    if radii is not None and len(rows) > reach:
                        order = np.argpartition(own := radii[depot, rows], reach)
                        fixed = day.charges.trips[vehicle, depot] + charges.trips[fleet]
                        fixed += charges.ends[fleet][0].sum()
                        least = fixed + np.maximum(own, own[order[reach]])
                        parts = np.minimum(priced(amounts[rows] / room, least), least)
                        shares[rows] = parts - day.rounded_off(vehicle) - 1e-12 * abs(fixed)
                        rows = np.sort(rows[order[:reach]])
                    for origin in range(charges.time.shape[-1] if len(rows) else 0):
                        yield (*fleet, origin), rows, shares.copy()

    def _arcs(self, day: int, vehicle: int, packed_rows: bytes) -> tuple[Floats, Floats]:
        """The arcs, and their costs with the prices of the cuts."""
        rows = np.frombuffer(packed_rows, np.int64)
        arcs = self._days[day].between(vehicle, rows)
        return arcs, arcs[COST] + self._cuts.between(rows + self._spans[day].start)

    def _pick(
        self, fleet: Fleet, visits: Integers, paths: Paths, arcs: Floats, margin: float, most: int
    ) -> tuple[Integers, ...]:
        """Some nodes, and the heads and tails of arcs among them."""
        busy = self._busy.get(fleet, np.zeros((2, 0), np.int64))
        busy = np.searchsorted(visits, busy[:, np.isin(busy, visits).all(axis=0)])
        costs = paths.lowest.copy()
        costs[busy] = -np.inf
        nodes = np.sort(np.argsort(costs)[: min(most, (costs < margin).sum())])
        among, chosen = np.ix_(nodes, nodes), np.zeros(arcs.shape, bool)
        chosen[*busy] = True
        chosen, lengths = chosen[among], np.minimum(arcs[among], arcs[among].T)
        joins = np.where(paths.arcs[among] < margin, paths.arcs[among], np.inf)
        for table, count in (lengths, NEAREST), (joins, PROMISING):
            order, rows = np.argsort(table, axis=1)[:, :count], np.arange(len(nodes))[:, None]
            chosen[rows, order] |= table[rows, order] < np.inf
        return nodes, *np.nonzero(chosen | chosen.T)
