"""The arcs that pricing tries. A depot stands for both ends of its routes."""

import numpy as np

from lrpdsl.backends.bounds.distances import priced
from lrpdsl.backends.bounds.pricing.kernels.records import SLACK
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats

PROMISING_ARCS = 12  # into a customer, and as many out of it
SMALL = 1_000_000  # levels times arcs


class ArcChooser:
    """Only the `whole` graph can prove anything."""

    def __init__(self, space: RouteSpace) -> None:
        self.space, among, clock = space, space.among, space.model.clock
        ready = (clock.opens + clock.dwell)[among, None]
        self._possible = ready + space.quickest[among, among] <= clock.closes[among] + SLACK
        np.fill_diagonal(self._possible, False)
        self._proven = np.zeros_like(self._possible)
        self.whole = self._graph(self._possible)

    def learn(self, flows: Floats) -> None:
        """Keep trying the arcs that a solution has used."""
        self._proven |= flows[self.space.among, self.space.among] > 0

    def promising(self, arc_prices: Floats, visit_prices: Floats, *, more: bool) -> Mask:
        """The few arcs of least reduced cost at each customer, where fewer arcs save time."""
        space, among = self.space, self.space.among
        count = PROMISING_ARCS * (1 + (more and space.is_plain))
        is_large = space.fleets["top"].max() * space.size**2 > SMALL
        saves = space.fleets["timed"].all() or (space.is_plain and is_large)
        if not saves or len(self._possible) <= 2 * count:
            return self.whole
        rate, visits = space.fleets["distance_cost"].mean(), visit_prices.max(axis=0)[among]
        costs = priced(rate, space.distances[among, among]) - arc_prices[among, among]
        costs = np.where(self._possible, costs - (visits + visits[:, None]) / 2, np.inf)
        chosen = self._proven.copy()
        for axis in (0, 1):
            cheapest = np.argpartition(costs, count, axis).take(range(count), axis)
            np.put_along_axis(chosen, cheapest, True, axis)
        return self._graph((chosen | chosen.T & space.reversible) & self._possible)

    def _graph(self, between: Mask) -> Mask:
        arcs = ~np.eye(self.space.size, dtype=bool)
        arcs[self.space.among, self.space.among] = between
        return arcs
