"""An LP in HiGHS, in this process, that is changed and solved again and again."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from lrpdsl.backends.bounds.master.linear import Entries
from lrpdsl.problem import Floats

Status = highspy.HighsModelStatus
PRIMAL, DUAL = 4, 1
SLICE = 0.4  # seconds of HiGHS between looks at the clock


class OutOfTimeError(Exception):
    """The link has no time left."""


class UnsolvedError(Exception):
    """A node could not be solved, which proves nothing."""


class LinearProgram:
    def __init__(self, tolerance: float) -> None:
        self.highs = highspy.Highs()
        options = {"output_flag": False, "presolve": "off", "parallel": "off"}
        for name, value in (*options.items(), ("primal_feasibility_tolerance", tolerance)):
            self.call("setOptionValue", name, value)
        # New rows keep the last basis dual feasible; new columns and costs keep it primal feasible.
        self._strategy = DUAL

    def add_columns(self, costs: Floats, lower: Floats, upper: Floats, entries: Entries) -> None:
        """`entries` are in order of column."""
        rows, columns, values = entries
        starts = np.searchsorted(columns, np.arange(len(costs))).astype(np.int32)
        matrix = len(rows), starts, rows.astype(np.int32), values
        self.call("addCols", len(costs), costs, lower, upper, *matrix)

    def add_rows(self, lower: Floats, upper: Floats, entries: Entries) -> None:
        """`entries` are as `by_row` gives them."""
        starts, columns, values = entries
        matrix = len(values), starts[:-1].astype(np.int32), columns.astype(np.int32), values
        self.call("addRows", len(lower), lower, upper, *matrix)
        self._strategy = DUAL

    def limit_rows(self, lower: Floats, upper: Floats) -> None:
        rows = np.arange(len(lower), dtype=np.int32)
        self.call("changeRowsBounds", len(rows), rows, lower, upper)
        self._strategy = DUAL

    def solve(self, remaining: Callable[[], float]) -> None:
        strategy, retried = self._strategy, False
        while (status := self._run(strategy, remaining)) != Status.kOptimal:
            if status != Status.kTimeLimit:
                if retried:
                    raise UnsolvedError(status)
                self.highs.clearSolver()
                strategy, retried = DUAL, True
        self._strategy = PRIMAL

    def glimpse(self, steps: int) -> float:
        """The objective after some steps of the dual simplex method, whatever they lead to."""
        self.call("setOptionValue", "simplex_iteration_limit", steps)
        status = self._run(DUAL, lambda: SLICE)
        self.call("setOptionValue", "simplex_iteration_limit", highspy.kHighsIInf)
        return np.inf if status == Status.kInfeasible else float(self.highs.getObjectiveValue())

    def call(self, method: str, *arguments: Any) -> Any:
        """Call HiGHS, which reports errors only by a status."""
        result = getattr(self.highs, method)(*arguments)
        status, value = result if isinstance(result, tuple) else (result, None)
        if status == highspy.HighsStatus.kError:
            raise UnsolvedError(method)
        return value

    def _run(self, strategy: int, remaining: Callable[[], float]) -> Any:
        if remaining() <= 0:
            raise OutOfTimeError
        self.call("setOptionValue", "simplex_strategy", strategy)
        self.call("setOptionValue", "time_limit", self.highs.getRunTime() + SLICE)
        self.highs.run()
        return self.highs.getModelStatus()
