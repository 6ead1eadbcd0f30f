"""The best plan of a tiny problem, by trying every plan that could be it."""

import math
import operator
from collections.abc import Sequence
from functools import cache

from attrs import evolve

from lrpdsl.problem import PLAN_RULES, Incumbent, NodePlan, Period, Problem, SpecError
from lrpdsl.testing.day import best_day, plans_of
from lrpdsl.testing.drafts import CLEARLY
from lrpdsl.testing.networks import Network, networks, routing_alone
from lrpdsl.testing.periods import Combinations, are_tied
from lrpdsl.verifier import verify

MOST_CUSTOMERS = 8
MOST_DEPOTS = 8


def brute_force(problem: Problem) -> Incumbent | None:
    """The cheapest plan that the verifier accepts, or None. It shares nothing with the solvers."""
    if len(problem.customers) > MOST_CUSTOMERS or len(problem.depots) > MOST_DEPOTS:
        raise SpecError(
            f"brute force takes at most {MOST_CUSTOMERS} customers and {MOST_DEPOTS} depots"
        )
    if problem.periods or problem.sizes:
        return _best_network(problem)
    return best_day(problem)


def _best_network(problem: Problem) -> Incumbent | None:
    periods = problem.periods or (Period("", 1.0, problem),)
    candidates = []
    for network in networks(periods[0].problem):
        distinct = dict.fromkeys(period.problem for period in periods)
        alone = {day: routing_alone(day, network, bool(problem.periods)) for day in distinct}
        found = {day: best_day(alone[day]) for day in distinct}
        if len(bests := [best for each in periods if (best := found[each.problem])]) == len(
            periods
        ):
            daily = sum(each.weight * best.cost for each, best in zip(periods, bests, strict=True))
            days = [alone[each.problem] for each in periods]
            candidates.append((network.cost + daily, network, days, bests))
    best = None
    for least, network, days, bests in sorted(candidates, key=lambda candidate: candidate[0]):
        if best and least >= best.cost:
            break
        if problem.periods and are_tied(problem):
            best = _best_tied(problem, network, days, bests, best)
        else:
            best = _better(problem, network, [each.plan for each in bests], best)
    return best


def _best_tied(
    problem: Problem,
    network: Network,
    days: Sequence[Problem],
    alone: Sequence[Incumbent],
    best: Incumbent | None,
) -> Incumbent | None:
    """A day may have to do with a dearer plan than its best. It tries ever dearer ones."""
    weights, costs = [period.weight for period in problem.periods], [each.cost for each in alone]
    least = network.cost + sum(map(operator.mul, weights, costs))
    merge = not any(variant.rules(PLAN_RULES) for variant in days[0].variants)
    listers = {day: plans_of(day, merge=merge, is_period=True) for day in dict.fromkeys(days)}
    verdict_on = cache(verify)
    for step in [abs(least) * 2**power / 4 for power in range(5)] + [math.inf]:
        spare, options = min(step, best.cost - least if best else math.inf), []
        for day, weight, cost in zip(days, weights, costs, strict=True):
            plans = listers[day].under(cost + CLEARLY + (spare / weight if weight else math.inf))
            verdicts = ((plan, verdict_on(day, plan)) for plan in plans)
            options.append([Incumbent(plan, own.cost) for plan, own in verdicts if own.valid])
        combinations = Combinations(problem, options, least + spare - network.cost)
        for chosen in combinations:
            if best := _better(problem, network, chosen, best):
                combinations.cutoff = min(combinations.cutoff, best.cost - network.cost)
        if best and best.cost <= least + step:
            break
    return best


def _better(
    problem: Problem, network: Network, days: Sequence[NodePlan], best: Incumbent | None
) -> Incumbent | None:
    days = [evolve(day, sizes=network.sizes) for day in days]
    plan = NodePlan.over_periods(days) if problem.periods else days[0]
    verdict = verify(problem, plan)
    is_better = verdict.valid and (best is None or verdict.cost < best.cost)
    return Incumbent(plan, verdict.cost) if is_better else best
