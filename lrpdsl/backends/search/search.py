"""A running search: its threads, its present plan, and the best feasible plan so far."""

import math
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from lrpdsl.backends.search.assignment import by_distance
from lrpdsl.backends.search.budget import WorkBudget
from lrpdsl.backends.search.depot_sets import DepotSets
from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.exchange import adopt, export
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.location_model import LocationModel
from lrpdsl.backends.search.pacing import next_publication
from lrpdsl.backends.search.part_engine import PartEngine
from lrpdsl.backends.search.pool import RoutePool
from lrpdsl.backends.search.python_rules import raised_in
from lrpdsl.backends.search.savings import regrouped, suits_savings
from lrpdsl.backends.search.shortlist import scattered
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.backends.search.threads import SearchThreads
from lrpdsl.backends.search.working_plan import WorkingPlan
from lrpdsl.problem import Link, NodePlan, SpecError, Stage

Task = TypeVar("Task")

SCATTERING = 1500  # customers; with more, the first plan has its depots chosen beforehand
LEAP = 0.7  # a plan that costs this share of the last is handed in at once
COUNTED_PAUSE = 50  # between plans under a limit on iterations, in iterations for each customer


class Search:
    """What a stage works with. Public: `problem`, `plan`, `random`, `finished`, `progress`."""

    def __init__(
        self, layout: Layout, link: Link, threads: int, seed: int, iterations: int | None
    ) -> None:
        self.problem, self.layout, self.link = layout.model.source, layout, link
        self.random = np.random.default_rng(seed % 2**64)
        self.budget = WorkBudget(link, iterations)
        self.engines = [PartEngine(layout, self.budget.out_of_time) for _ in range(threads)]
        self.threads = SearchThreads(self.engines, self.budget, self.random)
        self.pool = RoutePool(layout)
        self.best: Snapshot | None = None
        self.rivals: list[Snapshot] = []  # good plans at other depots, the most promising first
        self._nearest: Snapshot | None = None  # while there is no best: the least infeasible
        self._clerk = Engine(layout, self.budget.out_of_time)
        self._published, self._next_publication = math.inf, 0.0
        self.plan = WorkingPlan(Engine(layout, self.budget.out_of_time), self._after_step)
        self.present = self._first_plan()

    @property
    def finished(self) -> bool:
        """Whether this stage has used its share of the time, or of the iterations."""
        return self.budget.iterations_left() <= 0

    @property
    def progress(self) -> float:
        """How much of its share this stage has used, from 0 to 1."""
        return self.budget.progress()

    @cached_property
    def depot_sets(self) -> DepotSets:
        return DepotSets(self.layout, self.present, self.random)

    def run(self, stages: Sequence[Stage]) -> None:
        shares = [stage.settings.get("share", 1.0) for stage in stages]
        try:
            for index, stage in enumerate(stages):
                if self.budget.out_of_time():
                    break
                self.budget.begin_stage(shares[index] / (sum(shares[index:]) or 1.0))
                self.pool.wanted = any(
                    getattr(later, "uses_pool", False) for later in stages[index:]
                )
                self.plan.lend(self.present)
                _run_stage(stage, self)
                self.present = self.plan.take_back() or self.present
                self._split_routes()
        finally:
            self.threads.shut_down()
        if self.best is None and self.layout.metrics.tiles:
            self._consider(self.present)
        self._publish()
        if self.best is None:
            self._clerk.restore(self._nearest or self.present)
            self.link.offer_attempt(export(self._clerk))

    def each(
        self, work: Callable[[Engine, Task], Snapshot], tasks: Sequence[Task]
    ) -> list[Snapshot]:
        """Do the tasks on all threads, and take note of the best plan that any of them met."""
        return self._noted(self.threads.each(partial(self._with_record, work), tasks))

    def batches(
        self, work: Callable[[Engine, Task], Snapshot], batches: Iterable[Sequence[Task]]
    ) -> Iterator[list[Snapshot]]:
        """Like `each` for batch after batch, but the threads do not wait for the caller."""
        return map(self._noted, self.threads.batches(partial(self._with_record, work), batches))

    def fallback(self) -> Snapshot:
        """The best feasible plan, or the present one if there is none."""
        return self.best or self.present

    def offer(self, depots: Collection[int]) -> None:
        """Let the built-in stages choose among just these depots from now on."""
        if {*depots} != {*self.layout.offered.tolist()}:
            self.layout.offer(np.array(sorted(depots)))
            for engine in self.engines:
                engine.confine(self.layout.near_depots)
            vars(self).pop("depot_sets", None)

    def built(self, depots: frozenset[int] = frozenset(), roughly: bool = False) -> Snapshot:
        """A plan from nothing, at these depots if any are given; `roughly`, by distance alone."""
        layout, order = self.layout, self.random.permutation(self.layout.customers)
        saves = suits_savings(layout) and (depots or not layout.model.sites.leave_a_choice)

        def build(engine: Engine, _: None) -> Snapshot:
            engine.build(order, depots=depots)
            plan = engine.snapshot()
            if not saves:
                return plan
            if roughly:
                return regrouped(engine, plan, by_distance(layout, plan.open_depots), self.random)
            location = self.depot_sets.location if depots else LocationModel(layout, plan)
            return regrouped(engine, plan, location.assignment(plan.open_depots), self.random)

        # Insertion's legs go far and wide. Where they must be measured, it is only a last resort.
        return (self.threads if layout.metrics.tiles and not saves else self).each(build, [None])[0]

    def _first_plan(self) -> Snapshot:
        incumbent = self.link.incumbent()
        start = incumbent.plan if incumbent else self.link.hint()

        def take(engine: Engine, plan: NodePlan) -> Snapshot:
            adopt(engine, plan)
            return engine.snapshot()

        if start is not None:
            return self.each(take, [start])[0]
        # No one customer pays for a depot, so insertion alone would serve them from far too few.
        scatters = (
            len(self.layout.customers) > SCATTERING and self.layout.model.sites.leave_a_choice
        )
        if scatters and (depots := scattered(self.layout, self.random)):
            plan = self.built(depots, roughly=True)
            if self.best:
                return plan
        return self.built()

    def _split_routes(self) -> None:
        """Penalties may be too low for an excess that is tiny against the cost of a route."""

        def split(engine: Engine, plan: Snapshot) -> Snapshot:
            engine.restore(plan)
            engine.sweep(entry.SPLIT_ROUTES)
            return engine.snapshot()

        if self.best is None and self._nearest:
            self.each(split, [self._nearest])

    def _with_record(
        self, work: Callable[[Engine, Task], Snapshot], engine: Engine, task: Task
    ) -> tuple[Snapshot, Snapshot | None]:
        return work(engine, task), self._record_of(engine)

    def _record_of(self, engine: Engine) -> Snapshot | None:
        beaten = engine.best_cost < (self.best.cost if self.best else math.inf)
        return engine.outcome() if beaten else None

    def _noted(self, results: list[tuple[Snapshot, Snapshot | None]]) -> list[Snapshot]:
        plans = [plan for plan, _ in results]
        if self.best is None:
            attempts = [*filter(None, [self._nearest]), *plans]
            self._nearest = min(attempts, key=self._clerk.violation, default=None)
        for _, record in results:
            self._consider(record)
        return plans

    def _after_step(self, engine: Engine) -> None:
        self.budget.spend(1)
        self._consider(self._record_of(engine))

    def _consider(self, record: Snapshot | None) -> None:
        if record and self.layout.metrics.tiles:  # some of its legs may be estimates
            self._clerk.restore(record)
            record = self._record_of(self._clerk)
        if record and (self.best is None or record.cost < self.best.cost):
            self.best = record
        leaps = self.best is not None and 0 < self.best.cost < LEAP * self._published
        if leaps or self._now() >= self._next_publication:
            self._publish()

    def _now(self) -> float:
        """Of equal plans the first one handed in is reported, so even this must be repeatable."""
        return self.budget.iterations if self.budget.repeatable else time.perf_counter()

    def _publish(self) -> None:
        """Hand in the best plan, priced afresh, and without depots that idle for nothing."""
        if self.best is None or self.best.cost >= self._published:
            return
        started, clerk, self._published = self._now(), self._clerk, self.best.cost
        began = time.perf_counter()
        clerk.restore(self.best)
        clerk.operate(entry.CLOSE_IDLE)
        clerk.operate(entry.KEEP)
        clerk.restore(clerk.outcome())
        if clerk.best_cost < math.inf:
            plan = export(clerk)
            self.link.offer_plan(plan, clerk.best_cost)
            self.link.offer_routes(plan.routes)
        self.budget.reserve_for_closing(time.perf_counter() - began)
        if self.budget.repeatable:
            self._next_publication = started + COUNTED_PAUSE * len(self.layout.customers)
        else:
            self._next_publication = next_publication(started)


def _run_stage(stage: Stage, search: Search) -> None:
    """A fault in a user's stage is bad input, and points at the user's line."""
    try:
        stage.run(search)
    except SpecError:
        raise
    except Exception as error:
        if type(stage).__module__.startswith("lrpdsl."):
            raise
        raise raised_in(type(stage).run, error, f"the stage '{stage.name}'") from error
