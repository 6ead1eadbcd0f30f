"""A plan in the kernels' memory: putting one there, operating on it, and reading it back."""

import math
from contextlib import nullcontext

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import BEST, COPIES, KEPT, WORKING
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.memory import Memory
from lrpdsl.backends.search.snapshot import TABLES, Snapshot, as_bytes, copied
from lrpdsl.problem import Integers


class CompiledPlan:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._memory = Memory(layout)
        self._state = self._memory.state
        self._fields, self._rows = self._state.fields, self._state.rows
        self._tuning, self._python = self._state.part("tuning"), self._state.part("python")
        self.address = self._state.address
        self.flows = self._rows["flows"].reshape(-1, len(layout.depots))  # by plant and depot

    def operate(
        self, operation: int, first: int = 0, second: int = 0, order: ArrayLike = ()
    ) -> None:
        self._state.point(order=np.asarray(order, np.int64))
        self._fields["order_count"] = len(self._rows["order"])
        entry.operate(self.address, operation, first, second)
        self.check_rules()

    def check_rules(self) -> None:
        """After a kernel has run: raise the error of a variant's rule that failed in it."""
        if self._python.fields["failed_rule"] != NONE:
            evidence = self._python.rows["transcripts"][0], self._memory.transcripts[0].rows
            raise self.layout.rules.failure(self._python.fields["failed_rule"], *evidence)

    def reseed(self, seed: int) -> None:
        self._fields["chance"] = seed

    def confine(self, near_depots: Integers) -> None:
        """Let insertions know only these depots, listed by node, so that they open no other."""
        self._state.part("near_depots").point(nodes=near_depots)
        self._state.part("near_depots").set(count=near_depots.shape[1])

    def snapshot(self, copy: int = WORKING) -> Snapshot:
        tables = {name: copied(self._rows[name].reshape(COPIES, -1)[copy]) for name in TABLES}
        return Snapshot(tables, self._fields["weights"].copy())

    @property
    def best_cost(self) -> float:
        """Of the feasible plans since the last `restore`; infinite if there was none."""
        return float(self._rows["totals"]["cost"][BEST])

    def outcome(self) -> Snapshot:
        """The best feasible plan since the last `restore`, or else the kept plan."""
        return self.snapshot(BEST if self.best_cost < math.inf else KEPT)

    def restore(self, snapshot: Snapshot, lacks_plan: bool = False) -> None:
        self._write(snapshot)
        self._state.set(lacks_plan=lacks_plan)
        metrics = self.layout.metrics
        # Whatever the moves have only estimated is true from here on.
        with metrics.tiles.lock if metrics.tiles else nullcontext():
            self.operate(entry.RECOUNT)
            if metrics.tiles and metrics.fetch_legs(self.table("visits"), self.table("routes")):
                self._forget_best()
                self.operate(entry.RECOUNT)

    def table(self, name: str) -> np.ndarray:
        """A live view of the working copy of one of the plan's tables."""
        return np.asarray(self._rows[name].reshape(COPIES, -1)[WORKING])

    def _forget_best(self) -> None:
        self._rows["totals"]["cost"][BEST] = math.inf

    def _write(self, snapshot: Snapshot) -> None:
        for name, table in snapshot.tables.items():
            as_bytes(self._rows[name]).reshape(COPIES, -1)[:] = as_bytes(table)
        self._begin(snapshot, snapshot.slots[-1] + 1 if snapshot.slots else 0)

    def _begin(self, snapshot: Snapshot, slots: int) -> None:
        self._forget_best()
        self._state.set(weights=snapshot.weights, slots_used=slots, spare_slot=0, removed_count=0)
