"""The arcs between customers that pricing tries."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.kernels.records import SLACK
from lrpdsl.backends.bounds.network import Network
from lrpdsl.backends.bounds.packing import travel_times
from lrpdsl.backends.bounds.reach import priced
from lrpdsl.problem import Floats

PROMISING_ARCS = 12  # into a customer, and as many out of it

Lists = tuple[np.ndarray, np.ndarray]  # where each node's list starts, and the lists end to end


class Graph(NamedTuple):
    """Only the `whole` graph can prove anything."""

    whole: bool
    origins: Lists
    targets: Lists


class Graphs:
    def __init__(self, network: Network) -> None:
        self.network, among, places = network, network.among, network.places
        # By way of a reload, a customer may be reached sooner than directly.
        ways = [travel_times(network.legs, pace) for pace in np.unique(network.jobs["pace"])]
        times = 0.0 if network.facts.reloads else np.min(ways, axis=0)[among, among]
        ready = (places["earliest"] + places["service"])[among, None]
        self._possible = ready + times <= places["last"][among] + SLACK
        np.fill_diagonal(self._possible, False)
        self._proven = np.zeros_like(self._possible)
        self.whole = self._graph(self._possible, whole=True)

    def learn(self, flows: Floats) -> None:
        """Keep trying the arcs that a solution has used."""
        self._proven |= flows[self.network.among, self.network.among] > 0

    def promising(self, arc_prices: Floats, visit_prices: Floats) -> Graph:
        """The few arcs of least reduced cost at each customer, where fewer arcs save time."""
        network, among = self.network, self.network.among
        if not network.jobs["timed"].all() or len(self._possible) <= 2 * PROMISING_ARCS:
            return self.whole
        rate, visits = network.jobs["distance_cost"].mean(), visit_prices.max(axis=0)[among]
        costs = priced(rate, network.distances[among, among]) - arc_prices[among, among]
        costs = np.where(self._possible, costs - (visits + visits[:, None]) / 2, np.inf)
        chosen = self._proven.copy()
        for axis in (0, 1):
            cheapest = np.argpartition(costs, PROMISING_ARCS, axis).take(
                range(PROMISING_ARCS), axis
            )
            np.put_along_axis(chosen, cheapest, True, axis)
        return self._graph(chosen & self._possible, whole=False)

    def _graph(self, between: np.ndarray, *, whole: bool) -> Graph:
        arcs, among = np.zeros(self.network.distances.shape, bool), self.network.among
        arcs[among, among] = between
        origins = _lists(arcs.T)
        arcs[: among.start, among] = True
        return Graph(whole, origins, _lists(arcs))


def _lists(arcs: np.ndarray) -> Lists:
    # Unsigned indices spare the kernels a check for negative ones.
    return np.append(0, arcs.sum(axis=1).cumsum()), np.nonzero(arcs)[1].astype(np.uint32)
