"""The stage that improves a large plan piece by piece."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from attrs import evolve

from lrpdsl.backends.search.stages.anneal import Anneal
from lrpdsl.backends.search.stages.common import LARGE, resited, share, temperatures
from lrpdsl.problem import Field, Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.part_engine import PartEngine
    from lrpdsl.backends.search.parts import Part
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot

ROUNDS = 20
SHORTEST_ROUND, MENDING = 10, 2  # iterations for each customer
RESITING = 0.6  # until this share of the stage, depots may move between its rounds
WHOLE_SHARE = 0.1  # of a round, for the supply, which no part can arrange
USUAL_STOPS = 15
# In a part. Long routes need many others to trade with.
FEWEST_ROUTES, USUAL_ROUTES, USUAL_CUSTOMERS = 8, 36, 500
SIZE = (
    f"about how many a part has; by default {USUAL_CUSTOMERS}, and at least {USUAL_ROUTES} routes"
)


class Divide(Stage):
    """Anneals groups of neighbouring routes apart, and groups them anew in every round."""

    fields = [
        share(1.0),
        Field("stage", "customers", int, None, meaning=SIZE, minimum=1),
        *temperatures(1.5, 0.08),
    ]

    def run(self, search: Search) -> None:
        plan, customers = search.present, len(search.layout.customers)
        mended, boost = plan.penalty == 0, _boost(search, plan)
        while (progress := search.progress) < 1:
            count, left = self._part_count(search, plan), search.budget.iterations_left()
            hot = self._temperature(progress, boost)
            if count < 2 and customers <= LARGE:
                search.present = plan
                Anneal(hot=hot, cold=self.settings["cold"]).run(search)
                return
            if not mended:
                plan = _anneal_whole(search, plan, min(MENDING * customers, left), hot, hot)
                mended = plan.penalty == 0
                continue
            work = min(max(left / (1 - progress) / ROUNDS, SHORTEST_ROUND * customers), left)
            cold = self._temperature(progress + (1 - progress) * work / max(left, 1), boost)
            if progress < RESITING:
                plan = resited(search, plan, hot)
            if count < 2:
                plan = _anneal_whole(search, plan, int(work), hot, cold, best=False)
                continue
            plan = _round(search, plan, count, math.ceil(work / count), hot, cold)
            if search.layout.model.supply:
                whole = min(WHOLE_SHARE * work, search.budget.iterations_left())
                plan = _anneal_whole(search, plan, int(whole), cold, cold)
        search.present = search.fallback()

    def _temperature(self, progress: float, boost: float) -> float:
        return float(
            (boost * self.settings["hot"]) ** (1 - progress) * self.settings["cold"] ** progress
        )

    def _part_count(self, search: Search, plan: Snapshot) -> int:
        """The same for each thread if it can be. Orders and rules in Python may tie all."""
        layout, threads = search.layout, len(search.engines)
        on_plans = len(layout.rules.records) > layout.rules.route_rule_count
        if on_plans or layout.model.orders or layout.model.reload.any_depot:
            return 1
        most = len(plan.slots) // FEWEST_ROUTES
        parts = len(layout.customers) / (self.settings["customers"] or USUAL_CUSTOMERS)
        if not self.settings["customers"]:
            parts = min(parts, len(plan.slots) / USUAL_ROUTES)
        wanted = math.ceil(parts / threads)
        wanted = 1 if layout.model.supply else wanted  # each part may overdraw it
        return min(wanted, most // threads) * threads or most


def _boost(search: Search, plan: Snapshot) -> float:
    """Longer routes need a hotter start to change their course. Windows leave them less choice."""
    stops = len(search.layout.customers) / max(len(plan.slots), 1)
    boost = min(max((stops / USUAL_STOPS) ** 0.4, 0.75), 3.0)
    return 1.0 if search.layout.has_windows else float(boost)


def _anneal_whole(
    search: Search, start: Snapshot, work: int, hot: float, cold: float, best: bool = True
) -> Snapshot:
    """A part can neither open a depot nor take another part's room."""
    threads = len(search.engines)

    def anneal(engine: Engine, _: int) -> Snapshot:
        engine.restore(start, lacks_plan=start.penalty > 0)
        engine.anneal(work // threads + 1, hot, cold, depots_free=True, large=True, firm=True)
        plan = engine.outcome() if best else engine.snapshot()
        # The penalties that it took to get there would freeze the parts.
        return plan if plan.penalty else evolve(plan, weights=engine.empty.weights)

    return min(search.each(anneal, range(threads)), key=lambda plan: (plan.penalty > 0, plan.value))


def _round(
    search: Search, plan: Snapshot, count: int, length: int, hot: float, cold: float
) -> Snapshot:
    """Returns where the parts have got to. Their best states, joined, may set a record."""
    from lrpdsl.backends.search.parts import join, split

    def anneal(engine: PartEngine, part: Part) -> list[Part]:
        engine.take_part(part)
        engine.anneal(length, hot, cold, around=part.customers, large=True, firm=True)
        return [evolve(part, plan=engine.part_plan(best)) for best in (False, True)]

    def priced(engine: Engine, parts: tuple[Part, ...]) -> Snapshot:
        engine.restore(join(parts, engine.empty))
        if search.layout.model.supply:  # a depot may have lost its tour, or need one
            engine.graft((), (), plan.open_depots)
        return engine.snapshot()

    first = search.engines[0]
    if len(search.layout.constructs.limits):
        first.restore(plan)
    # Penalties only rise within a round.
    plan = evolve(plan, weights=first.empty.weights)
    parts = split(search.layout, plan, first.row_values, count, search.random)
    results = search.threads.each(anneal, parts)
    joined = search.each(priced, [*zip(*results, strict=True)])
    search.pool.collect(joined)
    return joined[0]
