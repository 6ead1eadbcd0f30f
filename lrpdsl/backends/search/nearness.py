"""Distances as the kernels read them, and each node's nearest places."""

import math

import numpy as np
from attrs import frozen

from lrpdsl.problem import Floats, Integers, Problem

# Beyond this, computing a distance is as quick as fetching it from a large matrix.
MOST_TABLED = 2500
BLOCK = 512


@frozen(eq=False)
class Matrices:
    distances: Floats
    distances_back: Floats  # transposed
    times: Floats | None
    barred: float  # the distance of a forbidden arc; infinite if no route could meet one


def routed_node_count(problem: Problem) -> int:
    return problem.facility_nodes.stop if problem.reload.facilities else problem.customer_nodes.stop


def matrices(problem: Problem, usable_depots: Integers) -> Matrices | None:
    """The travel matrices, made finite; None where distances are better computed on demand."""
    travel, nodes = problem.travel, np.arange(routed_node_count(problem))
    if travel.distance_matrix is None and len(nodes) > MOST_TABLED:
        return None
    distances = np.array(travel.distances(nodes[:, None], nodes))
    np.fill_diagonal(distances, 0.0)
    times = None if travel.time_matrix is None else np.array(travel.times(nodes[:, None], nodes))
    forbidden = ~np.isfinite(distances)
    barred = 4 * distances[~forbidden].max() + 1
    distances[forbidden] = barred
    if times is not None:
        times[~np.isfinite(times)] = 0.0
    customers = np.asarray(problem.customer_nodes)
    visited = np.concatenate([usable_depots, nodes[customers[0] :]])
    matters = (forbidden | forbidden.T)[customers][:, visited].any()
    back = distances if np.array_equal(distances, distances.T) else distances.T.copy()
    return Matrices(distances, back, times, barred if matters else math.inf)


def points(problem: Problem) -> Floats:
    """Each routed node in three dimensions, where straight lines rank as the travel rule does."""
    travel, count = problem.travel, routed_node_count(problem)
    if travel.coordinates is None or travel.kind == "matrix":
        return np.zeros((count, 3))
    first, second = travel.coordinates[:count].T
    if travel.kind != "haversine":
        return np.column_stack([first, second, np.zeros(count)])
    latitude, longitude = np.radians(first), np.radians(second)
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def nearest(problem: Problem, tabled: Matrices | None, targets: Integers, most: int) -> Integers:
    """By routed node, up to `most` of the nodes `targets`, the shortest round trip first."""
    count, node_count = min(most, len(targets)), routed_node_count(problem)
    if count == 0:
        return np.zeros((node_count, 0), np.int64)
    if tabled is None:
        from scipy.spatial import KDTree

        spots, power = points(problem), 1 if problem.travel.kind == "manhattan" else 2
        _, found = KDTree(spots[targets]).query(spots, k=range(1, count + 1), p=power)
        return np.asarray(targets[found])
    blocks = []
    for first in range(0, node_count, BLOCK):
        rows = slice(first, first + BLOCK)
        round_trips = tabled.distances[rows, targets] + tabled.distances[targets, rows].T
        blocks.append(targets[np.argsort(round_trips, axis=1, kind="stable")[:, :count]])
    return np.concatenate(blocks)
