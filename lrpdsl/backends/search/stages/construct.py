"""Stages that build a plan from nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lrpdsl.backends.search.stages.common import share
from lrpdsl.problem import Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot

SITING_LEADERS = 8
CUSTOMERS_ESTIMATED = 200  # in the time of one iteration


def rebuild(search: Search, depots: frozenset[int] = frozenset()) -> Snapshot:
    order = search.random.permutation(search.layout.customers)

    def build(engine: Engine, _: None) -> Snapshot:
        engine.build(order, depots=depots)
        return engine.snapshot()

    return search.each(build, [None])[0]


def best_sets(search: Search, count: int, share: float) -> list[frozenset[int]]:
    """The location model's best sets of depots, found in about this share of the stage."""
    work = share * search.budget.iterations_left()
    evaluations = int(work * CUSTOMERS_ESTIMATED / len(search.layout.customers))
    end = min(search.progress + 2 * share, 1.0)
    return search.depot_sets.best(count, evaluations, lambda: search.progress >= end)


class BuildPlan(Stage):
    """Builds a new plan: each customer in random order where it adds least, opening depots."""

    name = "construct"
    fields = [share(0.0)]

    def run(self, search: Search) -> None:
        search.present = rebuild(search)


class Locate(Stage):
    """Chooses depots by a location model with no routes, and builds a new plan from them."""

    fields = [share(1.0)]

    def run(self, search: Search) -> None:
        search.present = rebuild(search, *best_sets(search, SITING_LEADERS, 1.0)[:1])
