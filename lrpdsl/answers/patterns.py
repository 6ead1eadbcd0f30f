"""The visits that a plan still owes to customers who have patterns."""

from collections import defaultdict

from lrpdsl.problem import Problem, Verdict
from lrpdsl.problem.periods import Pattern


def rest_of_patterns(problem: Problem, verdict: Verdict) -> dict[str, tuple[Pattern, ...]]:
    """For each who lacks some, the choices of periods that would complete a pattern."""
    visited = defaultdict[str, set[int]](set)
    for number, own in enumerate(verdict.periods if problem.patterns else ()):
        day = problem.periods[number].problem
        for stop in (stop for route in own.scheduled.plan.routes for stop in route.stops):
            if stop in day.customer_nodes:
                visited[day.node_ids[stop]].add(number)
    rests = {
        name: tuple(
            tuple(number for number in pattern if number not in visited[name])
            for pattern in patterns
            if visited[name].issubset(pattern)
        )
        for name, patterns in problem.patterns.items()
    }
    return {name: choices for name, choices in rests.items() if choices and all(choices)}
