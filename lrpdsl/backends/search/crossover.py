"""Choosing what a new plan takes from each of two parents."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.search.depot_sets import DepotSet, DepotSets
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.problem import Floats, Integers, NodeRoute

MOST_GRAFTED = 6  # routes
NOISE = 2.0  # customers, in the choice of the next route
MIXING = 0.3  # how often the donor's depots come with its routes
MUTATION = 0.04  # how often a depot changes instead
MUTATION_CHOICES = 12
NEAR_CUSTOMERS = 30  # of a depot that changes


class Child(NamedTuple):
    """A plan to be: the host, with these changes."""

    host: Snapshot
    depots: DepotSet
    affected: Integers  # the customers of all routes that change
    routes: Sequence[NodeRoute] = ()  # the donor's
    orphans: Sequence[int] = ()  # the customers left over from the routes that those replace
    shares: Floats | None = None  # the donor's, by node


class Crossover:
    def __init__(self, layout: Layout, sets: DepotSets, random: np.random.Generator) -> None:
        self._layout, self._sets, self._random = layout, sets, random

    def child(self, plans: Sequence[Snapshot]) -> Child:
        """Of two random plans, around a customer whom they serve differently."""
        random, customers = self._random, self._layout.customers
        order = random.permutation(len(plans))
        host, donor = plans[order[0]], plans[order[-1]]
        if self._sets.has_choice and random.random() < MUTATION and (moved := self._resited(host)):
            return moved
        differing = customers[(host.ties != donor.ties)[: len(customers)]]
        centre = int(random.choice(differing if len(differing) else customers))
        if donor.route_numbers[centre] < 0:
            return Child(host, host.open_depots, np.array([centre]), orphans=[centre])
        # All of the donor's routes would only make a copy of it.
        most = 1 + int(random.integers(np.clip(len(donor.slots) * 2 // 3, 1, MOST_GRAFTED)))
        child = self._grafted(host, donor, centre, most)
        if host.open_depots != donor.open_depots and random.random() < MIXING:
            return child._replace(depots=self._mixed(child, donor, centre))
        return child

    def _resited(self, host: Snapshot) -> Child | None:
        others = self._sets.neighbours(host.open_depots, MUTATION_CHOICES)
        if not others:
            return None
        depots = others[int(np.argmin(self._sets.estimate(others)))]
        near = self._layout.neighbours[[*(depots ^ host.open_depots)], :NEAR_CUSTOMERS]
        return Child(host, depots, np.unique(near))

    def _grafted(self, host: Snapshot, donor: Snapshot, centre: int, most: int) -> Child:
        """With up to `most` of the donor's routes, from the one that serves `centre` outward.

        Each next one leaves the host's routes least torn: wholly replaced, or else untouched.
        """
        own, given = host.route_numbers, donor.route_numbers
        served = (own >= 0) & (given >= 0)
        shared = np.zeros((len(donor.slots), len(host.slots)))
        np.add.at(shared, (given[served], own[served]), 1)
        sizes, chosen = shared.sum(axis=0), np.arange(len(shared)) == given[centre]
        taken = shared[given[centre]].copy()
        for _ in range(most - 1):
            options = np.flatnonzero(shared[:, taken > 0].any(axis=1) & ~chosen)
            if not len(options):
                break
            after = taken + shared[options]
            torn = np.minimum(after, sizes - after).sum(axis=1)
            picked = options[np.argmin(torn + NOISE * self._random.random(len(options)))]
            chosen[picked] = True
            taken += shared[picked]
        moved = _on_routes(given, chosen)
        return Child(
            host,
            host.open_depots,
            np.flatnonzero(moved | _on_routes(own, taken > 0)),
            [donor.routes[number] for number in np.flatnonzero(chosen)],
            np.flatnonzero(_on_routes(own, 2 * taken > sizes) & ~moved).tolist(),
            donor.shares,
        )

    def _mixed(self, child: Child, donor: Snapshot, centre: int) -> DepotSet:
        """With the grafted routes' depots, and without about as many that the donor lacks."""
        gained = {route.depot for route in child.routes} - child.depots
        lacking = child.depots - donor.open_depots
        nearest = [depot for depot in self._layout.near_depots[centre].tolist() if depot in lacking]
        count = len(gained) + int(self._random.integers(-1, 2)) if gained else 1
        depots = self._sets.joined(child.depots, gained).difference(nearest[:count])
        return depots if self._sets.allows(depots) else child.depots


def _on_routes(route_numbers: Integers, wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
    # The added last entry answers for -1, which stands for no route.
    return np.append(wanted, False)[route_numbers]
