"""Which customers a route remembers at each other one, and so cannot come back to."""

from collections.abc import Iterable

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import MOST_NEIGHBOURS, MOST_PATH_NEIGHBOURS
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.problem import Floats


class Neighbourhoods:
    """`bits[node, customer]` is the customer's bit in a memory at the node, and `neighbours` has a
    customer for each bit. The visits of which a route makes one at most share a bit.
    """

    def __init__(self, facts: VisitFacts, distances: Floats, counts: np.ndarray) -> None:
        """`counts` is by fleet and node, and is kept at the number of bits in use."""
        self._customers, self._counts, size = facts.model.customers, counts, len(distances)
        # Where trips have several sources, the first bit of each memory is kept for that.
        self._reserved = int(facts.loads_elsewhere)
        self._cycles = (distances + distances.T)[:, self._customers]
        self.needs = np.full(size, -1)
        self.needs[self._customers] = facts.whole_needs if facts.single_trips else facts.needs
        self.neighbours = np.zeros((size, MOST_PATH_NEIGHBOURS), np.int32)
        self.bits, self._most = np.zeros((size, size), np.int32), MOST_NEIGHBOURS

    @property
    def largest(self) -> int:
        return int(self._counts.max()) - self._reserved

    @property
    def state(self) -> tuple[np.ndarray, np.ndarray]:
        return self.neighbours.copy(), self._counts[0].copy()

    def limit(self, most: int) -> None:
        self._most = most
        if self._counts.max() > most:
            self.restore(*self.state)

    def restore(self, neighbours: np.ndarray, counts: np.ndarray) -> None:
        counts = np.minimum(counts, self._most)
        self.neighbours[:], self._counts[:], self.bits[:] = neighbours, counts, 0
        for slot in range(self._reserved, counts.max()):
            is_there = self.needs[neighbours[:, slot], None] == self.needs
            self.bits[is_there & (slot < counts[:, None]) & (self.needs >= 0)[:, None]] = 1 << slot

    def remember_nearest(self, count: int) -> None:
        self.bits[:], self._counts[:] = 0, self._reserved
        for node in self._customers:
            for customer in np.argsort(self._cycles[node]) + self._customers.start:
                if self._counts[0, node] == count + self._reserved:
                    break
                if self._forgets(node, customer):
                    self._add(node, customer)

    def break_cycles(self, route: Iterable[int], most: int) -> bool:
        """Remember enough to rule out each cycle, where there is room. False if nothing changed."""
        stops, changed = [stop for stop in route if stop in self._customers], False
        seen_at: dict[int, int] = {}
        for position, customer in enumerate(stops):
            between = stops[seen_at.get(self.needs[customer], position) + 1 : position]
            forgetful = {node for node in between if self._forgets(node, customer)}
            if all(self._counts[0, node] < min(most, self._most) for node in forgetful):
                for node in forgetful:
                    self._add(node, customer)
                    changed = True
            seen_at[self.needs[customer]] = position
        return changed

    def _forgets(self, node: int, customer: int) -> bool:
        return not self.bits[node, customer] and self.needs[node] != self.needs[customer]

    def _add(self, node: int, customer: int) -> None:
        slot = int(self._counts[0, node])
        self.neighbours[node, slot] = customer
        self.bits[node, self.needs == self.needs[customer]] = 1 << slot
        self._counts[:, node] += 1
