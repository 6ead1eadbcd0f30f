"""A problem's models for the user: the MILP in Pyomo or in a file, and the lowered model."""

from os import PathLike
from pathlib import Path
from typing import Any

from lrpdsl.backends.milp.export import write_model
from lrpdsl.backends.milp.moves.horizon import select
from lrpdsl.backends.milp.solving.plans import read_solved
from lrpdsl.features import lower, lower_horizon
from lrpdsl.papers.formulations import formulation_named
from lrpdsl.passes import rewrite, rewrite_horizon
from lrpdsl.problem import LeftOutError, Plan, Problem, SpecError
from lrpdsl.report.lowered import model_as_text
from lrpdsl.report.lowered_periods import horizon_as_text
from lrpdsl.run.back_ends import lowered, with_copied_visits
from lrpdsl.runtime.files import replacing

__all__ = ["plan_from", "to_pyomo", "write"]


def to_pyomo(problem: Problem, formulation: str = "default") -> Any:
    """The MILP, as a Pyomo `ConcreteModel` to inspect, extend or solve."""
    rewritten = with_copied_visits(lowered(problem))
    try:
        selection = select(rewritten.model, formulation_named(formulation))
    except LeftOutError as error:
        raise SpecError(f"there is no MILP for this spec: {error}") from None
    from lrpdsl.backends.milp.encoding.model import build

    return build(selection)


def plan_from(model: Any) -> Plan:
    """The plan in a model from `to_pyomo`, once a solver has loaded its solution into it."""
    if not hasattr(model, "horizon"):
        raise SpecError("the model was not made by to_pyomo")
    problem = (model.horizon or model.graph.model).source.stated
    plan = with_copied_visits(lowered(problem)).lift(read_solved(model))
    return plan.named(problem)


def write(problem: Problem, path: str | PathLike[str], formulation: str = "default") -> None:
    """Write the MILP as an .lp or .mps file, or the lowered model as a .txt file."""
    if Path(path).suffix.lower() == ".txt":
        with replacing(Path(path)) as draft:
            draft.write_text(_as_text(problem), encoding="utf-8")
        return
    write_model(lambda: to_pyomo(problem, formulation), path)


def _as_text(problem: Problem) -> str:
    if problem.periods:
        horizon = lower_horizon(problem)
        return horizon_as_text(horizon, rewrite_horizon(horizon).model)
    model = lower(problem)
    return model_as_text(model, rewrite(model).model.frame)
