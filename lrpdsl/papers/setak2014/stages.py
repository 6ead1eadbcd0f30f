"""Setak et al. (2014): a genetic algorithm. Their tabu search is `tabu_search`."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from lrpdsl.backends.search.stages.common import share
from lrpdsl.papers.common.kernels import kinds
from lrpdsl.papers.common.runner import MethodRunner, rank
from lrpdsl.papers.common.settings import real, whole
from lrpdsl.papers.common.starts import next_depots
from lrpdsl.problem import Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot
    from lrpdsl.papers.common.editor import PlanEditor


class Genetic(Stage):
    """Evolves orders of the customers, again and again from random ones, at the present depots."""

    fields = [
        share(1.0),
        whole("population", 50, "orders in a generation", 2, 1000),
        whole("generations", 300, "in a run"),
        real("crossover", 0.7, "the chance that an offspring has two parents", 0, 1),
        real("mutation", 0.2, "the chance of an insertion, a swap or an inversion", 0, 1),
        real("elite", 0.1, "the best part of a generation, which survives for certain", 0, 1),
    ]

    def run(self, search: Search) -> None:
        runner, start = MethodRunner(search), search.present
        while not search.finished:
            evolve = partial(self._evolve, next_depots(search))
            search.present = min(search.present, runner.best(evolve, start), key=rank)

    def _evolve(self, depots: frozenset[int], editor: PlanEditor) -> Snapshot:
        settings, size = self.settings, self.settings["population"]
        orders = np.tile(editor.layout.customers, (2 * size, 1))
        editor.clear(depots)
        editor.improve(
            kinds.EVOLVE,
            genes=editor.random.permuted(orders, axis=1).ravel(),
            members=np.arange(2 * size),
            values=np.zeros(2 * size),
            member=0,
            population=size,
            elite=max(round(settings["elite"] * size), 1),
            crossover=settings["crossover"],
            mutation=settings["mutation"],
            rounds=settings["generations"],
        )
        editor.complete()
        # An order says nothing of types, supply and who is skipped.
        editor.engine.restore(editor.engine.outcome())
        return editor.descend(())
