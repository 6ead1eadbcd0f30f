"""The stage that assembles a plan from the routes of earlier ones."""

from __future__ import annotations

from typing import TYPE_CHECKING

from attrs import evolve

from lrpdsl.backends.search.stages.common import share
from lrpdsl.problem import Field, Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot

CONSIDERED = 6  # routes in the linear relaxation for each one in the integer problem
BRIEFEST = 0.03  # seconds in which a solver can get anywhere


class Recombine(Stage):
    """Picks the cheapest set of the routes met so far, at the best plan's depots."""

    uses_pool = True
    fields = [
        share(0.1),
        Field(
            "stage",
            "routes",
            int,
            600,
            meaning="the most routes to choose among",
            minimum=1,
        ),
    ]

    def run(self, search: Search) -> None:
        from lrpdsl.backends.search.exchange import adopt, export
        from lrpdsl.backends.search.pool import cheapest_partition

        best, most = search.best, self.settings["routes"]
        if best is None or search.layout.further_visits or search.budget.seconds_left() < BRIEFEST:
            return
        own = search.pool.add(best)
        others = search.pool.best(best.open_depots, CONSIDERED * most)
        routes = cheapest_partition(search.layout, own + others, len(own), most, search.budget)

        def assemble(engine: Engine, plan: Snapshot) -> Snapshot:
            engine.restore(plan)
            adopt(engine, evolve(export(engine), routes=tuple(routes)))
            return engine.snapshot()

        if routes:
            search.each(assemble, [best])
        search.present = search.fallback()
