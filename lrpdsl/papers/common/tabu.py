"""Tabu search on the routes, which two of the papers use."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from lrpdsl.backends.search.stages.common import share
from lrpdsl.papers.common.kernels import kinds
from lrpdsl.papers.common.runner import MethodRunner, rank
from lrpdsl.papers.common.settings import listing, moves, near, real, whole
from lrpdsl.papers.common.starts import STARTS, next_depots
from lrpdsl.problem import Field, Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot
    from lrpdsl.papers.common.editor import PlanEditor


class TabuSearch(Stage):
    """Runs tabu search again and again from the present plan's depots, and keeps the best."""

    fields = [
        share(1.0),
        Field(
            "stage",
            "start",
            str,
            "pfih_nn",
            meaning="how each run's first routes are built, or the present plan",
            choices=(*STARTS, "present"),
        ),
        listing("moves", "relocate, swap, two_opt, swap_pairs", "the neighbourhood"),
        listing(
            "polish", "swap, relocate, two_opt, swap_pairs, two_opt", "post-optimisation, or none"
        ),
        whole("polish_every", 100, "iterations between post-optimisations; a record has one too"),
        whole("sample", 4, "moves tried in an iteration, for each customer", 1, 1000),
        whole("iterations", 10_000, "the most in a run"),
        whole("patience", 1000, "iterations without a record that end a run"),
        whole("tenure", 5, "the least iterations for which a move is tabu", 0),
        whole("tenure_spread", 10, "the most by which a tenure is longer, at random", 0),
        real("penalty", 1.0, "the first penalties, as a multiple of the usual ones", 0.01, 1e4),
        real("oscillation", 1.5, "the factor by which the penalties rise and fall", 1),
        whole("window", 10, "iterations between changes of the penalties"),
        near(),
    ]

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._moves = moves(self.settings["moves"])
        self._polish = moves(self.settings["polish"], may_be_empty=True)

    def run(self, search: Search) -> None:
        runner = MethodRunner(search)
        while not search.finished:
            plans = runner.each(self.route, search.present, [next_depots(search)] * runner.size)
            search.present = min(search.present, *plans, key=rank)

    def route(self, editor: PlanEditor, depots: Collection[int]) -> Snapshot:
        """One run, from these depots."""
        settings = self.settings
        if settings["start"] == "present":
            editor.engine.use_depots(frozenset(depots))
        else:
            # Restoring it makes the engine forget the records of other depots.
            editor.engine.restore(STARTS[settings["start"]](editor, depots))
        passed = ("near", "patience", "penalty", "oscillation", "window", "polish_every")
        editor.improve(
            kinds.TABU,
            self._moves,
            self._polish,
            polishing=bool(self._polish),
            length=settings["sample"] * len(editor.layout.customers),
            rounds=settings["iterations"],
            least_tenure=settings["tenure"],
            most_tenure=settings["tenure"] + settings["tenure_spread"],
            **{name: settings[name] for name in passed},
        )
        return editor.engine.outcome()
