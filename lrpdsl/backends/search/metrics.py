"""Each vehicle type's travel as the kernels' record, and roads of which only tiles are kept."""

import math
from typing import Any

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from lrpdsl.backends.search.kernels.data import state as codes
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.matrices import Matrices, tabulate
from lrpdsl.backends.search.snapshot import ways_of
from lrpdsl.ir import Model
from lrpdsl.problem import Travel
from lrpdsl.problem.constants import CELL_SIZE, NO_WAY, TENTHS_IN_A_KM
from lrpdsl.problem.tiles import TiledMatrix
from lrpdsl.runtime.compiled.structs import Instance

METRICS = {"euclidean": codes.EUCLIDEAN, "manhattan": codes.MANHATTAN, "haversine": codes.HAVERSINE}
ROUNDINGS = {
    "none": codes.UNROUNDED,
    "up": codes.ROUNDED_UP,
    "down": codes.ROUNDED_DOWN,
    "nearest": codes.ROUNDED_NEAREST,
}
MOST_CACHED = 350  # places, whose matrix fits in the processor's nearer caches
SHIFTS = {"up": 1 - 1e-9, "down": 1e-9, "nearest": 0.5}


def with_estimates(model: Model) -> Model:
    """Where straight lines stand in for roads, the kernels' estimates are a better guide."""
    travel = model.travel
    if travel.slack is None:
        return model
    way = min(travel.ways, key=lambda way: _lacking(_tiled(way)))
    distances, times = (evolve(_tiled(way), measure=n, exact=False) for n in (0, 1))
    guide = evolve(way, distance_matrix=distances, time_matrix=times)
    return evolve(model, travel=evolve(guide, ways=travel.ways, way_numbers=travel.way_numbers))


class Metrics:
    """`records` has a row for each way of travelling."""

    def __init__(self, model: Model, shared: Matrices | None) -> None:
        self._travel, ways = model.travel, model.travel.ways or [model.travel]
        matrix = model.travel.distance_matrix
        self.tiles = matrix.tiles if isinstance(matrix, TiledMatrix) else None
        self.records, self.has_barred = np.zeros(len(ways), codes.Metric.dtype), False
        self._owners = [Instance(codes.Metric, row) for row in self.records[:, None]]
        for number, (way, metric) in enumerate(zip(ways, self._owners, strict=True)):
            metric.set(number=number, rounding=ROUNDINGS[way.rounding], barred=math.inf)
            metric.set(rounding_unit=10.0**way.decimals, scale=way.scale)
            shift = SHIFTS.get(way.rounding, 0.0)
            metric.set(rounding_step=10.0**-way.decimals, rounding_shift=shift)
            straight = way.kind == model.travel.kind == "euclidean" and way.distance_matrix is None
            metric.set(computes_inline=straight and model.routed_count > MOST_CACHED)
            if self.tiles:
                self._describe_tiles(metric, way)
            elif matrices := tabulate(evolve(model, travel=way)) if len(ways) > 1 else shared:
                self._describe_matrices(metric, matrices)
            else:
                metric.set(metric=METRICS[way.kind])

    def fetch_legs(self, visits: NDArray[Any], routes: NDArray[Any]) -> bool:
        """Keep the tiles of a plan's legs, and tell whether any was only estimated."""
        assert self.tiles is not None
        first_anchor, used = len(visits) - len(routes), np.flatnonzero(routes["size"])
        served = np.flatnonzero(visits["route"][:first_anchor] >= 0)
        links = visits[np.append(served, first_anchor + used)]
        vehicles = routes["vehicle"][np.append(visits["route"][served], used)]
        path = np.c_[visits["place"][links["previous"]], ways_of(links), links["place"]]
        for step in 1, 2, 3:
            path[:, step] = np.where(path[:, step] == NONE, path[:, step - 1], path[:, step])
        tables = [_tiled(self._travel.of(n)).table for n in range(len(self._travel.way_numbers))]
        rows = self._travel.rows(path)
        return self.tiles.keep(np.take(tables, vehicles)[:, None], rows[:, :-1], rows[:, 1:])

    def _describe_matrices(self, metric: Instance, matrices: Matrices) -> None:
        metric.set(metric=codes.TABLED, barred=matrices.barred)
        metric.point(distances=matrices.distances, distances_back=matrices.distances_back)
        if matrices.times is not None:
            metric.point(times=matrices.times)
        self.has_barred |= matrices.barred < math.inf

    def _describe_tiles(self, metric: Instance, way: Travel) -> None:
        tiles, table, rows = _tiled(way).tiles, _tiled(way).table, way.matrix_rows
        centres = tiles.centres[table]
        longest = centres[..., 0].max(where=centres[..., 0] < NO_WAY, initial=0) / TENTHS_IN_A_KM
        metric.set(metric=codes.TILED, time_factor=way.time_factor, cell_count=len(centres))
        metric.set(barred=(4 * longest + 100) * way.scale + 10.0**-way.decimals)
        metric.point(seats=(CELL_SIZE * tiles.cells + tiles.ranks)[rows], centres=centres)
        metric.point(tiles=tiles.index[table], pairs=tiles.values)
        self.has_barred |= _lacking(_tiled(way)) > 0


def _tiled(way: Travel) -> TiledMatrix:
    assert isinstance(way.distance_matrix, TiledMatrix)
    return way.distance_matrix


def _lacking(matrix: TiledMatrix) -> int:
    """How many pairs within cells no road joins. A place that is off the roads has some."""
    own = matrix.tiles.values[matrix.tiles.index[matrix.table].diagonal()]
    return int((own >= NO_WAY).sum() + (matrix.tiles.centres[matrix.table] >= NO_WAY).sum())
