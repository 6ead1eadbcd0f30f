"""Best-first branching. The least bound of the open nodes is the bound on every plan."""

import heapq
import itertools
import math

import numpy as np
from attrs import evolve, frozen

from lrpdsl.backends.bounds.master.linear import MasterRow
from lrpdsl.backends.bounds.master.lp import OutOfTimeError, UnsolvedError
from lrpdsl.backends.bounds.master.restricted import WarmStart
from lrpdsl.backends.bounds.tree.branching import Branch, VariableRange, split
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.backends.bounds.tree.generation import ColumnGeneration
from lrpdsl.backends.bounds.tree.node import strengthen
from lrpdsl.backends.bounds.tree.partition import Partitioner
from lrpdsl.backends.bounds.tree.start import first_start
from lrpdsl.problem import Floats

# Beyond this many routes in the open nodes' warm starts, new ones keep only the routes in use.
MOST_STORED_ROUTES = 3_000_000


@frozen(eq=False)
class TreeNode:
    bound: float
    start: WarmStart
    limits: tuple[VariableRange, ...] = ()
    new_row: MasterRow | None = None


class BranchingTree:
    def __init__(self, context: TreeContext, bound: float) -> None:
        self.context, self.partitioner = context, Partitioner(context)
        self.open: list[tuple[float, int, TreeNode]] = []
        self.closed = math.inf  # the least bound of a node that is not split any further
        self.reported = -math.inf
        self._numbers, self._stored = itertools.count(), 0
        self._push(TreeNode(bound, first_start(context)))

    def search(self) -> None:
        """Go on until time runs out, or branching can prove no more."""
        try:
            while self.open and self.open[0][0] < min(self.context.cutoff, self._worth_reaching):
                node = heapq.heappop(self.open)[2]
                self._stored -= len(node.start.routes)
                self._solve(node)
                self._report(math.inf)
        except OutOfTimeError:
            return
        finally:
            self.partitioner.close()
        self._report(math.inf)

    @property
    def _worth_reaching(self) -> float:
        """Past a closed node's bound, more nodes can only give plans."""
        searching = self.context.can_price_plans and self.context.best_cost == math.inf
        return math.inf if searching else self.closed

    def _solve(self, node: TreeNode) -> None:
        context, generation = self.context, None
        try:
            limits = self._limits(node)
            generation = ColumnGeneration(context, node.start, limits, node.bound, self._report)
            if node.new_row is not None:
                generation.master.add_rows([node.new_row])
            self.partitioner.feed(generation.master)
            strengthen(generation)
            if generation.bound < context.cutoff:
                self.partitioner.consider(generation.master)
            if generation.bound < context.cutoff and self._branch(node, generation):
                return
        except UnsolvedError:
            pass
        self.closed = min(self.closed, generation.bound if generation else node.bound)

    def _branch(self, node: TreeNode, generation: ColumnGeneration) -> bool:
        master = generation.master
        branches = split(master)
        if branches is None:
            return False
        master.purge(generation.most_routes)
        start = master.warm_start()
        if self._stored > MOST_STORED_ROUTES:
            start = start._replace(routes=master.used(), basis=None)
        limits = node.limits + self._fixed_depots(generation)
        for branch in branches:
            self._push(_narrowed(TreeNode(generation.bound, start, limits), branch))
        return True

    def _fixed_depots(self, generation: ColumnGeneration) -> tuple[VariableRange, ...]:
        """Depots whose other state the node's duals already price beyond the cutoff."""
        master, proof, fixed = generation.master, generation.proof, []
        if proof is None:
            return ()
        for variable, flip in zip(master.layout.is_open.tolist(), proof.flips, strict=True):
            other = proof.bound + abs(flip) * (1 - 1e-12)
            if master.lower[variable] < master.upper[variable] and other >= self.context.cutoff:
                fixed.append(VariableRange(variable, float(flip < 0), float(flip < 0)))
                self.closed = min(self.closed, other)
        return tuple(fixed)

    def _limits(self, node: TreeNode) -> tuple[Floats, Floats]:
        lower, upper = self.context.layout.lower.copy(), self.context.layout.upper.copy()
        for variable, least, most in node.limits:
            lower[variable] = max(lower[variable], least)
            upper[variable] = min(upper[variable], most)
        return lower, upper

    def _push(self, node: TreeNode) -> None:
        if np.greater(*self._limits(node)).any():
            return
        self._stored += len(node.start.routes)
        heapq.heappush(self.open, (node.bound, -next(self._numbers), node))

    def _report(self, current: float) -> None:
        """Offer the bound, given that of the node in hand."""
        least = min(current, self.closed, self.open[0][0] if self.open else math.inf)
        bound = min(self.context.rounded(least), self.context.best_cost)
        if bound > self.reported:
            self.reported = bound
            self.context.link.offer_bound(float(bound))


def _narrowed(node: TreeNode, branch: Branch) -> TreeNode:
    if isinstance(branch, VariableRange):
        return evolve(node, limits=(*node.limits, branch))
    return evolve(node, new_row=branch)
