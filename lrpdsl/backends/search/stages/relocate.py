"""The stage that changes depots one place at a time, for networks too large to race."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lrpdsl.backends.search.stages.common import resited, share, standing, temperatures
from lrpdsl.problem import Field, Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.depot_sets import DepotSet
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot

SAMPLE = 200
TRIED_SHARE = 0.15  # of a sample of changes, those with the best estimates
NEAR_CUSTOMERS = 40


class Relocate(Stage):
    """Opens, closes or swaps a depot, anneals the routes around it, and keeps what pays."""

    fields = [
        share(1.0),
        Field(
            "stage",
            "effort",
            int,
            30,
            meaning="iterations per customer affected",
            minimum=1,
        ),
        *temperatures(0.3, 0.03),
    ]

    def run(self, search: Search) -> None:
        if not search.depot_sets.has_choice:
            return
        tries: dict[DepotSet, int] = {}
        while not search.finished:
            search.present = resited(search, search.present)
            changes = self._promising(search, tries)
            if not changes:
                break
            for first in range(0, len(changes), len(search.engines)):
                if search.finished:
                    break
                self._try(search, changes[first : first + len(search.engines)])

    def _promising(self, search: Search, tries: dict[DepotSet, int]) -> list[DepotSet]:
        """Changes, as the depots that would switch; each earlier try counts against one."""
        sets, present = search.depot_sets, search.present.open_depots
        changes = [present ^ other for other in sets.neighbours(present, SAMPLE)]
        rises = np.array([sets.rise(search.present, change) for change in changes])
        doubt = float(np.median(np.abs(rises))) / 2 if changes else 0.0
        rises += doubt * np.array([tries.get(change, 0) for change in changes])
        count = max(int(TRIED_SHARE * len(changes)), len(search.engines))
        chosen = [changes[index] for index in np.argsort(rises, kind="stable")[:count]]
        tries.update((change, tries.get(change, 0) + 1) for change in chosen)
        return chosen

    def _try(self, search: Search, changes: list[DepotSet]) -> None:
        present, layout = search.present, search.layout
        changes = [c for c in changes if search.depot_sets.allows(present.open_depots ^ c)]
        allowance = search.budget.iterations_left() // max(len(changes), 1) + 1
        hot, cold = self.settings["hot"], self.settings["cold"]

        def trial(engine: Engine, change: DepotSet) -> Snapshot:
            engine.restore(present)
            engine.use_depots(present.open_depots ^ change)
            moved = engine.snapshot().moved_since(present)
            affected = np.union1d(moved, layout.neighbours[[*change], :NEAR_CUSTOMERS])
            length = min(self.settings["effort"] * len(affected), allowance)
            engine.anneal(length, hot, cold, around=affected, firm=True)
            return engine.outcome()

        gains = [plan for plan in search.each(trial, changes) if plan.standing < present.standing]
        for gain in sorted(gains, key=standing):
            both = gain if search.present is present else _combined(search, present, gain)
            search.present = min(search.present, both, key=standing)
        if not changes:
            search.budget.spend(1)


def _combined(search: Search, before: Snapshot, after: Snapshot) -> Snapshot:
    """The present plan with another thread's change too: in a large plan they seldom meet."""
    host = search.present
    depots = host.open_depots ^ before.open_depots ^ after.open_depots
    if not search.depot_sets.allows(depots):
        return host

    def graft(engine: Engine, _: None) -> Snapshot:
        old = set(before.routes)
        engine.restore(host)
        engine.graft(
            [route for route in after.routes if route not in old], (), depots, after.shares
        )
        return engine.snapshot()

    return search.each(graft, [None])[0]
