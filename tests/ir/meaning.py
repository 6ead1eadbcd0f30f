"""What a model means, in the plainest code, and its optimum by brute force. It has no supply."""

import math
from contextlib import nullcontext
from itertools import accumulate, combinations, pairwise, permutations, product

import numpy as np

from lrpdsl.problem import TOLERANCE, Incumbent, NodeRoute


def walk(model, track, route, tolerance=TOLERANCE):
    """A track's value at the route's end, and what it paid; infinite if it broke a limit."""
    kind = model.kinds[route.depot, route.vehicle]
    taken = []
    for position, (origin, end, distance) in enumerate(legs_of(model, route)):
        taken.append((track.leg(kind, origin, end).item(), distance))
        if position < len(route.stops):
            taken.append((track.stops[kind, end].item(), 0.0))
    value, paid = track.start[kind], 0.0
    for (keeps, adds, per_distance, floor, limit, price, price_per_distance, free), length in taken:
        value = max(keeps * value + adds + per_distance * length, floor)
        paid += (price + price_per_distance * length) * max(value - free, 0.0)
        paid += math.inf if value > limit + tolerance else 0.0
    return value, paid


def legs_of(model, route):
    path = [route.depot, *route.stops] + [route.depot] * bool(model.vehicles.returns[route.vehicle])
    return [
        *zip(path, path[1:], model.travel.distances(path[:-1], path[1:]).tolist(), strict=False)
    ]


def price_route(model, route):
    """Its cost, which is infinite if it is not allowed, and its load at the depot."""
    depot, vehicle, _ = route
    kind, allowed, legs = model.kinds[depot, vehicle], model.filter, legs_of(model, route)
    rows = [stop - model.customers.start for stop in route.stops if stop in model.customers]
    listed = allowed.bases[vehicle, depot] and allowed.vehicles[rows, vehicle].all()
    distance, trips = sum(length for *_, length in legs), _trips(model, route)
    if not (listed and allowed.depots[rows, depot].all()) or distance == math.inf:
        return math.inf, 0.0
    for load, (_, customers) in product(model.loads, trips):
        if load.amounts[customers].sum() > load.limit[vehicle] + load.tolerance:
            return math.inf, 0.0
    if allowed.breaches and walk(model, allowed.breaches, route)[0] > 0.5:
        return math.inf, 0.0
    load = sum(model.loads[0].amounts[served].sum() for place, served in trips if place == depot)
    cost = model.vehicles.fixed_cost[vehicle] + model.vehicles.distance_cost[vehicle] * distance
    cost += model.sites.route_cost[depot] + model.sites.unit_cost[depot] * load
    cost += model.places.visit_cost[list(route.stops)].sum()
    cost += walk(model, model.tariff, route)[0] if model.tariff else 0.0
    for resource in model.resources:
        walked = [walk(model, track, route, resource.tolerance) for track in resource.tracks]
        value, paid = np.sum(walked, axis=0)
        cost += math.inf if value > resource.limit[kind] + resource.tolerance else paid
        cost += resource.cost.at(kind, value, resource.tolerance) if resource.cost else 0.0
    return (cost + _cost_of_time(model, route, legs) if cost < math.inf else cost), load


def _trips(model, route):
    places, groups = [route.depot], [[]]
    for stop in route.stops:
        if stop in model.customers:
            groups[-1].append(stop)
        elif stop not in model.stations:
            places.append(stop)
            groups.append([])
    return [
        *zip([*places[1:], route.depot] if model.reload.unloading else places, groups, strict=True)
    ]


def _cost_of_time(model, route, legs):
    """At the best departure, which is one at which something bends."""
    clock, (depot, vehicle, stops) = model.clock, route
    if not clock.matters:
        return 0.0
    speed, count = model.vehicles.speed[vehicle], len(stops)
    drives = [
        d / speed if speed < math.inf else float(model.travel.times(i, j)) for i, j, d in legs
    ]
    gaps = np.array([*drives, 0.0][: count + 1]) + np.r_[0.0, clock.dwell[list(stops)]]
    busy = np.array([*accumulate(gaps)])
    is_customer = np.array([stop in model.customers for stop in (*stops, depot)])
    opens = np.where(is_customer, clock.opens[[*stops, depot]], 0.0)
    closes = np.where(is_customer, clock.closes[[*stops, depot]], math.inf)
    home = clock.closes[depot] if model.vehicles.returns[vehicle] else math.inf
    closes[-1] = min(home, clock.shift_closes[vehicle])
    rides = np.full(count + 1, clock.longest[vehicle])
    if clock.longest_rides is not None:
        rides[:-1] = clock.longest_rides[model.kinds[depot, vehicle], list(stops)]
    first = max(clock.opens[depot], clock.shift_opens[vehicle])
    forced = busy + np.maximum.accumulate(opens - busy)
    due = clock.lateness.thresholds[[*stops, depot], 0]
    bends = np.r_[first, opens - busy, closes - busy, due - busy, forced - rides]
    bends = np.r_[bends, forced[-1] - clock.surcharge.thresholds[vehicle]]
    departures = bends[np.isfinite(bends)].clip(first)
    starts = np.maximum(departures[:, None] + busy, forced)
    elapsed = starts - departures[:, None]
    costs = clock.lateness.at(list(stops), starts[:, :-1], clock.tolerance).sum(axis=1)
    costs += clock.rate[vehicle] * elapsed[:, -1]
    costs += clock.surcharge.at(vehicle, elapsed[:, -1], clock.tolerance)
    in_time = ((starts <= closes + clock.tolerance) & (elapsed <= rides + clock.tolerance)).all(
        axis=1
    )
    return costs[in_time].min(initial=math.inf)


