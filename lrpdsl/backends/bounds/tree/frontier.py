"""The nodes that are still open. The least of their bounds is the bound on every plan."""

import math
import threading

from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.backends.bounds.tree.store import NodeStore, TreeNode


class Frontier:
    """Any thread may call it. Each works on one node at a time, which it has `take`n."""

    def __init__(self, context: TreeContext) -> None:
        self.context, self.changed = context, threading.Condition()
        self.closed = math.inf  # the least that a plan costs, if no open node has it
        self.reported, self._open = -math.inf, NodeStore()
        self._in_hand: dict[int, float] = {}  # by thread, its node's bound

    def push(self, node: TreeNode) -> None:
        with self.changed:
            self._open.push(node)
            self.changed.notify_all()

    def take(self) -> TreeNode | None:
        """The next node that is worth solving, if there is one just now."""
        with self.changed:
            if not self._has_work:
                return None
            node = self._open.pop()
            self._in_hand[threading.get_ident()] = node.bound
            return node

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
        return self._open.is_full

    @property
    def is_done(self) -> bool:
        with self.changed:
            return not (self._in_hand or self._has_work)

    @property
    def next_bound(self) -> float:
        with self.changed:
            return self._open.least_bound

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
