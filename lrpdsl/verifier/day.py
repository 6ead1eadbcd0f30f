"""One day's plan, judged by every variant in effect."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

from lrpdsl.features import COST_PARTS, Feature
from lrpdsl.features.rules.meaning.judging import totals
from lrpdsl.features.splitting import Splitting
from lrpdsl.features.wording import on_no_route, place, the_route
from lrpdsl.problem import (
    Charge,
    DirectSupply,
    NodePlan,
    Plan,
    Problem,
    RoutedSupply,
    ScheduledPlan,
    ShuttledSupply,
    Verdict,
    Violation,
)
from lrpdsl.verifier.names import resolve
from lrpdsl.verifier.rules import judge_by_rules
from lrpdsl.verifier.schedules import schedule_plan


class Findings(NamedTuple):
    problem: Problem
    scheduled: ScheduledPlan
    charges: list[Charge]
    violations: list[str]
    totals: dict[str, float]

    def without_once(self) -> "Findings":
        """Less what several periods pay only once."""
        return self._replace(charges=[each for each in self.charges if each.once is None])


def findings_of(
    problem: Problem, plan: Plan | NodePlan, all_customers: Container[str] = ()
) -> Findings:
    strays = [name for name in plan.period_ids if name] if isinstance(plan, Plan) else []
    plan, violations, left_out = (
        resolve(problem, plan, all_customers) if isinstance(plan, Plan) else (plan, [], set())
    )
    if len(strays) > 1:
        violations.append(f"the plan has {len(strays)} periods, but the spec has no 'periods'")
    problem = problem.sized(plan.sizes)
    untrue = {on_no_route(problem, stop) for stop in left_out}
    scheduled, forbidden = schedule_plan(problem, plan)
    violations += forbidden
    charges = []
    for finding in _findings(problem, scheduled):
        if isinstance(finding, Charge):
            charges.append(finding)
        elif finding.sentence not in untrue:
            violations.append(finding.sentence)
    return Findings(problem, scheduled, charges, violations, totals(problem, scheduled))


def verdict_of(findings: Findings) -> Verdict:
    amounts: dict[str, list[float]] = defaultdict(list, {part: [] for part in COST_PARTS})
    stated = [rule.name for rule in findings.problem.rules.stating("cost")]
    amounts |= {part: [] for part in stated}
    for charge in findings.charges:
        amounts[charge.part].append(charge.amount)
    sums = {part: math.fsum(each) for part, each in amounts.items()}
    costs = {part: amount for part, amount in sums.items() if amount or part in stated}
    sentences = tuple(dict.fromkeys(findings.violations))
    charges = tuple(charge for charge in findings.charges if charge.amount)
    cost = math.fsum(costs.values())
    return Verdict(cost, costs, sentences, findings.scheduled, findings.totals, charges=charges)


def _findings(problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
    plan = scheduled.plan
    yield from _not_in_the_spec(problem, plan)
    if plan.shares and not Splitting.applies(problem):  # then each amount must be the whole order
        yield from Splitting().judge(problem, scheduled)
    for customer in sorted(
        {stop for route in plan.routes for stop in route.stops} & {*plan.unserved}
    ):
        yield Violation(f"{place(problem, customer)} is listed as unserved, but is on a route")
    for variant in problem.variants:
        if isinstance(variant, Feature):
            yield from variant.judge(problem, scheduled)
        else:
            yield from judge_by_rules(problem, variant, scheduled)


def _not_in_the_spec(problem: Problem, plan: NodePlan) -> Iterator[Violation]:
    """What a plan does that belongs to a variant which is not in effect."""
    if plan.shipments and not isinstance(problem.supply, DirectSupply | ShuttledSupply):
        yield Violation(
            "the plan has shipments, but the spec has no 'supply direct' or 'supply shuttled by'"
        )
    if plan.supply_routes and not isinstance(problem.supply, RoutedSupply):
        yield Violation("the plan has supply routes, but the spec has no 'supply routed by'")
    customers = problem.customer_nodes
    for route in () if problem.reload else plan.routes:
        for stop in route.stops:
            if stop not in customers and stop not in problem.station_nodes:
                yield Violation(
                    f"{the_route(problem, route)} reloads at {place(problem, stop)}, "
                    "but the spec has no 'reload at'"
                )
