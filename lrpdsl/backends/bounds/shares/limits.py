"""The one limit that a relaxed trip obeys."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import SLACK
from lrpdsl.backends.bounds.pricing.levels import level_unit
from lrpdsl.ir import Facts
from lrpdsl.problem import Floats, Integers

MOST_LEVELS = 200


class Limit(NamedTuple):
    amounts: Floats  # by row
    room: float

    @property
    def stops(self) -> float:
        """About how many visits a trip can make."""
        return self.room / float(self.amounts.mean()) if self.amounts.any() else np.inf

    @property
    def unit(self) -> float:
        return level_unit(self.amounts, self.room, MOST_LEVELS)

    def levels(self, rows: Integers) -> tuple[Integers, int]:
        """Whole rises of 1 or more, and the most that those of a trip come to."""
        unit = self.unit
        sizes = self.amounts[rows] / unit
        rises = np.floor(sizes + 1e-9).clip(1)
        top = self.room / unit + (rises - sizes).clip(0).sum()
        return rises.astype(np.int64), int(min(top + 1e-5, rises.sum()))


def tightest_limit(facts: Facts, vehicle: int) -> Limit:
    model, count = facts.model, len(facts.demand)
    nodes, kinds = model.customers, model.kinds[:, vehicle]
    sums = [(facts.demand, facts.payload[vehicle]), (np.ones(count), count)]
    sums += [(load.amounts[nodes], load.limit[vehicle]) for load in model.loads[1:]]
    if (first := model.loads[0]).pickups is not None:
        sums.append((first.pickups[nodes], first.limit[vehicle]))
    sums += [(own[kinds].min(axis=0), room[kinds].max()) for own, room in facts.route_limits]
    sums.append((model.clock.dwell[nodes], model.clock.longest[vehicle]))
    limits = (Limit(amounts, float(room) + SLACK) for amounts, room in sums)
    return min(limits, key=lambda limit: limit.stops)
