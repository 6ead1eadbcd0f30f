"""A quick estimate of what a set of depots would cost, with routes replaced by direct service."""

import math

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.runtime.compiled import helper, kernel, routine
from lrpdsl.runtime.compiled.lowering import at_address
from lrpdsl.runtime.compiled.structs import Rows, Struct

ROUNDS = 16


class DepotChoice(Struct):
    depot: int
    cost: float


class Client(Struct):
    demand: float
    fallback: float  # the cost if none of its options is open
    regret: float  # per unit, what its second best depot costs more
    next: int  # the next client of the same depot


class Site(Struct):
    is_open: bool
    fixed_cost: float
    capacity: float
    toll: float  # per unit: the multiplier of its capacity
    load: float
    first: int


class Siting(Struct):
    client_count: int
    site_count: int
    option_count: int
    options: Rows[DepotChoice]  # by client, cheapest first
    clients: Rows[Client]
    sites: Rows[Site]


as_siting = at_address(Siting.numba_type)


@routine
def assign(siting: Siting) -> float:
    """Send each client to its cheapest depot under the tolls. Returns the Lagrangian value."""
    total = 0.0
    for number in range(siting.site_count):
        site = siting.sites[number]
        site.load, site.first = 0.0, NONE
        if site.is_open:
            total += site.fixed_cost - (site.toll * site.capacity if site.toll > 0 else 0.0)
    for number in range(siting.client_count):
        client = siting.clients[number]
        best, least, second = NONE, client.fallback, client.fallback
        for index in range(number * siting.option_count, (number + 1) * siting.option_count):
            option = siting.options[index]
            if option.cost >= second:
                break
            if siting.sites[option.depot].is_open:
                cost = option.cost + siting.sites[option.depot].toll * client.demand
                best = option.depot if cost < least else best
                least, second = min(least, cost), min(second, max(least, cost))
        total += least
        if best != NONE and client.demand > 0:
            site = siting.sites[best]
            client.regret, client.next = (second - least) / client.demand, site.first
            site.load, site.first = site.load + client.demand, number
    return total


@helper
def raise_toll(siting: Siting, site: Site) -> None:
    """Raise an overloaded depot's toll until enough of its clients would leave."""
    rise = -1.0
    while site.load > site.capacity and rise < math.inf:
        passed, rise, leaving = rise, math.inf, 0.0
        number = site.first
        while number != NONE:
            client = siting.clients[number]
            if passed < client.regret <= rise:
                leaving = client.demand + (leaving if client.regret == rise else 0.0)
                rise = client.regret
            number = client.next
        site.load -= leaving
    if 0 <= rise < math.inf:
        site.toll += 1.001 * rise + 1e-9


@kernel
def estimate_sets(
    address: int, sets: NDArray[np.bool_], bar: float, estimates: NDArray[np.float64]
) -> None:
    """Estimate each row of `sets` from below, giving up on those that pass `bar`."""
    siting = as_siting(address)
    for row in range(sets.shape[0]):
        for number in range(siting.site_count):
            siting.sites[number].is_open, siting.sites[number].toll = sets[row, number], 0.0
        estimate, overloaded, rounds = -math.inf, True, 0
        while overloaded and rounds < ROUNDS:
            estimate, overloaded, rounds = max(estimate, assign(siting)), False, rounds + 1
            for number in range(siting.site_count if estimate < bar else 0):
                if siting.sites[number].load > siting.sites[number].capacity:
                    raise_toll(siting, siting.sites[number])
                    overloaded = True
        estimates[row] = estimate
