"""The exact back end: a compact Pyomo model, solved by HiGHS or by any solver that Pyomo finds."""

from os import PathLike
from typing import Any

from lrpdsl.backends.milp.formulations import FORMULATIONS, named
from lrpdsl.backends.milp.selection import select_moves
from lrpdsl.backends.milp.solvers import check_solver
from lrpdsl.backends.milp.solving import run
from lrpdsl.problem import LeftOutError, Plan, Problem, SpecError

__all__ = ["FORMULATIONS", "check_solver", "plan_from", "run", "to_pyomo", "write"]


def to_pyomo(problem: Problem, formulation: str = "default") -> Any:
    """The MILP, as a Pyomo `ConcreteModel` to inspect, extend or solve."""
    try:
        moves = select_moves(problem, named(formulation))
    except LeftOutError as error:
        raise SpecError(f"there is no MILP for this spec: {error}") from None
    from lrpdsl.backends.milp.model import build

    return build(problem, named(formulation), moves)


def plan_from(model: Any) -> Plan:
    """The plan in a model from `to_pyomo`, once a solver has loaded its solution into it."""
    from lrpdsl.backends.milp.plans import read_solved

    return read_solved(model).named(model.problem)


def write(problem: Problem, path: str | PathLike[str], formulation: str = "default") -> None:
    """Write the MILP as an .lp or .mps file. The file is replaced whole, or not at all."""
    from lrpdsl.backends.milp.export import write_model

    write_model(lambda: to_pyomo(problem, formulation), path)
