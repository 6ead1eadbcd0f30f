"""A resource: a flow for each track, with its prices, and the limit and cost at a route's end."""

import math
from typing import Any

import numpy as np
from pyomo.core import Block, Constraint, quicksum

from lrpdsl.backends.milp.encoding.flows import Flow
from lrpdsl.backends.milp.encoding.graph import Graph, Key, index_set
from lrpdsl.backends.milp.encoding.piecewise import Charged, charge
from lrpdsl.backends.milp.moves.budgets import Budget
from lrpdsl.ir import Resource

ENDING = ("", "node")  # the kind of route, and its last customer


def add_resource(
    resource: Resource, budgets: list[Budget], graph: Graph, milp: Any, block: Any
) -> Any:
    moves, forgiven = graph.moves, budgets[0].fold.grace
    # The limit of a single track is in its budget.
    judged = np.isfinite(resource.limit) & (len(budgets) > 1)
    judged |= resource.cost.charged if resource.cost else False
    endings = graph.endings(moves.kind, judged[moves.kind])
    homeward = [move for own in endings.values() for move in own]
    costs, finals = [], []
    for number, budget in enumerate(budgets):
        if not (endings or budget.fold.prices or _may_bind(graph, resource, budget)):
            continue
        watched = moves.homeward & judged[moves.kind]
        for rate, _ in budget.fold.prices:
            watched |= rate > 0
        block.add_component(f"track{number + 1}", part := Block())
        flow = Flow(graph, part, budget, watched)
        for step, (rate, amount) in enumerate(budget.fold.prices):
            paid = flow.after(f"price{step + 1}", amount, np.flatnonzero(rate).tolist())
            costs += [float(rate[move]) * each for move, each in paid.items()]
        finals.append(flow.after("end", budget.effect, homeward))
    least = np.sum([budget.effect.after(budget.lower) for budget in budgets], axis=0)
    most = np.sum([budget.effect.after(budget.upper) for budget in budgets], axis=0)
    sums: dict[Key, Charged] = {}
    for (kind, last), own in endings.items():
        amount = quicksum(final[move] for final in finals for move in own)
        kinks = resource.cost.kinks(kind) if resource.cost else []
        extremes = float(least[own].min()), float(most[own].max())
        sums[kind, last] = Charged(amount, graph.total(own), *extremes, kinks)
    block.endings = index_set(sums, ENDING)

    @block.Constraint(block.endings)
    def within_limit(_: Any, kind: int, last: int) -> Any:
        total, limit = sums[kind, last], float(resource.limit[kind]) + forgiven
        return total.amount <= limit * total.present if limit < total.most else Constraint.Skip

    charged = {key: total for key, total in sums.items() if total.kinks}
    return quicksum(costs) + charge(block, charged, ENDING, forgiven)


def _may_bind(graph: Graph, resource: Resource, budget: Budget) -> bool:
    """A sum that grows no faster than the clock may be kept in bounds by the working hours."""
    if not (budget.binds and resource.is_plain_limit and graph.model.clock.matters):
        return budget.binds
    moves, starts = graph.moves, graph.selection.timing.starts
    adds, time = budget.effect.adds, starts.effect.adds
    if adds[time <= 0].any():
        return True
    hours = (starts.upper + time)[moves.homeward].max() - starts.lower[moves.departs].min()
    pace = np.divide(adds, time, out=np.zeros(len(moves)), where=time > 0).max()
    room = (resource.limit - resource.tracks[0].start).min(initial=math.inf)
    return bool(pace * hours > room)
