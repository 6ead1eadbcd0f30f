"""Stages that build a plan from nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lrpdsl.backends.search.stages.common import share
from lrpdsl.problem import Stage

if TYPE_CHECKING:
    from lrpdsl.backends.search.search import Search

SITING_LEADERS = 8
CUSTOMERS_ESTIMATED = 200  # in the time of one iteration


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
        search.present = search.built()


class Locate(Stage):
    """Chooses depots by a location model with no routes, and builds a new plan from them."""

    fields = [share(1.0)]

    def run(self, search: Search) -> None:
        from lrpdsl.backends.search.shortlist import shortlist

        search.offer(shortlist(search.layout, search.present, search.random).tolist())
        search.present = search.built(
            next(iter(best_sets(search, SITING_LEADERS, 1.0)), frozenset())
        )
