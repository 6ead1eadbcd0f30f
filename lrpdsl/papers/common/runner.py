"""Sharing a stage's tasks among the search's threads."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from lrpdsl.ir import Construct
from lrpdsl.papers.common.settings import MOVES_PER_ITERATION
from lrpdsl.problem import Diagnostic, SpecError

if TYPE_CHECKING:
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot
    from lrpdsl.papers.common.editor import PlanEditor

Task = TypeVar("Task")


def rank(plan: Snapshot) -> tuple[float, float]:
    return plan.penalty, plan.cost


def beats(plan: Snapshot, other: Snapshot) -> bool:
    """Whether a plan is nearer to feasible, or else cheaper, by more than rounding."""
    if not math.isclose(plan.penalty, other.penalty):
        return plan.penalty < other.penalty
    return plan.cost < other.cost and not math.isclose(plan.cost, other.cost)


def moves_left(search: Search) -> int:
    """For each thread, in this stage."""
    return search.budget.iterations_left() * MOVES_PER_ITERATION // len(search.engines)


class MethodRunner:
    """Making one loads the papers' kernels, or compiles them."""

    def __init__(self, search: Search) -> None:
        layout = search.layout
        if layout.further_visits or len(layout.model.travel.ways) > 1:
            what = (
                "split orders" if layout.further_visits else f"follow {Construct.OWN_TRAVEL.value}"
            )
            remedy = "use --pipeline default"
            raise SpecError(Diagnostic(f"the papers' stages cannot {what}", suggestion=remedy))
        from lrpdsl.papers.common.editor import PlanEditor
        from lrpdsl.papers.common.kernels.entry import advance
        from lrpdsl.runtime.compiled import load_kernels

        load_kernels([(advance, (0, 0, 0, 0))], search.link.compiling)
        self._search, self._editor = search, PlanEditor
        self.size = len(search.engines)

    def each(
        self, work: Callable[[PlanEditor, Task], Snapshot], start: Snapshot, tasks: Sequence[Task]
    ) -> list[Snapshot]:
        """Do each task from the plan `start`."""
        search, allowance = self._search, math.inf
        if search.budget.repeatable:
            allowance = search.budget.iterations_left() * MOVES_PER_ITERATION // len(tasks)

        def seeded(engine: Engine, entry: tuple[Task, int]) -> Snapshot:
            editor = self._editor(search, engine, entry[1], allowance)
            engine.restore(start)
            plan = work(editor, entry[0])
            engine.iterations += editor.iterations
            return plan

        seeds = search.random.integers(2**63, size=len(tasks)).tolist()
        return search.each(seeded, [*zip(tasks, seeds, strict=True)])

    def once(self, work: Callable[[PlanEditor], Snapshot], start: Snapshot) -> Snapshot:
        return self.each(lambda editor, _: work(editor), start, [None])[0]

    def best(self, work: Callable[[PlanEditor], Snapshot], start: Snapshot) -> Snapshot:
        """The best result of the same random work on every thread."""
        return min(self.each(lambda editor, _: work(editor), start, [None] * self.size), key=rank)
