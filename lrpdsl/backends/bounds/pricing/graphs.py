"""The arcs between customers that pricing tries."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.distances import priced
from lrpdsl.backends.bounds.pricing.kernels.records import SLACK
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.problem import Floats

PROMISING_ARCS = 12  # into a customer, and as many out of it

Lists = tuple[np.ndarray, np.ndarray]  # where each node's list starts, and the lists end to end


class ArcLists(NamedTuple):
    """Only the `whole` graph can prove anything."""

    whole: bool
    origins: Lists
    targets: Lists


class ArcChooser:
    def __init__(self, space: RouteSpace) -> None:
        self.space, among, clock = space, space.among, space.model.clock
        ready = (clock.opens + clock.dwell)[among, None]
        self._possible = ready + space.quickest[among, among] <= clock.closes[among] + SLACK
        np.fill_diagonal(self._possible, False)
        self._proven = np.zeros_like(self._possible)
        self.whole = self._graph(self._possible, whole=True)

    def learn(self, flows: Floats) -> None:
        """Keep trying the arcs that a solution has used."""
        self._proven |= flows[self.space.among, self.space.among] > 0

    def promising(self, arc_prices: Floats, visit_prices: Floats) -> ArcLists:
        """The few arcs of least reduced cost at each customer, where fewer arcs save time."""
        space, among = self.space, self.space.among
        if not space.fleets["timed"].all() or len(self._possible) <= 2 * PROMISING_ARCS:
            return self.whole
        rate, visits = space.fleets["distance_cost"].mean(), visit_prices.max(axis=0)[among]
        costs = priced(rate, space.distances[among, among]) - arc_prices[among, among]
        costs = np.where(self._possible, costs - (visits + visits[:, None]) / 2, np.inf)
        chosen = self._proven.copy()
        for axis in (0, 1):
            cheapest = np.argpartition(costs, PROMISING_ARCS, axis).take(
                range(PROMISING_ARCS), axis
            )
            np.put_along_axis(chosen, cheapest, True, axis)
        return self._graph(chosen & self._possible, whole=False)

    def _graph(self, between: np.ndarray, *, whole: bool) -> ArcLists:
        arcs, among = np.zeros(self.space.distances.shape, bool), self.space.among
        arcs[among, among] = between
        origins = _lists(arcs.T)
        arcs[: among.start, among] = True
        return ArcLists(whole, origins, _lists(arcs))


def _lists(arcs: np.ndarray) -> Lists:
    # Unsigned indices spare the kernels a check for negative ones.
    return np.append(0, arcs.sum(axis=1).cumsum()), np.nonzero(arcs)[1].astype(np.uint32)
