"""A Lagrangian bound on choosing depots and giving them visits at stated costs."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from lrpdsl.backends.bounds.quick.ascent import ascend
from lrpdsl.ir import Facts
from lrpdsl.problem import Floats, Integers

LISTED_DEPOTS = 24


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


def short_lists(costs: Floats) -> tuple[np.ndarray, ...]:
    """Each visit's cheapest depots, their costs, and the least cost of any other."""
    count, depots = costs.shape
    if depots <= LISTED_DEPOTS:
        return np.tile(np.arange(depots), (count, 1)), costs, np.full(count, np.inf)
    order = np.argpartition(costs, LISTED_DEPOTS, axis=1)[:, : LISTED_DEPOTS + 1]
    listed = np.take_along_axis(costs, order, axis=1)
    return order[:, :-1].astype(np.int32), listed[:, :-1], listed[:, -1]


def opening_rows(days: Sequence[Facts]) -> tuple[Floats, Floats]:
    """Weights and sides such that `weights @ open >= sides`. No weight is above 1 in size.

    The first asks for room for the busiest day. The others are the model's.
    """
    busiest, model = max(days, key=lambda day: day.depot_demand), days[0].model
    rows = [np.append(busiest.room, busiest.depot_demand)]
    for row in (each for each in model.other_rows if each.reads_only_openings):
        weights = np.zeros(len(model.depots))
        weights[[*row.opens]] = [*row.opens.values()]
        for sign, side in (1, row.lower), (-1, -row.upper):
            rows += [np.append(sign * weights, side - row.tolerance)] if side > -np.inf else []
    table = np.array(rows)
    sizes = np.abs(table[:, :-1]).max(axis=1, keepdims=True)
    table /= np.where(sizes > 0, sizes, 1.0)
    return table[:, :-1], table[:, -1]


class LocationRelaxation:
    """Each visit has a short list of `depots`, with `costs`; all else costs `beyond` or more.

    The visits are those of each day in turn, and a depot's room is for each day.
    """

    def __init__(
        self, days: Sequence[Facts], depots: Integers, costs: Floats, beyond: Floats
    ) -> None:
        self.depots, self.costs, self.beyond = depots, costs, beyond
        self.demand = np.concatenate([day.demand * day.depots_load_all for day in days])
        self.room = np.concatenate([day.room for day in days])
        self.cost_to_open = np.sum([day.cost_to_open for day in days], axis=0)
        self._days = np.repeat(np.arange(len(days)), [len(day.demand) for day in days])
        self._sites, self._rows = days[0].model.sites, opening_rows(days)
        self._fewest = max(day.least_depots for day in days)
        self._most = days[0].model.open_range[1]

    def bound(self, steps: Iterable[int], start: Floats | None = None, reach: float = 0.1) -> float:
        """`start` is a point for `solve`, and `reach` a guess at the share that is to gain."""
        cheapest, rows = (
            np.minimum(self.costs.min(axis=1), self.beyond),
            np.zeros(len(self._rows[1])),
        )
        most = min(self._most, self._sites.may_open.sum())
        if self._fewest > most or not np.isfinite(cheapest).all():
            return math.inf
        scale = np.abs(cheapest).sum() + np.median(np.abs(self.cost_to_open)) * self._fewest
        floor, ceiling = np.r_[cheapest, rows], np.r_[self.beyond, rows + np.inf]
        start = floor if start is None else start
        return ascend(lambda at: self.solve(at)[:2], start, floor, ceiling, reach * scale, steps)

    def solve(self, point: Floats) -> tuple[float, Floats, Floats]:
        """A bound, its subgradient, and how much of each visit each listed depot makes.

        `point` prices each visit, and then each of the `opening_rows`.
        """
        (prices, multipliers), (weights, sides) = np.split(point, [len(self.costs)]), self._rows
        visits, slots, shares, gains = self._fill(prices)
        depots = self.depots[visits, slots]
        worth = np.bincount(depots, shares * gains, len(self.cost_to_open))
        worth = self.cost_to_open + worth - multipliers @ weights
        is_open = self._choose(worth)
        served = np.zeros(self.costs.shape)
        served[visits, slots] = shares * is_open[depots]
        terms = np.r_[prices, worth[is_open], multipliers * sides]
        value = terms.sum() - 1e-13 * np.abs(terms).sum()
        return float(value), np.r_[1.0 - served.sum(axis=1), sides - weights @ is_open], served

    def _fill(self, prices: Floats) -> tuple[Integers, Integers, Floats, Floats]:
        """Fill each depot with the visits, or shares of them, that gain most for their load."""
        visits, slots = np.nonzero(self.costs < prices[:, None])
        bins = self._days[visits] * len(self.cost_to_open) + self.depots[visits, slots]
        gains = self.costs[visits, slots] - prices[visits]
        loads = self.demand[visits]
        shares = np.ones(len(loads))
        full = np.bincount(bins, loads, len(self.room)) > self.room
        rivals = np.flatnonzero(full[bins] & (loads > 0))
        # Two sorts, the second by radix, are several times quicker than one on two keys.
        rivals = rivals[np.argsort(gains[rivals] / loads[rivals])]
        narrow = bins[rivals].astype(np.min_scalar_type(len(full)))
        rivals = rivals[np.argsort(narrow, kind="stable")]
        before = np.cumsum(loads[rivals]) - loads[rivals]
        before -= before[np.searchsorted(bins[rivals], bins[rivals])]
        shares[rivals] = np.clip((self.room[bins[rivals]] - before) / loads[rivals], 0, 1)
        return visits, slots, shares, gains

    def _choose(self, worth: Floats) -> np.ndarray:
        """The cheapest set of depots of an allowed size, with at most one option of a site."""
        sites = self._sites
        ranks = np.where(sites.must_open, -np.inf, np.where(sites.may_open, worth, np.inf))
        ranks[np.lexsort((ranks, sites.site))[~sites.is_first]] = np.inf
        wanted = min(max((ranks < 0).sum(), self._fewest), self._most)
        is_open = np.zeros(len(worth), bool)
        is_open[np.argsort(ranks)[: int(wanted)]] = True
        return is_open
