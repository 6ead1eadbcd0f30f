"""The lengths and times between places: all of them, or for many places those of near ones."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from lrpdsl.io.roads.cache import Arrays, cached, key_of
from lrpdsl.io.roads.engine import Engine
from lrpdsl.io.roads.progress import Report, reporter
from lrpdsl.io.roads.snapping import Snapped
from lrpdsl.problem import Floats, Integers, Travel
from lrpdsl.problem.constants import CELL_SIZE, NO_WAY
from lrpdsl.problem.roads import TENTHS, Tenths
from lrpdsl.problem.tiles import ABSENT, Tiles, fetch_tiles
from lrpdsl.problem.travel import FLATTENING, on_sphere

NEAR_CELLS = 16
CELLS_AT_ONCE = 8  # neighbours, which have most of their near cells in common
MOST_HUB_PAIRS = 12_000_000


@frozen(eq=False)
class RoadTable:
    """One profile's pairs, which are asked for by the places' rows."""

    engine: Engine
    places: Snapped

    @property
    def key(self) -> str | None:
        return self.engine.key and key_of(self.engine.key, self.places.spots, self.places.usable)

    def whole(self) -> Tenths:
        rows, report = np.arange(len(self.places.spots)), reporter("measuring the roads")
        return cached(self.key, lambda: {"pairs": self._pairs(rows, rows, report)})["pairs"]

    def part(self, origins: Integers, ends: Integers) -> Tenths:
        """The bound counts on no way being shorter than the straight line, so this sees to it."""
        pairs = self._pairs(origins, ends, lambda share: None)
        straight = Travel("haversine", self.places.spots).distances(origins[:, None], ends)
        least = (FLATTENING * TENTHS[0] * straight).astype(np.int32)
        np.maximum(pairs[..., 0], least, out=pairs[..., 0])
        return pairs

    def _pairs(self, origins: Integers, ends: Integers, report: Report) -> Tenths:
        spots, usable = self.places.spots, self.places.usable
        pairs, _ = self.engine.table(spots[origins], spots[ends], report)
        pairs[~usable[origins]] = pairs[:, ~usable[ends]] = NO_WAY
        pairs[origins[:, None] == ends] = 0
        return pairs


def near_pairs(tables: Sequence[RoadTable], points: Floats, is_hub: NDArray[np.bool_]) -> Tiles:
    """The tiles between near cells. Hubs, if they are few, keep their pairs with every place."""
    is_hub = is_hub & (is_hub.sum() * len(points) <= MOST_HUB_PAIRS)
    key = key_of(*(table.key for table in tables), points, is_hub, NEAR_CELLS)
    arrays = cached(key, lambda: _near_pairs(tables, on_sphere(points), is_hub))
    return Tiles(key, [table.part for table in tables], **arrays)


def _near_pairs(tables: Sequence[RoadTable], points: Floats, is_hub: NDArray[np.bool_]) -> Arrays:
    from scipy.spatial import KDTree

    lacks = np.sum([~table.places.usable for table in tables], axis=0)
    hubs, others = (_cells(points, np.flatnonzero(kind)) for kind in (is_hub, ~is_hub))
    members = np.array([_centre_first(points, cell, lacks[cell]) for cell in (*others, *hubs)])
    centres, count = members[:, 0], len(members)
    ranks = range(1, min(NEAR_CELLS, count) + 1)
    wanted = np.eye(count, dtype=bool)
    wanted[np.c_[:count], KDTree(points[centres]).query(points[centres], ranks)[1]] = True
    wanted[len(others) :] = True
    wanted |= wanted.T
    batches = [
        np.arange(first, min(first + CELLS_AT_ONCE, stop))
        for start, stop in ((0, len(others)), (len(others), count))
        for first in range(start, stop, CELLS_AT_ONCE)
    ]
    for batch in batches:
        wanted[batch] = wanted[batch].any(axis=0)
    index = np.full((len(tables), count, count), ABSENT, np.int32)
    index[:, wanted] = np.arange(len(tables) * wanted.sum()).reshape(len(tables), -1)
    values = np.empty((index.max() + 1, CELL_SIZE, CELL_SIZE, 2), np.int32)
    report = reporter("measuring the roads between near places")
    for numbers, table in zip(index, tables, strict=True):
        for batch in batches:
            ends = np.flatnonzero(wanted[batch[0]])
            values[numbers[np.ix_(batch, ends)]] = fetch_tiles(table.part, members, batch, ends)
            report(numbers[batch[-1]].max() / len(values))
    between = np.array([table.part(centres, centres) for table in tables])
    return {"members": members, "index": index, "values": values, "centres": between}


def _cells(points: Floats, rows: Integers) -> list[Integers]:
    """Halve the places across their widest extent, so that cells in a row lie near each other."""
    if len(rows) <= CELL_SIZE:
        return [rows] * bool(len(rows))
    rows = rows[np.argsort(points[rows, np.ptp(points[rows], axis=0).argmax()], kind="stable")]
    half = -(-len(rows) // CELL_SIZE) // 2 * CELL_SIZE
    return _cells(points, rows[:half]) + _cells(points, rows[half:])


def _centre_first(points: Floats, cell: Integers, lacks: Integers) -> Integers:
    """The centre is a place that as many profiles reach as any."""
    ordered = cell[np.lexsort([((points[cell] - points[cell].mean(axis=0)) ** 2).sum(1), lacks])]
    return np.pad(ordered, (0, CELL_SIZE - len(cell)), constant_values=ordered[0])
