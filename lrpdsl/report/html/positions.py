"""Where each place lies on the page."""

import numpy as np
from attrs import frozen

from lrpdsl.problem import Floats, Integers, Problem
from lrpdsl.problem.constants import EARTH_RADIUS

WIDTH, HEIGHT, MARGIN = 1000, 760, 45
MOST_ANCHORS = 40  # of depots, and of customers
SKETCH_ROUNDS = 60


@frozen(eq=False)
class Positions:
    points: Floats  # by node, within WIDTH and HEIGHT; y runs down the page
    km: float | None  # the length of one unit, where places have `lat, lon`
    sketched: bool  # whether the points are guessed from distances


def positions(problem: Problem) -> Positions:
    travel = problem.travel
    if travel.coordinates is None:
        points = _sketch(problem)
    else:
        points = _projected(travel.coordinates) if travel.geographic else travel.coordinates
    low, high = points.min(axis=0), points.max(axis=0)
    unit = float(np.max((high - low) / (WIDTH - 2 * MARGIN, HEIGHT - 2 * MARGIN))) or 1.0
    fitted = (points - (low + high) / 2) / (unit, -unit) + (WIDTH / 2, HEIGHT / 2)
    sketched = travel.coordinates is None
    return Positions(
        fitted.round(3), unit if travel.geographic and not sketched else None, sketched
    )


def _projected(coordinates: Floats) -> Floats:
    """Kilometres east and north, true at the middle latitude."""
    lat, lon = np.radians(coordinates.T)
    # Cutting the globe at the widest gap keeps a network across the date line together.
    ordered = np.sort(lon)
    west = ordered[np.argmax(np.diff(ordered, prepend=ordered[-1] - 2 * np.pi))]
    east = (lon - west) % (2 * np.pi) * np.cos((lat.min() + lat.max()) / 2)
    return np.column_stack([EARTH_RADIUS * east, EARTH_RADIUS * lat])


def _sketch(problem: Problem) -> Floats:
    """Points whose distances to a sample of anchors resemble the matrix's."""
    samples = (problem.depot_nodes, problem.customer_nodes)
    anchors = np.concatenate([nodes[:: len(nodes) // MOST_ANCHORS + 1] for nodes in samples])
    nodes = np.arange(len(problem.node_ids))[:, None]
    there, back = problem.travel.distances(nodes, anchors), problem.travel.distances(anchors, nodes)
    lengths = np.where(nodes == anchors, 0.0, np.minimum(there, back))
    known = np.isfinite(lengths)
    lengths = np.where(known, lengths, lengths[known].mean()) / (lengths[known].max() or 1.0)
    return _relaxed(_principal_axes(lengths), anchors, lengths, known)


def _principal_axes(lengths: Floats) -> Floats:
    """Classical multidimensional scaling, nudged so that no two points coincide."""
    squares = lengths**2 - (lengths**2).mean(axis=0)
    axes, weights, _ = np.linalg.svd(squares - squares.mean(axis=1)[:, None], full_matrices=False)
    nudge = np.random.default_rng(0).normal(0, 1e-3, (len(lengths), 2))
    return np.asarray(axes[:, :2] * np.sqrt(weights[:2]) + nudge)


def _relaxed(points: Floats, anchors: Integers, lengths: Floats, known: np.ndarray) -> Floats:
    """Move each point towards where its known distances would put it."""
    shares = (known / np.maximum(known.sum(axis=1, keepdims=True), 1))[..., None]
    for _ in range(SKETCH_ROUNDS):
        offsets = points[:, None] - points[anchors]
        stretch = lengths / np.maximum(np.linalg.norm(offsets, axis=2), 1e-12) - 1
        points = points + (shares * offsets * stretch[..., None]).sum(axis=1) / 2
    return points
