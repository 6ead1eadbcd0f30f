"""What ties the blocks of a horizon together, and what it pays once."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, NonNegativeIntegers, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import index_set
from lrpdsl.backends.milp.encoding.places import price_sites
from lrpdsl.backends.milp.encoding.rows import add_row
from lrpdsl.ir import Horizon, PlanRow

# It fills a block of the whole model, and gives its cost, if any, in the horizon's unit.
Tie = Callable[[Horizon, Any, Any], Any]


def ties(horizon: Horizon) -> Iterator[tuple[str, Tie]]:
    yield "network", lambda horizon, milp, block: price_sites(horizon, milp.is_open)
    optional: list[tuple[str, Tie, Any]] = [
        ("places", _open_places, horizon.place_cost.any()),
        ("owning", _own_vehicles, horizon.owning_cost.any()),
        ("patterns", _follow_patterns, horizon.patterns),
        ("territories", _keep_territories, horizon.fixed_territories),
    ]
    yield from ((name, tie) for name, tie, is_needed in optional if is_needed)
    yield from ((row.name, partial(_price_row, row)) for row in horizon.rows if row.cost)


def _price_row(row: PlanRow, horizon: Horizon, milp: Any, block: Any) -> Any:
    first = next(iter(milp.periods.values()))
    return add_row(row, first.graph, first, block)


def _open_places(horizon: Horizon, milp: Any, block: Any) -> Any:
    """Facilities, stations and plants, by their nodes in the first period."""
    first = horizon.blocks[0].model.customers.stop
    costs = {first + place: cost for place, cost in enumerate(horizon.place_cost.tolist()) if cost}
    block.places = index_set(costs)
    block.is_used = Var(block.places, within=Binary, doc="whether any period uses it")

    @block.Constraint(milp.period_ids, block.places)
    def used_in(_: Any, period: str, place: int) -> Any:
        graph = milp.periods[period].graph
        own = graph.is_used.get(place - first + graph.model.customers.stop)
        return Constraint.Skip if own is None else own <= block.is_used[place]

    return quicksum(cost * block.is_used[place] for place, cost in costs.items())


def _own_vehicles(horizon: Horizon, milp: Any, block: Any) -> Any:
    costs = horizon.owning_cost.tolist()
    most = max(len(each.model.customers) for each in horizon.blocks)
    block.types = index_set(np.flatnonzero(costs).tolist(), ("vehicle",))
    block.owns = Var(milp.depots, block.types, within=NonNegativeIntegers, bounds=(0, most))

    @block.Constraint(milp.period_ids, milp.depots, block.types)
    def enough_in(_: Any, period: str, depot: int, vehicle: int) -> Any:
        graph = milp.periods[period].graph
        return graph.total(graph.by(vehicle, graph.leaving[depot])) <= block.owns[depot, vehicle]

    return quicksum(costs[vehicle] * owns for (_, vehicle), owns in block.owns.items())


def _follow_patterns(horizon: Horizon, milp: Any, block: Any) -> None:
    ids, names = horizon.source.customers.ids, list(milp.period_ids)
    patterns = {ids[customer]: own for customer, own in horizon.patterns.items()}
    block.customers = index_set(patterns, ("",))
    choices = ((name, number) for name, own in patterns.items() for number in range(len(own)))
    block.choices = index_set(choices, ("", ""), "(customer's id, number of its pattern)")
    block.follows = Var(block.choices, within=Binary)

    @block.Constraint(block.customers)
    def one_pattern(_: Any, name: str) -> Any:
        return quicksum(block.follows[name, each] for each in range(len(patterns[name]))) == 1

    @block.Constraint(milp.period_ids, block.customers)
    def served_in(_: Any, period: str, name: str) -> Any:
        number = names.index(period)
        node = horizon.blocks[number].node_of.get(horizon.source.customers.row_of[name])
        if node is None:
            return Constraint.Skip
        due = (block.follows[name, n] for n, own in enumerate(patterns[name]) if number in own)
        return milp.periods[period].is_served[node] == quicksum(due)


def _keep_territories(horizon: Horizon, milp: Any, block: Any) -> None:
    ids = horizon.source.customers.ids
    owners = {
        (period, number): (node, ids[owner])
        for period, each in zip(milp.period_ids, horizon.blocks, strict=True)
        for number, (node, owner) in enumerate(zip(each.model.customers, each.owners, strict=True))
    }
    block.customers = index_set(ids, ("",))
    block.visits = index_set(owners, ("", ""), "(period, number of a customer's visit)")
    block.covers = Var(milp.depots, block.customers, within=Binary)

    @block.Constraint(block.customers)
    def one_depot(_: Any, name: str) -> Any:
        return quicksum(block.covers[depot, name] for depot in milp.depots) <= 1

    @block.Constraint(block.visits, milp.depots)
    def from_own_depot(_: Any, period: str, visit: int, depot: int) -> Any:
        node, name = owners[period, visit]
        return milp.periods[period].serves[depot, node] <= block.covers[depot, name]
