"""Where customers lie, as the papers' first plans need to know."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from lrpdsl.problem import Floats, Integers

if TYPE_CHECKING:
    from lrpdsl.backends.search.layout import Layout

CURVE_DEPTH = 24


def distances(layout: Layout, origins: Integers, targets: Integers) -> Floats:
    """A forbidden arc is long here, not infinite."""
    if layout.matrices is None:
        return layout.model.travel.distances(origins, targets)
    return np.asarray(layout.matrices.distances[origins, targets])


def nearest_depots(layout: Layout, depots: Collection[int]) -> Integers:
    """By customer."""
    sites = np.array(sorted(depots))
    return np.asarray(sites[distances(layout, sites[:, None], layout.customers).argmin(axis=0)])


def plane(layout: Layout) -> Floats:
    """Two coordinates by node. Under a matrix, they are the distances from two remote customers."""
    travel, nodes = layout.model.travel, np.arange(len(layout.places))
    if travel.coordinates is not None and travel.kind != "matrix":
        return np.asarray(travel.coordinates[nodes])
    customers = layout.customers
    first = distances(layout, customers[distances(layout, nodes[0], customers).argmax()], nodes)
    middling = customers[np.argsort(first[customers], kind="stable")[len(customers) // 2]]
    return np.column_stack([first, distances(layout, middling, nodes)])


def curve_positions(points: Floats) -> Integers:
    """Each point's place along Sierpinski's curve, which keeps halving a right triangle."""
    points = points - points.min(axis=0)
    x, y = (points / (points.max() or 1.0)).T
    beyond = x + y > 1
    x, y = np.where(beyond, 1 - x, x), np.where(beyond, 1 - y, y)
    positions = beyond.astype(np.int64)
    # The curve crosses the triangle from (1, 0) to (0, 1), by way of its right angle at (0, 0).
    for _ in range(CURVE_DEPTH):
        second, height = y > x, 1 - x - y
        x, y = np.where(second, height, x - y), np.where(second, y - x, height)
        positions = 2 * positions + second
    return np.asarray(positions)
