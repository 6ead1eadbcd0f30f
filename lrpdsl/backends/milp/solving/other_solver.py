"""One solve by a solver that Pyomo finds, inside the solver process.

Such a solver reports only at its end, so it is told to end a little before it would be killed.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.tempfiles import TempfileManager

# Each solver's names for its time limit, relative gap, threads and seed.
OPTION_NAMES = {
    "cbc": ("sec", "ratioGap", "threads", "randomCbcSeed"),
    "glpk": ("tmlim", "mipgap", None, "seed"),
    "gurobi": ("TimeLimit", "MIPGap", "Threads", "Seed"),
    "cplex": ("timelimit", "mip_tolerances_mipgap", "threads", "randomseed"),
    "scip": ("limits/time", "limits/gap", None, "randomization/randomseedshift"),
    "xpress": ("timelimit", "miprelstop", "threads", "randomseed"),
    "highs": ("time_limit", "mip_rel_gap", "threads", "random_seed"),
}
# What "optimal" may leave open, for a solver whose gap we cannot set.
USUAL_GAP = 1e-4
# GLPK prunes within this part of its best cost, whatever its gap is set to. Its simplex is as
# exact as this, on costs that it scales down to at most 1000.
GLPK_GAP = 1e-7
# Where some costs dwarf the usual one, the others are lost in a solver's tolerances: beside
# opening costs of 1e11, CBC's "optimal" plans are up to 2e-9 too dear.
WIDEST_SPREAD = 1e6
LOPSIDED_GAP = 1e-7
NEGLIGIBLE = 1e-6
NO_BOUND = 1e20  # solvers' infinity


def solve(
    program: dict[str, Any], options: dict[str, Any], start: Any, _: Any, send: Callable[..., None]
) -> tuple[str, str]:
    TempfileManager.tempdir = options["folder"]
    model, name = _as_model(program), options["solver"]
    if model is None:
        return "infeasible", ""
    family = next((part for part in name.split("_") if part in OPTION_NAMES), None)
    results = _run(model, family, options)
    ending = str(results.solver.termination_condition)
    if ending == "infeasible":
        return "infeasible", ""
    cost = _send_solution(program, model, results, send)
    if ending == "optimal" and cost < math.inf:
        doubt = _doubt(program, family, cost)
        send("bound", program["offset"] + cost - doubt)
        if family == "glpk" and doubt > NEGLIGIBLE:
            # With the optimum moved to about 0, its relative tolerance hides next to nothing.
            model.cost.expr -= cost
            results = _run(model, family, options)
            better = _send_solution(program, model, results, send)
            if str(results.solver.termination_condition) == "optimal" and better < math.inf:
                doubt = GLPK_GAP * (1 + abs(cost - better) + np.abs(program["costs"]).max() / 1000)
                send("bound", program["offset"] + min(cost, better) - doubt)
        return "optimal", ""
    if cost == math.inf and ending not in ("maxTimeLimit", "intermediateNonInteger"):
        return "failed", f"{name} ended with '{ending}' and no plan"
    bound = getattr(results.solver, "dual_bound", results.problem.lower_bound)  # SCIP's is there
    # Pyomo may give the plan's cost as the bound. One from a log is rounded.
    if (
        isinstance(bound, float)
        and bound + USUAL_GAP * abs(bound) < min(cost, NO_BOUND)
        and bound > -NO_BOUND
    ):
        send("bound", program["offset"] + bound - USUAL_GAP * abs(bound))
    return "stopped", ""


def _doubt(program: dict[str, Any], family: str | None, cost: float) -> float:
    """By how much the true optimum may undercut a solver's "optimal" one."""
    if family is None:
        return USUAL_GAP * abs(cost)
    if family == "glpk":
        return GLPK_GAP * (1 + abs(cost))
    sizes = np.abs(program["costs"][program["costs"] != 0])
    is_lopsided = len(sizes) and sizes.max() > WIDEST_SPREAD * np.median(sizes)
    return LOPSIDED_GAP * abs(cost) if is_lopsided else 0.0


def _run(model: Any, family: str | None, options: dict[str, Any]) -> Any:
    solver = pyo.SolverFactory(options["solver"])
    seconds = max(1, int(min(0.9 * (options["deadline"] - time.time()) - 0.5, 1e6)))
    if family is None:
        return solver.solve(model, load_solutions=False, timelimit=seconds)
    threads = options["threads"] if options["threads"] > 1 else None
    values = (seconds, 0, threads, options["seed"] or None)
    for option, setting in zip(OPTION_NAMES[family], values, strict=True):
        if option and setting is not None:
            solver.options[option] = setting
    if family == "cbc":
        solver.options["timeMode"] = "elapsed"  # it counts processor time otherwise
    return solver.solve(model, load_solutions=False)


def _send_solution(
    program: dict[str, Any], model: Any, results: Any, send: Callable[..., None]
) -> float:
    """Its cost without the offset; infinite if there is none."""
    if (solution := _solution(program, model, results)) is None:
        return math.inf
    cost = float(program["costs"] @ solution)
    send("solution", solution, program["offset"] + cost)
    return cost


def _as_model(program: dict[str, Any]) -> Any:
    """The program without its offset; None if a row without variables is broken."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(program["costs"])),
        bounds=lambda _, j: (float(program["lower"][j]), float(program["upper"][j])),
        within=lambda _, j: pyo.Integers if program["is_integer"][j] else pyo.Reals,
    )
    x = list(model.x.values())
    model.cost = pyo.Objective(
        expr=sum(cost * v for cost, v in zip(program["costs"].tolist(), x, strict=True))
    )
    model.rows = pyo.ConstraintList()
    starts, columns, coefficients = (
        program[key].tolist() for key in ("row_starts", "columns", "coefficients")
    )
    limits = zip(program["row_lower"].tolist(), program["row_upper"].tolist(), strict=True)
    for row, (lower, upper) in enumerate(limits):
        if entries := range(starts[row], starts[row + 1]):
            body = sum(coefficients[entry] * x[columns[entry]] for entry in entries)
            model.rows.add(body == lower if lower == upper else (lower, body, upper))
        elif not lower <= 0 <= upper:
            return None
    return model


def _solution(program: dict[str, Any], model: Any, results: Any) -> Any:
    """The solver's values if they solve the program: on a time limit they may be a relaxation's."""
    if not len(results.solution) or str(results.solver.status) == "error":
        return None
    model.solutions.load_from(results)
    values = np.clip([v.value or 0.0 for v in model.x.values()], program["lower"], program["upper"])
    whole = np.where(program["is_integer"], np.round(values), values)
    rows = np.repeat(np.arange(len(program["row_lower"])), np.diff(program["row_starts"]))
    terms = program["coefficients"] * whole[program["columns"]]
    sums, sizes = (
        np.bincount(rows, each, len(program["row_lower"])) for each in (terms, np.abs(terms))
    )
    excess = np.maximum(program["row_lower"] - sums, sums - program["row_upper"])
    return whole if (excess <= 1e-5 * (1 + sizes)).all() else None