def _usage(model, route, load):
    """All that the rest of a plan can tell of a route."""
    driven = (walk(model, row.driven, route)[0] if row.driven else 0.0 for row in model.rows)
    return frozenset(route.stops), route.depot, route.vehicle, round(load, 9), tuple(driven)


def _price_network(model, opened, usages):
    sites, is_open = model.sites, np.isin(model.depots, opened)
    visited = set().union(*(stops for stops, *_ in usages))
    loads, routes = np.zeros(len(is_open)), np.zeros(model.kinds.shape)
    for _, depot, vehicle, load, _ in usages:
        loads[depot] += load
        routes[depot, vehicle] += 1
    tolerance = model.loads[0].tolerance
    within = (sites.least_load * is_open - tolerance <= loads) & (
        loads <= sites.capacity + tolerance
    )
    within &= routes.sum(axis=1) <= np.where(is_open, sites.most_routes, 0)
    if not (within & (sites.must_open <= is_open) & (is_open <= sites.may_open)).all():
        return math.inf
    cost = np.where(is_open, sites.open_cost, sites.closed_cost).sum()
    cost += sum(model.places.opening_cost[node] for node in visited)
    cost += sum(model.places.skip_cost[node] for node in model.customers if node not in visited)
    for number, row in enumerate((*model.rows, *(order.as_row() for order in model.orders))):
        value = sum(usage[-1][number] for usage in usages) if row.driven else 0.0
        for weights, amounts in (row.opens, is_open), (row.loads, loads), (row.routes, routes):
            value += sum(weight * amounts[key] for key, weight in weights.items())
        value += sum(weight for node, weight in row.served.items() if node in visited)
        if not row.lower - row.tolerance <= value <= row.upper + row.tolerance:
            return math.inf
        cost += row.cost.at(0, value, row.tolerance) if row.cost else 0.0
    return cost


def price_plan(model, plan):
    served = [stop for route in plan.routes for stop in route.stops if stop in model.customers]
    assert len(served) == len(set(served))
    assert all(
        route.stops in _paths(model, route.depot, _customers(model, route)) for route in plan.routes
    )
    priced = [price_route(model, route) for route in plan.routes]
    usages = [
        _usage(model, route, load) for route, (_, load) in zip(plan.routes, priced, strict=True)
    ]
    return sum(cost for cost, _ in priced) + _price_network(model, plan.open_depots, usages)


def _customers(model, route):
    return [stop for stop in route.stops if stop in model.customers]


def _paths(model, depot, customers):
    """Every way to visit the customers in this order."""
    calls, reload = [(), *((station,) for station in model.stations)], model.reload
    places = [depot] * reload.depot + [*model.facilities]

    def by_way_of(places):
        return [(*before, place, *after) for place in places for before in calls for after in calls]

    home = (
        calls * (reload.depot or not reload.unloading)
        + by_way_of(model.facilities) * reload.unloading
    )
    between = [calls + by_way_of(places) for _ in pairwise(customers)]
    for *ways, last in product(calls, *between, home):
        steps = zip(ways, customers, strict=True)
        yield (*(stop for way, customer in steps for stop in (*way, customer)), *last)


def optimum(model):
    options = {}
    for size, depot, vehicle in product(
        range(len(model.customers)), model.depots, range(len(model.vehicles))
    ):
        for order in permutations(model.customers, size + 1):
            best = options.setdefault(frozenset(order), {})
            for stops in _paths(model, depot, order):
                route = NodeRoute(depot, vehicle, stops)
                # An open route ends at its last customer.
                if model.vehicles.returns[vehicle] or stops[-1] in model.customers:
                    cost, load = price_route(model, route)
                    if cost < math.inf:
                        usage = _usage(model, route, load)
                        best[usage] = min(cost, best.get(usage, math.inf))
    networks = [
        opened
        for size in range(len(model.depots) + 1)
        for opened in combinations(model.depots, size)
    ]
    floor, least = np.minimum(model.sites.open_cost, model.sites.closed_cost).sum(), math.inf

    def extend(left, usages, cost):
        nonlocal least
        if cost + floor >= least:
            return
        if not left:
            least = min(least, cost + min(_price_network(model, each, usages) for each in networks))
            return
        for members in (each for each in options if min(left) in each and each <= left):
            for usage, price in sorted(options[members].items(), key=lambda item: item[1]):
                extend(left - members, [*usages, usage], cost + price)
        if model.places.skip_cost[min(left)] < math.inf:
            extend(left - {min(left)}, usages, cost)

    extend(frozenset(model.customers), [], 0.0)
    return least


class ModelLink:
    """Stands in for the runner. It prices each plan by the model, and keeps the best."""

    def __init__(self, model, patience=math.inf):
        self.model, self.patience = model, patience
        self.best, self.bound, self.prices = None, -math.inf, []

    @property
    def cost(self):
        return self.best.cost if self.best else math.inf

    def remaining(self):
        self.patience -= 1
        return 60.0 if self.patience > 0 else 0.0

    def offer_plan(self, plan, cost):
        true_cost = price_plan(self.model, plan)
        assert true_cost <= cost + 1e-4, plan
        self.prices.append((cost, true_cost))
        if true_cost < self.cost:
            self.best = Incumbent(plan, true_cost)

    def cores(self):
        return 1

    def offer_bound(self, bound):
        self.bound = max(self.bound, bound)

    def incumbent(self):
        return self.best

    def routes(self, since=0):
        return ()

    def compiling(self):
        return nullcontext()

    def _ignore(self, *_):
        return None

    offer_attempt = offer_routes = hint = note = _ignore
