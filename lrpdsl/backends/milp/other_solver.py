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


def solve(
    program: dict[str, Any], options: dict[str, Any], start: Any, _: Any, send: Callable[..., None]
) -> tuple[str, str]:
    TempfileManager.tempdir = options["folder"]
    model, name = _as_model(program), options["solver"]
    if model is None:
        return "infeasible", ""
    solver = pyo.SolverFactory(name)
    names = next((OPTION_NAMES[part] for part in name.split("_") if part in OPTION_NAMES), None)
    seconds = max(1, int(min(0.9 * (options["deadline"] - time.time()) - 0.5, 1e6)))
    values = (
        seconds,
        0,
        options["threads"] if options["threads"] > 1 else None,
        options["seed"] or None,
    )
    for option, setting in zip(names or (), values, strict=False):
        if option and setting is not None:
            solver.options[option] = setting
    results = solver.solve(model, load_solutions=False, **({} if names else {"timelimit": seconds}))
    ending = str(results.solver.termination_condition)
    if ending == "infeasible":
        return "infeasible", ""
    solution = _solution(program, model, results)
    if solution is None:
        stopped = ending in ("maxTimeLimit", "intermediateNonInteger")
        return (
            ("stopped", "") if stopped else ("failed", f"{name} ended with '{ending}' and no plan")
        )
    objective = float(program["offset"] + program["costs"] @ solution)
    send("solution", solution, objective)
    if ending == "optimal":
        send("bound", objective if names else objective - USUAL_GAP * abs(objective))
        return "optimal", ""
    bound = results.problem.lower_bound
    if isinstance(bound, float) and -math.inf < bound + program[
        "offset"
    ] < objective - USUAL_GAP * abs(objective):
        # It may have been read from a log, where it is rounded.
        send("bound", bound - USUAL_GAP * abs(bound) + program["offset"])
    return "stopped", ""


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
