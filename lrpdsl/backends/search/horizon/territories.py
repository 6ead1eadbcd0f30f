"""Giving each customer that needs one a depot of its own."""

from collections.abc import Iterable

import numpy as np

from lrpdsl.backends.search.horizon.terms import Sharing
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.ir import Block
from lrpdsl.problem import Integers

FAR = 1e30  # stands in for the distance of a forbidden arc


class Territories:
    def __init__(self, sharing: Sharing) -> None:
        self._sharing, horizon = sharing, sharing.horizon
        self.none = np.full(sharing.customer_count, NONE)
        shape = sharing.customer_count * horizon.fixed_territories, len(horizon.depots)
        self._allowed = np.ones(shape, bool)  # by the lists of every block
        for block in horizon.blocks if horizon.fixed_territories else ():
            if block.model.filter.has_lists:
                needed = np.isinf(block.model.places.skip_cost[block.model.customers])
                self._allowed[block.owners[needed]] &= block.model.filter.depots[needed]

    def vote(
        self, depots: frozenset[int], plans: Iterable[tuple[Block, float, Snapshot]]
    ) -> Integers:
        """For each customer, the depot that these weighted plans mostly serve it from."""
        if not (self._sharing.has_home.any() and depots):
            return self.none
        choices, plans = np.array(sorted(depots)), list(plans)
        votes = np.zeros((len(self.none), len(choices)))
        for block, weight, plan in plans:
            served_from = plan.depot_of[block.model.customers]
            np.add.at(votes, block.owners, weight * (served_from[:, None] == choices))
        votes *= self._allowed[:, choices]
        has_vote = self._sharing.has_home & votes.any(axis=1)
        homes = np.where(has_vote, choices[votes.argmax(axis=1)], NONE)
        return self.completed(homes, depots, [block for block, _, _ in plans])

    def completed(
        self, homes: Integers, depots: frozenset[int], blocks: Iterable[Block]
    ) -> Integers:
        """A customer of these blocks that lacks a home takes that of its nearest neighbour."""
        homes, choices = homes.copy(), np.array(sorted(depots), np.int64)
        for block in blocks if self._sharing.has_home.any() and depots else ():
            model, owners = block.model, block.owners
            lacking = np.flatnonzero(self._sharing.has_home[owners] & (homes[owners] == NONE))
            settled = np.flatnonzero(homes[owners] != NONE)
            nodes = np.r_[choices, model.customers.start + settled]
            offered = np.r_[choices, homes[owners[settled]]]
            distances = model.travel.distances(nodes, model.customers.start + lacking[:, None])
            allowed = self._allowed[owners[lacking]][:, offered]
            nearest = np.where(allowed, np.minimum(distances, FAR), np.inf).argmin(axis=1)
            homes[owners[lacking]] = offered[nearest]
        return homes
