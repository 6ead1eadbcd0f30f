"""How trips pay for the routes that they are part of."""

import math
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.workload import longest_days
from lrpdsl.ir import Facts
from lrpdsl.problem import Floats


class RouteCount(NamedTuple):
    """Trips pay `rate` times their part of a route's cost, and the fewest or most pay the rest."""

    fewest: int = 0
    most: float = math.inf  # finite, if the rate is above 1
    rate: float = 1.0


class RouteCharges(NamedTuple):
    """Arrays are by type, and then perhaps by depot."""

    routes: RouteCount
    longest: Floats  # a route's trips, each with a reload at its end, take no longer
    trips: Floats  # for each trip
    starts: Floats  # for each trip from the depot itself
    time: Floats  # for each unit of a trip's time
    reloading: Floats  # and for each unit of it that a depot takes
    counts_starts: bool = False  # whether each route has just one trip from its depot, of several
    price: float = 0.0  # what the trips pay for the cheapest route
    constant: float = 0.0
    is_counted: bool = False  # whether the relaxation's number of routes can be told


def route_charges(
    facts: Facts, fixed: Floats, owning_cost: Floats, count: RouteCount
) -> RouteCharges:
    """For the plans with that `count`. A route of several trips pays for owning its vehicle too."""
    model, free, nothing = facts.model, np.zeros_like(fixed), np.zeros(len(fixed))
    count = count._replace(fewest=max(count.fewest, facts.least_routes))
    dwell = model.clock.dwell[model.depots].max() * bool(model.reload)
    longest = longest_days(model) + dwell
    if facts.single_trips:
        return RouteCharges(count, longest, fixed, free, nothing, nothing)
    own, by_starts = fixed + owning_cost[:, None], not model.reload.depot
    costs, wages = own[:, model.sites.may_open].min(axis=1, initial=np.inf), model.clock.rate
    by_time = not by_starts and bool(np.isfinite(longest).all())
    # Every trip pays the wages of a reload at its end, so its route is cheaper by the last.
    reloading = wages * (by_time & model.vehicles.returns & (wages * dwell <= costs))
    costs, rate = costs - reloading * dwell, count.rate * (by_starts or by_time)
    cheapest = float(costs.min())
    return RouteCharges(
        count,
        longest,
        free,
        (own + (rate - 1) * cheapest).clip(0) if by_starts else free,
        rate * costs / longest if by_time else nothing,
        reloading,
        by_starts,
        rate * cheapest,
        (1 - rate) * cheapest * (count.most if rate > 1 else count.fewest),
        by_starts or (by_time and len(fixed) == 1),
    )
