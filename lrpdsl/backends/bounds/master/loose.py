"""Loads that no column places at a depot: those of guests, and the rest of shared orders."""

from collections.abc import Iterator

import numpy as np

from lrpdsl.backends.bounds.master.linear import ArcSet, BranchRank, LinearModel, MasterRow, row
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.problem import Integers


class LooseLoads:
    """`amounts` are by depot and source. Each is limited by the stops that could account for it."""

    def __init__(self, linear: LinearModel, space: RouteSpace, unit: float) -> None:
        self.space, self.unit, facts = space, unit, space.facts
        self._is_shared = facts.whole.most_visits[facts.order_rows] > 1
        self._sources = [False] * bool(self._is_shared.any()) + [
            True
        ] * space.model.reload.any_depot
        most = np.outer(facts.room / unit, np.ones(len(self._sources)))
        self.amounts = linear.add(0.0, 0.0, most, BranchRank.CONTINUOUS)

    def rows(
        self, day: int, loads: Integers, routes: Integers, skips: Integers
    ) -> Iterator[MasterRow]:
        """Over the variables for the depots' loads, the numbers of routes and the skips."""
        if not self._sources:
            return
        space, facts, model = self.space, self.space.facts, self.space.model
        orders = np.zeros(len(facts.demand))
        orders[: len(facts.whole.demand)] = facts.whole.demand / self.unit
        terms = (1, loads), (orders[~facts.required], skips)
        yield row(*terms, upper=orders.sum() * (1 + 1e-12))
        if facts.depots_load_all:
            yield row(*terms, lower=orders.sum() * (1 - 1e-12))
        rest = (facts.whole.demand[facts.order_rows] - facts.demand).max()
        tails, payload = ~model.among(model.stations)[: space.size], facts.payload.max()
        for depot, amounts in enumerate(self.amounts):
            if facts.single_trips:
                yield row((1, loads[depot]), (-facts.payload / self.unit, routes[depot]), upper=0)
            for of_guests, amount in zip(self._sources, amounts, strict=True):
                heads = np.zeros(space.size, bool)
                heads[depot], heads[space.among] = of_guests, self._is_shared & (not of_guests)
                stops = ArcSet(day, tails, heads, (space.fleets["depot"] == depot) != of_guests)
                each = payload if of_guests else np.clip(rest, 1e-3 * payload, payload)
                yield row((-self.unit / each, amount), lower=0, arcs=stops)
