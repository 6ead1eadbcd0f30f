"""Routing one block under settled terms, as a task for a thread or for another machine."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from attrs import frozen

from lrpdsl.backends.search.horizon.terms import Prices, Usage
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.search import Search
from lrpdsl.backends.search.stages.construct import Locate
from lrpdsl.backends.search.stages.pipelines import stages_of
from lrpdsl.backends.search.stages.race import Race
from lrpdsl.backends.search.stages.relocate import Relocate
from lrpdsl.ir import Model
from lrpdsl.problem import Incumbent, NodePlan, NodeRoute


class Routed(NamedTuple):
    plan: NodePlan
    usage: Usage | None  # None if the plan breaks a rule


@frozen(eq=False)
class RoutingTask:
    model: Model
    prices: Prices
    start: NodePlan | None
    pipeline: str
    seed: int
    seconds: float
    iterations: int | None
    threads: int = 1

    def __call__(self, is_cancelled: Callable[[], bool]) -> Routed:
        from lrpdsl.backends.search import prepare

        link = _BlockLink(self.start, is_cancelled)
        prepare(link)
        link.deadline = time.monotonic() + self.seconds
        stages = stages_of(self.model, self.pipeline)
        if self.pipeline not in self.model.source.pipelines:
            stages = [each for each in stages if not isinstance(each, Locate | Race | Relocate)]
        search = Search(Layout(self.model), link, self.threads, self.seed, self.iterations)
        search.run(stages)
        if search.best is None or link.cost == math.inf:
            return Routed(link.plan, None)
        usage = self.prices.usage(self.model, search.best)
        # The cost that was handed in is measured afresh.
        return Routed(link.plan, usage._replace(cost=usage.cost + link.cost - search.best.cost))


class _BlockLink:
    def __init__(self, start: NodePlan | None, is_cancelled: Callable[[], bool]) -> None:
        self._start, self._is_cancelled = start, is_cancelled
        self.deadline, self.plan, self.cost = math.inf, NodePlan((), ()), math.inf

    def remaining(self) -> float:
        return 0.0 if self._is_cancelled() else max(self.deadline - time.monotonic(), 0.0)

    def cores(self) -> int:
        return 1

    def offer_plan(self, plan: NodePlan, cost: float) -> None:
        self.plan, self.cost = plan, cost

    def offer_attempt(self, plan: NodePlan) -> None:
        self.plan = plan

    def hint(self) -> NodePlan | None:
        return self._start

    def incumbent(self) -> Incumbent | None:
        return None

    def routes(self, since: int = 0) -> Sequence[NodeRoute]:
        return ()

    def offer_bound(self, bound: float) -> None:
        """One block's bound says nothing of the others."""

    def offer_routes(self, routes: Iterable[NodeRoute]) -> None:
        """Nor do its routes."""

    def note(self, sentence: str) -> None:
        """The search makes none."""

    def compiling(self) -> AbstractContextManager[None]:
        return nullcontext()
