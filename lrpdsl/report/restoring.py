"""A result from its JSON document, for a run that need not be repeated."""

from typing import Any

from lrpdsl.problem import Problem, Verdict
from lrpdsl.report.proof import gap_between
from lrpdsl.report.record import MethodResult, Progress
from lrpdsl.report.result import Result
from lrpdsl.report.tracing import itinerary

AS_THEY_ARE = ("status", "cost", "lower_bound", "gap", "costs", "seconds")
SENTENCES = ("reasons", "notes", "warnings", "faults")


def restore(document: dict[str, Any], problem: Problem, verdict: Verdict | None) -> Result:
    """`verdict` is the verifier's, on the document's plan if it has one."""
    values = {key: document[key] for key in AS_THEY_ARE}
    values |= {key: tuple(document[key]) for key in SENTENCES}
    details = itinerary(problem, verdict)
    values["warnings"] = tuple(each for each in values["warnings"] if each not in details.warnings)
    return Result(
        **values,
        totals=dict(verdict.totals) if verdict else {},
        plan=verdict.scheduled.plan.named(problem) if verdict else None,
        methods=tuple(MethodResult(**method) for method in document["methods"]),
        history=tuple(_progress(problem, *entry) for entry in document["history"]),
        title=problem.title,
        scenario=problem.scenario,
        itinerary=details,
    )


def _progress(
    problem: Problem, seconds: float, cost: float | None, bound: float | None
) -> Progress:
    unit = problem.tolerances.cost_unit
    gap = None if cost is None or bound is None else gap_between(cost, bound, unit)
    return Progress(seconds, cost, bound, gap)
