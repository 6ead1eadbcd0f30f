"""The few visits and arcs of each fleet that the ascent works on, all laid end to end."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.shares.kernels.flows import spread_flows
from lrpdsl.backends.bounds.shares.prices import sum_by
from lrpdsl.problem import Floats, Integers

LARGEST_EXPONENT = 600


class FleetGraph(NamedTuple):
    fleet: tuple[int, int, int]  # its day, depot and type
    top: int
    fixed: float
    # By node.
    visits: Integers
    rises: Integers
    costs: Floats
    ends: Floats  # of starting there, and of ending
    # By arc, in order of head and tail. Each has a reverse.
    heads: Integers
    tails: Integers
    arcs: Floats


class Flows(NamedTuple):
    trips: Floats  # by fleet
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
        sizes, counts = np.array([(len(each.visits), len(each.arcs)) for each in fleets]).T
        self._spans, self.arc_spans = np.append(0, sizes.cumsum()), np.append(0, counts.cumsum())
        self._fleet_of, self._visits = np.arange(len(fleets)).repeat(sizes), joined("visits")
        self._rises, self._costs, self._arcs = joined("rises"), joined("costs"), joined("arcs")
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
        # Costs count from the middle of each fleet's, so that their exponentials stay in range.
        ends, self._ends = joined("ends"), joined("ends")
        ends = np.where(np.isfinite(ends), ends, np.nan)
        least, most = (way.reduceat(ends, self._spans[:-1], axis=1) for way in (np.fmin, np.fmax))
        self._middles = np.nan_to_num((least + most) / 2)
        self._ends -= self._middles[:, self._fleet_of]
        self.coldest = float(np.nan_to_num(most - least).max()) / 2 / LARGEST_EXPONENT
        uneven = sum_by(self._heads, self._arcs != self._arcs[backs], len(self._visits))
        uneven = sum_by(self._fleet_of, uneven + (self._ends[0] != self._ends[1]))
        self._symmetric = (uneven == 0).astype(np.int64)
        widest = int(counts.max())
        self._room = np.empty((2, self._tops.max() + 1, widest)), np.empty((2, widest))

    def flows(
        self, trips: Floats, visits: Floats, edges: Floats, earned: Floats, temperature: float
    ) -> Flows:
        """If each path is driven exp(-cost / temperature) times.

        `trips`, by day and fleet, `visits` and `edges` are further costs. `earned` is by pair.
        """
        by_level = (self._fixed + trips[*self.owners] + self._middles.sum(axis=0)) / self._tops
        nodes = self._costs + visits[self._visits] - earned[self._pair_of]
        nodes += by_level[self._fleet_of] * self._rises
        decays, arcs, nodes, ends = (
            np.exp((costs / -temperature).clip(-700, LARGEST_EXPONENT))
            for costs in (by_level, self._arcs + edges[self._edge_of], nodes, self._ends)
        )
        graph = self._spans, self._tops, self._symmetric, decays, self._rises, self._firsts
        end_flows, flows = np.empty_like(ends), np.empty_like(arcs)
        spread_flows(*graph, self._backs, arcs, nodes, ends, *self._room, end_flows, flows)
        # What has overflowed is far too much.
        starts, flows = np.fmin(end_flows[0], 1e100), np.fmin(flows, 1e100)
        by_node = starts + sum_by(self._heads, flows, len(starts))
        by_fleet, by_pair = sum_by(self._fleet_of, starts), sum_by(self._pair_of, by_node)
        return Flows(by_fleet, by_pair, sum_by(self._edge_of, flows, len(edges)), flows)
