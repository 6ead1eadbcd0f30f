"""The pricing kernels against every route of small random models. See `test_kernels.py`."""

import math
import sys
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import pytest
from attrs import evolve

from lrpdsl.backends.bounds.master.kernels.matrix import count_pairs
from lrpdsl.backends.bounds.pricing.kernels.records import RESOURCES
from lrpdsl.backends.bounds.pricing.pricer import DualPrices, Pricer
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.pricing.subsets import SubsetPrices
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.ir import Kink, PiecewiseCost, Resource, Track
from lrpdsl.problem import NodeRoute
from tests.backends.bounds.helpers import lowered, scattered, with_fuel
from tests.ir.drawing import draw_model
from tests.ir.meaning import _paths, price_route, walk


def all_routes(model, depot, vehicle):
    for size in range(len(model.customers)):
        for order in permutations(model.customers, size + 1):
            if any(each.required and set(each.visits) <= set(order) for each in model.orders):
                continue
            for stops in _paths(model, depot, order):
                if model.vehicles.returns[vehicle] or stops[-1] in model.customers:
                    yield NodeRoute(depot, vehicle, stops)


def own_cost(model, route):
    """Without what the master's variables bear, and with the route's load at its depot."""
    (cost, load), sites, depot = price_route(model, route), model.sites, route.depot
    cost -= model.vehicles.fixed_cost[route.vehicle] + sites.route_cost[depot]
    fits = model.reload or load <= sites.capacity[depot] + 1e-7
    return cost - sites.unit_cost[depot] * load if fits else math.inf, load


def random_prices(space, random):
    visits = random.uniform(0, 90, (len(space.fleets), space.size))
    visits[:, space.model.depots], visits[:, space.customers.stop :] = 0, -random.uniform(0, 3)
    return DualPrices(
        random.uniform(-5, 5, space.distances.shape),
        visits,
        random.uniform(-20, 20, len(space.fleets)),
        random.uniform(-2, 2, len(space.model.depots)),
        random.uniform(-2, 2, len(space.sums.driven)),
    )


def earned(space, prices, route, load):
    model, fleet, path = (
        space.model,
        space.fleet_of(route),
        [route.depot, *route.stops, route.depot],
    )
    arcs = [*pairwise(path)]
    arcs += [(path[at - 1], path[at + 1]) for at, node in enumerate(path) if node in model.stations]
    sums = [walk(model, track, route)[0] for track in space.sums.driven]
    total = prices.routes[fleet] + prices.loads[route.depot] * load + prices.sums @ sums
    return (
        total
        + prices.visits[fleet, list(route.stops)].sum()
        + sum(prices.arcs[arc] for arc in arcs)
    )


def check(model, random):
    """Each customer of so small a model remembers all others, so pricing is exact."""
    space = RouteSpace(VisitFacts(model))
    space.enforced = space.fleets["enforced"] = RESOURCES
    pricer, prices = Pricer(space), random_prices(space, random)
    pricer.tangents.slopes = {slot: random.uniform(0, 4) for slot in pricer.tangents.slopes}
    has_one_departure = not (model.clock.lateness.charged.any() and model.clock.departures_matter)
    for fleet, (depot, vehicle) in enumerate(np.ndindex(model.kinds.shape)):
        routes = [*all_routes(model, depot, vehicle)]
        costs, loads = np.transpose([own_cost(model, route) for route in routes])
        laid = space.appraise(routes, truly=True)
        allowed = np.isfinite(costs) & (loads <= model.sites.capacity[depot] + 1e-7)
        found = np.where(laid.faults == 0, laid.costs, np.inf)
        assert found[allowed] == pytest.approx(costs[allowed], abs=1e-5)
        assert laid.loads[allowed] == pytest.approx(loads[allowed])
        assert np.isinf(found[np.isinf(costs)]).all()
        gains = (
            cost - earned(space, prices, route, load)
            for route, cost, load in zip(routes, found, laid.loads, strict=True)
            if cost < math.inf
        )
        least, no_tolls = min([0.0, *gains]), np.zeros(len(model.customers))
        lowest = pricer.price(fleet, prices, pricer.graphs.whole, no_tolls, exact=True).lowest
        assert lowest <= least + 1e-6
        assert lowest == pytest.approx(least, abs=1e-5) or not has_one_departure
    return space


def with_allowance(model, random):
    kinks = [Kink(100, 0, 1), Kink(200, random.choice([0, 30]), random.choice([-1, 2]))]
    if random.random() < 0.5:
        return model.amend("clock", surcharge=PiecewiseCost.of([kinks]))
    driven = Track.adding(1, model.node_count, per_distance=1)
    allowance = Resource("allowance", (driven,), np.full(1, np.inf), PiecewiseCost.of([kinks]))
    return evolve(model, resources=(allowance,))


def random_subsets(space, routes, random):
    """Their prices, which fill more than a word, and what each route pays."""
    members = np.zeros((space.size, 70), bool)
    for cut in members.T:
        cut[random.choice(space.customers, 3, replace=False)] = True
    memory, prices = members | (random.random(members.shape) < 0.6), random.exponential(8, 70)
    pairs = np.zeros((len(routes), 70), np.int16)
    for own, route in zip(pairs, routes, strict=True):
        seen = np.zeros(70, int)
        for stop in route.stops:
            seen = seen * memory[stop] + members[stop]
            own += members[stop] & (seen % 2 == 0)
    laid, counted, masks = space.appraise(routes), 0 * pairs, np.array([members, memory], np.uint8)
    count_pairs(laid.nodes, laid.starts, *masks, np.empty(70, np.uint8), counted)
    assert (counted == pairs).all()
    return SubsetPrices.of(prices, *masks), pairs @ prices


def check_longer_routes(seed):
    """On these a label may dominate in spite of a greater track, if it is cheap enough."""
    random = np.random.default_rng(seed)
    model = lowered(scattered(7, 1, "vehicle van { capacity = 25 }", seed))
    if seed % 8 > 1:
        model = with_fuel(model, 0.05) if seed % 2 else with_allowance(model, random)
    space = RouteSpace(VisitFacts(model))
    space.charge_costs()
    pricer, prices = Pricer(space), random_prices(space, random)
    pricer.tangents.slopes = {slot: random.uniform(0, 4) for slot in pricer.tangents.slopes}
    prices.visits[:] *= 3
    routes = [*all_routes(model, 0, 0)]
    laid = space.appraise(routes, truly=True)
    subsets, paid = (
        random_subsets(space, routes, random) if seed % 4 < 2 else (None, 0 * laid.costs)
    )
    prices = prices._replace(subsets=subsets)
    gains = (
        laid.costs[at] + paid[at] - earned(space, prices, routes[at], laid.loads[at])
        for at in np.flatnonzero(laid.faults == 0)
    )
    found = pricer.price(0, prices, pricer.graphs.whole, np.zeros(7), exact=True)
    assert found.lowest == pytest.approx(min(0.0, *gains))


def main(folder, first, stop):
    for seed in range(int(first), int(stop)):
        print(seed, flush=True)
        space = check(draw_model(seed, Path(folder)), np.random.default_rng(seed))
    for seed in range(int(first), int(stop), 3):
        check_longer_routes(seed)
    space.places = space.places[:, :1].copy()
    with pytest.raises(IndexError):
        space.appraise([NodeRoute(0, 0, (space.customers.start,))])


if __name__ == "__main__":
    main(*sys.argv[1:])
