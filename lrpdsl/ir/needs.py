"""What the customers order, and which visits every plan makes for it."""

import math
from functools import cached_property

import numpy as np

from lrpdsl.ir.model import Mask, Model
from lrpdsl.problem import Floats, Integers


class Needs:
    def __init__(self, model: Model) -> None:
        self.model, load = model, model.loads[0]
        self.tolerance = load.tolerance
        self.demand: Floats = load.amounts[model.customers]  # by row
        self.required: Mask = np.isinf(model.places.skip_cost[model.customers])
        self.required_orders: Floats = self.demand * self.required
        self.most_visits: Floats = model.places.most_visits[model.customers]
        # Some visit of each required order takes at least this.
        self.largest_parts: Floats = self.required_orders / self.most_visits
        self.total_demand = math.fsum(self.demand)
        self.required_demand = math.fsum(self.required_orders)

    @cached_property
    def choices(self) -> list[Integers]:
        """Groups of optional customers' rows, none in two, of which every plan serves one each."""
        taken, groups = self.required.copy(), []
        for order in self.model.orders:
            rows = np.array(order.visits, np.int64) - self.model.customers.start
            if order.required and len(rows) and not taken[rows].any():
                taken[rows] = True
                groups.append(rows)
        return groups

    @cached_property
    def needs(self) -> Integers:
        """By a customer's row, a number that only those of one choice share."""
        firsts = np.arange(len(self.demand))
        for rows in self.choices:
            firsts[rows] = rows[0]
        return np.unique(firsts, return_inverse=True)[1]

    def by_need(self, merge: np.ufunc, table: Floats) -> Floats:
        """A table whose last axis is by customer, with that axis by need."""
        if not self.choices:
            return table
        order = np.argsort(self.needs)
        firsts = np.unique(self.needs[order], return_index=True)[1]
        return np.asarray(merge.reduceat(table[..., order], firsts, axis=-1))

    def needed(self, by_customer: Floats) -> Floats:
        """An amount for each visit that every plan makes, at the least."""
        cheapest = [by_customer[rows].min() for rows in self.choices]
        return np.append(by_customer[self.required], cheapest)

    @cached_property
    def has_routes(self) -> bool:
        return bool(self.required.any() or self.choices)

    @cached_property
    def sharers(self) -> Floats:
        """By row, how many visits may share its order, also where each has a node of its own."""
        counts = self.model.places.most_visits.copy()
        for order in (each for each in self.model.orders if each.shared):
            counts[list(order.visits)] = len(order.visits)
        return counts[self.model.customers]

    @property
    def least_parts(self) -> Floats:
        """The least demand of each visit that a plan can make."""
        return np.repeat(self.demand * (self.sharers == 1), self.most_visits.astype(int))
