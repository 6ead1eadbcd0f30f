"""The stage that breeds plans from each other."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from lrpdsl.backends.search.stages.anneal import Anneal
from lrpdsl.backends.search.stages.common import (
    FIRM_FROM,
    LARGE,
    routing_cost,
    share,
    standing,
    temperatures,
)
from lrpdsl.backends.search.stages.divide import Divide
from lrpdsl.problem import Field, Integers, Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.crossover import Child
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot

    Rearing = tuple[Child, int, float, bool]  # iterations, first temperature, and if it is firm

# A population needs iterations in proportion to the customers and to the square of its size.
MATURING = 100
FEWEST_PLANS = 4
# In a large problem a smaller population does worse than parts: with depots settled, and not.
FEWEST_LARGE_PLANS, FEWEST_SITING_PLANS = 20, 7

WARM_UP_SHARE = 0.02
FOUNDING_SHARE = 0.2
CONTENDING = 0.015  # how far a rival may be behind, as a share of the routing cost
AFRESH = 0.8  # the share of founders built from nothing, which vary more

SPACING = 0.7  # at first, as a share of the founders' spread; it falls to nothing
LAST_SHARE = 0.4  # of the population that is left at the end
BROOD = 4  # children for each thread in a generation
EFFORT = 20  # iterations for each affected customer, at least
FEWEST_AFFECTED = 20
SURROUNDING = 10  # neighbours of each affected customer that are annealed too
# A brood anneals up to so many times as long, and starts from down to this share of `hot`.
LONGEST, MILDEST = 4.0, 0.2

# A firm run overloads no vehicle, and so must be hotter to get about. Some problems suit each.
FIRM_SHARE = 0.67
FIRM_HEAT, CHILD_HEAT = 4.0, 2.0  # times `hot`


class Evolve(Stage):
    """Grafts routes and depots of one good plan into another, and anneals around the seam."""

    fields = [
        share(1.0),
        Field("stage", "plans", int, 40, meaning="the most plans to keep", minimum=FEWEST_PLANS),
        *temperatures(0.5, 0.04),
    ]

    def run(self, search: Search) -> None:
        self._warm_up(search)
        unit = MATURING * len(search.layout.customers)
        fewest = FEWEST_SITING_PLANS if search.depot_sets.has_choice else FEWEST_LARGE_PLANS
        is_large = len(search.layout.customers) > LARGE
        if is_large and search.budget.iterations_left() < unit * fewest**2:
            Divide().run(search)
        while not search.finished:
            left = search.budget.iterations_left()
            size = min(math.isqrt(left // unit), self.settings["plans"])
            eras = max(left // (2 * unit * self.settings["plans"] ** 2), 1)
            if size < FEWEST_PLANS or not self._era(search, size, 1 / eras):
                heat = FIRM_HEAT if len(search.layout.customers) > FIRM_FROM else 1
                Anneal(hot=heat * self.settings["hot"], cold=self.settings["cold"]).run(search)
        search.present = search.fallback()

    def _warm_up(self, search: Search) -> None:
        """A short run on each thread, whose pace tells how many iterations the time will allow."""
        allowance = WARM_UP_SHARE * search.budget.iterations_left() / len(search.engines)
        length = min(EFFORT * len(search.layout.customers), int(allowance))

        def warm(engine: Engine, plan: Snapshot) -> Snapshot:
            engine.restore(plan)
            engine.anneal(length, self.settings["hot"], self.settings["cold"])
            return engine.outcome()

        results = search.each(warm, [search.present] * len(search.engines))
        search.present = min(search.present, *results, key=standing)

    def _era(self, search: Search, size: int, fraction: float) -> bool:
        """Breed from new founders for this part of what is left. False if none is feasible."""
        from lrpdsl.backends.search.crossover import Crossover
        from lrpdsl.backends.search.population import spread, survivors

        end = 1 - (1 - fraction) * (1 - search.progress)
        work = FOUNDING_SHARE * fraction * search.budget.iterations_left()
        plans = survivors(self._founders(search, size, int(work)), size, 0)
        if not plans:
            return False
        crossover = Crossover(search.layout, search.depot_sets, search.random)
        spacing, began = SPACING * spread(plans), search.progress

        def youth() -> float:
            left = 0.0 if search.finished else end - search.progress
            return left / (end - began) if left > 0 else 0.0

        def broods() -> Iterator[list[Rearing]]:
            while youth():
                count = BROOD * len(search.engines)
                yield self._rearings(search, [crossover.child(plans) for _ in range(count)])

        for reared in search.batches(partial(self._rear, search.layout.neighbours), broods()):
            search.pool.collect(reared)
            most = math.ceil(size * (LAST_SHARE + (1 - LAST_SHARE) * youth()))
            plans = survivors(plans + reared, most, spacing * youth())
        return True

    def _founders(self, search: Search, size: int, work: int) -> list[Snapshot]:
        """The best plan, and the results of short runs at its depots and at its close rivals'."""
        random, leader = search.random, min(search.present, search.fallback(), key=standing)
        bar = leader.standing + CONTENDING * routing_cost(search, leader)
        rivals = {plan.open_depots: plan for plan in search.rivals if plan.standing <= bar}
        rivals.pop(leader.open_depots, None)
        starts = [leader, *rivals.values()][: size // 2]
        size += -size % len(search.engines)

        def found(engine: Engine, task: tuple[Snapshot, Integers | None, bool]) -> Snapshot:
            start, order, firm = task
            if order is None:
                engine.restore(start)
            else:
                engine.build(order, depots=start.open_depots)
            hot = self.settings["hot"] * (FIRM_HEAT if firm else 1)
            engine.anneal(work // size, hot, self.settings["cold"], firm=firm)
            return engine.outcome()

        orders = [
            random.permutation(search.layout.customers) if random.random() < AFRESH else None
            for _ in range(size)
        ]
        tasks = [
            (starts[index % len(starts)], order, random.random() < FIRM_SHARE)
            for index, order in enumerate(orders)
        ]
        founders = search.each(found, tasks)
        search.pool.collect(founders)
        return [search.fallback(), *founders]

    def _rearings(self, search: Search, children: list[Child]) -> list[Rearing]:
        """All anneal equally long, so that no thread waits for another."""
        vigour = search.random.random()
        affected = np.mean([max(len(child.affected), FEWEST_AFFECTED) for child in children])
        in_hand = len(children) * (1 + search.threads.works_ahead)
        allowance = search.budget.iterations_left() // in_hand + 1
        length = min(int(EFFORT * LONGEST**vigour * affected), allowance)
        hot = self.settings["hot"] * MILDEST ** (1 - vigour)
        firm = search.random.random() < FIRM_SHARE
        return [(child, length, hot * (CHILD_HEAT if firm else 1), firm) for child in children]

    def _rear(self, neighbours: Integers, engine: Engine, rearing: Rearing) -> Snapshot:
        child, length, hot, firm = rearing
        engine.restore(child.host)
        engine.graft(child.routes, child.orphans, child.depots, child.shares)
        changed = child.affected
        if child.depots != child.host.open_depots:
            changed = np.union1d(changed, engine.snapshot().moved_since(child.host))
        around = np.append(changed, np.unique(neighbours[changed, :SURROUNDING]))
        engine.anneal(
            length, hot, self.settings["cold"], depots_free=True, around=around, firm=firm
        )
        return engine.outcome()
