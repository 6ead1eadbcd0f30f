"""Distances and travel times between nodes."""

from typing import Literal

import numpy as np
from attrs import evolve, frozen
from numpy.typing import ArrayLike

from lrpdsl.problem.constants import EARTH_RADIUS, ROUNDING_GRACE
from lrpdsl.problem.table import Floats, Integers

TravelKind = Literal["euclidean", "manhattan", "haversine", "matrix"]
Rounding = Literal["none", "up", "down", "nearest"]


@frozen(eq=False)
class Travel:
    """A travel rule. Arcs are computed on demand, because a full matrix may not fit in memory.

    `origins` and `destinations` are node numbers, and broadcast. A forbidden arc is infinite
    in both distance and time, and so is one that a matrix omits because no route can use it.
    """

    kind: TravelKind = "euclidean"
    coordinates: Floats | None = None  # by node: (x, y), or (lat, lon) if `geographic`
    geographic: bool = False
    scale: float = 1.0
    rounding: Rounding = "none"
    decimals: int = 0
    speed: float = 1.0
    distance_matrix: Floats | None = None  # as read: neither scaled nor rounded
    time_matrix: Floats | None = None  # in the spec's unit of time
    # Of every distance and speed, if known. Under haversine, `scale` makes the miles.
    distance_unit: Literal["km", "mi"] | None = None
    matrix_rows: Integers | None = None  # by node, its row and column, if that is not its number

    def among(self, nodes: Integers) -> "Travel":
        """The rule for these nodes, numbered anew. It shares the matrices."""
        coordinates = None if self.coordinates is None else self.coordinates[nodes]
        if coordinates is not None:
            coordinates.flags.writeable = False
        rows = None if self.distance_matrix is None else self._rows(nodes)
        return evolve(self, coordinates=coordinates, matrix_rows=rows)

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
        if self.time_matrix is None:
            return self.distances(origins, destinations) / self.speed
        return np.asarray(self.time_matrix[self._rows(origins), self._rows(destinations)])

    def _rows(self, nodes: ArrayLike) -> Integers:
        given = np.asarray(nodes)
        return given if self.matrix_rows is None else self.matrix_rows[given]

    def _raw(self, origins: np.ndarray, destinations: np.ndarray) -> Floats:
        if self.distance_matrix is not None:
            return np.asarray(self.distance_matrix[self._rows(origins), self._rows(destinations)])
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
        return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1.0))))
