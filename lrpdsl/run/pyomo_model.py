"""A problem's models for the user: the MILP in Pyomo or in a file, and the lowered model."""

from os import PathLike
from pathlib import Path
from typing import Any

from lrpdsl.backends.milp.export import write_model
from lrpdsl.backends.milp.moves.selection import select_moves
from lrpdsl.backends.milp.solving.plans import read_solved
from lrpdsl.features import lower
from lrpdsl.papers.formulations import formulation_named
from lrpdsl.passes import copy_visits, rewrite
from lrpdsl.problem import LeftOutError, Plan, Problem, SpecError
from lrpdsl.report.lowered import model_as_text
from lrpdsl.runtime.files import replacing

__all__ = ["plan_from", "to_pyomo", "write"]


def to_pyomo(problem: Problem, formulation: str = "default") -> Any:
    """The MILP, as a Pyomo `ConcreteModel` to inspect, extend or solve."""
    rewritten = rewrite(lower(problem)).then(copy_visits)
    try:
        selection = select_moves(rewritten.model, formulation_named(formulation))
    except LeftOutError as error:
        raise SpecError(f"there is no MILP for this spec: {error}") from None
    from lrpdsl.backends.milp.encoding.model import build

    return build(selection)


def plan_from(model: Any) -> Plan:
    """The plan in a model from `to_pyomo`, once a solver has loaded its solution into it."""
    if not hasattr(model, "graph"):
        raise SpecError("the model was not made by to_pyomo")
    problem = model.graph.model.source.stated
    plan = rewrite(lower(problem)).then(copy_visits).lift(read_solved(model))
    return plan.named(problem)


def write(problem: Problem, path: str | PathLike[str], formulation: str = "default") -> None:
    """Write the MILP as an .lp or .mps file, or the lowered model as a .txt file."""
    if Path(path).suffix.lower() == ".txt":
        model = lower(problem)
        with replacing(Path(path)) as draft:
            draft.write_text(model_as_text(model, rewrite(model).model.frame), encoding="utf-8")
        return
    write_model(lambda: to_pyomo(problem, formulation), path)
