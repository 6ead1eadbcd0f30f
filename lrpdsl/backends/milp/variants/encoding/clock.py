"""The model's times: when each service starts, and how long after its route left."""

from typing import Any

from pyomo.core import Block, Expression, Var

from lrpdsl.backends.milp.variants.counting import durations_matter
from lrpdsl.backends.milp.variants.encoding.budgets import (
    clock_budget,
    duration_budget,
    last_opening,
)
from lrpdsl.backends.milp.variants.encoding.tally import add_tally
from lrpdsl.problem import Problem


def add_clock(problem: Problem, model: Any) -> None:
    """Add `model.starts`, if any variant needs it."""
    if (
        problem.windows == "none"
        and not durations_matter(problem)
        and not any(each.needs_times for each in problem.variants)
    ):
        return
    model.clock = clock = Block()
    clock.budget = clock_budget(problem, model.graph.moves)
    add_tally(model, clock, clock.budget, waits=problem.windows != "none")
    model.starts = Expression(model.customers, rule=lambda _, customer: clock.at[customer])
    add_elapsed(problem, model)


def add_elapsed(problem: Problem, model: Any) -> None:
    """Add `model.clock.elapsed`, the time from its route's departure to a customer's start."""
    clock, starts = model.clock, model.starts
    if problem.windows == "none":
        clock.elapsed = Expression(model.customers, rule=lambda _, customer: starts[customer])
    elif durations_matter(problem):
        _carry_departures(problem, model, clock)
        clock.elapsed = Expression(
            model.customers, rule=lambda _, c: starts[c] - clock.departure[c]
        )


def _carry_departures(problem: Problem, model: Any, clock: Any) -> None:
    """Each customer knows when its route left, so that waiting counts and a late start helps."""
    graph, latest = model.graph, last_opening(problem)
    clock.departure = departure = Var(model.customers, bounds=(0, latest))
    busy = duration_budget(problem, graph.moves)
    on_the_way = busy.lower + busy.steps

    @clock.Constraint(model.customers)
    def leaves_in_time(_: Any, customer: int) -> Any:
        travelled = graph.total(graph.entering[customer], on_the_way)
        return departure[customer] + travelled <= model.starts[customer]

    @clock.Constraint(model.pairs)
    def same_departure(_: Any, i: int, j: int) -> Any:
        together = model.follows[i, j] + (model.follows[j, i] if (j, i) in model.pairs else 0)
        return departure[j] - departure[i] <= latest * (1 - together)
