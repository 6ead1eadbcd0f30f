"""Nikbakhsh and Zegordi (2010): location by ratio, weighted insertion, and six neighbourhoods."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from lrpdsl.backends.search.stages.common import share
from lrpdsl.papers.common.geometry import distances
from lrpdsl.papers.common.kernels import kinds
from lrpdsl.papers.common.runner import MethodRunner, beats, rank
from lrpdsl.papers.common.settings import listing, moves, near, real
from lrpdsl.problem import Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot
    from lrpdsl.papers.common.editor import PlanEditor

AMONG_OPEN = (kinds.SWAP, kinds.RELOCATE, kinds.TRADE_ROUTES, kinds.NEW_ROUTE)  # N2, N1, N5, N6
OR_OPT = (kinds.OR_THREE, kinds.OR_TWO, kinds.RELOCATE)


class RatioInsertion(Stage):
    """Builds a new plan: depots by cost over capacity, each filled by weighted insertion."""

    fields = [
        share(0.0),
        real("lateness", 1.0, "the weight of the cost of lateness; a detour's distance has 1"),
        real("priority", 0.1, "the weight of the time at which a customer is due"),
        real("late_share", 0.2, "the part of all customers' late fees that it may incur", 0, 1),
    ]

    def run(self, search: Search) -> None:
        search.present = MethodRunner(search).once(self._build, search.present)

    def _build(self, editor: PlanEditor) -> Snapshot:
        layout, settings = editor.layout, self.settings
        places, depots, sites = layout.places, layout.depots, layout.usable_depots
        room = np.minimum(depots["capacity"], places["demand"].sum()) + 1e-9
        ratios = np.where(depots["must_open"], -np.inf, depots["open_cost"] - depots["closed_cost"])
        due = np.minimum(places["due"], places["last"])
        due = np.minimum(due, due[np.isfinite(due)].max(initial=0.0))
        urgency = settings["priority"] * due * layout.step / layout.step_time
        allowed, waiting = settings["late_share"] * places["late_jump"].sum(), layout.customers
        editor.clear(())
        for depot in sites[np.argsort((ratios / room)[sites], kind="stable")]:
            seeding = 2 * distances(layout, depot, waiting) + urgency[waiting]
            paid = editor.engine.table("routes")["walked_cost"].sum()
            editor.assign(depot)
            editor.build(
                kinds.INSERT,
                waiting[np.argsort(seeding, kind="stable")],
                urgency=urgency,
                late_weight=settings["lateness"],
                late_allowance=allowed - paid if places["late_jump"].any() else np.inf,
            )
            waiting = waiting[editor.engine.table("visits")["route"][waiting] < 0]
            if len(waiting) == 0 or editor.out_of_time:
                break
        return editor.complete()


class Descend(Stage):
    """Makes each customer's best move of each kind in turn, until none gains."""

    fields = [share(0.1), listing("moves", "or_opt, relocate", "in order"), near(40)]

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._moves = moves(self.settings["moves"])

    def run(self, search: Search) -> None:
        search.present = MethodRunner(search).once(
            lambda editor: editor.descend(self._moves, self.settings["near"]), search.present
        )


class SixNeighbourhoods(Stage):
    """Descends by four neighbourhoods and Or-opt, and by two more that change the open depots."""

    fields = [
        share(1.0),
        real("epsilon", 0.0, "it stops once a round saves no more than this"),
        near(40),
    ]

    def run(self, search: Search) -> None:
        runner = MethodRunner(search)
        (search.present,) = runner.each(self._descend, search.present, [search.present.open_depots])
        while not search.finished:
            before = search.present
            self._change_depots(search, runner, swaps=True)
            self._change_depots(search, runner, swaps=False)
            saving = before.value - search.present.value
            if not beats(search.present, before) or 0 <= saving <= self.settings["epsilon"]:
                break

    def _change_depots(self, search: Search, runner: MethodRunner, swaps: bool) -> None:
        """N3 swaps a depot, and N4 opens or closes one. Either takes its best change that gains."""
        start = search.present
        others = search.depot_sets.neighbours(start.open_depots)
        sets = [depots for depots in others if (len(depots) == len(start.open_depots)) == swaps]
        for first in range(0, len(sets), runner.size):
            if search.finished:
                break
            plans = runner.each(self._descend, start, sets[first : first + runner.size])
            search.present = min(search.present, *plans, key=rank)

    def _descend(self, editor: PlanEditor, depots: frozenset[int]) -> Snapshot:
        editor.engine.use_depots(depots)
        editor.descend(AMONG_OPEN, self.settings["near"])
        return editor.descend((*OR_OPT, *AMONG_OPEN), self.settings["near"])
