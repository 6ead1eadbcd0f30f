"""Best-first branching, on one core or two."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from lrpdsl.backends.bounds.master.linear import VariableRange
from lrpdsl.backends.bounds.master.lp import OutOfTimeError, UnsolvedError
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.tree.branching import Branch
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.backends.bounds.tree.frontier import Frontier
from lrpdsl.backends.bounds.tree.generation import ColumnGeneration
from lrpdsl.backends.bounds.tree.node import strengthen
from lrpdsl.backends.bounds.tree.partition import Partitioner
from lrpdsl.backends.bounds.tree.probing import SplitChooser
from lrpdsl.backends.bounds.tree.start import first_start
from lrpdsl.backends.bounds.tree.store import TreeNode
from lrpdsl.problem import Floats

LEAD = 0.05  # of the gap: a node that is so far above the next one waits for its turn
NAP = 0.05  # seconds between looks at the link, while there is no node or no core


class BranchingTree:
    def __init__(self, context: TreeContext, bound: float) -> None:
        self.context, self.frontier, self.chooser = context, Frontier(context), SplitChooser()
        self.partitioner = Partitioner(context)
        self._is_over = threading.Event()
        self.frontier.push(TreeNode(bound, first_start(context)))

    def search(self) -> None:
        """Go on until time runs out, or branching can prove no more."""
        with ThreadPoolExecutor(1, "lrpdsl-bound") as pool:
            second = pool.submit(self._work, is_first=False)
            try:
                self._work(is_first=True)
            finally:
                self.partitioner.close()
            second.result()

    def _work(self, *, is_first: bool) -> None:
        """The second thread works only while the link has a core for it, on tables of its own."""
        frontier, link, context = self.frontier, self.context.link, None
        try:
            while not (self._is_over.is_set() or frontier.is_done):
                if not is_first and (link.cores() < 2 or frontier.reported == -math.inf):
                    self._is_over.wait(NAP)
                    continue
                with frontier.changed:
                    if (node := frontier.take()) is None:
                        frontier.changed.wait(NAP)
                        continue
                context = context or (self.context if is_first else self._second_context())
                self._solve(node, context)
                frontier.release()
        except OutOfTimeError:
            pass
        finally:
            self._is_over.set()

    def _second_context(self) -> TreeContext:
        study = self.context.study
        spaces = [RouteSpace(day) for day in study.days]
        return TreeContext(study, spaces, self.context.link)

    def _solve(self, node: TreeNode, context: TreeContext) -> None:
        frontier, generation = self.frontier, None
        for space, tightness in zip(context.spaces, node.tightness, strict=False):
            space.resume(tightness)
        with suppress(UnsolvedError):
            limits = self._limits(node.limits)
            generation = ColumnGeneration(context, node.start, limits, node.bound, frontier)
            generation.fixed_at = node.fixed_at
            if node.new_rows:
                generation.master.add_rows(node.new_rows)
            if context is self.context:
                self.partitioner.feed(generation.master)
            is_solved = strengthen(generation, self._turning_point, node.parent_value)
            if is_solved and generation.bound < context.cutoff and context is self.context:
                self.partitioner.consider(generation.master)
            if generation.bound < context.cutoff and self._pass_on(node, generation, is_solved):
                return
        frontier.close(generation.bound if generation else node.bound)

    def _turning_point(self) -> float:
        """The bound from which the node in hand had better wait."""
        following, cutoff = self.frontier.next_bound, self.context.cutoff
        if self.frontier.is_full or following >= cutoff or self.context.best_cost == math.inf:
            return math.inf
        return following + LEAD * (cutoff - following)

    def _pass_on(self, node: TreeNode, generation: ColumnGeneration, is_solved: bool) -> bool:
        """Push its two halves, or the node itself if it is not solved. False if it has none."""
        master, context = generation.master, generation.context
        master.purge(generation.most_routes)
        start, limits = master.warm_start(), node.limits + self._fixed_depots(generation)
        branches = self.chooser.split(master, context) if is_solved else [Branch()]
        tightness = tuple(space.tightness for space in context.spaces)
        value = master.objective if is_solved else node.parent_value
        for ranges, rows in branches:
            if np.less_equal(*self._limits(own := limits + ranges)).all():
                inherited = generation.fixed_at, tightness, value
                self.frontier.push(TreeNode(generation.bound, start, own, rows, *inherited))
        return bool(branches)

    def _fixed_depots(self, generation: ColumnGeneration) -> tuple[VariableRange, ...]:
        """Depots whose other state the node's duals already price beyond the cutoff."""
        if generation.witness is None:
            return ()
        master, proof, fixed = generation.master, generation.witness.proof, []
        for variable, flip in zip(master.layout.is_open.tolist(), proof.flips, strict=True):
            other = proof.bound + abs(flip) * (1 - 1e-12)
            if master.lower[variable] < master.upper[variable] and other >= self.context.cutoff:
                fixed.append(VariableRange(variable, float(flip < 0), float(flip < 0)))
                self.frontier.close(other)
        return tuple(fixed)

    def _limits(self, ranges: tuple[VariableRange, ...]) -> tuple[Floats, Floats]:
        lower, upper = self.context.layout.lower.copy(), self.context.layout.upper.copy()
        for variable, least, most in ranges:
            lower[variable] = max(lower[variable], least)
            upper[variable] = min(upper[variable], most)
        return lower, upper
