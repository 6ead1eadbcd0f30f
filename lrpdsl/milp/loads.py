"""The formulation's loads, as a flow that each customer takes its order from."""

from collections import defaultdict
from typing import Any

from pyomo.core import Constraint, NonNegativeReals, Var, quicksum

from lrpdsl.problem import Problem
from lrpdsl.variants.counting import depots_load_all, fewest, largest, total_demand
from lrpdsl.variants.encoding.graph import ARC, NEGLIGIBLE, index_set
from lrpdsl.variants.encoding.moves import DIRECT, load_grace

# An order below this share of the total is too light for the solver to tell from none.
WEIGHTLESS = 1e-5


def add_loads(problem: Problem, model: Any) -> None:
    graph, demand, customers = model.graph, problem.nodes.demand.tolist(), problem.customer_nodes
    deliveries = dict.fromkeys(
        (vehicle, origin if via == DIRECT else via, end)
        for vehicle, origin, end, via in graph.keys
        if end in customers
    )
    model.deliveries = index_set(deliveries, ("vehicle", *ARC), "arcs to a customer, by vehicle")
    model.load_beyond = Var(
        model.deliveries, within=NonNegativeReals, doc="on board for later customers"
    )

    @model.Expression(model.vehicles, model.arcs)
    def on_board_by(_: Any, vehicle: int, i: int, j: int) -> Any:
        if (vehicle, i, j) not in deliveries:
            return 0.0
        return model.load_beyond[vehicle, i, j] + demand[j] * model.travels_by[vehicle, i, j]

    @model.Expression(model.arcs)
    def on_board(_: Any, i: int, j: int) -> Any:
        return sum(model.on_board_by[vehicle, i, j] for vehicle in model.vehicles)


def limit_loads(problem: Problem, model: Any) -> None:
    demand, forgiven, total = (
        problem.nodes.demand.tolist(),
        load_grace(problem),
        total_demand(problem),
    )
    capacity = [min(each + forgiven, total) for each in problem.vehicles.capacity.tolist()]
    brought, taken_on = defaultdict(list), defaultdict(list)
    for vehicle, i, j in model.deliveries:
        brought[vehicle, j].append(model.load_beyond[vehicle, i, j])
        taken_on[vehicle, i].append(model.on_board_by[vehicle, i, j])

    @model.Constraint(model.deliveries)
    def fits_vehicle(_: Any, vehicle: int, i: int, j: int) -> Any:
        room = capacity[vehicle] - demand[i] - demand[j]
        room = room if room > NEGLIGIBLE else 0.0
        return model.load_beyond[vehicle, i, j] <= room * model.travels_by[vehicle, i, j]

    @model.Constraint(model.vehicles, model.customers)
    def delivers(_: Any, vehicle: int, customer: int) -> Any:
        if not (brought[vehicle, customer] or taken_on[vehicle, customer]):
            return Constraint.Skip
        return quicksum(brought[vehicle, customer]) == quicksum(taken_on[vehicle, customer])

    graph = model.graph
    loadings = [
        move for move, (_, i, _, via) in enumerate(graph.keys) if via != DIRECT or i in model.depots
    ]
    trips = max(1, fewest(problem, largest(problem, "capacity")))
    model.enough_trips = Constraint(expr=graph.total(loadings) >= trips)


def add_throughput(problem: Problem, model: Any) -> None:
    demand, all_at_depots = problem.nodes.demand.tolist(), depots_load_all(problem)

    def loaded(depot: int) -> Any:
        arcs = [(depot, customer) for customer in model.customers]
        return quicksum(model.on_board[arc] for arc in arcs if arc in model.arcs)

    def ordered(depot: int) -> Any:
        return sum(demand[c] * model.serves[depot, c] for c in model.customers)

    @model.Expression(model.depots, doc="what is loaded at the depot")
    def throughput(_: Any, depot: int) -> Any:
        return ordered(depot) if all_at_depots else loaded(depot)

    @model.Constraint(model.depots)
    def loads_its_orders(_: Any, depot: int) -> Any:
        surplus = model.throughput[depot] - (loaded if all_at_depots else ordered)(depot)
        return surplus == 0 if all_at_depots else surplus <= 0


def forbid_loops(problem: Problem, model: Any) -> None:
    """Loads forbid a loop without a depot, unless it reloads or its orders weigh nothing.

    So a second flow counts the customers still ahead, among those that could form one.
    """
    light = problem.nodes.demand <= WEIGHTLESS * max(1.0, total_demand(problem))
    loose = {c for c in model.customers if light[c] or len(model.reload_arcs)}
    if len(loose) < 2:
        return
    graph = model.graph
    model.loose_links = index_set((link for link in graph.between if link[1] in loose), ARC)
    model.ahead = Var(model.loose_links, within=NonNegativeReals, doc="customers after this one")
    brought, taken_on = defaultdict(list), defaultdict(list)
    for (i, j), ahead in model.ahead.items():
        brought[j].append(ahead)
        taken_on[i].append(ahead + graph.total(graph.between[i, j]))

    @model.Constraint(model.loose_links)
    def ahead_on_route(_: Any, i: int, j: int) -> Any:
        return model.ahead[i, j] <= (len(loose) - 1 - (i in loose)) * graph.total(
            graph.between[i, j]
        )

    @model.Constraint(model.customers)
    def counts_down(_: Any, customer: int) -> Any:
        if customer not in loose or not brought[customer]:
            return Constraint.Skip
        return quicksum(brought[customer]) == quicksum(taken_on[customer])


STEPS = (add_loads, limit_loads, add_throughput, forbid_loops)
