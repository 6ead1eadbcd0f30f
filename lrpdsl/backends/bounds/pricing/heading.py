"""The way from one end of a route: its arcs, its completion bounds and its paths."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from lrpdsl.backends.bounds.pricing.costing import FleetCosts
from lrpdsl.backends.bounds.pricing.kernels import records
from lrpdsl.backends.bounds.pricing.kernels.arcs import BACKWARD, orient
from lrpdsl.backends.bounds.pricing.kernels.completion import complete
from lrpdsl.backends.bounds.pricing.kernels.paths import grow_paths
from lrpdsl.backends.bounds.pricing.kernels.records import LATE
from lrpdsl.backends.bounds.pricing.kernels.surveying import look_ahead
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats

MOST_PATHS = 800_000  # candidates in one search; as many are kept at most
FRAME_BYTES = 40_000_000
UNLIMITED = 10**9

Call = tuple[Any, tuple[Any, ...]]


class Heading:
    """Backwards, levels and times count down from the end, so that the same kernels serve."""

    def __init__(self, space: RouteSpace, sibling: "Heading | None") -> None:
        self.space, size = space, space.size
        kinds: list[Any] = [records.PATH, float, np.int32, np.int32]
        self._room: list[np.ndarray] = (
            sibling._room if sibling else [np.empty(MOST_PATHS, kind) for kind in kinds]
        )
        self.paths, *kept = self._room
        by_node = (each[: len(each) // size * size].reshape(size, -1) for each in kept)
        self.kept, self.sweep = (np.zeros(size, np.int64), *by_node), np.zeros(1, records.SWEEP)
        cells = max(levels.top for levels in space.levels) + 2, size
        self.cells = np.empty(cells), np.empty(cells), np.empty(cells, np.int64)
        self.least = np.full(cells[::-1], np.inf)
        self._scratch = np.empty(cells, np.int32), np.empty(cells), np.empty(size)
        self.floors, self._inward = np.full((size, size + 1), np.inf), np.full((size, size), np.inf)
        # Unsigned indices spare the kernels a check for negative ones.
        self._lists = np.zeros((2, size + 1), np.int64), np.zeros((2, size**2 + 1), np.uint32)
        self.arcs = self.floors, self._lists[0][0], self._lists[1][0]
        self._frames = lru_cache(FRAME_BYTES // (16 * size**2))(self._frame)

    def face(self, fleet: FleetCosts, allowed: Mask, way: int) -> None:
        """Take up a fleet, on the `allowed` arcs."""
        self.choose(fleet, way)
        orient(fleet.record, way, fleet.floors, allowed, self.floors, self._inward, *self._lists)

    def choose(self, fleet: FleetCosts, way: int) -> None:
        faults = self.space.gauges.carried(self.space.enforced)
        number = fleet.number if any(faults) else fleet.number % self.space.types
        self.levels, self.gauges, self._settings = self._frames(number, faults, way == BACKWARD)
        self.fleet = fleet

    def complete(self) -> None:
        complete(*self._completing())

    def grow(self, threshold: float, middle: int, most_work: float, width: int = UNLIMITED) -> bool:
        """Find the paths up to the `middle`. False if that takes too much."""
        *scales, by_level = self._settings
        self.sweep[0] = threshold, *scales, 0.0, most_work, middle, width, by_level
        return bool(grow_paths(*self._growing()))

    @property
    def work(self) -> float:
        return float(self.sweep["work"][0])

    @property
    def top(self) -> int:
        return int(self.fleet.record["top"][0])

    @property
    def own_rises(self) -> np.ndarray:
        return np.asarray(self.levels[0][0] * (not self.fleet.record["timed"][0]))

    def borrow_least(self, other: "Heading") -> None:
        """For lack of paths, take their least costs from the other way's completion bounds."""
        mirrored = self.top - np.arange(len(self.least.T))[:, None] + self.own_rises
        self.least[:] = np.take_along_axis(other.cells[0], mirrored.clip(0, self.top + 1), 0).T

    def look_ahead(self, other: "Heading") -> tuple[Floats, Floats]:
        """Bounds on the rest of a route, by node and level, and on a route through each arc."""
        arguments = self._looking(other)
        look_ahead(*arguments)
        return arguments[-2:]

    def learn_from(self, other: "Heading", middle: int) -> None:
        """Past the `middle`, the other way's paths give better completion bounds."""
        ahead = self.look_ahead(other)[0].T
        is_past = 2 * np.arange(len(ahead))[:, None] - self.own_rises > middle
        for table in self.cells[:2]:
            np.maximum(table, ahead, out=table, where=is_past)

    def calls(self, allowed: Mask) -> Iterator[Call]:
        """Each kernel, with arguments of the types that it will get."""
        arcs = self.floors, allowed, self.floors, self._inward, *self._lists
        yield orient, (self.fleet.record, BACKWARD, *arcs)
        yield complete, self._completing()
        yield grow_paths, self._growing()
        yield look_ahead, self._looking(self)

    def _completing(self) -> tuple[Any, ...]:
        origins = self._lists[0][1], self._lists[1][1]
        return self.fleet.record, *self.levels, *origins, self.floors, self._inward, *self.cells

    def _growing(self) -> tuple[Any, ...]:
        memories = self.space.memories.neighbours, self.space.memories.bits
        given = self.fleet.record, self.sweep, self.fleet.places, *memories, *self.levels
        found = self.paths, self.kept, self.least
        return *given, *self.gauges, *self.arcs, *found, *self.cells, *self._scratch

    def _looking(self, other: "Heading") -> tuple[Any, ...]:
        found = np.full_like(self.least, np.inf), np.full_like(self._inward, np.inf)
        return self.fleet.record, *self.levels, *self.arcs, self.least, other.least, *found

    def _frame(self, number: int, faults: tuple[int, int], is_backward: bool) -> tuple[Any, ...]:
        """A fleet's levels, its gauges, and what all its sweeps have in common."""
        space, levels = self.space, self.space.levels[number % self.space.types]
        first, second = (space.gauges.of(each, number, is_backward=is_backward) for each in faults)
        rises, window = levels.rises, levels.window
        rate = (levels.timed and faults[0] == LATE) / levels.unit
        offset = -levels.origin * rate - 1e-4
        if is_backward:
            offset = levels.top - 1 + levels.origin * rate - 1e-4
            rises, window = rises.T.copy() if levels.timed else rises, levels.top - window[::-1]
        gauges = (
            np.ascontiguousarray(np.dstack(each))
            for each in zip(first[:2], second[:2], strict=True)
        )
        marks = records.KEY_MARKS / second.total if second.total > 0 else 0.0
        by_level = not faults[1] and (not faults[0] or rate > 0)
        settings = rate, offset, first.total, second.total, marks, by_level
        return (rises, window), tuple(gauges), settings
