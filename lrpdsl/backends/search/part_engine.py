"""An engine that works on one part of a plan after another, in a time that suits the part."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.kernels.data.state import BEST, COPIES, WORKING
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.parts import Part
from lrpdsl.backends.search.snapshot import TABLES, Snapshot, as_bytes, copied
from lrpdsl.problem import Floats, Integers


class PartEngine(Engine):
    def __init__(self, layout: Layout, must_stop: Callable[[], bool]) -> None:
        super().__init__(layout, must_stop)
        self._plan_rows = self._state.part("rows")
        self._held: Integers | None = None  # the customers of the part, if it holds just one

    @property
    def row_values(self) -> Floats:
        return np.array(self._plan_rows.rows["values"].reshape(COPIES, -1)[WORKING])

    def take_part(self, part: Part) -> None:
        if self._held is None:
            self._write(self.empty)
        else:
            self._put(self._held, self._cut(self._held, lambda name: self.empty.tables[name]))
        self._put(part.customers, part.plan.tables)
        self._held, slots = part.customers, len(part.plan.tables["routes"])
        self._begin(part.plan, slots)
        self._state.set(lacks_plan=False)
        if len(part.limits):
            self._plan_rows.point(limits=part.limits)
            self.operate(entry.RECOUNT)
            self._plan_rows.rows["elsewhere"] += part.row_values - self.row_values
            self._forget_best()
        self.operate(entry.RECOUNT)

    def part_plan(self, best: bool) -> Snapshot:
        """Where it has got to, or its best feasible state if there was one."""
        assert self._held is not None
        copy = BEST if best and self.best_cost < np.inf else WORKING
        tables = self._cut(self._held, lambda name: self._rows[name].reshape(COPIES, -1)[copy])
        return Snapshot(tables, self._fields["weights"].copy())

    def _cut(self, customers: Integers, table: Callable[[str], NDArray[Any]]) -> dict[str, Any]:
        slots = self._fields["slots_used"]
        rows: dict[str, Any] = {"visits": self._visits(customers, slots), "routes": slice(slots)}
        return {name: copied(table(name), rows.get(name, ...)) for name in TABLES}

    def _put(self, customers: Integers, tables: dict[str, NDArray[Any]]) -> None:
        slots = len(tables["routes"])
        rows: dict[str, Any] = {"visits": self._visits(customers, slots), "routes": slice(slots)}
        for name, table in tables.items():
            as_bytes(self._rows[name]).reshape(COPIES, -1)[:, rows.get(name, slice(None))] = (
                as_bytes(table)
            )

    def _visits(self, customers: Integers, slots: int) -> Integers:
        return np.append(customers, self._fields["first_anchor"] + np.arange(slots))

    def _write(self, snapshot: Snapshot) -> None:
        super()._write(snapshot)
        self._held, self._plan_rows.rows["elsewhere"][:] = None, 0.0
        self._plan_rows.point(limits=self.layout.constructs.limits)
