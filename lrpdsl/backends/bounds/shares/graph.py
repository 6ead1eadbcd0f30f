"""The few visits and arcs of each fleet that the ascent works on, all laid end to end."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.shares.kernels.flows import spread_flows
from lrpdsl.backends.bounds.shares.prices import sum_by
from lrpdsl.backends.bounds.shares.trips import COST, TIME
from lrpdsl.problem import Floats, Integers

LARGEST_EXPONENT = 660


class FleetGraph(NamedTuple):
    fleet: tuple[int, int, int, int]  # its day, depot, type and origin
    top: int
    fixed: float
    # By node. These and the arcs are as `DayTrips` has them.
    visits: Integers
    rises: Integers
    nodes: Floats
    ends: Floats
    # By arc, in order of head and tail. Each has a reverse.
    heads: Integers
    tails: Integers
    arcs: Floats


class Charges(NamedTuple):
    """What multipliers add to the costs. The first three are by day, depot and type."""

    trips: Floats
    time: Floats  # and by origin
    ends: Floats  # and by origin, start and end, and base
    visits: Floats
    edges: Floats


class Flows(NamedTuple):
    ends: Floats  # like those of the charges
    times: Floats
    pairs: Floats
    edges: Floats
    arcs: Floats


class SparseGraph:
    """A pair is a visit and a depot. An edge is two visits, whichever fleet joins them."""

    def __init__(self, fleets: Sequence[FleetGraph], visits: int, depots: int) -> None:
        def joined(name: str) -> np.ndarray:
            return np.concatenate([getattr(fleet, name) for fleet in fleets], axis=-1)

        self.fleets, self.owners = fleets, np.array([fleet.fleet for fleet in fleets]).T
        self._fixed = np.array([each.fixed for each in fleets])
        self._tops = np.array([each.top for each in fleets], np.int64)
        sizes, counts = np.array([(len(each.visits), len(each.heads)) for each in fleets]).T
        self._spans, self.arc_spans = np.append(0, sizes.cumsum()), np.append(0, counts.cumsum())
        self._fleet_of, self._visits = np.arange(len(fleets)).repeat(sizes), joined("visits")
        self._rises, self._nodes, self._arcs = joined("rises"), joined("nodes"), joined("arcs")
        self._heads, tails = (
            joined(x) + self._spans[:-1].repeat(counts) for x in ("heads", "tails")
        )
        self._firsts = np.searchsorted(self._heads, np.arange(len(self._visits) + 1))
        backs = np.lexsort((self._heads, tails))
        self._backs = (backs - self.arc_spans[:-1].repeat(counts)).astype(np.uint32)
        keys = self._visits * depots + self.owners[1, self._fleet_of]
        keys, self._pair_of = np.unique(keys, return_inverse=True)
        self.pairs = np.divmod(keys, depots)
        low, high = np.sort([self._visits[self._heads], self._visits[tails]], axis=0)
        keys, self._edge_of = np.unique(low * visits + high, return_inverse=True)
        self.edges = np.array(np.divmod(keys, visits))
        self._ends, self._arc_fleets = joined("ends"), self._fleet_of[self._heads]
        uneven = (self._arcs != self._arcs[:, backs]).any(axis=0)
        self._uneven = sum_by(self._arc_fleets, uneven, len(fleets))
        self.coldest = 0.0  # the temperature below which the last flows could have overflowed
        widest = int(counts.max())
        self._room = np.empty((2, self._tops.max() + 1, widest)), np.empty((2, widest))

    def flows(self, charges: Charges, earned: Floats, temperature: float) -> Flows:
        """If each path is driven exp(-cost / temperature) times. `earned` is by pair."""

        def weights(costs: Floats) -> Floats:
            return np.asarray(np.exp((costs / -temperature).clip(-700, LARGEST_EXPONENT)))

        own, firsts, fleet_of = tuple(self.owners), self._spans[:-1], self._fleet_of
        rates = charges.time[own]
        ends = self._ends[COST] + rates[fleet_of] * self._ends[TIME]
        ends, middles = self._centred(ends + np.moveaxis(charges.ends[own][fleet_of], 0, -1))
        by_level = (self._fixed + charges.trips[own[:3]] + middles) / self._tops
        nodes = self._nodes[COST] + rates[fleet_of] * self._nodes[TIME] - earned[self._pair_of]
        nodes += charges.visits[self._visits] + by_level[fleet_of] * self._rises
        self.coldest -= min(float(nodes.min()), 0.0) / LARGEST_EXPONENT
        arcs = self._arcs[COST] + rates[self._arc_fleets] * self._arcs[TIME]
        arcs, by_base = weights(arcs + charges.edges[self._edge_of]), weights(ends)
        ends = by_base.sum(axis=1)
        symmetric = (self._uneven + sum_by(fleet_of, ends[0] != ends[1]) == 0).astype(np.int64)
        graph = self._spans, self._tops, symmetric, weights(by_level), self._rises, self._firsts
        end_flows, flows = np.empty_like(ends), np.empty_like(arcs)
        spread_flows(*graph, self._backs, arcs, weights(nodes), ends, *self._room, end_flows, flows)
        # What has overflowed is far too much.
        end_flows, flows = np.fmin(end_flows, 1e100), np.fmin(flows, 1e100)
        by_node = end_flows[0] + sum_by(self._heads, flows, len(nodes))
        by_base = by_base / ends[:, None] * end_flows[:, None]
        spent = (by_base * self._ends[TIME]).sum(axis=(0, 1)) + by_node * self._nodes[TIME]
        spent += sum_by(self._heads, flows * self._arcs[TIME], len(nodes))
        trips, times = np.zeros(charges.ends.shape), np.zeros(charges.time.shape)
        trips[own] = np.moveaxis(np.add.reduceat(by_base, firsts, axis=-1), -1, 0)
        times[own] = np.add.reduceat(spent, firsts)
        by_edge = sum_by(self._edge_of, flows, len(charges.edges))
        return Flows(trips, times, sum_by(self._pair_of, by_node), by_edge, flows)

    def _centred(self, ends: Floats) -> tuple[Floats, Floats]:
        """The costs from the middle of each fleet's, which keeps weights in range, and the rest."""
        best = ends.min(axis=1)
        best[np.isinf(best)] = np.nan
        least, most = (way.reduceat(best, self._spans[:-1], axis=1) for way in (np.fmin, np.fmax))
        middles = np.nan_to_num((least + most) / 2)
        self.coldest = float(np.nan_to_num(most - least).max()) / 2 / LARGEST_EXPONENT
        return ends - middles[:, None, self._fleet_of], middles.sum(axis=0)
