"""The stage that improves routes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from lrpdsl.backends.search.stages.common import FIRM_FROM, share, temperatures
from lrpdsl.problem import Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot

LONGEST_EPOCH = 10_000  # iterations between looks at the clock and the plan
SHORTEST_EPOCH = 200
EPOCHS = 200
MEETINGS = 12  # how often in a run all threads go on from the best one's plan
RUN_LENGTH = 25  # times the square of the customers: beyond it a fresh run gains more
PATIENCE = 4  # fruitless runs before one starts from nothing


class Anneal(Stage):
    """Ruin and recreate under simulated annealing, with moves of routes, types and depots."""

    fields = [share(1.0), *temperatures(0.4, 0.02)]

    def run(self, search: Search) -> None:
        useful = (RUN_LENGTH * len(search.layout.customers) ** 2 + 500) * len(search.engines)
        start, fruitless = search.present, 0
        while not search.finished:
            record = search.best
            runs = max(1, round(search.budget.iterations_left() / useful))
            search.present = self._cool(search, start, useful if runs > 1 else None, fruitless)
            fruitless = fruitless + 1 if search.best is record else 0
            start = search.built() if fruitless % PATIENCE == PATIENCE - 1 else search.fallback()
        search.present = search.fallback()

    def _cool(
        self, search: Search, start: Snapshot, length: int | None, fruitless: int
    ) -> Snapshot:
        """One run, of `length` iterations or else to the end of the stage."""
        hot = self.settings["hot"] * (1 + fruitless % (2 * PATIENCE))
        ratio, threads = self.settings["cold"] / hot, len(search.engines)
        plans, progress, end = [start] * threads, 0.0, search.budget.iterations + (length or 0)

        lacks_plan, firm = start.penalty > 0, len(search.layout.customers) > FIRM_FROM

        def epoch(engine: Engine, task: tuple[Snapshot, int, float, float]) -> Snapshot:
            engine.restore(task[0], lacks_plan)
            engine.anneal(*task[1:], depots_free=True, steady=not lacks_plan, firm=firm)
            return engine.snapshot()

        while not search.finished and progress < 1:
            left = end - search.budget.iterations if length else search.budget.iterations_left()
            planned = int(left / (1 - progress) / threads / EPOCHS)
            count = min(max(min(planned, LONGEST_EPOCH), SHORTEST_EPOCH), -(-left // threads))
            reached = min(progress + (1 - progress) * count * threads / max(left, 1), 1.0)
            span = hot * ratio**progress, hot * ratio**reached
            plans = search.each(epoch, [(plan, count, *span) for plan in plans])
            lacks_plan = lacks_plan and all(
                engine.best_cost == math.inf for engine in search.engines
            )
            search.pool.collect(plans)
            if int(reached * MEETINGS) > int(progress * MEETINGS):
                plans = [min(plans, key=lambda plan: plan.value)] * threads
            progress = reached
        return plans[0]
