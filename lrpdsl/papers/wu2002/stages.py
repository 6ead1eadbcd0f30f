"""Wu, Low and Bai (2002): annealing that alternates location-allocation and routing."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from lrpdsl.backends.search.stages.common import share, temperatures
from lrpdsl.papers.common.geometry import curve_positions, plane
from lrpdsl.papers.common.kernels import kinds
from lrpdsl.papers.common.runner import MethodRunner, beats, moves_left, rank
from lrpdsl.papers.common.settings import cooling, levels, near, whole
from lrpdsl.papers.common.starts import nearby_depots
from lrpdsl.problem import Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot
    from lrpdsl.papers.common.editor import PlanEditor

LOCATING = (kinds.SWAP_DEPOT, kinds.DROP_DEPOT, kinds.MOVE_ROUTE, kinds.TRADE_ROUTES)
ROUTING = (kinds.RELOCATE, kinds.SWAP)
FEWEST_ROUNDS = 3  # that a short run leaves time for


class CurveStart(Stage):
    """Builds a new plan from clusters along a space-filling curve, one for each depot."""

    fields = [share(0.0)]

    def run(self, search: Search) -> None:
        search.present = MethodRunner(search).once(self._build, search.present)

    def _build(self, editor: PlanEditor) -> Snapshot:
        layout, (fewest, most) = editor.layout, editor.layout.model.open_range
        positions = curve_positions(plane(layout))
        order, sites = (
            nodes[np.argsort(positions[nodes], kind="stable")]
            for nodes in (layout.customers, layout.usable_depots)
        )
        demands, capacity = layout.places["demand"][order], layout.depots["capacity"]
        most = int(min(most, len(sites)))
        for count in range(min(max(fewest, 1), most), most + 1):
            depots = sites[(2 * np.arange(count) + 1) * len(sites) // (2 * max(count, 1))]
            if capacity[depots].sum() >= demands.sum():
                break
        depots = depots if len(depots) else sites[:1]
        room = np.cumsum(np.minimum(capacity[depots], demands.sum()) + 1e-9)
        clusters = np.searchsorted(room[:-1] / room[-1] * demands.sum(), np.cumsum(demands))
        editor.clear(depots.tolist(), depots[clusters][np.argsort(order)])
        editor.build(kinds.APPEND, order)
        return editor.complete()


class Alternate(Stage):
    """Anneals in turn the routes, and the depots with whole routes as their customers."""

    fields = [
        share(1.0),
        *temperatures(1.0, 0.01),
        cooling(0.99),
        whole("chain", 20, "moves at each temperature, for each customer or ten routes"),
        whole("within", 50, "2-opt moves tried in each route that a move has changed", 0, 1000),
        whole("tenure", 7, "the length of the tabu list", 0),
        whole("patience", 2, "fruitless rounds before it starts again, from other depots"),
        near(),
    ]

    def run(self, search: Search) -> None:
        runner, best, customers = MethodRunner(search), search.present, len(search.layout.customers)
        plan, leader, fruitless = best, None, 0
        while not search.finished:
            effort = moves_left(search) // FEWEST_ROUNDS
            routed = runner.best(partial(self._anneal, ROUTING, customers, effort), plan)
            plan = runner.best(
                partial(self._anneal, LOCATING, len(routed.slots) / 10, effort), routed
            )
            result = min(routed, plan, key=rank)
            best, fruitless = min(best, result, key=rank), fruitless + 1
            if leader is None or beats(result, leader):
                leader, fruitless = result, 0
            if fruitless >= self.settings["patience"]:
                depots = nearby_depots(search, best.open_depots)
                (plan,), leader = runner.each(_moved, best, [depots]), None
        search.present = best

    def _anneal(
        self, drawn: tuple[int, ...], size: float, effort: int, editor: PlanEditor
    ) -> Snapshot:
        """One cooling, with shorter chains if it would take more than `effort` moves."""
        settings = self.settings
        rounds = levels(settings["hot"], settings["cold"], settings["cooling"])
        affordable = effort // (rounds * (1 + settings["within"] // 10))
        editor.improve(
            kinds.ANNEAL,
            drawn,
            near=settings["near"],
            temperature=settings["hot"] * editor.layout.unit,
            cooling=settings["cooling"],
            rounds=rounds,
            length=max(1, min(int(settings["chain"] * size), affordable)),
            within=settings["within"],
            least_tenure=settings["tenure"],
            most_tenure=settings["tenure"],
        )
        return editor.engine.snapshot()


def _moved(editor: PlanEditor, depots: frozenset[int]) -> Snapshot:
    editor.engine.use_depots(depots)
    return editor.engine.snapshot()
