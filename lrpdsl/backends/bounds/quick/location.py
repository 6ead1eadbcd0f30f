"""A Lagrangian bound on choosing depots and giving them customers at stated costs."""

import math
from collections.abc import Iterable

import numpy as np

from lrpdsl.backends.bounds.quick.ascent import ascend
from lrpdsl.ir import Facts
from lrpdsl.problem import Floats, Integers


def with_choices(facts: Facts, skips: Floats, least: Floats) -> tuple[Floats, float]:
    """Dearer `skips`, and what every plan overpays by them, given the `least` cost of each visit.

    A required order leaves out all its visits but one, so its cheapest visit is now paid for.
    """
    skips, overpaid = skips.copy(), 0.0
    for rows in facts.choices:
        if (price := max((least[rows] - skips[rows]).min(), 0.0)) < math.inf:
            skips[rows] += price
            overpaid += price * (len(rows) - 1)
    return skips, overpaid * (1 + 1e-12)


class LocationRelaxation:
    """Each customer has a short list of `depots`, with `costs`; all else costs `beyond` or more."""

    def __init__(self, facts: Facts, depots: Integers, costs: Floats, beyond: Floats) -> None:
        self.facts, self.depots, self.costs, self.beyond = facts, depots, costs, beyond
        self.demand = facts.demand * facts.depots_load_all

    def bound(self, steps: Iterable[int]) -> float:
        facts, cheapest = self.facts, np.minimum(self.costs.min(axis=1), self.beyond)
        most = min(facts.model.open_range[1], facts.model.sites.may_open.sum())
        if facts.least_depots > most or not np.isfinite(cheapest).all():
            return math.inf
        start = np.r_[cheapest, 0.0]
        scale = cheapest.sum() + np.median(np.abs(facts.cost_to_open)) * facts.least_depots
        floor, ceiling = start, np.r_[self.beyond, np.inf]
        return ascend(
            lambda point: self.solve(point)[:2], start, floor, ceiling, 0.1 * scale, steps
        )

    def solve(self, point: Floats) -> tuple[float, Floats, Floats]:
        """A bound, its subgradient, and how much of each customer each listed depot serves.

        `point` prices each customer's service, and last the need for enough capacity.
        """
        facts, prices = self.facts, point[:-1]
        customers, slots, shares, gains = self._fill(prices)
        depots = self.depots[customers, slots]
        size = facts.room.max() or 1.0
        worth = np.bincount(depots, shares * gains, len(facts.room))
        worth = facts.cost_to_open + worth - point[-1] * facts.room / size
        is_open = self._choose(worth)
        served = np.zeros(self.costs.shape)
        served[customers, slots] = shares * is_open[depots]
        lacking = (facts.depot_demand - facts.room[is_open].sum()) / size
        terms = np.r_[prices, worth[is_open], point[-1] * facts.depot_demand / size]
        value = terms.sum() - 1e-13 * np.abs(terms).sum()
        return float(value), np.r_[1.0 - served.sum(axis=1), lacking], served

    def _fill(self, prices: Floats) -> tuple[Integers, Integers, Floats, Floats]:
        """Fill each depot with the customers, or shares of them, that gain most for their load."""
        customers, slots = np.nonzero(self.costs < prices[:, None])
        depots = self.depots[customers, slots]
        gains = self.costs[customers, slots] - prices[customers]
        loads = self.demand[customers]
        shares = np.ones(len(loads))
        full = np.bincount(depots, loads, len(self.facts.room)) > self.facts.room
        rivals = np.flatnonzero(full[depots] & (loads > 0))
        # Two sorts, the second by radix, are several times quicker than one on two keys.
        rivals = rivals[np.argsort(gains[rivals] / loads[rivals])]
        narrow = depots[rivals].astype(np.min_scalar_type(len(full)))
        rivals = rivals[np.argsort(narrow, kind="stable")]
        before = np.cumsum(loads[rivals]) - loads[rivals]
        before -= before[np.searchsorted(depots[rivals], depots[rivals])]
        shares[rivals] = np.clip((self.facts.room[depots[rivals]] - before) / loads[rivals], 0, 1)
        return customers, slots, shares, gains

    def _choose(self, worth: Floats) -> np.ndarray:
        """The cheapest set of depots that the rules on opening allow."""
        facts, sites = self.facts, self.facts.model.sites
        ranks = np.where(sites.must_open, -np.inf, np.where(sites.may_open, worth, np.inf))
        wanted = min(max((ranks < 0).sum(), facts.least_depots), facts.model.open_range[1])
        is_open = np.zeros(len(worth), bool)
        is_open[np.argsort(ranks)[: int(wanted)]] = True
        return is_open
