"""The first routes and the first duals."""

import numpy as np

from lrpdsl.backends.bounds.master.day_layout import DayLayout
from lrpdsl.backends.bounds.master.day_routes import DatedRoute
from lrpdsl.backends.bounds.master.restricted import WarmStart
from lrpdsl.backends.bounds.pricing.domain import Domain
from lrpdsl.backends.bounds.quick.location import with_choices
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.problem import Floats, NodeRoute


def first_start(context: TreeContext) -> WarmStart:
    """A route for each customer alone, and duals that charge routes their fixed costs."""
    layout, incumbent = context.layout, context.link.incumbent()
    center, routes, worths = np.zeros(len(layout.rows)), [], []
    depots = list(incumbent.plan.open_depots if incumbent else ()) or [*range(len(layout.is_open))]
    for day in layout.days:
        space, count = day.space, len(layout.is_open)
        customers, vehicle = space.customers, int(day.facts.payload.argmax())
        trips = space.distances[:count, customers] + space.distances[customers, :count].T
        trips[~space.model.sites.may_open] = np.inf
        routes += [
            DatedRoute(day.number, NodeRoute(depot, vehicle, (customer,)))
            for depot, customer in zip(trips.argmin(axis=0).tolist(), customers, strict=True)
            if not space.model.reload.unloading or space.model.reload.depot
        ]
        tied = np.append(day.loads, day.routes)
        center[day.first_tie + np.arange(len(tied))] = -layout.costs[tied]
        worths.append(_worth(day, depots, trips))
    least = max(day.facts.least_depots for day in layout.days)
    opening = np.sort(context.study.cost_to_open[depots])[:least].clip(0).sum()
    stretch, total = 1.0, sum(worth.sum() for worth in worths)
    if incumbent and total > 0:
        stretch = np.clip((0.95 * (incumbent.cost - layout.constant) - opening) / total, 0.5, 1.5)
    for day, worth in zip(layout.days, worths, strict=True):
        worth = stretch * worth + _shares(day) * opening / len(worths)
        skips = day.space.model.places.skip_cost[day.space.customers]
        center[day.cover_rows] = np.minimum(worth, with_choices(day.facts, skips, worth)[0])
    return WarmStart(layout.rows, routes, center, [Domain()] * len(layout.days))


def _shares(day: DayLayout) -> Floats:
    return np.asarray((day.facts.demand + 1e-9) / (day.facts.demand + 1e-9).sum())


def _worth(day: DayLayout, depots: list[int], trips: Floats) -> Floats:
    """A guess at each customer's share of the cost: its detour, and its part of a full route."""
    space, facts, shares = day.space, day.facts, _shares(day)
    vehicle = int(facts.payload.argmax())
    rate = space.model.vehicles.distance_cost[vehicle]
    nearest = np.sort(space.distances[:, space.customers], axis=0)[:2]
    detours, trips = (np.nan_to_num(x, posinf=0.0) for x in (nearest, trips[depots].min(axis=0)))
    fixed = facts.least_routes * day.linear.costs[day.routes[depots, vehicle]].mean()
    handling = facts.depot_demand * space.model.sites.unit_cost[depots].mean()
    driving = rate * (0.8 * detours.mean(axis=0) + facts.least_trips * shares * trips)
    return np.asarray(driving + shares * (fixed + handling))
