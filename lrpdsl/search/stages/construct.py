"""Stages that build a plan from nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lrpdsl.problem import Stage
from lrpdsl.search.stages.common import share

if TYPE_CHECKING:
    from lrpdsl.search.engine import Engine
    from lrpdsl.search.search import Search
    from lrpdsl.search.snapshot import Snapshot

SITING_LEADERS = 8


def rebuild(search: Search, depots: frozenset[int] = frozenset()) -> Snapshot:
    order = search.random.permutation(search.layout.customers)

    def build(engine: Engine, _: None) -> Snapshot:
        engine.build(order, depots=depots)
        return engine.snapshot()

    return search.each(build, [None])[0]


class Construct(Stage):
    """Builds a new plan: each customer in random order where it adds least, opening depots."""

    fields = [share(0.0)]

    def run(self, search: Search) -> None:
        search.present = rebuild(search)


class Locate(Stage):
    """Chooses depots by a location model with no routes, and builds a new plan from them."""

    fields = [share(1.0)]

    def run(self, search: Search) -> None:
        # An estimate reads every customer, and costs about as much as moving a twentieth of them.
        evaluations = search.budget.iterations_left() * 200 // len(search.layout.customers)
        sets = search.depot_sets.best(SITING_LEADERS, evaluations, lambda: search.finished)
        search.present = rebuild(search, *sets[:1])
