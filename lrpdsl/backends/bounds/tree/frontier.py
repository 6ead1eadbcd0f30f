"""The nodes that are still open. The least of their bounds is the bound on every plan."""

import heapq
import itertools
import math
import threading

import numpy as np
from attrs import evolve, frozen

from lrpdsl.backends.bounds.master.linear import MasterRow, VariableRange
from lrpdsl.backends.bounds.master.restricted import WarmStart
from lrpdsl.backends.bounds.pricing.domain import Domain
from lrpdsl.backends.bounds.pricing.space import Tightness
from lrpdsl.backends.bounds.tree.context import TreeContext

# In bytes. Beyond it the newest node goes first, which closes subtrees instead of adding to them.
MOST_STORED = 400_000_000
LEAN = 1.25  # times that: from here on a node keeps nothing that can be found again
ROUTE_BYTES, STOP_BYTES, ROW_BYTES, CUT_BYTES = 200, 8, 30, 700


@frozen(eq=False)
class TreeNode:
    bound: float
    start: WarmStart
    limits: tuple[VariableRange, ...] = ()
    new_rows: tuple[MasterRow, ...] = ()
    fixed_at: float = math.inf  # the gap at which its domains were last narrowed
    tightness: tuple[Tightness, ...] = ()  # by day

    @property
    def size(self) -> int:
        """About how many bytes it holds, if it shares none with another."""
        start = self.start
        routes = sum(ROUTE_BYTES + STOP_BYTES * len(route.stops) for _, route in start.routes)
        cuts = sum(each.key is not None for each in start.rows)
        memories = sum(each.neighbours.nbytes for each in self.tightness)
        rows = ROW_BYTES * len(start.rows) + (CUT_BYTES + 3 * len(start.center)) * cuts // 2
        return routes + rows + memories + sum(domain.size for domain in start.domains)

    def lean(self) -> "TreeNode":
        kept = np.array([each.key is None for each in self.start.rows])
        rows, domains = [*itertools.compress(self.start.rows, kept)], self.start.domains
        start = WarmStart(rows, (), self.start.center[kept], [Domain()] * len(domains))
        return evolve(self, start=start, fixed_at=math.inf, tightness=())


class Frontier:
    """Any thread may call it. Each works on one node at a time, which it has `take`n."""

    def __init__(self, context: TreeContext) -> None:
        self.context, self.changed = context, threading.Condition()
        self.closed = math.inf  # the least that a plan costs, if no open node has it
        self.reported, self.stored = -math.inf, 0
        self._open: list[tuple[float, int, int, TreeNode]] = []
        self._in_hand: dict[int, float] = {}  # by thread, its node's bound
        self._numbers = itertools.count()

    def push(self, node: TreeNode) -> None:
        with self.changed:
            node = node.lean() if self.stored > LEAN * MOST_STORED else node
            self.stored += (size := node.size)
            heapq.heappush(self._open, (node.bound, -next(self._numbers), size, node))
            self.changed.notify_all()

    def take(self) -> TreeNode | None:
        """The next node that is worth solving, if there is one just now."""
        with self.changed:
            if not self._has_work:
                return None
            if self.is_full:
                entry = min(self._open, key=lambda each: each[1])
                self._open = sorted(each for each in self._open if each is not entry)
            else:
                entry = heapq.heappop(self._open)
            self.stored -= entry[2]
            self._in_hand[threading.get_ident()] = entry[0]
            return entry[3]

    def raise_bound(self, bound: float) -> None:
        """That of the node in hand."""
        with self.changed:
            self._in_hand[threading.get_ident()] = bound
            self._report()

    def close(self, bound: float) -> None:
        """Give up some plans, of which none costs less."""
        with self.changed:
            self.closed = min(self.closed, bound)

    def release(self) -> None:
        """The plans of the node in hand have all been closed, or pushed again."""
        with self.changed:
            del self._in_hand[threading.get_ident()]
            self._report()
            self.changed.notify_all()

    @property
    def is_full(self) -> bool:
        return self.stored > MOST_STORED

    @property
    def is_done(self) -> bool:
        with self.changed:
            return not (self._in_hand or self._has_work)

    @property
    def next_bound(self) -> float:
        with self.changed:
            return self._open[0][0] if self._open else math.inf

    @property
    def _has_work(self) -> bool:
        """Past a closed node's bound, more nodes can only give plans."""
        context = self.context
        searching = context.can_price_plans and context.best_cost == math.inf
        return self.next_bound < min(context.cutoff, math.inf if searching else self.closed)

    def _report(self) -> None:
        least = min(self.closed, self.next_bound, *self._in_hand.values())
        bound = min(self.context.rounded(least), self.context.best_cost)
        if bound > self.reported:
            self.reported = bound
            self.context.link.offer_bound(float(bound))
