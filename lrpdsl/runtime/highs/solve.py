"""One solve by HiGHS, inside the solver process. It needs only highspy and NumPy."""

import math
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

Arrays = dict[str, Any]
Status = highspy.HighsModelStatus

# Completing suggested solutions may take about this share of the time.
SUGGESTION_SHARE = 0.1
COMPLETION_SECONDS = 5.0

_last_basis: list[Any] = []


def solve(
    program: Arrays,
    options: dict[str, Any],
    start: Any,
    suggested: deque[Any],
    send: Callable[..., None],
) -> tuple[str, str]:
    if not len(program["costs"]):
        return _solve_constant(program, send)
    resume = options.pop("resume")
    highspy.Highs.resetGlobalScheduler(True)
    highs = _load(program, options)
    progress = _Progress(program, options, suggested, send)
    if start is not None and (values := progress.complete(*start)) is not None:
        everything = np.arange(len(values), dtype=np.int32)
        _check(highs.setSolution(len(values), everything, values), "the start")
    highs.cbMipImprovingSolution += progress.improved
    highs.cbMipInterrupt += progress.bounded
    highs.cbMipUserSolution += progress.inject
    if resume and _last_basis:
        _resume(highs, _last_basis[0])
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    _last_basis[:] = [basis] if (basis := highs.getBasis()).valid else []
    if status == Status.kUnboundedOrInfeasible and _has_floor(program):
        status = Status.kInfeasible
    if status == Status.kInfeasible:
        if progress.objective < math.inf:
            return "failed", "HiGHS lost a solution that it had, through rounding errors"
        return "infeasible", ""
    if status not in (Status.kOptimal, Status.kTimeLimit, Status.kSolutionLimit):
        return "failed", f"HiGHS ended with '{highs.modelStatusToString(status)}'"
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        progress.solution(highs.getSolution().col_value, info.objective_function_value)
    if program["is_integer"].any():
        # With whole costs, HiGHS proves the optimum without rounding its bound up to it.
        gap = max(options["mip_abs_gap"], options["mip_rel_gap"] * abs(progress.objective))
        proved = progress.objective - gap if status == Status.kOptimal else -math.inf
        progress.bound(max(info.mip_dual_bound, proved))
    elif status == Status.kOptimal:
        progress.bound(info.objective_function_value)
    return "optimal" if status == Status.kOptimal else "stopped", ""


class _Progress:
    """Reports what HiGHS finds, and feeds it what the parent suggests."""

    def __init__(
        self,
        program: Arrays,
        options: dict[str, Any],
        suggested: deque[Any],
        send: Callable[..., None],
    ) -> None:
        self.program, self.options, self.suggested, self.send = program, options, suggested, send
        self.objective, self.proved, self.next_suggestion = math.inf, -math.inf, 0.0

    def solution(self, values: Any, objective: float) -> None:
        if objective < self.objective:
            self.objective = objective
            self.send("solution", np.array(values), objective)

    def bound(self, bound: float | None) -> None:
        if bound is not None and self.proved < (bound := min(bound, self.objective)) < math.inf:
            self.proved = bound
            self.send("bound", bound)

    def improved(self, event: Any) -> None:
        self.solution(event.data_out.mip_solution, event.data_out.objective_function_value)

    def bounded(self, event: Any) -> None:
        self.bound(event.data_out.mip_dual_bound)

    def inject(self, event: Any) -> None:
        if self.suggested and (began := time.monotonic()) >= self.next_suggestion:
            if (values := self.complete(*self.suggested.pop())) is not None:
                event.data_in.setSolution(values)
            self.next_suggestion = began + (time.monotonic() - began) / SUGGESTION_SHARE

    def complete(self, columns: Any, values: Any) -> Any:
        """The best solution that has the given values, or None."""
        lower, upper = self.program["lower"].copy(), self.program["upper"].copy()
        if ((values < lower[columns]) | (values > upper[columns])).any():
            return None
        lower[columns] = upper[columns] = values
        fixed = self.program | {"lower": lower, "upper": upper}
        highs = _load(fixed, self.options | {"time_limit": COMPLETION_SECONDS})
        highs.run()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return np.array(highs.getSolution().col_value)


def _load(program: Arrays, options: dict[str, Any]) -> Any:
    highs = highspy.Highs()
    for name, value in ({"output_flag": False} | options).items():
        _check(highs.setOptionValue(name, value), f"the option {name} = {value!r}")
    status = highs.passModel(
        len(program["costs"]),
        len(program["row_lower"]),
        len(program["coefficients"]),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        program["offset"],
        *(program[name] for name in ("costs", "lower", "upper", "row_lower", "row_upper")),
        program["row_starts"].astype(np.int32),
        program["columns"].astype(np.int32),
        program["coefficients"],
        program["is_integer"].astype(np.int32),
    )
    _check(status, "the model")
    return highs


def _resume(highs: Any, basis: Any) -> None:
    rows = basis.row_status
    basis.row_status = rows + [highspy.HighsBasisStatus.kBasic] * (highs.getNumRow() - len(rows))
    _check(highs.setBasis(basis), "the last basis")


def _check(status: Any, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS refused {what}")


def _has_floor(program: Arrays) -> bool:
    """Whether the columns' bounds alone keep the objective from falling for ever."""
    costs = program["costs"]
    cheapest = np.where(costs > 0, program["lower"], program["upper"])
    return bool(np.isfinite(cheapest[costs != 0]).all())


def _solve_constant(program: Arrays, send: Callable[..., None]) -> tuple[str, str]:
    """HiGHS calls a program without columns empty, whatever its rows say."""
    if (program["row_lower"] > 0).any() or (program["row_upper"] < 0).any():
        return "infeasible", ""
    send("solution", np.zeros(0), program["offset"])
    send("bound", program["offset"])
    return "optimal", ""
