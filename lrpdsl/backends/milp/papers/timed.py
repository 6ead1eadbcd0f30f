"""Times at the customers, tied by big-M rows on each vehicle's arcs. They forbid loops too."""

from typing import Any

from pyomo.core import Block, Constraint, Expression, NonNegativeReals, Var

from lrpdsl.backends.milp.variants.encoding.budgets import clock_budget
from lrpdsl.backends.milp.variants.encoding.clock import add_elapsed
from lrpdsl.backends.milp.variants.encoding.graph import ARC, index_set
from lrpdsl.problem import Problem

# A move that takes less than this share of the day is too quick for the solver to notice.
INSTANT = 1e-5


def add_arrivals(problem: Problem, model: Any) -> None:
    model.arrives = Var(model.customers, within=NonNegativeReals)
    model.starts = Expression(model.customers, rule=lambda _, customer: model.arrives[customer])
    _keep_time(problem, model)


def add_arrivals_and_waiting(problem: Problem, model: Any) -> None:
    model.arrives = Var(model.customers, within=NonNegativeReals)
    model.waits = Var(model.customers, within=NonNegativeReals)
    model.starts = Expression(model.customers, rule=lambda _, c: model.arrives[c] + model.waits[c])
    _keep_time(problem, model)


def _keep_time(problem: Problem, model: Any) -> None:
    """Each big M is the latest that the arc's customer can start, plus the arc's time."""
    graph, count = model.graph, len(problem.customers)
    model.clock = clock = Block()
    clock.budget = budget = clock_budget(problem, graph.moves)
    times = {
        link: float(graph.moves.time[moves[0]]) for link, moves in graph.between.items() if moves
    }
    last = {c: float(budget.upper[graph.leaving[c]].max(initial=0.0)) for c in model.customers}
    on_arrival = budget.lower + budget.steps

    @clock.Constraint(model.customers)
    def after_departure(_: Any, customer: int) -> Any:
        firsts = [move for move in graph.entering[customer] if graph.keys[move][1] in model.depots]
        return model.arrives[customer] >= graph.total(firsts, on_arrival)

    @clock.Constraint(model.route_arcs)
    def after_previous(_: Any, route: int, i: int, j: int) -> Any:
        if (i, j) not in model.pairs:
            return Constraint.Skip
        slack = (last[i] + times[i, j]) * (1 - model.drives[route, i, j])
        return model.arrives[j] >= model.starts[i] + times[i, j] - slack

    @clock.Constraint(model.customers)
    def not_early(_: Any, customer: int) -> Any:
        return model.starts[customer] >= graph.total(graph.leaving[customer], budget.lower)

    @clock.Constraint(model.customers)
    def not_late(_: Any, customer: int) -> Any:
        return model.starts[customer] <= graph.total(graph.leaving[customer], budget.upper)

    instant = INSTANT * max(1.0, *last.values())
    clock.instant_pairs = index_set((pair for pair in model.pairs if times[pair] <= instant), ARC)
    clock.rank = rank = Var(model.customers, bounds=(0, count - 1))

    @clock.Constraint(clock.instant_pairs)
    def rank_grows(_: Any, i: int, j: int) -> Any:
        return rank[i] - rank[j] + count * model.follows[i, j] <= count - 1

    add_elapsed(problem, model)
