"""Shares of a fleet's costs that no trip is below, by paths over all its arcs."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels import records
from lrpdsl.backends.bounds.pricing.kernels.completion import complete
from lrpdsl.backends.bounds.shares.kernels.joining import join_paths
from lrpdsl.problem import Floats, Integers


class Paths(NamedTuple):
    lowest: Floats  # by node, the least cost of a path through it
    shares: Floats  # by node: no path costs less than the sum of its nodes'
    arcs: Floats  # by two nodes, the cost of some path that joins them, or infinity


def cheapest_paths(
    top: int, fixed: float, rises: Integers, costs: Floats, ends: Floats, arcs: Floats
) -> Paths:
    """A path pays `fixed`, its nodes' `costs`, its `arcs` and both its `ends`."""
    count = len(rises)
    after = _completed(top, rises, ends[1], arcs.T + costs[:, None])
    symmetric = np.array_equal(*ends) and np.array_equal(arcs, arcs.T)
    before = after if symmetric else _completed(top, rises, ends[0], arcs + costs[:, None])
    cells = np.stack([before[0], after[0], before[1], after[1]], axis=1)
    onward, (lowest, rates) = np.stack([before[2], after[2]], axis=1), np.empty((2, count))
    joins = np.full((count, count), np.inf)
    cells, onward = np.ascontiguousarray(cells), np.ascontiguousarray(onward)
    join_paths(rises, costs + fixed, cells, onward, lowest, rates, joins)
    error = 1e-14 * top * (np.abs(costs).max() + abs(fixed) - min(ends.min(), 0.0))
    return Paths(lowest, rates * rises - error, joins)


def _completed(top: int, rises: Integers, ends: Floats, inward: Floats) -> list[np.ndarray]:
    """The completion bounds' cells, by node and the number of levels that are left."""
    arguments = completion_arguments(top, rises, ends, inward)
    complete(*arguments)
    return [cells[top::-1].T for cells in arguments[-3:]]


def completion_arguments(
    top: int, rises: Integers, ends: Floats, inward: Floats
) -> tuple[np.ndarray, ...]:
    count, fleet = len(rises), np.zeros(1, records.FLEET)
    fleet["stop"], fleet["top"] = count, top
    floors = np.empty((count, count + 1))
    floors[:, count] = ends
    window = np.array([[0], [top]], np.int32).repeat(count, axis=1)
    origins = np.zeros(count + 1, np.int64), np.zeros(0, np.uint32)
    cells = [np.empty((top + 2, count), kind) for kind in (float, float, np.int64)]
    levels = rises.astype(np.int32)[None], window
    return fleet, *levels, *origins, floors, np.ascontiguousarray(inward), *cells
