"""The nodes that wait for their turn, and the memory that they hold."""

import heapq
import itertools
import math
from collections import Counter

import numpy as np
from attrs import evolve, frozen

from lrpdsl.backends.bounds.master.linear import MasterRow, VariableRange
from lrpdsl.backends.bounds.master.restricted import WarmStart
from lrpdsl.backends.bounds.pricing.domain import Domain
from lrpdsl.backends.bounds.pricing.space import Tightness

MOST_STORED = 400_000_000  # bytes
LEAN = 1.25  # times that: from here on a node keeps nothing that can be found again
NODE_BYTES, ENTRY_BYTES, ROUTE_BYTES, STOP_BYTES, CUT_BYTES = 2000, 20, 300, 8, 1000


@frozen(eq=False)
class TreeNode:
    bound: float
    start: WarmStart
    limits: tuple[VariableRange, ...] = ()
    new_rows: tuple[MasterRow, ...] = ()
    fixed_at: float = math.inf  # the gap at which its domains were last narrowed
    tightness: tuple[Tightness, ...] = ()  # by day
    parent_value: float = -math.inf  # of its master

    def parts(self) -> dict[int, int]:
        """About how many bytes it holds, by the identity of each thing that nodes may share."""
        start, cut = self.start, CUT_BYTES + 2 * len(self.start.center)
        tables = [each.neighbours for each in self.tightness]
        tables += [table for domain in start.domains for table in domain.tables]
        return {
            id(self): NODE_BYTES,
            id(start): ENTRY_BYTES * (len(start.rows) + len(start.routes)),
            **{id(each): ROUTE_BYTES + STOP_BYTES * len(each[1].stops) for each in start.routes},
            **{id(each): cut for each in start.rows if each.key is not None},
            **{id(table): table.nbytes for table in tables},
        }

    def lean(self) -> "TreeNode":
        kept = np.array([each.key is None for each in self.start.rows])
        rows, domains = [*itertools.compress(self.start.rows, kept)], self.start.domains
        start = WarmStart(rows, (), self.start.center[kept], [Domain()] * len(domains))
        return evolve(self, start=start, fixed_at=math.inf, tightness=())


class NodeStore:
    """What several nodes share counts once in its `size`, which is in bytes."""

    def __init__(self) -> None:
        self.size = 0
        self._heap: list[tuple[float, int, TreeNode]] = []
        self._holders = Counter[int]()
        self._sizes: dict[int, int] = {}
        self._numbers = itertools.count()

    @property
    def is_full(self) -> bool:
        return self.size > MOST_STORED

    @property
    def least_bound(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    def push(self, node: TreeNode) -> None:
        node = node.lean() if self.size > LEAN * MOST_STORED else node
        parts = node.parts()
        new = {part: size for part, size in parts.items() if part not in self._holders}
        self.size += sum(new.values())
        self._sizes.update(new)
        self._holders.update(parts.keys())
        heapq.heappush(self._heap, (node.bound, -next(self._numbers), node))

    def pop(self) -> TreeNode:
        """The node of the least bound; if it is full, of the highest, which closes soonest."""
        if self.is_full:
            self._heap.remove(entry := max(self._heap, key=lambda each: (each[0], -each[1])))
            heapq.heapify(self._heap)
        else:
            entry = heapq.heappop(self._heap)
        for part in entry[2].parts():
            self._holders[part] -= 1
            if not self._holders[part]:
                self.size -= self._sizes.pop(part)
                del self._holders[part]
        return entry[2]
