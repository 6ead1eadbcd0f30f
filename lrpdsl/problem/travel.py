"""Distances and travel times between nodes."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from attrs import evolve, frozen
from numpy.typing import ArrayLike

from lrpdsl.problem.constants import EARTH_RADIUS, ROUNDING_GRACE
from lrpdsl.problem.roads import Roads, in_units
from lrpdsl.problem.table import Floats, Integers
from lrpdsl.problem.tiles import TiledMatrix

TravelKind = Literal["euclidean", "manhattan", "haversine", "matrix"]
Rounding = Literal["none", "up", "down", "nearest"]

FLATTENING = 0.99  # no way on the Earth is shorter than this part of the same on a sphere


@frozen(eq=False)
class Travel:
    """A travel rule. Arcs are computed on demand, because a full matrix may not fit in memory.

    `origins` and `destinations` are node numbers, and broadcast. A forbidden arc is infinite
    in both distance and time, and so is one that a matrix omits because no route can use it.

    Where vehicle types travel differently, or the pairs are too many to hold, `of` has a type's
    true arcs. This rule's own are then only never longer or slower, which is enough for a bound.
    """

    kind: TravelKind = "euclidean"
    coordinates: Floats | None = None  # by node: (x, y), or (lat, lon) if `geographic`
    geographic: bool = False
    scale: float = 1.0
    rounding: Rounding = "none"
    decimals: int = 0
    speed: float = 1.0
    distance_matrix: Floats | TiledMatrix | None = None  # as read: neither scaled nor rounded
    time_matrix: Floats | TiledMatrix | None = None  # in the spec's unit of time
    # Of every distance and speed, if known. Under haversine, `scale` makes the miles.
    distance_unit: Literal["km", "mi"] | None = None
    matrix_rows: Integers | None = None  # by node, its row and column, if that is not its number
    time_factor: float = 1.0  # of the time matrix
    roads: Roads | None = None  # if the matrices were measured on them
    # By node, how far off its road it lies, if straight lines stand in for the pairs not at hand.
    slack: Floats | None = None
    ways: tuple["Travel", ...] = ()  # the types' own rules, each once
    way_numbers: tuple[int, ...] = ()  # by type

    def of(self, vehicle: int) -> "Travel":
        return self.ways[self.way_numbers[vehicle]] if self.ways else self

    @property
    def straight(self) -> "Travel":
        """With `slack`, the lines alone. No path by way of other places is shorter either."""
        return self if self.slack is None else evolve(self, ways=())

    def each_way(self, change: Callable[["Travel"], "Travel"]) -> "Travel":
        return evolve(change(self), ways=tuple(map(change, self.ways)))

    def arcs(
        self, vehicles: ArrayLike, origins: ArrayLike, destinations: ArrayLike
    ) -> tuple[Floats, Floats]:
        """The true distances and times, for types that broadcast too. Own speeds are left out."""
        if not self.ways:
            return self.distances(origins, destinations), self.times(origins, destinations)
        numbers, *ends = np.broadcast_arrays(
            np.take(self.way_numbers, np.asarray(vehicles)), origins, destinations
        )
        distances, times = np.empty(numbers.shape), np.empty(numbers.shape)
        for number, way in enumerate(self.ways):
            own = numbers == number
            distances[own], times[own] = way.arcs(0, ends[0][own], ends[1][own])
        return distances, times

    def longest(self) -> tuple[float, float]:
        """A distance and a time that no type's arc exceeds, unless it is forbidden."""
        if self.ways:
            distances, times = zip(*(way.longest() for way in self.ways), strict=True)
            return max(distances), max(times)
        if self.distance_matrix is None:
            assert self.coordinates is not None
            raw = 2 * self._raw(np.array(0), np.arange(len(self.coordinates))).max()
        else:
            raw = _largest(self.distance_matrix)
        distance = float(raw * self.scale + (self.rounding != "none") * 3 * 10.0**-self.decimals)
        if self.time_matrix is None:
            return distance, distance / self.speed
        return distance, _largest(self.time_matrix) * self.time_factor

    def among(self, nodes: Integers) -> "Travel":
        """The rule for these nodes, numbered anew. It shares the matrices."""
        coordinates = None if self.coordinates is None else self.coordinates[nodes]
        if coordinates is not None:
            coordinates.flags.writeable = False
        rows = None if self.distance_matrix is None else self.rows(nodes)
        slack = None if self.slack is None else self.slack[nodes]
        ways = tuple(way.among(nodes) for way in self.ways)
        return evolve(self, coordinates=coordinates, matrix_rows=rows, slack=slack, ways=ways)

    def distances(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        scaled = self._raw(np.asarray(origins), np.asarray(destinations)) * self.scale
        if self.rounding == "none":
            return scaled
        unit = 10.0**self.decimals
        if self.rounding == "up":
            return np.asarray(np.ceil((scaled - ROUNDING_GRACE) * unit) / unit + 0.0)
        half = 0.5 if self.rounding == "nearest" else 0.0
        return np.asarray(np.floor((scaled + ROUNDING_GRACE) * unit + half) / unit)

    def times(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        if self.slack is not None:  # a ferry may go at any speed
            return np.zeros(np.broadcast_shapes(np.shape(origins), np.shape(destinations)))
        if self.time_matrix is None:
            return self.distances(origins, destinations) / self.speed
        times = np.asarray(self.time_matrix[self.rows(origins), self.rows(destinations)])
        return times if self.time_factor == 1 else times * self.time_factor

    def rows(self, nodes: ArrayLike) -> Integers:
        given = np.asarray(nodes)
        return given if self.matrix_rows is None else self.matrix_rows[given]

    def _raw(self, origins: np.ndarray, destinations: np.ndarray) -> Floats:
        if self.distance_matrix is not None:
            return np.asarray(self.distance_matrix[self.rows(origins), self.rows(destinations)])
        assert self.coordinates is not None
        first, second = self.coordinates.T
        across = first[origins] - first[destinations]
        along = second[origins] - second[destinations]
        if self.kind == "manhattan":
            return np.asarray(np.abs(across) + np.abs(along))
        if self.kind == "euclidean":
            return np.asarray(np.sqrt(across * across + along * along))
        narrowing = np.cos(np.radians(first[origins])) * np.cos(np.radians(first[destinations]))
        chord = np.sin(np.radians(across) / 2) ** 2 + narrowing * np.sin(np.radians(along) / 2) ** 2
        lengths = np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1.0))))
        if self.slack is None:
            return lengths
        lengths = FLATTENING * (lengths - self.slack[origins] - self.slack[destinations])
        known = [way._known(origins, destinations) for way in self.ways] or [np.zeros(())]
        return np.asarray(np.maximum(lengths, np.min(known, axis=0)))

    def _known(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Of a rule in tiles, the shorter of the two ways if both are at hand, and else 0."""
        assert isinstance(self.distance_matrix, TiledMatrix)
        tiles, table = self.distance_matrix.tiles, self.distance_matrix.table
        ends = self.rows(origins), self.rows(destinations)
        return in_units(
            np.minimum(tiles.lasting(table, *ends), tiles.lasting(table, *ends[::-1])), 0
        )


def on_sphere(coordinates: Floats) -> Floats:
    """Each latitude and longitude as a point at a distance of 1 from the Earth's centre."""
    latitude, longitude = np.radians(coordinates.T)
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _largest(matrix: Floats | TiledMatrix) -> float:
    if isinstance(matrix, TiledMatrix):
        return matrix.ceiling
    return float(np.max(matrix, where=np.isfinite(matrix), initial=0.0))
