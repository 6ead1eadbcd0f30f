"""The formulation's routes: which moves are taken, and from which depots."""

from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, Expression, Param, Var, quicksum

from lrpdsl.backends.milp.variants.encoding.graph import ARC, index_set
from lrpdsl.backends.milp.variants.encoding.moves import DIRECT
from lrpdsl.backends.milp.variants.reach import must_be_served
from lrpdsl.problem import Problem

# Up to this many rows, neighbours share each depot's variable. Beyond it, a depot's number.
MOST_LINKING_ROWS = 15_000


def add_sets(problem: Problem, model: Any) -> None:
    graph, customers = model.graph, problem.customer_nodes
    model.depots = index_set(problem.depot_nodes)
    model.customers = index_set(customers)
    model.facilities = index_set(problem.facility_nodes if problem.reload.facilities else ())
    model.plants = index_set(problem.plant_nodes if problem.supply else ())
    model.vehicles = index_set(range(len(problem.vehicles)), ("vehicle",))
    model.moves = index_set(graph.keys, ("vehicle", *ARC, "node"), "(vehicle, origin, end, via)")
    model.arcs = index_set(graph.along, ARC, "what some plan could drive with no stop between")
    model.customer_arcs = index_set(
        ((i, j) for i, j in graph.along if i in customers and j in customers), ARC
    )
    model.pairs = index_set(
        ((i, j) for i, j in graph.between if i in customers and j in customers),
        ARC,
        "customers that can be consecutive, with or without a reload",
    )
    reloads = dict.fromkeys((i, via, j) for _, i, j, via in graph.keys if via != DIRECT)
    model.reload_arcs = index_set(reloads, (*ARC, "node"), "(customer, place, next customer)")
    origins, ends = np.array(list(graph.along), np.int64).reshape(-1, 2).T
    distances = dict(
        zip(graph.along, problem.travel.distances(origins, ends).tolist(), strict=True)
    )
    model.distance = Param(model.arcs, initialize=distances)


def add_decisions(problem: Problem, model: Any) -> None:
    model.takes = Var(model.moves, within=Binary, doc="whether a route takes the move")
    model.is_open = Var(model.depots, within=Binary)
    model.serves = Var(model.depots, model.customers, within=Binary, doc="its route's depot")
    model.graph.takes = list(model.takes.values())


def add_sums(problem: Problem, model: Any) -> None:
    graph = model.graph
    departures = [move for depot in model.depots for move in graph.leaving[depot]]

    def define(name: str, *index: Any, moves: Any) -> None:
        model.add_component(name, Expression(*index, rule=lambda _, *key: graph.total(moves(*key))))

    def reloading(i: int, place: int, j: int) -> list[int]:
        return [move for move in graph.between[i, j] if graph.keys[move][3] == place]

    define("travels", model.arcs, moves=lambda i, j: graph.along[i, j])
    define(
        "travels_by",
        model.vehicles,
        model.arcs,
        moves=lambda v, i, j: graph.by(v, graph.along[i, j]),
    )
    define("follows", model.pairs, moves=lambda i, j: graph.between[i, j])
    define("reloads", model.reload_arcs, moves=reloading)
    define(
        "carries",
        model.vehicles,
        model.customers,
        moves=lambda v, c: graph.by(v, graph.entering[c]),
    )
    define("is_served", model.customers, moves=lambda customer: graph.entering[customer])
    define("routes_from", model.depots, moves=lambda depot: graph.leaving[depot])
    define("routes_by", model.vehicles, moves=lambda vehicle: graph.by(vehicle, departures))


def visit_once(problem: Problem, model: Any) -> None:

    @model.Constraint(model.customers)
    def visited_once(_: Any, customer: int) -> Any:
        visits = model.is_served[customer]
        return visits == 1 if must_be_served(problem)[customer] else visits <= 1


def conserve_vehicles(problem: Problem, model: Any) -> None:
    graph = model.graph

    @model.Constraint(model.vehicles, model.customers)
    def same_vehicle(_: Any, vehicle: int, customer: int) -> Any:
        leaving = graph.by(vehicle, graph.leaving[customer])
        return graph.total(leaving) == model.carries[vehicle, customer]

    @model.Constraint(model.vehicles, model.customers)
    def sent_if_carrying(_: Any, vehicle: int, customer: int) -> Any:
        return model.carries[vehicle, customer] <= model.routes_by[vehicle]

    @model.Constraint(model.vehicles, model.depots)
    def comes_back(_: Any, vehicle: int, depot: int) -> Any:
        out, back = (graph.by(vehicle, way[depot]) for way in (graph.leaving, graph.entering))
        return graph.total(out) == graph.total(back)


def assign_depots(problem: Problem, model: Any) -> None:

    @model.Constraint(model.customers)
    def one_depot(_: Any, customer: int) -> Any:
        served = 1 if must_be_served(problem)[customer] else model.is_served[customer]
        return quicksum(model.serves[depot, customer] for depot in model.depots) == served

    @model.Constraint(model.depots, model.customers)
    def open_if_serving(_: Any, depot: int, customer: int) -> Any:
        return model.serves[depot, customer] <= model.is_open[depot]


def meet_own_depot(problem: Problem, model: Any) -> None:
    graph = model.graph

    @model.Constraint(model.depots, model.customers)
    def from_own_depot(_: Any, depot: int, customer: int) -> Any:
        return graph.total(graph.along.get((depot, customer), ())) <= model.serves[depot, customer]

    @model.Constraint(model.depots, model.customers)
    def to_own_depot(_: Any, depot: int, customer: int) -> Any:
        moves = {*graph.along.get((customer, depot), ()), *graph.between.get((customer, depot), ())}
        return graph.total(sorted(moves)) <= model.serves[depot, customer]


def forbid_shuttles(problem: Problem, model: Any) -> None:
    @model.Constraint(model.pairs)
    def no_shuttle(_: Any, i: int, j: int) -> Any:
        if i > j or (j, i) not in model.pairs:
            return Constraint.Skip
        return model.follows[i, j] + model.follows[j, i] <= 1


def link_neighbours(problem: Problem, model: Any) -> None:
    """Consecutive customers have one depot, so a route ends where it began.

    A depot's number could only rise along a route. But as many routes come back to each depot
    as leave it, so none ends at a higher number than it began.
    """
    graph, depots = model.graph, len(model.depots)

    def apart(i: int, j: int) -> Any:
        return 1 - graph.total([*graph.between[i, j], *graph.between.get((j, i), ())])

    @model.Constraint(model.depots, model.customers)
    def sends_if_serving(_: Any, depot: int, customer: int) -> Any:
        return model.serves[depot, customer] <= model.routes_from[depot]

    if depots == 1:
        forbid_shuttles(problem, model)
    elif len(model.pairs) * depots <= MOST_LINKING_ROWS:

        @model.Constraint(model.depots, model.pairs)
        def same_depot(_: Any, depot: int, i: int, j: int) -> Any:
            return model.serves[depot, i] - model.serves[depot, j] <= apart(i, j)

    else:
        model.depot_number = number = Var(model.customers, bounds=(0, depots - 1))

        @model.Constraint(model.customers)
        def numbered(_: Any, customer: int) -> Any:
            return number[customer] == quicksum(d * model.serves[d, customer] for d in model.depots)

        @model.Constraint(model.pairs)
        def same_number(_: Any, i: int, j: int) -> Any:
            return number[i] - number[j] <= (depots - 1) * apart(i, j)
