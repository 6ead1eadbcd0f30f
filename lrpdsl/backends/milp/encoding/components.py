"""The sets, decisions and sums that every formulation has, and that users' code reads."""

from collections import defaultdict
from typing import Any

import numpy as np
from pyomo.core import Binary, Expression, Param, Var

from lrpdsl.backends.milp.encoding.graph import ARC, Graph, index_set
from lrpdsl.backends.milp.moves.listing import NOWHERE


def add_sets(graph: Graph, milp: Any) -> None:
    model, customers = graph.model, graph.model.customers
    for name in "depots", "customers", "facilities", "stations", "plants":
        milp.add_component(name, index_set(getattr(model, name)))
    milp.vehicles = index_set(range(len(model.vehicles)), ("vehicle",))
    milp.moves = index_set(
        dict.fromkeys(graph.keys), graph.key_kinds, "(vehicle, origin, end, via)"
    )
    milp.arcs = index_set(graph.along, ARC, "what some plan could drive with no stop between")
    milp.customer_arcs = index_set(
        ((i, j) for i, j in graph.along if i in customers and j in customers), ARC
    )
    milp.pairs = index_set(
        ((i, j) for i, j in graph.between if i in customers and j in customers),
        ARC,
        "customers that can be consecutive, whatever other stops lie between",
    )
    reloads = dict.fromkeys((i, via, j) for i, _, via, _, j in graph.places if via != NOWHERE)
    milp.reload_arcs = index_set(reloads, (*ARC, "node"), "(customer, place, next customer)")
    distances = model.travel.of(0).distances(
        *np.array(list(graph.along), np.int64).reshape(-1, 2).T
    )
    milp.distance = Param(
        milp.arcs, initialize=dict(zip(graph.along, distances.tolist(), strict=True))
    )


def add_decisions(graph: Graph, milp: Any) -> None:
    milp.takes = Var(milp.moves, within=Binary, doc="whether a route takes the move")
    if graph.is_period:  # not a Pyomo reference, which its MPS writer would list twice
        milp.is_open = dict(milp.model().is_open.items())
    else:
        milp.is_open = Var(milp.depots, within=Binary)
    milp.serves = Var(milp.depots, milp.customers, within=Binary, doc="its route's depot")
    graph.takes = list(milp.takes.values())
    if graph.labels is not graph.keys:
        _split_into_copies(graph, milp)


def _split_into_copies(graph: Graph, milp: Any) -> None:
    """Where tracks tell depots apart, a move knows its depot's class. With breaks, their number."""
    milp.move_copies = index_set(graph.labels, graph.label_kinds)
    milp.takes_copy = Var(milp.move_copies, within=Binary)
    graph.takes, sharing = list(milp.takes_copy.values()), defaultdict(list)
    for move, key in enumerate(graph.keys):
        sharing[key].append(move)
    milp.kinds = index_set(np.unique(graph.moves.kind).tolist(), ("",))

    @milp.Constraint(milp.moves)
    def one_copy(_: Any, *key: int) -> Any:
        return milp.takes[key] == graph.total(sharing[key])

    if not graph.model.depot_class.any():
        return

    @milp.Constraint(milp.kinds, milp.customers)
    def same_kind(_: Any, kind: int, customer: int) -> Any:
        own = graph.moves.kind == kind
        return graph.total(graph.entering[customer], own) == graph.total(
            graph.leaving[customer], own
        )


def add_sums(graph: Graph, milp: Any) -> None:
    departures = np.flatnonzero(graph.moves.departs).tolist()

    def define(name: str, *index: Any, moves: Any) -> None:
        milp.add_component(name, Expression(*index, rule=lambda _, *key: graph.total(moves(*key))))

    def reloading(i: int, place: int, j: int) -> list[int]:
        return [move for move in graph.between[i, j] if graph.keys[move][3] == place]

    by, along, entering = graph.by, graph.along, graph.entering
    define("travels", milp.arcs, moves=lambda i, j: along[i, j])
    define("travels_by", milp.vehicles, milp.arcs, moves=lambda v, i, j: by(v, along[i, j]))
    define("follows", milp.pairs, moves=lambda i, j: graph.between[i, j])
    define("reloads", milp.reload_arcs, moves=reloading)
    define("carries", milp.vehicles, milp.customers, moves=lambda v, c: by(v, entering[c]))
    define("is_served", milp.customers, moves=lambda customer: entering[customer])
    define("routes_from", milp.depots, moves=lambda depot: graph.leaving[depot])
    define("routes_by", milp.vehicles, moves=lambda vehicle: by(vehicle, departures))
