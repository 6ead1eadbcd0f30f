"""A plan over several periods: each day is judged alone, and then what ties them together."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from attrs import evolve

from lrpdsl.features.wording import listed
from lrpdsl.problem import (
    Charge,
    NodePlan,
    Plan,
    Problem,
    ScheduledPlan,
    Verdict,
    did_you_mean,
)
from lrpdsl.verifier.day import Findings, findings_of, verdict_of

MOST_PERIODS_NAMED = 5


def verify_periods(problem: Problem, plan: Plan | NodePlan) -> Verdict:
    days = _findings_by_period(problem, plan)
    verdicts = {id(day): verdict_of(day.without_once()) for day in days}
    by_period = tuple(verdicts[id(day)] for day in days)
    plans = tuple(verdict.scheduled.plan for verdict in by_period)
    loads = zip(*(verdict.scheduled.depot_loads for verdict in by_period), strict=True)
    scheduled = ScheduledPlan(NodePlan.over_periods(plans), (), tuple(map(max, loads)))
    violations = [
        *(_strays(problem, plan) if isinstance(plan, Plan) else ()),
        *_with_their_periods(problem, by_period),
        *_across_periods(problem, plans),
    ]
    once = _paid_once(problem, days)
    charges = [*once]
    for period, verdict in zip(problem.periods, by_period, strict=True):
        charges += [Charge(part, period.weight * cost) for part, cost in verdict.costs.items()]
    whole = Findings(days[0].problem, scheduled, charges, violations, _totals(problem, days))
    return evolve(verdict_of(whole), periods=by_period, charges=once)


def _findings_by_period(problem: Problem, plan: Plan | NodePlan) -> list[Findings]:
    """Identical periods with the same plan are judged once."""
    plans: Sequence[Plan | NodePlan]
    if isinstance(plan, Plan):
        plans = list(plan.by_period([period.id for period in problem.periods]).values())
    else:
        plans = plan.periods
    known: dict[Hashable, Findings] = {}
    days = []
    for period, own in zip(problem.periods, plans, strict=True):
        key = period.problem, own
        if key not in known:
            known[key] = findings_of(*key, problem.customers.row_of)
        days.append(known[key])
    return days


def _paid_once(problem: Problem, days: Sequence[Findings]) -> tuple[Charge, ...]:
    """Of the charges for one thing, the largest, by the nodes of the whole problem."""
    largest: dict[tuple[str, Hashable], Charge] = {}
    for day in {id(day): day for day in days}.values():
        absent = len(problem.customers) - len(day.problem.customers)
        for charge in (each for each in day.charges if each.once is not None):
            key = charge.part, charge.once
            if key not in largest or charge.amount > largest[key].amount:
                places = (node + absent * (node >= len(problem.depots)) for node in charge.places)
                largest[key] = charge._replace(places=tuple(places))
    return tuple(largest.values())


def _totals(problem: Problem, days: Sequence[Findings]) -> dict[str, float]:
    weights = [period.weight for period in problem.periods]
    return {
        rule.name: days[0].totals[rule.name]
        if rule.once
        else math.fsum(w * day.totals[rule.name] for w, day in zip(weights, days, strict=True))
        for rule in days[0].problem.rules.stating("total")
    }


def _strays(problem: Problem, plan: Plan) -> Iterator[str]:
    ids = [period.id for period in problem.periods]
    for name in plan.period_ids:
        if not name and len(ids) > 1:
            yield "the price leaves out what names no period, since the spec has several"
        elif name and name not in ids:
            hint = did_you_mean(name, ids)
            yield f"the spec has no period '{name}'" + (f"; {hint}" if hint else "")


def _with_their_periods(problem: Problem, verdicts: Sequence[Verdict]) -> Iterator[str]:
    """Each sentence once, with the periods in which it is true, unless that is all of them."""
    periods: dict[str, list[str]] = defaultdict(list)
    for period, verdict in zip(problem.periods, verdicts, strict=True):
        for sentence in verdict.violations:
            periods[sentence].append(period.id)
    for sentence, names in periods.items():
        yield sentence if len(names) == len(verdicts) else f"in {_periods(names)}, {sentence}"


def _periods(names: Sequence[str]) -> str:
    if len(names) > MOST_PERIODS_NAMED:
        return f"period {names[0]} and {len(names) - 1} others"
    return f"period{'s' * (len(names) > 1)} {listed(names)}" if names else "no period"


def _across_periods(problem: Problem, plans: Sequence[NodePlan]) -> Iterator[str]:
    if not (problem.patterns or problem.fixed_territories):
        return
    served: dict[str, set[int]] = defaultdict(set)
    homes: dict[str, set[int]] = defaultdict(set)
    for number, (period, plan) in enumerate(zip(problem.periods, plans, strict=True)):
        ids, customers = period.problem.node_ids, period.problem.customer_nodes
        for route in plan.routes:
            for name in (ids[stop] for stop in route.stops if stop in customers):
                served[name].add(number)
                homes[name].add(route.depot)
    names = [period.id for period in problem.periods]
    for customer, patterns in problem.patterns.items():
        if (visited := tuple(sorted(served[customer]))) not in patterns:
            choices = ", ".join("+".join(names[each] for each in own) for own in patterns)
            when = _periods([names[each] for each in visited])
            yield f"customer {customer} is served in {when}, but its patterns are {choices}"
    for customer, depots in homes.items() if problem.fixed_territories else ():
        if len(depots) > 1:
            sources = listed([problem.depots.ids[depot] for depot in sorted(depots)])
            yield f"customer {customer} is served from {sources}, but territories are fixed"
