"""The first routes and the first duals."""

import numpy as np

from lrpdsl.backends.bounds.master.restricted import WarmStart
from lrpdsl.backends.bounds.quick.location import with_choices
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.problem import Floats, NodeRoute


def first_start(context: TreeContext) -> WarmStart:
    """A route for each customer alone, and duals that charge routes their fixed costs."""
    layout, space, facts = context.layout, context.space, context.space.facts
    customers, depots = space.customers, len(facts.room)
    trips = space.distances[:depots, customers] + space.distances[customers, :depots].T
    trips[~space.model.sites.may_open] = np.inf
    vehicle = int(facts.payload.argmax())
    routes = [
        NodeRoute(depot, vehicle, (customer,))
        for depot, customer in zip(trips.argmin(axis=0).tolist(), customers, strict=True)
        if not space.model.reload.unloading or space.model.reload.depot
    ]
    rows = [*layout.rows, *layout.first_rows]
    center = np.zeros(len(rows))
    tied = np.append(layout.loads, layout.routes)
    center[: len(tied)] = -layout.costs[tied]
    center[layout.cover_rows] = _worth(context, trips)
    return WarmStart(rows, routes, center)


def _worth(context: TreeContext, trips: Floats) -> Floats:
    """A guess at each customer's share of the cost: its detour, and its part of a full route."""
    layout, space, facts = context.layout, context.space, context.space.facts
    incumbent, vehicle = context.link.incumbent(), int(facts.payload.argmax())
    depots = list(incumbent.plan.open_depots if incumbent else ()) or list(range(len(trips)))
    rate = space.model.vehicles.distance_cost[vehicle]
    nearest = np.sort(space.distances[:, space.customers], axis=0)[:2]
    detours, trips = (np.nan_to_num(x, posinf=0.0) for x in (nearest, trips[depots].min(axis=0)))
    shares = (facts.demand + 1e-9) / (facts.demand + 1e-9).sum()
    opening = np.sort(facts.cost_to_open[depots])[: facts.least_depots].clip(0).sum()
    fixed = facts.least_routes * layout.costs[layout.routes[depots, vehicle]].mean()
    handling = facts.depot_demand * space.model.sites.unit_cost[depots].mean()
    driving = rate * (0.8 * detours.mean(axis=0) + facts.least_trips * shares * trips)
    worth = driving + shares * (fixed + handling)
    if incumbent and worth.sum() > 0:
        rest = 0.95 * (incumbent.cost - facts.cost_if_all_closed) - opening
        worth *= np.clip(rest / worth.sum(), 0.5, 1.5)
    worth += shares * opening
    skips = with_choices(facts, space.model.places.skip_cost[space.customers], worth)[0]
    return np.asarray(np.minimum(worth, skips))
