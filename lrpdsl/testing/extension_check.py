"""An extension's MILP block, set against its meaning on every plan of a few customers."""

import math
import random
from collections.abc import Iterator
from itertools import combinations, islice
from os import PathLike

import numpy as np
from attrs import evolve

from lrpdsl.backends.milp.solving.plans import settings
from lrpdsl.features import BUILT_IN
from lrpdsl.problem import NodePlan, Problem, SpecError, Variant, Verdict, show
from lrpdsl.run.pyomo_model import to_pyomo
from lrpdsl.runtime.highs import Worker
from lrpdsl.testing.plans import Plans
from lrpdsl.verifier import verify

MOST_GROUPS = 30  # of customers, for each size
MOST_LISTED = 5_000  # plans for each group
AGREEMENT = 1e-4


def check_extension(
    extension: type[Variant] | str | PathLike[str],
    spec: Problem | str | PathLike[str],
    *,
    customers: int = 4,
    plans: int = 2_000,
    seed: int = 0,
) -> int:
    """Raise an AssertionError that shows the smallest plan on which block and meaning differ.

    `spec` is a small spec that uses the extension. Its customers are taken one at a time, then
    two, and so on up to `customers`. Every plan for them that the built-in rules allow is judged
    by the meaning, and by the MILP with its decisions fixed. Where there are more than `plans`,
    a sample is taken. Returns how many were compared.
    """
    problem = _with_extension(extension, spec)
    if problem.periods:  # an extension knows one day at a time
        problem = max(
            (each.problem for each in problem.periods), key=lambda day: len(day.customers)
        )
    sizes = range(1, min(customers, len(problem.customers)) + 1)
    compared, chance = 0, random.Random(seed)
    with Worker() as worker:
        for size in sizes:
            groups = _groups(len(problem.customers), size, chance)
            share = (plans - compared) // (sizes.stop - size) // len(groups) + 1
            found = []
            for group in groups:
                part = problem.with_customers(group)
                for plan, disagreement in _compare(part, worker, share, chance):
                    compared += 1
                    if disagreement:
                        found.append((_size(plan), f"{_describe(part, plan)}\n{disagreement}"))
                        break
            if found:
                names = ", ".join(f"'{each.name}'" for each in _extensions(problem))
                raise AssertionError(
                    f"the MILP block and the meaning of {names} disagree on this plan:"
                    f"\n{min(found)[1]}"
                )
    if not compared:
        raise SpecError(
            f"nothing was compared: the spec has no plan for {customers} customers or fewer"
        )
    return compared


def _extensions(problem: Problem) -> list[Variant]:
    return [variant for variant in problem.variants if type(variant) not in BUILT_IN]


def _with_extension(
    extension: type[Variant] | str | PathLike[str], spec: Problem | str | PathLike[str]
) -> Problem:
    """The spec's problem with the extension, and with no other if it is given as a class."""
    from lrpdsl.language import load

    problem = spec if isinstance(spec, Problem) else load(spec, extensions=[extension])
    if isinstance(extension, type):
        kept = (
            each
            for each in problem.variants
            if type(each) in BUILT_IN or each.name == extension.name
        )
        problem = evolve(problem, variants=tuple(kept))
    if not _extensions(problem):
        raise SpecError("the extension is not in effect in this spec, so there is nothing to check")
    return problem


def _groups(rows: int, size: int, chance: random.Random) -> list[tuple[int, ...]]:
    if math.comb(rows, size) <= MOST_GROUPS:
        return list(combinations(range(rows), size))
    return sorted({tuple(sorted(chance.sample(range(rows), size))) for _ in range(MOST_GROUPS)})


def _compare(
    problem: Problem, worker: Worker, most: int, chance: random.Random
) -> Iterator[tuple[NodePlan, str]]:
    """Plans from the smallest up, each with how the two judge it if they differ."""
    from lrpdsl.backends.milp.solving.arrays import Arrays

    arrays, unit = Arrays(to_pyomo(problem)), problem.tolerances.cost_unit
    plain = evolve(
        problem, variants=tuple(each for each in problem.variants if type(each) in BUILT_IN)
    )
    listed = list(islice(Plans(plain, merge=False), MOST_LISTED))
    for plan in sorted(chance.sample(listed, min(most, len(listed))), key=_size):
        if not (without := verify(plain, plan)).valid:
            continue
        objective = math.inf
        if (chosen := settings(arrays.milp, plan)) is not None:
            columns, values = arrays.assignment(chosen)
            lower, upper = arrays.program.lower.copy(), arrays.program.upper.copy()
            lower[columns], upper[columns] = (
                np.maximum(lower[columns], values),
                np.minimum(upper[columns], values),
            )
            outcome = worker.solve(
                evolve(arrays.program, lower=lower, upper=upper), lambda: math.inf
            )
            if outcome.status == "failed":
                raise AssertionError(f"the MILP could not be solved: {outcome.message}")
            objective = outcome.objective * unit
        yield plan, _disagreement(verify(problem, plan), without.cost, objective, unit)


def _disagreement(verdict: Verdict, plain_cost: float, objective: float, unit: float) -> str:
    if not verdict.valid:
        broken = "; ".join(verdict.violations)
        return f"the block allows it, but by the meaning {broken}" if objective < math.inf else ""
    if objective == math.inf:
        return "the meaning allows it, but the block forbids it"
    if math.isclose(objective, verdict.cost, rel_tol=1e-10, abs_tol=AGREEMENT * unit):
        return ""
    digits = 6 - round(math.log10(unit))
    meaning, block = (
        show(round(cost - plain_cost, digits) + 0.0) for cost in (verdict.cost, objective)
    )
    return f"the meaning charges {meaning}, but the block charges {block}"


def _size(plan: NodePlan) -> tuple[int, int, int]:
    return sum(len(route.stops) for route in plan.routes), len(plan.open_depots), len(plan.routes)


def _describe(problem: Problem, plan: NodePlan) -> str:
    ids = problem.node_ids
    lines = [f"  open: {', '.join(ids[depot] for depot in plan.open_depots)}"]
    for depot, vehicle, stops in plan.routes:
        path = " -> ".join(ids[node] for node in (depot, *stops, depot))
        lines.append(f"  {problem.vehicles.ids[vehicle]}: {path}")
    return "\n".join(lines)
