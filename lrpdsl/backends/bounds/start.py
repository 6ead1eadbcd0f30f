"""The first routes and the first duals."""

import numpy as np

from lrpdsl.backends.bounds.context import Context
from lrpdsl.backends.bounds.master import Snapshot
from lrpdsl.problem import Floats, NodeRoute


def first_snapshot(context: Context) -> Snapshot:
    """A route for each customer alone, and duals that charge routes their fixed costs."""
    skeleton, network, facts = context.skeleton, context.network, context.network.facts
    customers, depots = network.customers, len(facts.room)
    trips = network.distances[:depots, customers] + network.distances[customers, :depots].T
    trips[~facts.may_open] = np.inf
    vehicle = int(facts.payload.argmax())
    routes = [
        NodeRoute(depot, vehicle, (customer,))
        for depot, customer in zip(trips.argmin(axis=0).tolist(), customers, strict=True)
        if not facts.problem.reload.unloading or facts.problem.reload.depot
    ]
    rows = [*skeleton.rows, *skeleton.first_rows]
    center = np.zeros(len(rows))
    tied = np.append(skeleton.loads, skeleton.routes)
    center[: len(tied)] = -skeleton.costs[tied]
    center[skeleton.cover_rows] = _worth(context, trips)
    return Snapshot(rows, routes, center)


def _worth(context: Context, trips: Floats) -> Floats:
    """A guess at each customer's share of the cost: its detour, and its part of a full route."""
    skeleton, network, facts = context.skeleton, context.network, context.network.facts
    incumbent, vehicle = context.link.incumbent(), int(facts.payload.argmax())
    depots = list(incumbent.plan.open_depots if incumbent else ()) or list(range(len(trips)))
    rate = facts.problem.vehicles.distance_cost[vehicle]
    nearest = np.sort(network.distances[:, network.customers], axis=0)[:2]
    detours, trips = (np.nan_to_num(x, posinf=0.0) for x in (nearest, trips[depots].min(axis=0)))
    shares = (facts.demand + 1e-9) / (facts.demand + 1e-9).sum()
    opening = np.sort(facts.cost_to_open[depots])[: facts.least_depots].clip(0).sum()
    fixed = facts.least_routes * skeleton.costs[skeleton.routes[depots, vehicle]].mean()
    handling = facts.depot_demand * facts.problem.depots.unit_cost[depots].mean()
    driving = rate * (0.8 * detours.mean(axis=0) + facts.least_trips * shares * trips)
    worth = driving + shares * (fixed + handling)
    if incumbent and worth.sum() > 0:
        rest = 0.95 * (incumbent.cost - facts.cost_if_all_closed) - opening
        worth *= np.clip(rest / worth.sum(), 0.5, 1.5)
    return np.asarray(np.minimum(worth + shares * opening, facts.problem.customers.skip_cost))
