"""Every plan of a sweep under every scenario, so that no row is beaten by another's plan."""

import math
from collections.abc import Mapping
from contextlib import suppress

from attrs import evolve

from lrpdsl.problem import Plan, Problem, SpecError, Verdict
from lrpdsl.report import Progress, Result, finite, gap_between, is_proved, status_of
from lrpdsl.report.tracing import itinerary
from lrpdsl.run.ledger import TITLES, refutation
from lrpdsl.run.outcome import without_refuted
from lrpdsl.verifier import verify


def with_cheapest(problem: Problem, result: Result, plans: Mapping[Plan, str]) -> Result:
    """`result`, or a better one from `plans`, each of which has its scenario's label."""
    best, opening = result, problem.opening
    for plan, label in plans.items():
        if plan != result.plan and opening.at_least <= len(plan.open_depots) <= opening.at_most:
            with suppress(SpecError):  # an extension's rule may not expect another spec's plan
                verdict = verify(problem, plan)
                cost = math.inf if best.cost is None else best.cost
                if verdict.valid and not is_proved(
                    cost, verdict.cost, problem.tolerances.cost_unit
                ):
                    best = _with_plan(problem, result, verdict, label)
    return best


def _with_plan(problem: Problem, result: Result, verdict: Verdict, label: str) -> Result:
    cost, faults, methods = verdict.cost, [*result.faults], []
    unit = problem.tolerances.cost_unit
    if result.status == "infeasible" and not result.methods:
        faults.append(f"counting {refutation(math.inf, cost, unit)}")
    for method in result.methods:
        claimed = math.inf if method.status == "infeasible" else method.lower_bound
        if claimed is not None and (fault := refutation(claimed, cost, unit)):
            faults.append(f"{TITLES[method.name]} {fault}")
            status = status_of(math.inf if method.cost is None else method.cost, -math.inf, unit)
            method = evolve(method, status=status, lower_bound=None)
        methods.append(method)
    bounds = [method.lower_bound for method in methods if method.lower_bound is not None]
    bound = min(max(bounds, default=-math.inf), cost)
    last = Progress(result.seconds, cost, finite(bound), gap_between(cost, bound, unit))
    return evolve(
        result,
        status=status_of(cost, bound, unit),
        cost=cost,
        lower_bound=last.lower_bound,
        gap=last.gap,
        costs=dict(verdict.costs),
        totals=dict(verdict.totals),
        plan=verdict.scheduled.plan.named(problem),
        itinerary=itinerary(problem, verdict),
        reasons=(),
        methods=tuple(methods),
        notes=(*result.notes, f"the plan is from the run of '{label}', which found a better one"),
        faults=tuple(faults),
        history=(*(without_refuted(entry, bound, unit) for entry in result.history), last),
    )
