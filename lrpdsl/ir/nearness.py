"""Each place's nearest others, with no full matrix."""

from collections.abc import Callable, Iterator

import numpy as np

from lrpdsl.problem import Floats, Integers, Travel
from lrpdsl.problem.travel import on_sphere

CELLS_AT_ONCE = 500_000


def blocks(count: int, width: int) -> Iterator[slice]:
    """Slices of `count` rows, each few enough to be `width` wide."""
    size = max(1, CELLS_AT_ONCE // max(width, 1))
    return (slice(first, first + size) for first in range(0, count, size))


def points(travel: Travel) -> Floats:
    """Each node in three dimensions, where straight lines rank as the travel rule does."""
    assert travel.coordinates is not None
    if travel.kind == "haversine":
        return on_sphere(travel.coordinates)
    return np.pad(travel.coordinates, ((0, 0), (0, 1)))


def nearest_points(travel: Travel, origins: Integers, targets: Integers, count: int) -> Integers:
    """By origin, the positions of the `count` nearest targets, in order. It needs coordinates."""
    from scipy.spatial import KDTree

    spots, power = points(travel), 1 if travel.kind == "manhattan" else 2
    _, found = KDTree(spots[targets]).query(spots[origins], k=range(1, count + 1), p=power)
    return np.asarray(found, np.int64)


def nearest_by(
    length: Callable[[Integers, Integers], Floats], origins: Integers, targets: Integers, count: int
) -> Integers:
    """The same under any `length` from origins to targets, by trying every pair."""
    rows = blocks(len(origins), len(targets))
    ranked = (np.argsort(length(origins[part, None], targets), kind="stable") for part in rows)
    return np.concatenate([order[:, :count].copy() for order in ranked])
