"""A quantity that is carried along routes, as a flow: tighter than big-M rows, and needing none."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
from pyomo.core import Block, Constraint, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import ARC, NEGLIGIBLE, Graph, Key, index_set
from lrpdsl.backends.milp.moves.budgets import Budget
from lrpdsl.backends.milp.moves.effects import Effect
from lrpdsl.ir import Mask


class Flow:
    """Gives `block.at[customer]` the quantity there, and keeps it within the budget.

    The move that leaves a customer carries it, as the budget's least plus an `extra`. Moves
    between the same two places share that variable, unless they are `watched`. A plain sum is
    exact. Any other quantity may come out too high, which never helps.
    """

    def __init__(self, graph: Graph, block: Any, budget: Budget, watched: Mask) -> None:
        self.graph, self.block, self.lower, self.upper = graph, block, budget.lower, budget.upper
        (adds, floor), customers = budget.effect, graph.milp.customers
        room, least = self.upper - self.lower, budget.effect.after(self.lower)
        graph.widest = max(graph.widest, float(room.max(initial=0.0)))
        forgets = graph.moves.departs | (self.upper + adds <= floor)
        lanes = _lanes(graph, ~graph.moves.departs & (room > NEGLIGIBLE), watched, forgets)
        block.lanes = index_set(lanes, (*ARC, ""))
        block.extra = Var(block.lanes, within=NonNegativeReals)
        self.extra = {moves[0]: block.extra[lane] for lane, moves in lanes.items()}
        taken_on, brought = defaultdict(list), defaultdict[int, list[Any]](list)
        for move, extra in self.extra.items():
            taken_on[graph.places[move][0]].append(extra)
            brought[graph.places[move][-1]] += [] if forgets[move] else [extra]
        on_arrival, is_sum = np.where(forgets, least, self.lower + adds), np.isinf(floor).all()

        @block.Expression(customers)
        def at(_: Any, customer: int) -> Any:
            return graph.total(graph.leaving[customer], self.lower) + quicksum(taken_on[customer])

        @block.Constraint(block.lanes)
        def within_budget(_: Any, *lane: int) -> Any:
            return block.extra[lane] <= graph.total(lanes[lane], room)

        @block.Constraint(customers)
        def grows(_: Any, c: int) -> Any:
            arrival = graph.total(graph.entering[c], on_arrival) + quicksum(brought[c])
            return block.at[c] == arrival if is_sum else block.at[c] >= arrival

        @block.Constraint(customers)
        def above_floor(_: Any, c: int) -> Any:
            moves, anyway = graph.entering[c], self.lower[graph.leaving[c]].min(initial=np.inf)
            if (floor[moves] <= np.maximum(on_arrival[moves], anyway)).all():
                return Constraint.Skip
            return block.at[c] >= graph.total(moves, least)

    def after(self, name: str, effect: Effect, moves: list[int]) -> dict[int, Any]:
        """For watched moves, what `effect` makes of the quantity if they are taken, and else 0."""
        graph, least = self.graph, effect.after(self.lower)
        hidden = effect.floor - effect.adds - self.lower  # of the extra, by the floor
        shows = {m for m in moves if m in self.extra and hidden[m] < self.upper[m] - self.lower[m]}
        bent = {graph.labels[m]: m for m in sorted(shows) if hidden[m] > NEGLIGIBLE}
        self.block.add_component(name, block := Block())
        block.moves = index_set(bent, graph.label_kinds)
        block.shown = Var(block.moves, within=NonNegativeReals)

        @block.Constraint(block.moves)
        def beyond_floor(_: Any, *label: int) -> Any:
            return block.shown[label] >= self.extra[bent[label]] - graph.total(
                [bent[label]], hidden
            )

        extras = {m: self.extra[m] for m in shows} | {m: block.shown[k] for k, m in bent.items()}
        return {move: graph.total([move], least) + extras.get(move, 0) for move in moves}


def _lanes(graph: Graph, carrying: Mask, watched: Mask, forgets: Mask) -> dict[Key, list[int]]:
    """The moves that share a variable, by their origin, their end and a number."""
    groups = defaultdict(list)
    for move in np.flatnonzero(carrying).tolist():
        origin, *_, end = graph.places[move]
        groups[origin, end, move if watched[move] else -1 - int(forgets[move])].append(move)
    lanes, counts = dict[Key, list[int]](), Counter[Key]()
    for (origin, end, _), moves in groups.items():
        lanes[origin, end, counts[origin, end]] = moves
        counts[origin, end] += 1
    return lanes
