"""A Lagrangian relaxation into a location problem and a forest, run for the depots that it opens.

Its value only steers the steps, so neither part need be solved exactly, and it proves nothing.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lrpdsl.papers.common.geometry import distances

if TYPE_CHECKING:
    from lrpdsl.backends.search.search import Search
    from lrpdsl.problem import Floats, Integers

NEIGHBOURS = 10  # that the forest may join a customer to
PATIENCE = 10  # steps without a better value before the step size is halved


class SteeringRelaxation:
    """By depot and customer, it prices that a vehicle of that depot leaves and enters there."""

    def __init__(self, search: Search) -> None:
        self._search, layout = search, search.layout
        self._sites, customers, rate = layout.usable_depots, layout.customers, layout.distance_cost
        depots, sites = layout.depots[self._sites], self._sites[:, None]
        demands, largest = layout.places["demand"][customers], layout.vehicles["capacity"].max()
        self._fixed = depots["open_cost"] - depots["closed_cost"]
        self._constant = layout.depots["closed_cost"].sum()
        self._handling = depots["unit_cost"][:, None] * demands
        self._returns = rate * distances(layout, customers, sites)
        self._starts = rate * distances(layout, sites, customers) + depots["route_cost"][:, None]
        self._starts += layout.vehicles["fixed_cost"].min()
        self._routes = int(np.clip(np.ceil(demands.sum() / (largest or 1)), 1, len(customers)))
        self._heads = layout.neighbours[customers, :NEIGHBOURS] - customers[0]
        self._arcs = rate * distances(layout, customers[:, None], self._heads + customers[0])
        self._leaving, self._entering = np.zeros((2, *self._starts.shape))
        self._bonus = 0.0  # for each tree, so that there are as many as there must be routes
        self._stride, self._best, self._idle = 2.0, -np.inf, 0

    def step(self, upper_bound: float) -> frozenset[int]:
        """Take one subgradient step. Returns the depots that the location problem opened."""
        costs = self._leaving + self._entering + self._handling
        opened, everyone = self._locate(costs), np.arange(costs.shape[1])
        homes = opened[costs[opened].argmin(axis=0)]
        left, entered = np.zeros((2, *costs.shape))
        left[homes, everyone] = entered[homes, everyone] = 1.0
        value, trees = self._span(left, entered)
        value += self._constant + self._fixed[opened].sum() + costs[homes, everyone].sum()
        self._best, self._idle = max(self._best, value), 0 if value > self._best else self._idle + 1
        if self._idle == PATIENCE:
            self._stride, self._idle = self._stride / 2, 0
        lacking = self._routes - trees
        norm = (left**2).sum() + (entered**2).sum() + lacking**2
        size = self._stride * max(upper_bound - value, 0.0) / max(norm, 1.0)
        self._leaving += size * left
        self._entering += size * entered
        self._bonus = max(self._bonus + size * lacking, 0.0)
        return frozenset(self._sites[opened].tolist())

    def _locate(self, costs: Floats) -> Integers:
        """Open the most useful depot, again and again, until the set is allowed and none pays."""
        search, layout = self._search, self._search.layout
        is_open = layout.depots["must_open"][self._sites].copy()
        served = np.where(is_open[:, None], costs, costs.max() + 1).min(axis=0)
        while is_open.sum() < min(max(layout.model.open_range[1], 1), len(is_open)):
            totals = np.where(is_open, np.inf, self._fixed + np.minimum(costs, served).sum(axis=1))
            best = totals.argmin()
            allowed = search.depot_sets.allows(frozenset(self._sites[is_open].tolist()))
            if (allowed and totals[best] >= served.sum()) or (is_open.any() and search.finished):
                break
            is_open[best], served = True, np.minimum(served, costs[best])
        return np.flatnonzero(is_open)

    def _span(self, left: Floats, entered: Floats) -> tuple[float, int]:
        """The forest's value and its number of trees. Takes its arcs off the two subgradients."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import minimum_spanning_tree

        count, gains = len(self._heads), np.full(self._heads.shape, -np.inf)
        for leaving, entering in zip(self._leaving, self._entering, strict=True):
            np.maximum(gains, leaving[:, None] + entering[self._heads], out=gains)
        starts, returns = self._starts - self._entering - self._bonus, self._returns - self._leaving
        weights = np.r_[(self._arcs - gains).ravel(), starts.min(axis=0)]
        tails = np.r_[np.arange(count).repeat(self._heads.shape[1]), np.full(count, count)]
        heads, lift = np.r_[self._heads.ravel(), np.arange(count)], 1 - weights.min()
        graph = csr_array((weights + lift, (tails, heads)), shape=(count + 1, count + 1))
        forest = minimum_spanning_tree(graph).tocoo()
        inner = forest.row < count
        tails, heads, firsts = forest.row[inner], forest.col[inner], forest.col[~inner]
        owners = (self._leaving[:, tails] + self._entering[:, heads]).argmax(axis=0)
        lasts = np.argsort(returns.min(axis=0), kind="stable")[: self._routes]
        homes, origins = returns[:, lasts].argmin(axis=0), starts[:, firsts].argmin(axis=0)
        np.subtract.at(left, (np.r_[owners, homes], np.r_[tails, lasts]), 1)
        np.subtract.at(entered, (np.r_[owners, origins], np.r_[heads, firsts]), 1)
        value = forest.sum() - lift * count + returns[homes, lasts].sum()
        return float(value + self._bonus * self._routes), len(firsts)
