"""The lines that legs take along the roads, thinned for drawing."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from lrpdsl.io.roads.engine import LocalEngine
from lrpdsl.io.roads.progress import reporter
from lrpdsl.problem import Floats, Travel
from lrpdsl.problem.roads import Extract, Profile

Leg = tuple[Travel, int, int]  # a type's own rule, or the supply's, and two nodes

FINEST = 2e-5  # degrees of latitude: about two metres


def leg_lines(legs: Sequence[Leg], most_points: int = 150_000) -> list[Floats]:
    """Each leg's rows of latitude and longitude, from place to place. Without roads it has two.

    Bends are left out until all lines together have about `most_points`, beyond their ends.
    """
    report, bends = reporter("tracing the routes"), {}
    for number, leg in enumerate(legs):
        if (line := _along_roads(*leg)) is not None:
            bends[number] = line
        report(number / len(legs))
    if bends:
        import shapely

        shapes = [shapely.LineString(line) for line in bends.values()]
        fewer = thinned(shapes, most_points + 2 * len(shapes), FINEST, 1.0)
        bends = dict(zip(bends, map(shapely.get_coordinates, fewer), strict=True))
    lines = []
    for number, (travel, origin, end) in enumerate(legs):
        assert travel.coordinates is not None
        first, last = travel.coordinates[[origin, end]]
        line = np.vstack([first, *bends.get(number, ()), last])
        moves = np.diff(line, axis=0).any(axis=1)
        lines.append(line[np.r_[True, moves]] if moves.any() else line[[0, -1]])
    return lines


def thinned(shapes: Sequence[Any], most_points: int, tolerance: float, coarsest: float) -> Any:
    import shapely

    while True:
        fewer = shapely.simplify(shapes, tolerance, preserve_topology=False)
        if shapely.get_num_coordinates(fewer).sum() <= most_points or tolerance > coarsest:
            return fewer
        tolerance *= 1.5


def _along_roads(travel: Travel, origin: int, end: int) -> Floats | None:
    """A plan that is not valid may have a leg that no road makes."""
    roads = travel.roads
    if roads is None or roads.extract is None or not 0 < travel.distances(origin, end) < np.inf:
        return None
    spots = roads.spots[travel.rows([origin, end])]
    return _line(roads.extract, roads.profile, *spots.ravel().tolist())


@lru_cache(20_000)  # the page and the GeoJSON ask for the same
def _line(extract: Extract, profile: Profile, *ends: float) -> Floats:
    return LocalEngine(extract, profile).line(*np.reshape(ends, (2, 2)))
