"""Plans on their way between the search and the rest of the program."""

from collections.abc import Container

import numpy as np

from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.plans.supply_direct import CRUMB
from lrpdsl.ir import Model
from lrpdsl.problem import (
    Integers,
    NodePlan,
    NodeRoute,
    NodeShipment,
    NodeSupplyRoute,
    RoutedSupply,
)


def export(engine: Engine) -> NodePlan:
    """The engine's working plan, as last priced."""
    plan, model = engine.snapshot(), engine.layout.model
    first_plant, supplies = model.plants.start, plan.tables["supplies"]
    shipments, tours = [], []
    if isinstance(model.supply, RoutedSupply):
        for head in np.flatnonzero(supplies["head"] == np.arange(len(supplies))).tolist():
            depots = [head]
            while supplies["next"][depots[-1]] != NONE:
                depots.append(int(supplies["next"][depots[-1]]))
            tours.append(NodeSupplyRoute(first_plant + int(supplies["plant"][head]), tuple(depots)))
    else:
        for plant, depot in np.argwhere(engine.flows > CRUMB).tolist():
            amount = float(engine.flows[plant, depot])
            shipments.append(NodeShipment(first_plant + plant, depot, amount))
    shares = [
        tuple(plan.shares[stop].item() if stop in model.customers else 1.0 for stop in route.stops)
        for route in (plan.routes if engine.layout.further_visits else ())
    ]
    opened = tuple(sorted(plan.open_depots))
    return NodePlan(
        opened, plan.routes, tuple(shipments), tuple(tours), plan.unserved, tuple(shares)
    )


def adopt(engine: Engine, plan: NodePlan, order: Integers | None = None) -> None:
    """Make a plan from elsewhere the engine's own, and insert those of `order` that it lacks."""
    layout = engine.layout
    usable = set(layout.usable_depots.tolist())
    routes = (mended(layout.model, route) for route in plan.routes if route.depot in usable)
    shares = np.ones(layout.model.node_count)
    for route, parts in zip(plan.routes, plan.shares, strict=False):
        shares[list(route.stops)] = np.where(np.greater(parts, 0), parts, 1.0)
    order = layout.customers if order is None else order
    engine.build(order, filter(None, routes), usable.intersection(plan.open_depots), shares)
    if layout.model.supply is not None:
        own = engine.snapshot()
        _adopt_supply(engine, plan)
        engine.operate(entry.KEEP)
        if engine.snapshot().standing > own.standing:
            engine.restore(own)


def mended(model: Model, route: NodeRoute) -> NodeRoute | None:
    """The route without what the kernels cannot hold: repeats, and waypoints out of place."""
    reloads = {route.depot, *model.facilities} if model.reload.depot else {*model.facilities}
    others = {*model.depots} - {route.depot} if model.reload.any_depot else set()
    stops, seen, passed = list[int](), set[int](), list[int]()

    def way(allowed: Container[int]) -> list[int]:
        """Of the waypoints passed, the last allowed reload, with a station on either side."""
        at = max(
            (index for index, stop in enumerate(passed) if stop in allowed), default=len(passed)
        )
        before, after = (
            [s for s in side if s in model.stations] for side in (passed[:at], passed[at:])
        )
        return [*before[:1], *passed[at : at + 1], *after[:1]]

    for stop in route.stops:
        if stop not in model.customers:
            passed.append(stop)
        elif stop not in seen:
            stops += [*way(reloads | others if seen else ()), stop]
            seen.add(stop)
            passed.clear()
    if model.vehicles.returns[route.vehicle]:
        stops += way({*model.facilities, *others} if model.reload.unloading else ())
    return route._replace(stops=tuple(stops)) if seen else None


def _adopt_supply(engine: Engine, plan: NodePlan) -> None:
    first_plant, supplies = engine.layout.model.plants.start, engine.table("supplies")
    if plan.shipments:
        for shipment in sorted(plan.shipments, key=lambda each: each.amount):
            supplies["plant"][shipment.depot] = shipment.plant - first_plant
        plants = engine.table("plants")
        plants["allowed"] = plants["opening_cost"] == 0
        plants["allowed"][[shipment.plant - first_plant for shipment in plan.shipments]] = True
    visited = [depot for tour in plan.supply_routes for depot in tour.depots]
    distinct = len(set(visited)) == len(visited)
    if visited and distinct and engine.table("depots")["is_open"][visited].all():
        supplies["head"] = supplies["next"] = NONE
        for plant, depots in plan.supply_routes:
            if depots:
                supplies["head"][[*depots]], supplies["next"][[*depots[:-1]]] = (
                    depots[0],
                    depots[1:],
                )
                supplies["plant"][depots[0]] = plant - first_plant
