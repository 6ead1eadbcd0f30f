"""Distances as the kernels read them, and each node's nearest places."""

import math

import numpy as np
from attrs import evolve, frozen

from lrpdsl.ir import Model
from lrpdsl.ir.nearness import nearest_by, nearest_points
from lrpdsl.problem import Floats, Integers
from lrpdsl.problem.tiles import TiledMatrix

# Beyond this, computing a distance is as quick as fetching it from a large matrix.
MOST_TABLED = 1200


@frozen(eq=False)
class Matrices:
    distances: Floats
    distances_back: Floats  # transposed
    times: Floats | None
    barred: float  # the distance of a forbidden arc; infinite if no route could meet one


def tabulate(model: Model) -> Matrices | None:
    """The travel matrices, made finite; None where distances are better computed on demand."""
    travel, nodes = model.travel, np.arange(model.routed_count)
    in_tiles = isinstance(travel.distance_matrix, TiledMatrix)
    if in_tiles or (travel.distance_matrix is None and len(nodes) > MOST_TABLED):
        return None
    distances = np.array(travel.distances(nodes[:, None], nodes))
    np.fill_diagonal(distances, 0.0)
    times = None if travel.time_matrix is None else np.array(travel.times(nodes[:, None], nodes))
    forbidden = ~np.isfinite(distances)
    barred = 4 * distances[~forbidden].max() + 1
    distances[forbidden] = barred
    if times is not None:
        times[~np.isfinite(times)] = 0.0
    stops = [*model.customers, *model.facilities, *model.stations]
    visited = [*np.flatnonzero(model.sites.may_open), *stops]
    matters = (forbidden | forbidden.T)[[*model.customers, *model.stations]][:, visited].any()
    matters |= model.reload.unloading and forbidden[np.ix_(stops, visited)].any()
    back = distances if np.array_equal(distances, distances.T) else distances.T.copy()
    return Matrices(distances, back, times, barred if matters else math.inf)


def nearest(
    model: Model,
    tabled: Matrices | None,
    targets: Integers,
    most: int,
    origins: Integers | None = None,
) -> Integers:
    """By origin or routed node, up to `most` of `targets`, the shortest round trip first."""
    count = min(most, len(targets))
    nodes = np.arange(model.routed_count) if origins is None else origins
    if count == 0:
        return np.zeros((len(nodes), 0), np.int64)
    if tabled is None and model.travel.roads:
        lines, length = evolve(model.travel, kind="haversine"), model.travel.distances
        near = targets[nearest_points(lines, nodes, targets, min(2 * count, len(targets)))]
        trips = length(nodes[:, None], near) + length(near, nodes[:, None])
        return np.take_along_axis(near, trips.argsort(kind="stable")[:, :count], 1)
    if tabled is None:
        return np.asarray(targets[nearest_points(model.travel, nodes, targets, count)])
    there, back = tabled.distances, tabled.distances_back
    return np.asarray(
        targets[nearest_by(lambda i, j: there[i, j] + back[i, j], nodes, targets, count)]
    )
