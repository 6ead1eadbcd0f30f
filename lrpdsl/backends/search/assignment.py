"""Sharing customers among open depots, with tolls that keep each near its capacity."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.search.kernels.siting import DepotChoice
from lrpdsl.backends.search.layout import OUTLYING, Layout
from lrpdsl.backends.search.matrices import nearest
from lrpdsl.problem import Floats, Integers
from lrpdsl.runtime.compiled.structs import filled

CHOICES = 6
STEPS = 120
STRIDE, DECAY = 1.0, 0.975  # at first, in typical regrets for a load of twice the capacity


class Assignment(NamedTuple):
    homes: Integers  # by customer; -1 if none of its options is open
    spilled: NDArray[np.bool_]  # those who must still leave, for their depots to hold the rest


def by_distance(layout: Layout, depots: Collection[int]) -> Assignment:
    """Quicker than asking the location model, which prices many more options."""
    model, customers = layout.model, layout.customers
    near = nearest(model, layout.matrices, np.array(sorted(depots)), CHOICES, customers)
    demand, lengths = (
        layout.places["demand"][customers],
        model.travel.distances(near, customers[:, None]),
    )
    costs = np.minimum(lengths, OUTLYING * layout.step) * demand[:, None]
    options = filled(DepotChoice, near.size, depot=near.ravel(), cost=costs.ravel())
    is_open = np.ones(len(layout.depots), bool)
    return assign(options.reshape(near.shape), is_open, demand, layout.depots["capacity"])


def assign(
    options: NDArray[np.void], is_open: NDArray[np.bool_], demand: Floats, capacity: Floats
) -> Assignment:
    """`options` are by customer, each with its `depot` and `cost`, the cheapest first."""
    everyone, available = np.arange(len(options)), is_open[options["depot"]]
    columns = everyone[:, None], np.argsort(~available, axis=1, kind="stable")[:, :CHOICES]
    depots, placed = options["depot"][columns], available.any(axis=1)
    costs = np.where(available[columns], options["cost"][columns], 1e200)
    costs /= np.maximum(demand, 1e-6 * demand.mean() or 1.0)[:, None]
    second = min(1, costs.shape[1] - 1)
    regrets = (costs[:, second] - costs[:, 0])[available[columns][:, second]]
    tolls, stride = np.zeros(len(capacity)), STRIDE * (regrets.mean() if len(regrets) else 0.0)
    for _ in range(STEPS):
        tolled = costs + tolls[depots]
        homes = depots[everyone, tolled.argmin(axis=1)]
        excess = np.bincount(homes, demand * placed, len(tolls)) / np.maximum(capacity, 1e-9) - 1
        if excess.max() <= 0:
            break
        tolls, stride = np.maximum(tolls + stride * excess.clip(max=1), 0.0), stride * DECAY
    tolled.sort(axis=1)
    order = np.lexsort((tolled[:, 0] - tolled[:, second], homes))
    loads, spilled = np.cumsum(demand[order]), np.zeros(len(options), bool)
    loads -= (loads - demand[order])[np.searchsorted(homes[order], homes[order])]
    spilled[order] = loads > capacity[homes[order]]
    return Assignment(np.where(placed, homes, -1), spilled)
