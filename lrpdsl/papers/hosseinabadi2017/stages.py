"""Hosseinabadi et al. (2017): variable neighbourhood search, with annealing as its local search."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from lrpdsl.backends.search.stages.common import share, temperatures
from lrpdsl.papers.common.geometry import distances, nearest_depots
from lrpdsl.papers.common.kernels import kinds
from lrpdsl.papers.common.runner import MethodRunner, beats, moves_left, rank
from lrpdsl.papers.common.settings import cooling, levels, near, real
from lrpdsl.papers.common.starts import nearby_depots, push_forward
from lrpdsl.problem import Integers, Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.layout import Layout
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot
    from lrpdsl.papers.common.editor import PlanEditor

# The paper's array holds depots and the ends of routes too, so moving those moves whole routes.
NEIGHBOURHOODS = (
    (*[kinds.RELOCATE] * 30, kinds.MOVE_ROUTE),
    (*[kinds.SWAP] * 30, kinds.TRADE_ROUTES),
    (kinds.OR_TWO, kinds.OR_THREE),
    (kinds.TWO_OPT,),
)
# No one of them alone can fit the routes to other depots.
MENDING = (*NEIGHBOURHOODS[0], *NEIGHBOURHOODS[1], *NEIGHBOURHOODS[3] * 20)


class Pfih(Stage):
    """Builds a new plan: fills the depot nearest to most customers first, then inserts them."""

    fields = [share(0.0)]

    def run(self, search: Search) -> None:
        homes = _allocate(search.layout)
        search.present = MethodRunner(search).once(
            partial(push_forward, homes=homes), search.present
        )


def _allocate(layout: Layout) -> Integers:
    customers, demands = layout.customers, layout.places["demand"][layout.customers]
    lengths = distances(layout, np.arange(len(layout.depots))[:, None], customers)
    closed, homes = layout.usable_depots, nearest_depots(layout, layout.usable_depots.tolist())
    waiting, nearest = np.arange(len(customers)), homes.copy()
    while len(waiting) and len(closed):
        depot = np.bincount(nearest[waiting]).argmax()
        waiting = waiting[np.argsort(lengths[depot, waiting], kind="stable")]
        fitting = np.cumsum(demands[waiting]) <= layout.depots["capacity"][depot]
        homes[waiting[fitting]], waiting, closed = depot, waiting[~fitting], closed[closed != depot]
        if len(closed):
            moved = waiting[nearest[waiting] == depot]
            nearest[moved] = closed[lengths[np.ix_(closed, moved)].argmin(axis=0)]
    return homes


class VnsAnnealing(Stage):
    """Shakes and anneals in four neighbourhoods in turn, going back to the first on each gain."""

    fields = [
        share(1.0),
        *temperatures(0.5, 0.02),
        cooling(0.95),
        real("patience", 1.0, "fruitless moves that end a chain, over L(L - 1)", 1e-6, 1000),
        real("penalty", 3.0, "the penalties, as a multiple of the usual ones", 0.01, 1e4),
        real("depot_shakes", 0.5, "the part of the first two's shakes that change a depot", 0, 1),
        near(),
    ]

    def run(self, search: Search) -> None:
        runner, plan = MethodRunner(search), search.present
        while not search.finished:
            plan = self._cool(search, runner, plan)
            search.present = min(search.present, plan, key=rank)
            plan = runner.once(self._melt, search.present)

    def _cool(self, search: Search, runner: MethodRunner, plan: Snapshot) -> Snapshot:
        """One run. It skips temperatures if it would not reach the last in time."""
        settings, layout, began = self.settings, search.layout, search.progress
        count = levels(settings["hot"], settings["cold"], settings["cooling"])
        length = len(layout.customers) + len(layout.depots) + len(plan.slots)
        level, penalty = 0, settings["penalty"]
        while level < count and not search.finished:
            temperature = settings["hot"] * settings["cooling"] ** level
            affordable = moves_left(search) / (count - level) / len(NEIGHBOURHOODS)
            patience = 1 + int(min(settings["patience"] * length * (length - 1), affordable))
            number = 0
            while number < len(NEIGHBOURHOODS) and not search.finished:
                shaken = number < 2 and search.random.random() < settings["depot_shakes"]
                depots = nearby_depots(search, plan.open_depots) if shaken else None
                chain = partial(self._chain, number, depots, temperature, patience, penalty)
                trial = runner.best(chain, plan)
                plan, number = (trial, 0) if beats(trial, plan) else (plan, number + 1)
                penalty = min(2 * penalty, 1e4) if plan.penalty else settings["penalty"]
            level = max(level + 1, int(count * (search.progress - began) / (1 - began + 1e-9)))
        return plan

    def _chain(
        self,
        number: int,
        depots: frozenset[int] | None,
        temperature: float,
        patience: int,
        penalty: float,
        editor: PlanEditor,
    ) -> Snapshot:
        if depots is not None:
            editor.engine.use_depots(depots)
        editor.improve(
            kinds.ANNEAL,
            NEIGHBOURHOODS[number] if depots is None else MENDING,
            near=self.settings["near"],
            shaking=True,
            temperature=temperature * editor.layout.unit,
            patience=patience,
            penalty=penalty,
        )
        return editor.engine.outcome()

    def _melt(self, editor: PlanEditor) -> Snapshot:
        """The start of another run: the plan after a while at the first temperature."""
        editor.improve(
            kinds.ANNEAL,
            MENDING,
            temperature=2 * self.settings["hot"] * editor.layout.unit,
            rounds=1,
            length=500 * len(editor.layout.customers),
        )
        return editor.engine.snapshot()
