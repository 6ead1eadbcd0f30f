"""One kind of goods as a flow, which each customer takes its order from or adds it to."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import Constraint, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import ARC, NEGLIGIBLE, Graph, Key, index_set
from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.problem import Floats


class Laden(NamedTuple):
    moves: list[int]
    load: Any


def _laden_ways(graph: Graph, collects: bool) -> dict[Key, list[int]]:
    """Moves by their laden part: the vehicle, its two ends, and any station between them."""
    ways, customers = defaultdict[Key, list[int]](list), graph.model.customers
    for move, (origin, before, via, after, end) in enumerate(graph.places):
        if via == NOWHERE:
            # A way home that is not driven must not share the key of a way to a reload there.
            is_driven = graph.model.vehicles.returns[graph.keys[move][0]] or end in customers
            way = origin, end, before if is_driven else end
        else:
            way = (origin, via, before) if collects else (via, end, after)
        if (origin if collects else end) in customers:
            ways[graph.keys[move][0], *way].append(move)
    return ways


def add_cargo(
    graph: Graph, block: Any, orders: Floats, limits: Floats, *, collects: bool
) -> dict[Key, Laden]:
    """The exact load on each laden way: the least that its visit takes, plus `load_beyond`."""
    milp, ways, orders = graph.milp, _laden_ways(graph, collects), graph.reached(orders)
    least, capacity = (orders * graph.least_shares).tolist(), np.minimum(limits, orders.sum())
    graph.widest = max(graph.widest, float(orders.max()))
    # Collection is delivery driven backwards.
    order = -1 if collects else 1
    block.laden_ways = index_set(ways, ("vehicle", *ARC, "node"))
    block.load_beyond = beyond = Var(block.laden_ways, within=NonNegativeReals)
    laden, brought, taken_on = {}, defaultdict(list), defaultdict(list)
    for way, moves in ways.items():
        other, served = way[1:3][::order]
        laden[way] = Laden(moves, beyond[way] + least[served] * graph.total(moves))
        brought[way[0], served].append(beyond[way])
        taken_on[way[0], other].append(laden[way].load)
    for key, further in milp.sharing.further.items() if hasattr(milp, "sharing") else ():
        taken_on[key].append(float(orders[key[1]]) * further)

    @block.Constraint(block.laden_ways)
    def fits_vehicle(_: Any, *way: int) -> Any:
        room = float(capacity[way[0]]) - least[way[1]] - least[way[2]]
        return beyond[way] <= (room if room > NEGLIGIBLE else 0.0) * graph.total(ways[way])

    @block.Constraint(milp.vehicles, milp.customers)
    def delivers(_: Any, vehicle: int, customer: int) -> Any:
        if not (brought[vehicle, customer] or taken_on[vehicle, customer]):
            return Constraint.Skip
        arriving = sum(brought[vehicle, customer], graph.total(()))
        return arriving == quicksum(taken_on[vehicle, customer])

    return laden
