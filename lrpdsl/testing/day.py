"""The best plan of one day with no sizes to choose."""

import copy
from collections.abc import Callable
from typing import Any

from attrs import evolve

from lrpdsl.features import Feature
from lrpdsl.problem import PLAN_RULES, Incumbent, PlanView, Problem, SpecError
from lrpdsl.problem.rules import is_variable
from lrpdsl.testing.plans import Plans
from lrpdsl.testing.shared import SharedPlans
from lrpdsl.verifier import verify

MOST_VISITS = 12


def best_day(problem: Problem) -> Incumbent | None:
    if _shares_orders(problem):
        _check_shares(problem)
    # Of plans that look alike to the built-in rules only the cheapest is tried, unless an
    # extension's rule on plans turns out to tell them apart.
    fields_read: set[str] = set()
    best = _best(_watched(problem, fields_read), merge=True)
    return (
        _best(problem, merge=False)
        if any(name.startswith("route") for name in fields_read)
        else best
    )


def _shares_orders(problem: Problem) -> bool:
    return bool((problem.customers.max_visits > 1).any())


def _check_shares(problem: Problem) -> None:
    """It chooses the amounts by the built-in limits and costs, so nothing else may read them."""
    if problem.customers.max_visits.sum() > MOST_VISITS:
        raise SpecError(f"brute force takes at most {MOST_VISITS} visits in all")
    read = problem.rules.reach(*problem.rules.stating("require", "cost"))
    is_extended = not all(isinstance(variant, Feature) for variant in problem.variants)
    if is_extended or any(is_variable(node, "load") for node in read):
        raise SpecError("brute force cannot share orders under an extension or a rule on 'load'")


def _best(problem: Problem, *, merge: bool) -> Incumbent | None:
    plans, best = plans_of(problem, merge=merge), None
    for plan in plans:
        verdict = verify(problem, plan)
        if verdict.valid and verdict.cost < plans.cutoff:
            best, plans.cutoff = Incumbent(plan, verdict.cost), verdict.cost
    return best


def plans_of(problem: Problem, *, merge: bool, is_period: bool = False) -> Plans:
    kind = SharedPlans if _shares_orders(problem) else Plans
    return kind(problem, merge=merge, is_period=is_period)


def _watched(problem: Problem, fields_read: set[str]) -> Problem:
    """The problem, with rules on plans that note which fields of a plan they read."""

    class Watched(PlanView):
        def __getattribute__(self, name: str) -> Any:
            fields_read.add(name)
            return super().__getattribute__(name)

    def watch(rule: Callable[[Any, Any], float]) -> Callable[[Any, Any], float]:
        return lambda plan, nodes: rule(Watched(*plan), nodes)

    variants = tuple(map(copy.copy, problem.variants))
    for variant in variants:
        for kind, rule in variant.rules(PLAN_RULES).items():
            setattr(variant, kind, watch(rule))
    return evolve(problem, variants=variants)
