"""The basemap under the routes, from the extract that a spec travels on."""

from typing import NamedTuple

import numpy as np

from lrpdsl.io.roads.basemap import basemap
from lrpdsl.problem import Floats, Travel
from lrpdsl.report.html.positions import Positions

# How far the map's frame can be wider than it is high, and higher than it is wide.
WIDEST, TALLEST = 1.7, 1.2


class Label(NamedTuple):
    name: str
    rank: int  # 0 for a city
    spot: str


class Backdrop(NamedTuple):
    paths: dict[str, str]  # by class, from the back to the front
    towns: list[Label]  # the largest first


def backdrop(travel: Travel, positions: Positions) -> Backdrop | None:
    if (globe := positions.globe) is None:
        return None
    size = np.array(positions.size)
    reach = np.maximum(size, size[::-1] * (WIDEST, TALLEST)) / 2
    (north, west), (south, east) = globe.coordinates(size / 2 + [-reach, reach]).tolist()
    if (found := basemap(travel, (south, west, north, east))) is None:
        return None
    paths = {"water": "".join(f"M{points(globe.project(ring))}z" for ring in found.water)}
    for kind, lines in reversed(list(found.lines.items())):
        paths[kind] = "".join(f"M{points(globe.project(line))}" for line in lines)
    towns = [
        Label(name, rank, points(globe.project(np.array([[lat, lon]]))))
        for name, lat, lon, rank in found.towns
    ]
    return Backdrop({kind: path for kind, path in paths.items() if path}, towns)


def points(line: Floats) -> str:
    return "L".join(f"{x} {y}" for x, y in line.round(2).tolist())
