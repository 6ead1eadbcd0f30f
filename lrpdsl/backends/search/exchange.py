"""Plans on their way between the search and the rest of the program."""

import numpy as np

from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.kernels.records import NONE
from lrpdsl.backends.search.kernels.supply_direct import CRUMB
from lrpdsl.problem import NodePlan, NodeRoute, NodeShipment, NodeSupplyRoute, Problem, RoutedSupply


def export(engine: Engine) -> NodePlan:
    """The engine's working plan, as last priced."""
    plan, problem = engine.snapshot(), engine.layout.problem
    first_plant, feeds = problem.plant_nodes.start, plan.tables["feeds"]
    shipments, tours = [], []
    if isinstance(problem.supply, RoutedSupply):
        for head in np.flatnonzero(feeds["head"] == np.arange(len(feeds))).tolist():
            depots = [head]
            while feeds["next"][depots[-1]] != NONE:
                depots.append(int(feeds["next"][depots[-1]]))
            tours.append(NodeSupplyRoute(first_plant + int(feeds["plant"][head]), tuple(depots)))
    else:
        for plant, depot in np.argwhere(engine.flows > CRUMB).tolist():
            amount = float(engine.flows[plant, depot])
            shipments.append(NodeShipment(first_plant + plant, depot, amount))
    return NodePlan(
        tuple(sorted(plan.open_depots)), plan.routes, tuple(shipments), tuple(tours), plan.unserved
    )


def adopt(engine: Engine, plan: NodePlan) -> None:
    """Make a plan from elsewhere the engine's own. It need not be valid or complete."""
    layout = engine.layout
    usable = set(layout.usable_depots.tolist())
    routes = (mended(layout.problem, route) for route in plan.routes if route.depot in usable)
    engine.build(layout.customers, filter(None, routes), usable.intersection(plan.open_depots))
    if layout.problem.supply is not None:
        own = engine.snapshot()
        _adopt_supply(engine, plan)
        engine.operate(entry.KEEP)
        if engine.snapshot().standing > own.standing:
            engine.restore(own)


def mended(problem: Problem, route: NodeRoute) -> NodeRoute | None:
    """The route without what the kernels cannot hold: repeats, and reloads out of place."""
    reloads = {route.depot} if problem.reload.depot else set()
    reloads.update(problem.facility_nodes if problem.reload.facilities else ())
    stops: list[int] = []
    seen, via = set[int](), None
    for stop in route.stops:
        if stop in reloads:
            via = stop
        elif stop in problem.customer_nodes and stop not in seen:
            stops += [stop] if via is None or not seen else [via, stop]
            seen.add(stop)
            via = None
    if problem.reload.unloading and via is not None and via in problem.facility_nodes and stops:
        stops.append(via)
    return route._replace(stops=tuple(stops)) if stops else None


def _adopt_supply(engine: Engine, plan: NodePlan) -> None:
    first_plant, feeds = engine.layout.problem.plant_nodes.start, engine.table("feeds")
    if plan.shipments:
        plants = engine.table("plants")
        plants["allowed"] = plants["opening_cost"] == 0
        plants["allowed"][[shipment.plant - first_plant for shipment in plan.shipments]] = True
    visited = [depot for tour in plan.supply_routes for depot in tour.depots]
    distinct = len(set(visited)) == len(visited)
    if visited and distinct and engine.table("depots")["is_open"][visited].all():
        feeds["head"] = feeds["next"] = NONE
        for plant, depots in plan.supply_routes:
            if depots:
                feeds["head"][[*depots]], feeds["next"][[*depots[:-1]]] = depots[0], depots[1:]
                feeds["plant"][depots[0]] = plant - first_plant
