"""Where each place meets the roads, and whether those roads lead to the other places."""

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from lrpdsl.io.roads.cache import Arrays, cached, key_of
from lrpdsl.io.roads.engine import Engine
from lrpdsl.io.roads.progress import reporter
from lrpdsl.problem import Floats, Travel
from lrpdsl.problem.constants import NO_WAY

# A yard behind a gate is cut off on the map, and served from the street outside.
WALK = 0.1  # kilometres
SAMPLE, WITNESSES = 25, 4


@frozen(eq=False)
class Snapped:
    """By point."""

    spots: Floats  # on a road
    moved: Floats  # to its spot, in kilometres
    gaps: Floats  # from the nearest road, which may lead nowhere
    usable: NDArray[np.bool_]  # whether its spot is near enough, and on the main network
    joined: NDArray[np.bool_]  # whether its spot is on the main network, however far away


def snap_points(engine: Engine, points: Floats, snap: float) -> Snapped:
    """`snap` is in kilometres. The main network is the one that joins most of the points."""
    key = engine.key and key_of(engine.key, "spots", points, snap)
    return Snapped(**cached(key, lambda: _snapped(engine, points, snap)))


def _snapped(engine: Engine, points: Floats, snap: float) -> Arrays:
    witnesses = _on_main_network(engine, points[:: len(points) // SAMPLE + 1], snap)
    there, spots = engine.table(points, witnesses, reporter("finding each place's road"))
    back, _ = engine.table(witnesses, spots)
    joined = np.maximum(there[..., 0].min(axis=1), back[..., 0].min(axis=0)) < NO_WAY
    moved, nearest = _apart(points, spots), spots.copy()
    for row in np.flatnonzero(moved > min(WALK, snap)).tolist():
        nearest[row] = engine.nearest(points[row])
    gaps = _apart(points, nearest)
    usable = joined & (moved <= np.minimum(snap, gaps + WALK))
    return {"spots": spots, "moved": moved, "gaps": gaps, "usable": usable, "joined": joined}


def _on_main_network(engine: Engine, sample: Floats, snap: float) -> Floats:
    pairs, spots = engine.table(sample, sample)
    reaches = pairs[..., 0] < NO_WAY
    together = reaches & reaches.T | np.eye(len(sample), dtype=bool)
    votes = together @ (1 + len(sample) * (_apart(sample, spots) <= snap))
    return np.asarray(spots[together[votes.argmax()]][:WITNESSES])


def _apart(first: Floats, second: Floats) -> Floats:
    rows = np.arange(len(first))
    return Travel("haversine", np.vstack([first, second])).distances(rows, rows + len(first))
