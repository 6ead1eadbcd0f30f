"""Choosing the depots against all days together: a race among promising sets."""

import math
from collections.abc import Callable, Collection, Sequence
from operator import attrgetter

import numpy as np

from lrpdsl.backends.search.depot_sets import DepotSet, DepotSets
from lrpdsl.backends.search.horizon.workshop import Draft, Workshop
from lrpdsl.backends.search.location_model import EVERYONE, LocationModel
from lrpdsl.backends.search.racing import FIRST_HEAT, LEADERS, next_round, ranked_neighbours
from lrpdsl.problem import Floats, Integers

MOST_SETS, FEWEST_SETS = 120, 6
HEAT = 0.45, 0.06
FINALISTS, LOOSE_SHARE = 4, 0.5
SITING_SHARE, OPENING_SHARE = 0.2, 0.45  # of the stage
CUSTOMERS_ESTIMATED = 200  # in the time of one iteration

standing = attrgetter("standing")


class WeightedLocation(LocationModel):
    """The days' location models as one, with the capacities that the fullest day needs."""

    def __init__(self, models: Sequence[LocationModel], weights: Sequence[float]) -> None:
        self._models, self._weights = models, np.array(weights)
        fullest = max(models, key=attrgetter("required"))
        self.required, self.capacity = fullest.required, fullest.capacity

    def estimate(
        self, sets: Sequence[Collection[int]], bar: float, rows: Integers | slice = EVERYONE
    ) -> list[float]:
        estimates = [model.estimate(sets, math.inf) for model in self._models]
        return [*map(float, self._weights @ estimates)]

    def openness(self, must_stop: Callable[[], bool]) -> Floats:
        return self._models[int(self._weights.argmax())].openness(must_stop)


def depot_sets(shop: Workshop, draft: Draft) -> DepotSets:
    days = shop.days
    models = [LocationModel(day.layout, plan) for day, plan in zip(days, draft.plans, strict=True)]
    location = WeightedLocation(models, [day.pull for day in days])
    return DepotSets(days[0].layout, draft.plans[0], shop.random, location)


def race(shop: Workshop, sets: DepotSets, start: Draft) -> Draft:
    """Anneal briefly from many sets of depots, and then ever longer from the best third."""
    return _winner(_later_rounds(shop, _opening_round(shop, sets, start), 2))


def race_loosely(shop: Workshop, loose: Workshop, sets: DepotSets, start: Draft) -> Draft:
    """The same with territories, which make a short run noisy: only the finalists get them."""

    def passed(draft: Draft, giver: Workshop, taker: Workshop) -> Draft:
        plans = {number: each.plan for number, each in giver.exported(draft).items()}
        return taker.build(draft.terms.depots, plans)

    with shop.budget.part(LOOSE_SHARE):
        field = _later_rounds(
            loose, _opening_round(loose, sets, passed(start, shop, loose)), FINALISTS
        )
    field = [passed(draft, loose, shop) for draft in field[:FINALISTS]]
    length = shop.budget.iterations_left() // (2 * len(field))
    field = sorted((_heat(shop, each, each.terms.depots, length) for each in field), key=standing)
    return _winner(sorted([start, *_later_rounds(shop, field, 2)], key=standing))


def _winner(field: list[Draft]) -> Draft:
    return min(field, key=lambda draft: draft.penalty > 0)


def _later_rounds(shop: Workshop, field: list[Draft], last: int) -> list[Draft]:
    budget = shop.budget
    while len(field) > last and budget.iterations_left():
        survivors, length = next_round(len(field), last, budget.iterations_left())
        field, length = field[:survivors], min(length, enough(shop))
        again = (_heat(shop, draft, draft.terms.depots, length) for draft in field)
        field = sorted(map(lambda *pair: min(pair, key=standing), field, again), key=standing)
    return field


def enough(shop: Workshop) -> int:
    """The iterations beyond which a fresh run gains more than a longer one."""
    return sum(25 * len(day.layout.customers) ** 2 + 200 for day in shop.days)


def around(sets: DepotSets, drafts: Sequence[Draft]) -> list[DepotSet]:
    return ranked_neighbours(sets, {draft.terms.depots: draft.standing for draft in drafts})


def _opening_round(shop: Workshop, sets: DepotSets, start: Draft) -> list[Draft]:
    budget, length = shop.budget, FIRST_HEAT * shop.size
    leader = _heat(shop, start, start.terms.depots, min(length, budget.iterations_left() // 20))
    evaluations = int(SITING_SHARE * budget.iterations_left() * CUSTOMERS_ESTIMATED / shop.size)
    end = budget.progress() + SITING_SHARE
    proposed = sets.best(MOST_SETS, evaluations, lambda: budget.progress() >= min(end, 1))
    work, end = int(OPENING_SHARE * budget.iterations_left()), budget.progress() + OPENING_SHARE
    count = min(MOST_SETS, max(work // length, FEWEST_SETS))
    length, field = min(work // count, 4 * length), dict[DepotSet, Draft]()
    first = min(start, leader, key=standing)
    while len(field) < count and (not field or budget.progress() < min(end, 1)):
        leaders = sorted(field.values(), key=standing)[: LEADERS * (2 * len(field) >= count)]
        waiting = dict.fromkeys(around(sets, leaders) + proposed)
        batch = [depots for depots in waiting if depots not in field][: FEWEST_SETS // 2]
        if not batch:
            break
        for depots in batch:
            field[depots] = _heat(shop, leader, depots, length)
            leader = min(leader, field[depots], key=standing)
    field[first.terms.depots] = min(first, field.get(first.terms.depots, first), key=standing)
    return sorted(field.values(), key=standing)


def _heat(shop: Workshop, start: Draft, depots: DepotSet, length: int) -> Draft:
    return shop.attempt(start, start.terms.at(depots), length, HEAT)
