"""The routes of one day that a node of the tree still has to consider."""

from functools import cache
from typing import NamedTuple

import numpy as np
from attrs import field, frozen

from lrpdsl.backends.bounds.pricing.laid import LaidRoutes
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats, Integers


class RoutePool(NamedTuple):
    """All of a fleet's routes that are left, in order of their keys."""

    stops: np.ndarray  # by route; the depot fills each row up
    costs: Floats  # beyond those of their arcs
    keys: Integers

    @classmethod
    def of(cls, space: RouteSpace, stops: np.ndarray, costs: Floats) -> "RoutePool":
        tails = np.roll(stops, 1, axis=1)
        keys = (_arc_keys(space.size, space.reversible)[tails, stops]).sum(axis=1)
        return cls(stops, costs, keys).only(np.argsort(keys))

    def only(self, routes: np.ndarray) -> "RoutePool":
        return RoutePool(self.stops[routes], self.costs[routes], self.keys[routes])


@frozen(eq=False)
class Domain:
    """By fleet: the arcs between customers and its depot that are left, as bits; or its pool."""

    arcs: dict[int, np.ndarray] = field(factory=dict)
    pools: dict[int, RoutePool] = field(factory=dict)
    emptied: frozenset[int] = frozenset()  # the fleets that have no routes left

    @property
    def tables(self) -> list[np.ndarray]:
        return [*self.arcs.values(), *(table for pool in self.pools.values() for table in pool)]

    def within(self, fleet: int, arcs: Mask) -> Mask:
        """Those of the `arcs` that the fleet may use."""
        if fleet not in self.arcs:
            return arcs
        return np.asarray(arcs & np.unpackbits(self.arcs[fleet], 1, len(arcs)).view(bool))

    def admits(self, space: RouteSpace, laid: LaidRoutes) -> Mask:
        """It may admit a route that is not in a pool, if their keys collide. That does no harm."""
        admitted = np.ones(len(laid.fleets), bool)
        if not (len(admitted) and (self.arcs or self.pools)):
            return admitted
        is_kept = (laid.nodes >= space.among.start) & (laid.nodes < space.among.stop)
        is_kept[laid.starts[:-1]] = is_kept[laid.starts[1:] - 1] = True
        routes = np.repeat(np.arange(len(admitted)), np.diff(laid.starts))[is_kept]
        nodes, is_arc = laid.nodes[is_kept], routes[1:] == routes[:-1]
        tails, heads, routes = nodes[:-1][is_arc], nodes[1:][is_arc], routes[1:][is_arc]
        firsts = np.searchsorted(routes, np.arange(len(admitted)))
        for fleet in np.unique(laid.fleets).tolist():
            if fleet in self.pools:
                keys = np.add.reduceat(
                    _arc_keys(space.size, space.reversible)[tails, heads], firsts
                )
                known = self.pools[fleet].keys
                is_left = known[np.searchsorted(known, keys).clip(max=len(known) - 1)] == keys
            elif fleet in self.arcs:
                bits = self.arcs[fleet][tails, heads >> 3] & 128 >> (heads & 7)
                is_left = np.minimum.reduceat(bits, firsts) > 0
            else:
                continue
            admitted &= is_left | (laid.fleets != fleet)
        return admitted


@cache
def _arc_keys(size: int, reversible: bool) -> Integers:
    keys = np.random.default_rng(0).integers(2**52, size=(size, size)) * ~np.eye(size, dtype=bool)
    return np.asarray(keys + keys.T * reversible)
