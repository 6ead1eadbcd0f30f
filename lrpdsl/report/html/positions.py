"""Where each place lies on the page."""

import numpy as np
from attrs import frozen

from lrpdsl.problem import Floats, Integers, Problem

WIDTH, HEIGHT, MARGIN = 1000, 760, 45
LAST_LATITUDE = 85.0  # of web maps
MOST_ANCHORS = 40  # of depots, and of customers
SKETCH_ROUNDS = 60


@frozen(eq=False)
class Globe:
    """Web Mercator, which online tiles use. The world is a square with sides of 1."""

    middle: float  # the longitude opposite its cut
    corner: Floats  # of the page, on that square
    scale: float  # the square's side on the page

    def project(self, coordinates: Floats) -> Floats:
        """From rows of `lat, lon` to the page."""
        return (_mercator(coordinates, self.middle) - self.corner) * self.scale

    def coordinates(self, points: Floats) -> Floats:
        """The reverse of `project`, with longitudes that go on past the date line."""
        x, y = (points / self.scale + self.corner).T
        lat = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * y))))
        return np.column_stack([lat, 360 * x - 180])


@frozen(eq=False)
class Positions:
    points: Floats  # by node; y runs down the page
    size: tuple[float, float]  # within WIDTH and HEIGHT
    globe: Globe | None  # where places have `lat, lon`
    sketched: bool  # whether the points are guessed from distances


def positions(problem: Problem) -> Positions:
    coordinates, middle = problem.travel.coordinates, None
    if coordinates is not None and problem.travel.geographic:
        middle = _middle_longitude(coordinates[:, 1])
        points = _mercator(coordinates, middle)
    else:
        points = (_sketch(problem) if coordinates is None else coordinates) * (1, -1)
    low, high = points.min(axis=0), points.max(axis=0)
    room = np.array([WIDTH, HEIGHT]) - 2 * MARGIN
    unit = float(np.max((high - low) / room)) or (1.0 if middle is None else 1e-7)
    size = np.maximum((high - low) / unit + 2 * MARGIN, HEIGHT / 2).round()
    corner = (low + high - size * unit) / 2
    globe = None if middle is None else Globe(middle, corner, 1 / unit)
    fitted = ((points - corner) / unit).round(3)
    return Positions(fitted, (float(size[0]), float(size[1])), globe, coordinates is None)


def _middle_longitude(longitudes: Floats) -> float:
    """Cutting the globe at the widest gap keeps a network across the date line together."""
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    return float((ordered[gaps.argmax()] + (360 - gaps.max()) / 2 + 180) % 360 - 180)


def _mercator(coordinates: Floats, middle: float) -> Floats:
    lat, lon = coordinates.T
    east = middle + (lon - middle + 180) % 360 - 180
    north = np.arcsinh(np.tan(np.radians(np.clip(lat, -LAST_LATITUDE, LAST_LATITUDE))))
    return np.column_stack([0.5 + east / 360, 0.5 - north / (2 * np.pi)])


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
