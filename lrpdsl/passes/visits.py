"""Giving an order that may be split a node for each visit, so that a plan meets no node twice."""

from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from attrs import evolve, fields_dict

from lrpdsl.ir import Model, Order, PlanRow, Track
from lrpdsl.passes.rewrite import Rewrite
from lrpdsl.problem import Integers, NodePlan


def copy_visits(model: Model) -> Rewrite[Model]:
    """The copies follow the customers, which keep their nodes. A copy is free to skip."""
    customers = model.customers
    further = model.places.most_visits[customers].astype(int) - 1
    if not further.any():
        return Rewrite(model)
    nodes = np.insert(np.arange(model.node_count), customers.stop, np.repeat(customers, further))
    added, rows = (
        further.sum(),
        nodes[customers.start : customers.stop + further.sum()] - customers.start,
    )
    visits = {
        node: (node, *(customers.stop + np.flatnonzero(nodes[customers.stop :] == node)).tolist())
        for node in (customers.start + np.flatnonzero(further)).tolist()
    }
    places, ids = _gathered(model.places, nodes), model.source.node_ids
    places.skip_cost[customers.stop : customers.stop + added] = 0.0
    orders = (
        Order(ids[node], own, np.isinf(places.skip_cost[node]), True)
        for node, own in visits.items()
    )
    clock, allowed = model.clock, model.filter
    by_node = {name: getattr(clock, name) for name in ("dwell", "opens", "closes", "gaps")}

    def moved(later: range) -> range:
        return range(later.start + added, later.stop + added) if later else later

    copied = evolve(
        model,
        customers=range(customers.start, customers.stop + added),
        facilities=moved(model.facilities),
        stations=moved(model.stations),
        plants=moved(model.plants),
        travel=model.travel.among(nodes),
        places=evolve(places, most_visits=np.ones(len(nodes))),
        loads=tuple(_gathered(load, nodes, "amounts", "pickups") for load in model.loads),
        clock=evolve(
            _gathered(clock, nodes, *by_node),
            lateness=_gathered(clock.lateness, nodes),
            longest_rides=None if clock.longest_rides is None else clock.longest_rides[:, nodes],
        ),
        filter=evolve(
            _gathered(allowed, rows, "vehicles", "depots"),
            breaches=allowed.breaches and _track(allowed.breaches, nodes),
        ),
        supply=model.supply and evolve(model.supply, travel=model.supply.travel.among(nodes)),
        resources=tuple(
            evolve(each, tracks=tuple(_track(track, nodes) for track in each.tracks))
            for each in model.resources
        ),
        tariff=model.tariff and _track(model.tariff, nodes),
        rows=(
            *(_row(row, nodes) for row in model.rows),
            *(each.as_row() for each in model.orders if visits.keys() & each.visits),
        ),
        orders=(*(each for each in model.orders if not visits.keys() & each.visits), *orders),
        copied_from=nodes,
    )
    return Rewrite(copied, partial(_lift, nodes.tolist()), partial(_lower, model, visits, added))


def _gathered(part: Any, nodes: Integers, *names: str) -> Any:
    """With these of its arrays, or else all, in the order of `nodes`."""
    columns = {name: getattr(part, name) for name in names or fields_dict(type(part))}
    return evolve(part, **{name: x[nodes] for name, x in columns.items() if x is not None})


def _track(track: Track, nodes: Integers) -> Any:
    return evolve(_gathered(track, nodes, "origin_class", "end_class"), stops=track.stops[:, nodes])


def _row(row: PlanRow, nodes: Integers) -> PlanRow:
    return evolve(row, driven=row.driven and _track(row.driven, nodes))


def _lift(nodes: list[int], plan: NodePlan) -> NodePlan:
    unserved = tuple(node for node in plan.unserved if nodes[node] == node)
    return evolve(plan.renumbered(nodes.__getitem__), unserved=unserved)


def _lower(
    model: Model, visits: dict[int, tuple[int, ...]], added: int, plan: NodePlan
) -> NodePlan:
    """A plan with too many visits to a customer gets its last node more than once."""
    seen = Counter[int]()

    def node_of(node: int) -> int:
        seen[node] += 1
        own = visits.get(node, (node if node < model.customers.stop else node + added,))
        return own[min(seen[node], len(own)) - 1]

    lowered = evolve(plan, unserved=()).renumbered(node_of)
    unused = (visit for node, own in visits.items() for visit in own[max(seen[node], 1) :])
    return evolve(lowered, unserved=(*plan.unserved, *unused))
