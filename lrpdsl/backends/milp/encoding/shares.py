"""Shared orders: the part that each visit takes, and that no two are on one trip."""

import math
from collections import defaultdict
from itertools import combinations, pairwise
from typing import Any

from pyomo.core import Binary, Block, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import ARC, Graph, index_set
from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.backends.milp.moves.shares import shared_visits
from lrpdsl.ir.facts import round_up
from lrpdsl.problem import TOLERANCE


def share_orders(graph: Graph, milp: Any) -> None:
    """A visit takes its least share, plus a `further` one by the vehicle type that makes it."""
    if not (orders := {visits[0]: visits for visits in shared_visits(graph.model)}):
        return
    rank = {visit: number for visits in orders.values() for number, visit in enumerate(visits, 1)}
    least = graph.least_shares.tolist()
    milp.sharing = block = Block()
    block.orders, block.visits = index_set(orders), index_set(rank)
    block.steps = index_set((pair for own in orders.values() for pair in pairwise(own)), ARC)
    block.further = Var(milp.vehicles, block.visits, within=NonNegativeReals)

    @milp.Expression(block.visits)
    def share(_: Any, visit: int) -> Any:
        further = quicksum(block.further[vehicle, visit] for vehicle in milp.vehicles)
        return least[visit] * milp.is_served[visit] + further

    @block.Constraint(milp.vehicles, block.visits)
    def if_carried(_: Any, vehicle: int, visit: int) -> Any:
        most = 1 / rank[visit] - least[visit]
        return block.further[vehicle, visit] <= most * milp.carries[vehicle, visit]

    @block.Constraint(block.orders)
    def adds_up(_: Any, first: int) -> Any:
        return quicksum(milp.share[visit] for visit in orders[first]) == milp.is_served[first]

    @block.Constraint(block.steps)
    def larger_first(_: Any, visit: int, later: int) -> Any:
        return milp.share[later] <= milp.share[visit]

    @block.Constraint(block.steps)
    def made_in_turn(_: Any, visit: int, later: int) -> Any:
        if rank[later] <= _fewest_visits(graph, visit):
            return milp.is_served[later] == milp.is_served[visit]
        return milp.is_served[later] <= milp.is_served[visit]

    _part_trips(graph, milp, block, [p for own in orders.values() for p in combinations(own, 2)])


def _fewest_visits(graph: Graph, visit: int) -> int:
    return max(
        round_up(amounts[visit] / (graph.facts.loosest(load.limit) + 2 * TOLERANCE))
        for load in graph.model.loads
        for amounts in (load.amounts, load.pickups)
        if amounts is not None
    )


def _part_trips(graph: Graph, milp: Any, block: Any, rivals: list[tuple[int, int]]) -> None:
    """A trip's customers have one colour, and two visits of an order have different ones.

    A graph that needs k colours has an edge between each two of them, so few are enough.
    """
    colours = (1 + math.isqrt(1 + 8 * len(rivals))) // 2
    direct = defaultdict(list)  # by two customers, the moves either way with no reload
    for i, j in milp.pairs:
        for move in graph.between[i, j]:
            if graph.places[move][2] == NOWHERE:
                direct[i, j].append(move)
                direct[j, i].append(move)
    block.neighbours, block.rivals = index_set(direct, ARC), index_set(rivals, ARC)
    block.colour = colour = Var(milp.customers, bounds=(0, colours - 1))
    block.is_above = Var(block.rivals, within=Binary)

    @block.Constraint(block.neighbours)
    def same_colour(_: Any, i: int, j: int) -> Any:
        return colour[i] - colour[j] <= (colours - 1) * (1 - graph.total(direct[i, j]))

    @block.Constraint(block.rivals)
    def other_colour(_: Any, i: int, j: int) -> Any:
        return 1, colour[j] - colour[i] + colours * block.is_above[i, j], colours - 1
