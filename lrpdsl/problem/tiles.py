"""Road tables too large to hold whole, of which only the tiles in use are kept.

Places are grouped into cells of near ones, and a tile holds all pairs from one cell to another.
"""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike, NDArray

from lrpdsl.problem.constants import CELL_SIZE, NO_WAY
from lrpdsl.problem.roads import TENTHS, Tenths, in_units
from lrpdsl.problem.table import Floats, Integers

Fetch = Callable[[Integers, Integers], Tenths]  # the pairs from some rows to some others

ABSENT = -1
SPARE_TILES = 128  # for each cell. A plan's legs take at most a few for each of its places.


class Tiles:
    """There is a table for each of `fetches`. A cell's first member is its centre.

    `index` has, by table and pair of cells, a tile's number in `values`. The tiles that come with
    it stay, and those fetched later are forgotten when room runs out, so readers hold `lock`.
    """

    def __init__(
        self,
        key: str,
        fetches: Sequence[Fetch],
        members: Integers,
        index: NDArray[np.int32],
        values: Tenths,
        centres: Tenths,
    ) -> None:
        self.key, self._fetches, self.members, self.centres = key, fetches, members, centres
        self.index, self.lock = np.array(index), threading.RLock()
        self._lasting = self._count = len(values)
        room = min(index.size, len(values) + SPARE_TILES * len(members))
        self.values = np.empty((room, *values.shape[1:]), np.int32)
        self.values[: len(values)] = values
        # A cell with too few members repeats its centre.
        self.cells, self.ranks = np.divmod(np.unique(members, return_index=True)[1], CELL_SIZE)

    def __repr__(self) -> str:
        return f"<Tiles {self.key}>"

    def __reduce__(self) -> tuple[Any, ...]:
        index = np.where(self.index < self._lasting, self.index, ABSENT)
        lasting = self.values[: self._lasting]
        return Tiles, (self.key, self._fetches, self.members, index, lasting, self.centres)

    def keep(self, tables: ArrayLike, origins: Integers, ends: Integers) -> bool:
        """Fetch the tiles of a plan's legs, and tell whether any was absent."""
        wanted = np.unique(self._numbers(tables, origins, ends))
        with self.lock:
            absent = wanted[self.index.flat[wanted] == ABSENT]
            if self._count + len(absent) > len(self.values):
                self.index[self.index >= self._lasting], self._count = ABSENT, self._lasting
                absent = wanted[self.index.flat[wanted] == ABSENT]
            rows, columns = np.divmod(absent, len(self.members))
            for row in np.unique(rows).tolist():
                table, cell = divmod(row, len(self.members))
                self._fetch(table, cell, columns[rows == row])
        return bool(len(absent))

    def exact(self, table: int, origins: Integers, ends: Integers) -> Tenths:
        shape = np.broadcast_shapes(origins.shape, ends.shape)
        origins, ends = (np.broadcast_to(each, shape).ravel() for each in (origins, ends))
        # Scattered places, such as those of one period, would take a tile for every few pairs.
        (rows, row_of), (columns, column_of) = (
            np.unique(x, return_inverse=True) for x in (origins, ends)
        )
        wanted = np.unique(self._numbers(table, origins, ends))
        absent = np.sum(self.index.flat[wanted] == ABSENT)
        if 2 * _work(len(rows), len(columns)) < absent * _work(CELL_SIZE, CELL_SIZE):
            return self._fetches[table](rows, columns)[row_of, column_of].reshape(*shape, 2)
        pairs, step = np.empty((len(ends), 2), np.int32), SPARE_TILES * len(self.members)
        for part in (slice(first, first + step) for first in range(0, len(ends), step)):
            with self.lock:
                self.keep(table, origins[part], ends[part])
                pairs[part] = self._kept(table, origins[part], ends[part])
        return pairs.reshape(*shape, 2)

    def lasting(self, table: int, origins: Integers, ends: Integers) -> Tenths:
        """0 for a pair whose tile did not come with it."""
        origins, ends = np.broadcast_arrays(origins, ends)
        tiles = self.index[table, self.cells[origins], self.cells[ends]]
        pairs, is_kept = (
            np.zeros((*tiles.shape, 2), np.int32),
            (tiles >= 0) & (tiles < self._lasting),
        )
        pairs[is_kept] = self._kept(table, origins[is_kept], ends[is_kept])
        return pairs

    def estimated(self, table: int, origins: Integers, ends: Integers) -> Tenths:
        """A pair that is not kept counts as the way through the centres of its two cells."""
        origins, ends = np.broadcast_arrays(origins, ends)
        far = self.index[table, self.cells[origins], self.cells[ends]] == ABSENT
        pairs, origins, ends = np.array(self._kept(table, origins, ends)), origins[far], ends[far]
        here, there = self.cells[origins], self.cells[ends]
        leaving = self._kept(table, origins, self.members[here, 0])
        arriving = self._kept(table, self.members[there, 0], ends)
        pairs[far] = leaving + self.centres[table, here, there] + arriving
        return pairs

    def _numbers(self, tables: ArrayLike, origins: Integers, ends: Integers) -> Integers:
        cells = np.asarray(tables), self.cells[origins], self.cells[ends]
        return np.asarray(np.ravel_multi_index(cells, self.index.shape))

    def _kept(self, table: int, origins: Integers, ends: Integers) -> Tenths:
        tiles = self.index[table, self.cells[origins], self.cells[ends]].clip(0)
        rows = (tiles * CELL_SIZE + self.ranks[origins]) * CELL_SIZE + self.ranks[ends]
        return np.asarray(self.values.reshape(-1, 2).take(rows, axis=0))

    def _fetch(self, table: int, cell: int, others: Integers) -> None:
        numbers = self._count + np.arange(len(others))
        self.values[numbers] = fetch_tiles(self._fetches[table], self.members, [cell], others)[0]
        # The index comes last, since the search's other threads read without the lock.
        self.index[table, cell, others], self._count = numbers, self._count + len(others)


def _work(origins: int, ends: int) -> int:
    """Of fetching a table: the engine's search from a place costs as much as many pairs."""
    return origins * ends + 50 * (origins + ends)


def fetch_tiles(fetch: Fetch, members: Integers, cells: ArrayLike, others: ArrayLike) -> Tenths:
    """By cell and other cell, their tile."""
    origins, ends = members[np.asarray(cells)], members[np.asarray(others)]
    pairs = fetch(origins.ravel(), ends.ravel())
    return pairs.reshape(*origins.shape, *ends.shape, 2).swapaxes(1, 2)


@frozen(eq=False)
class TiledMatrix:
    """The distances or the times of one table, which are read like an array's."""

    tiles: Tiles
    table: int
    measure: int
    exact: bool = True

    def __getitem__(self, pairs: tuple[Integers, Integers]) -> Floats:
        read = self.tiles.exact if self.exact else self.tiles.estimated
        return in_units(read(self.table, *pairs), self.measure)

    @property
    def ceiling(self) -> float:
        return NO_WAY / TENTHS[self.measure]
