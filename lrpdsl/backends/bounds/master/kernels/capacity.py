"""The search for sets of customers that too few vehicles enter."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import Array
from lrpdsl.runtime.compiled import kernel


@kernel
def grow_sets(
    flows: Array,
    degrees: Array,
    shares: Array,
    bonuses: Array,
    seeds: Array,
    ties: Array,
    orders: Array,
    shortfalls: Array,
) -> None:
    """Grow a set from each seed, always by the customer whose tie to it, plus bonus, is greatest.

    `flows` joins customers, both ways together, `degrees` is all that enters each, and `shares` are
    demands in vehicle loads. `orders[seed]` gets the customers in order of joining, and
    `shortfalls[seed]` how many more vehicles should enter the set after each.
    """
    for row in range(len(seeds)):
        for customer in range(len(shares)):
            ties[customer] = 0.0
        joining, entering, load = seeds[row], 0.0, 0.0
        for size in range(orders.shape[1]):
            entering += degrees[joining] - ties[joining]
            load += shares[joining]
            orders[row, size] = joining
            shortfalls[row, size] = max(np.ceil(load - 1e-9), 1.0) - entering
            ties[joining] = strongest = -np.inf
            flow = flows[joining]
            for customer in range(len(shares)):
                ties[customer] += flow[customer]
                if ties[customer] > 1e-6 and ties[customer] + bonuses[customer] > strongest:
                    joining, strongest = customer, ties[customer] + bonuses[customer]
            if strongest == -np.inf:
                break
