"""The questions that OSRM answers, and the engine that answers them within this process."""

import atexit
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from lrpdsl.io.roads.graph import graph_key, graph_of
from lrpdsl.io.roads.progress import Report
from lrpdsl.problem import Floats
from lrpdsl.problem.constants import NO_WAY
from lrpdsl.problem.roads import Extract, Profile, Tenths


class Engine(ABC):
    """Points are rows of a latitude and a longitude. The engine has them the other way round."""

    key: str | None = None  # under which its answers may be kept
    side: int  # the most origins, and the most ends, of one question

    @abstractmethod
    def ask_table(self, origins: Floats, ends: Floats) -> Any:
        """OSRM's answer, or None if `side` had to shrink."""

    @abstractmethod
    def ask_nearest(self, point: Floats) -> Any: ...

    def table(
        self, origins: Floats, ends: Floats, report: Report = lambda share: None
    ) -> tuple[Tenths, Floats]:
        """The length and time from each origin to each end, and each origin's spot on a road."""
        pairs, spots = np.empty((len(origins), len(ends), 2), np.int32), np.empty_like(origins)
        done = 0
        for rows, columns, answer in self._tiles(origins, ends):
            for measure, name in enumerate(("distances", "durations")):
                pairs[rows, columns, measure] = _tenths(answer[name])
            if not columns.start:
                spots[rows] = [_spot(source) for source in answer["sources"]]
            report((done := done + pairs[rows, columns].size) / pairs.size)
        pairs[(pairs[..., 0] == NO_WAY) | (pairs[..., 1] == NO_WAY)] = NO_WAY
        return pairs, spots

    def nearest(self, point: Floats) -> list[float]:
        """The nearest spot on any road, which a table passes over if that road leads nowhere."""
        return _spot(self.ask_nearest(point)["waypoints"][0])

    def _tiles(self, origins: Floats, ends: Floats) -> Iterator[tuple[slice, slice, Any]]:
        waiting = [(slice(0, len(origins)), slice(0, len(ends)))] * bool(len(origins) * len(ends))
        while waiting:
            rows, columns = waiting.pop()
            if rows.stop - rows.start > self.side:
                waiting += [(part, columns) for part in _cut(rows, self.side)]
            elif columns.stop - columns.start > self.side:
                waiting += [(rows, part) for part in _cut(columns, self.side)]
            elif (answer := self.ask_table(origins[rows], ends[columns])) is None:
                waiting.append((rows, columns))
            else:
                yield rows, columns, answer


class LocalEngine(Engine):
    """It opens the graph, or builds it, only when a question comes."""

    side = 1200  # the engine holds each number of an answer in some 60 bytes

    def __init__(self, extract: Extract, profile: Profile) -> None:
        self.extract, self.profile, self.key = extract, profile, graph_key(extract, profile)

    def ask_table(self, origins: Floats, ends: Floats) -> Any:
        from osrm import TableParameters

        question = TableParameters(
            coordinates=_coordinates(np.vstack([origins, ends])),
            sources=list(range(len(origins))),
            destinations=list(range(len(origins), len(origins) + len(ends))),
            annotations=["all"],
            generate_hints=False,
        )
        return self._osrm.Table(question)

    def ask_nearest(self, point: Floats) -> Any:
        from osrm import NearestParameters

        question = NearestParameters(coordinates=_coordinates(point[None]), generate_hints=False)
        return self._osrm.Nearest(question)

    def line(self, origin: Floats, end: Floats) -> Floats:
        """Every bend of the way between two spots that a road joins."""
        from osrm import RouteParameters

        question = RouteParameters(
            coordinates=_coordinates(np.array([origin, end])),
            geometries="geojson",
            overview="full",
            generate_hints=False,
        )
        points = self._osrm.Route(question)["routes"][0]["geometry"]["coordinates"]
        return np.array([*map(list, points)], float)[:, ::-1]

    @property
    def _osrm(self) -> Any:
        return open_graph(self.extract, self.profile)


@lru_cache(8)
def open_graph(extract: Extract, profile: Profile) -> Any:
    from osrm import OSRM

    graph = str(graph_of(extract, profile))
    return OSRM(storage_config=graph, algorithm="CH", use_shared_memory=False)


atexit.register(open_graph.cache_clear)  # or the engine would print what it takes for leaks


def _cut(whole: slice, most: int) -> list[slice]:
    count = -(-(whole.stop - whole.start) // most)
    edges = np.linspace(whole.start, whole.stop, count + 1).round().astype(int).tolist()
    return list(map(slice, edges, edges[1:]))


def _coordinates(points: Floats) -> list[tuple[float, float]]:
    return [(lon, lat) for lat, lon in points.tolist()]


def _spot(waypoint: Any) -> list[float]:
    lon, lat = waypoint["location"]
    return [lat, lon]


def _tenths(rows: Any) -> Floats:
    """A null says that there is no way. Between near spots, rounding can leave less than 0."""
    amounts = np.array([*map(list, rows)], float)
    return np.asarray(np.nan_to_num(np.rint(10 * amounts), nan=NO_WAY).clip(0, NO_WAY))
