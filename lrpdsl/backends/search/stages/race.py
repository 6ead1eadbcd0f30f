"""The stage that chooses depots by routing from many sets of them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from lrpdsl.backends.search.racing import FIRST_HEAT, LEADERS, next_round, ranked_neighbours
from lrpdsl.backends.search.stages.common import routing_cost, share, standing, temperatures
from lrpdsl.backends.search.stages.construct import best_sets
from lrpdsl.problem import Field, Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.depot_sets import DepotSet
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot

BATCH = 6

# Shares of the stage.
WARM_UP_SHARE = 0.05
SITING_SHARE = 0.1
OPENING_SHARE = 0.4

HOPELESS = 0.3  # how far an estimate may be behind the best, as a share of the routing cost
FEW_CUSTOMERS = 20  # up to here the estimates are too rough to rule a set out


class Race(Stage):
    """Anneals briefly from many sets of depots, then ever longer from the best third."""

    fields = [
        share(1.0),
        Field("stage", "sets", int, 120, meaning="the most sets of depots to try", minimum=1),
        *temperatures(0.45, 0.06),
    ]

    def run(self, search: Search) -> None:
        if not search.depot_sets.has_choice:
            return
        field = search.rivals = self._opening_round(search)
        while len(field) > 2 and not search.finished:
            survivors, length = next_round(len(field), 2, search.budget.iterations_left())
            field, length = field[:survivors], min(length, 50 * len(search.layout.customers) ** 2)
            results = self._heat(search, [(plan, plan.open_depots) for plan in field], length)
            pairs = zip(field, results, strict=True)
            field = sorted((min(pair, key=standing) for pair in pairs), key=standing)
            search.rivals[: len(field)] = field
        search.present = min(field, key=lambda plan: plan.penalty > 0)

    def _opening_round(self, search: Search) -> list[Snapshot]:
        """Try the location model's best sets, and then the neighbours of those that do well."""
        sets, budget, customers = search.depot_sets, search.budget, len(search.layout.customers)
        length = FIRST_HEAT * customers
        warm_up = min(length, int(WARM_UP_SHARE * budget.iterations_left()))
        (first,) = self._heat(search, [(search.present, search.present.open_depots)], warm_up)
        proposed = best_sets(search, self.settings["sets"], SITING_SHARE)
        work, end = int(OPENING_SHARE * budget.iterations_left()), search.progress + OPENING_SHARE
        count = min(self.settings["sets"], max(work // length, BATCH))
        length, bar = min(work // count, 4 * length), math.inf
        if proposed and customers > FEW_CUSTOMERS:
            bar = sets.estimate(proposed[:1])[0] + HOPELESS * routing_cost(search, first)
        field: dict[DepotSet, Snapshot] = {}
        leader = first
        while len(field) < count and search.progress < min(end, 1):
            waiting = (
                proposed if 2 * len(field) < count else self._around(search, field, bar) + proposed
            )
            fresh = [depots for depots in dict.fromkeys(waiting) if depots not in field]
            batch = [depots for depots in fresh[:BATCH] if sets.estimate([depots])[0] <= bar]
            if not batch:
                break
            results = self._heat(search, [(leader, depots) for depots in batch], length)
            field.update(zip(batch, results, strict=True))
            leader = min(leader, *results, key=standing)
        field.setdefault(first.open_depots, first)
        return sorted(field.values(), key=standing)

    def _around(
        self, search: Search, field: dict[DepotSet, Snapshot], bar: float
    ) -> list[DepotSet]:
        leaders = sorted(field, key=lambda depots: standing(field[depots]))[:LEADERS]
        standings = {depots: standing(field[depots]) for depots in leaders}
        return ranked_neighbours(search.depot_sets, standings, field, bar)

    def _heat(
        self, search: Search, entrants: list[tuple[Snapshot, DepotSet]], length: int
    ) -> list[Snapshot]:
        def compete(engine: Engine, entrant: tuple[Snapshot, DepotSet]) -> Snapshot:
            engine.restore(entrant[0])
            engine.use_depots(entrant[1])
            engine.anneal(length, self.settings["hot"], self.settings["cold"])
            # A plan that is nearly feasible can say more about a set than a lucky feasible one.
            return min(engine.outcome(), engine.snapshot(), key=standing)

        results = search.each(compete, entrants)
        search.pool.collect(results)
        return results
