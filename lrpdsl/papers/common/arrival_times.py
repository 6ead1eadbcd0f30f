"""Times at the customers, tied by big-M rows on each vehicle's arcs. They forbid loops too."""

from typing import Any

from pyomo.core import Block, Constraint, Expression, NonNegativeReals, Var

from lrpdsl.backends.milp.encoding.clock import add_starts
from lrpdsl.backends.milp.encoding.graph import ARC, Graph, index_set

# A move that takes less than this share of the day is too quick for the solver to notice.
INSTANT = 1e-5


def add_arrivals(graph: Graph, milp: Any, waits: Any = None) -> None:
    """Each big M is the latest that the arc's customer can start, plus the arc's time."""
    count, budget = len(milp.customers), graph.selection.timing.starts
    lower, upper, steps = budget.lower, budget.upper, budget.effect.adds
    milp.arrives = Var(milp.customers, within=NonNegativeReals)
    milp.clock = clock = Block()
    clock.at = Expression(
        milp.customers, rule=lambda _, c: milp.arrives[c] + (0 if waits is None else waits[c])
    )
    times = {link: float(steps[moves[0]]) for link, moves in graph.between.items() if moves}
    last = {c: float(upper[graph.leaving[c]].max(initial=0.0)) for c in milp.customers}
    on_arrival = lower + steps

    @clock.Constraint(milp.customers)
    def after_departure(_: Any, customer: int) -> Any:
        firsts = [move for move in graph.entering[customer] if graph.keys[move][1] in milp.depots]
        return milp.arrives[customer] >= graph.total(firsts, on_arrival)

    @clock.Constraint(milp.route_arcs)
    def after_previous(_: Any, route: int, i: int, j: int) -> Any:
        if (i, j) not in milp.pairs:
            return Constraint.Skip
        slack = (last[i] + times[i, j]) * (1 - milp.drives[route, i, j])
        return milp.arrives[j] >= clock.at[i] + times[i, j] - slack

    @clock.Constraint(milp.customers)
    def not_early(_: Any, customer: int) -> Any:
        return clock.at[customer] >= graph.total(graph.leaving[customer], lower)

    @clock.Constraint(milp.customers)
    def not_late(_: Any, customer: int) -> Any:
        return clock.at[customer] <= graph.total(graph.leaving[customer], upper)

    graph.widest = max(graph.widest, *last.values())
    instant = INSTANT * max(1.0, *last.values())
    clock.instant_pairs = index_set((pair for pair in milp.pairs if times[pair] <= instant), ARC)
    clock.rank = rank = Var(milp.customers, bounds=(0, count - 1))

    @clock.Constraint(clock.instant_pairs)
    def rank_grows(_: Any, i: int, j: int) -> Any:
        return rank[i] - rank[j] + count * milp.follows[i, j] <= count - 1

    add_starts(graph, milp)
