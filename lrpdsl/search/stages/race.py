"""The stage that chooses depots by routing from many sets of them."""

from __future__ import annotations

import math
from operator import attrgetter
from typing import TYPE_CHECKING

from lrpdsl.problem import Field, Stage
from lrpdsl.search.stages.common import share, temperatures
from lrpdsl.search.tune import T

if TYPE_CHECKING:
    from lrpdsl.search.depot_sets import DepotSet
    from lrpdsl.search.engine import Engine
    from lrpdsl.search.search import Search
    from lrpdsl.search.snapshot import Snapshot

SURVIVORS = T("surv", 1 / 3)
FIRST_HEAT = T("l0", 20)  # iterations per customer that tell good sets from poor ones
OPENING_SHARE = T("opening", 0.4)
SITING_SHARE = 0.1
HOPELESS = T("hopeless", 0.3)  # of the routing cost, above the best estimate
BATCH = 6

standing = attrgetter("standing")


class Race(Stage):
    """Anneals briefly from many sets of depots, then ever longer from the best third."""

    fields = [
        share(1.0),
        Field("stage", "sets", int, 120, meaning="the most sets of depots to try", minimum=1),
        *temperatures(T("rhot", 0.6), T("rcold", 0.06)),
    ]

    def run(self, search: Search) -> None:
        if not search.depot_sets.has_choice:
            return
        field = self._opening_round(search)
        while len(field) > 2 and not search.finished:
            field = field[: max(2, math.ceil(len(field) * SURVIVORS))]
            rounds = 1 + max(math.ceil(math.log(2 / len(field), SURVIVORS) - 1e-9), 0)
            length = search.budget.iterations_left() // (rounds * len(field))
            length = min(length, 50 * len(search.layout.customers) ** 2)
            results = self._heat(search, [(plan, plan.open_depots) for plan in field], length)
            field = sorted(
                (min(pair, key=standing) for pair in zip(field, results, strict=True)), key=standing
            )
            if T("log", 0):
                print(length, [(sorted(p.open_depots), round(standing(p))) for p in field[:6]])
        search.present = field[0]

    def _opening_round(self, search: Search) -> list[Snapshot]:
        """Try the location model's best sets, and then the neighbours of those that do well."""
        sets, customers = search.depot_sets, len(search.layout.customers)
        evaluations = int(SITING_SHARE * search.budget.iterations_left() * 200 / customers)
        length = FIRST_HEAT * customers
        (first,) = self._heat(
            search,
            [(search.present, search.present.open_depots)],
            min(length, search.budget.iterations_left() // 20),
        )
        evaluations = int(SITING_SHARE * search.budget.iterations_left() * 200 / customers)
        proposed = sets.best(
            self.settings["sets"], evaluations, lambda: search.progress > 2 * SITING_SHARE
        )
        work = int(OPENING_SHARE * search.budget.iterations_left())
        count = min(self.settings["sets"], max(work // length, BATCH))
        length = min(work // count, 4 * length)
        routing = first.cost - search.layout.depots["open_cost"][[*first.open_depots]].sum()
        bar = min(sets.estimate(proposed[:1]), default=math.inf) + HOPELESS * abs(routing)
        if customers <= 20:
            bar = math.inf
        field: dict[DepotSet, Snapshot] = {}
        leader = first
        while len(field) < count and search.progress < OPENING_SHARE + 2 * SITING_SHARE:
            waiting = (
                proposed
                if len(field) < count * T("prop", 0.5)
                else self._around(search, field, bar) + proposed
            )
            fresh = [depots for depots in dict.fromkeys(waiting) if depots not in field]
            batch = [depots for depots in fresh[:BATCH] if sets.estimate([depots])[0] <= bar]
            if not batch:
                break
            results = self._heat(search, [(leader, depots) for depots in batch], length)
            field.update(zip(batch, results, strict=True))
            leader = min(leader, *results, key=standing)
        field.setdefault(first.open_depots, first)
        if T("log", 0):
            print(
                len(field),
                length,
                search.progress,
                [
                    (
                        sorted(p.open_depots),
                        round(standing(p)),
                        list(field).index(k),
                        round(sets.estimate([k])[0]),
                    )
                    for k, p in sorted(field.items(), key=lambda kv: standing(kv[1]))[:8]
                ],
            )
        return sorted(field.values(), key=standing)

    def _around(
        self, search: Search, field: dict[DepotSet, Snapshot], bar: float
    ) -> list[DepotSet]:
        """Untried neighbours of the leaders, by the leader's standing plus the estimated change."""
        sets, outlook = search.depot_sets, dict[frozenset[int], float]()
        for depots in sorted(field, key=lambda depots: standing(field[depots]))[:3]:
            others = [other for other in sets.neighbours(depots) if other not in field]
            offset = standing(field[depots]) - sets.estimate([depots])[0]
            for other, estimate in zip(others, sets.estimate(others, bar), strict=True):
                if estimate <= bar:
                    outlook[other] = min(outlook.get(other, math.inf), estimate + offset)
        return sorted(outlook, key=outlook.__getitem__)

    def _heat(
        self, search: Search, entrants: list[tuple[Snapshot, DepotSet]], length: int
    ) -> list[Snapshot]:
        def compete(engine: Engine, entrant: tuple[Snapshot, DepotSet]) -> Snapshot:
            engine.restore(entrant[0])
            engine.use_depots(entrant[1])
            engine.anneal(length, self.settings["hot"], self.settings["cold"])
            return engine.outcome()

        results = search.each(compete, entrants)
        for plan in results:
            search.pool.add(plan)
        return results
