"""Choosing the terms on a sample of the blocks: depots, then what else they share."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.horizon.networks import depot_sets, race, race_loosely
from lrpdsl.backends.search.horizon.revising import SMALL, polish, revise
from lrpdsl.backends.search.horizon.workshop import Draft, Workshop
from lrpdsl.problem import NodePlan

# The stages' shares of the work, against the routing that follows.
RACE, DEPOT_TRIALS, OTHER_TRIALS, POLISH, ROUTING = 18, 12, 60, 400, 70


def choose(shop: Workshop, start: Mapping[int, NodePlan], routing: float) -> Draft:
    """It leaves the part `routing` of `ROUTING` of the work."""
    sharing, budget = shop.sharing, shop.budget
    draft = shop.build(_first_depots(shop, start), start)
    sets = depot_sets(shop, draft)
    shop.consider_idling()
    shared = bool(sharing.owned.any() or sharing.horizon.place_cost.any())
    tied = sharing.ties_customers
    whole = len(shop.days) == len(sharing.horizon.blocks)
    # Fresh trials of a small study do all that long runs would.
    trials = 6 if shop.size <= SMALL and (shared or sets.has_choice) else 1
    # Where customers tie the days, a set of depots takes longer to show its worth.
    slowness = 5 if tied and whole else 1
    shares: list[float] = [
        slowness * RACE * sets.has_choice,
        trials * slowness * (DEPOT_TRIALS * sets.has_choice + OTHER_TRIALS * shared),
        POLISH if tied and whole else RACE * (tied or not (shared or sets.has_choice)),
        routing * ROUTING,
    ]
    racing = partial(race, shop, sets)
    if sharing.has_home.any() and shop.size > SMALL and sets.has_choice:
        racing = partial(race_loosely, shop, shop.without_territories(), sets)
    for number, stage in enumerate((racing, partial(revise, shop, sets), partial(polish, shop))):
        if shares[number] and not budget.out_of_time():
            budget.begin_stage(shares[number] / sum(shares[number:]))
            draft = stage(draft)
    return shop.best or draft


def _first_depots(shop: Workshop, start: Mapping[int, NodePlan]) -> frozenset[int]:
    """Those of `start`, or else those that the largest day opens as it inserts its customers."""
    sharing = shop.sharing
    opened = {depot for plan in start.values() for depot in plan.open_depots}
    opened = {depot for depot in opened if sharing.may_open[depot]}
    if not opened:
        layout = max((day.layout for day in shop.days), key=lambda each: each.amounts[:, 0].sum())
        engine = Engine(layout, shop.budget.out_of_time)
        engine.reseed(int(shop.random.integers(2**63)))
        engine.build(shop.random.permutation(layout.customers))
        opened = {*engine.snapshot().open_depots} or {int(layout.usable_depots[0])}
    return frozenset({*opened, *np.flatnonzero(sharing.must_open).tolist()})
