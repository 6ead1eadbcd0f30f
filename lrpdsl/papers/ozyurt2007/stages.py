"""Özyurt (2007): tabu search from the depots that a relaxation proposes, and then add-drop."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from lrpdsl.backends.search.stages.common import share
from lrpdsl.papers.common import starts
from lrpdsl.papers.common.geometry import distances, nearest_depots
from lrpdsl.papers.common.runner import MethodRunner, beats, rank
from lrpdsl.papers.common.settings import real, whole
from lrpdsl.papers.common.tabu import TabuSearch
from lrpdsl.papers.ozyurt2007.steering import SteeringRelaxation
from lrpdsl.problem import Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.layout import Layout
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot
    from lrpdsl.papers.common.editor import PlanEditor

# By set of depots, the rank of each run's plan.
Results = dict[frozenset[int], list[tuple[float, float]]]


def first_depots(layout: Layout) -> Collection[int]:
    """The existing and the forced depots, or else the one nearest to all the customers."""
    sites = layout.usable_depots
    present = sites[(layout.model.source.depots.existing | layout.depots["must_open"])[sites]]
    if len(present):
        return [*map(int, present)]
    return [int(sites[distances(layout, sites[:, None], layout.customers).sum(axis=1).argmin()])]


class PfihNn(Stage):
    """Builds a new plan from the existing depots: nearest depot, then push-forward insertion."""

    fields = [
        share(0.0),
        real("alpha", starts.ALPHA, "the weight of distance in the choice of a route's seed"),
        real("gamma", starts.GAMMA, "the weight of the polar angle in that choice"),
    ]

    def run(self, search: Search) -> None:
        homes = nearest_depots(search.layout, first_depots(search.layout))

        def build(editor: PlanEditor) -> Snapshot:
            return starts.push_forward(
                editor, homes, self.settings["alpha"], self.settings["gamma"]
            )

        search.present = MethodRunner(search).once(build, search.present)


class Savings(Stage):
    """Builds a new plan from the existing depots: nearest depot, then parallel savings."""

    fields = [share(0.0)]

    def run(self, search: Search) -> None:
        depots = first_depots(search.layout)
        (search.present,) = MethodRunner(search).each(starts.savings, search.present, [depots])


class LagrangianTabu(TabuSearch):
    """Runs tabu search from each new set of depots that a Lagrangian relaxation opens."""

    fields = [*TabuSearch.fields, whole("steps", 300, "the most subgradient steps")]

    def run(self, search: Search) -> None:
        runner, relaxation = MethodRunner(search), SteeringRelaxation(search)
        proposed = [starts.next_depots(search)]
        steps, routed = self.settings["steps"], 0
        while not search.finished and (steps or routed < len(proposed)):
            if steps and len(proposed) - routed < runner.size:
                depots, steps = relaxation.step(search.present.value), steps - 1
                search.budget.spend(1)
                if depots not in proposed and search.depot_sets.allows(depots):
                    proposed.append(depots)
            else:
                plans = runner.each(self.route, search.present, proposed[routed:])
                search.present, routed = min(search.present, *plans, key=rank), len(proposed)


class AddDrop(TabuSearch):
    """Runs tabu search with one depot more or less, or one swapped, while that finds a gain."""

    fields = [
        *TabuSearch.fields,
        whole("runs", 10, "the most tabu searches from each set of depots"),
        whole("finalists", 6, "how many of the best sets get more than one of them"),
    ]

    def run(self, search: Search) -> None:
        runner = MethodRunner(search)
        results: Results = {}
        centre, waiting = None, list[frozenset[int]]()
        while not search.finished:
            if centre != search.present.open_depots:
                centre = search.present.open_depots
                waiting = search.depot_sets.neighbours(centre)
                waiting.sort(key=lambda depots: len(depots ^ search.present.open_depots))
            batch = [depots for depots in waiting if depots not in results][: runner.size]
            if not (batch := batch or self._finalists(results)[: runner.size]):
                break
            plans = runner.each(self.route, search.present, batch)
            for depots, plan in zip(batch, plans, strict=True):
                results.setdefault(depots, []).append(rank(plan))
                search.present = plan if beats(plan, search.present) else search.present

    def _finalists(self, results: Results) -> list[frozenset[int]]:
        """The best sets that have runs left, the least tried first."""
        ranked = sorted(results, key=lambda depots: min(results[depots]))
        counts = {depots: len(results[depots]) for depots in ranked[: self.settings["finalists"]]}
        unfinished = [depots for depots in counts if counts[depots] < self.settings["runs"]]
        return sorted(unfinished, key=counts.__getitem__)
