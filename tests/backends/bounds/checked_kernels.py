"""The pricing kernels against every route of small random models. See `test_kernels.py`."""

import math
import sys
from collections import Counter
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import pytest
from attrs import evolve

from lrpdsl.backends.bounds.master.kernels.matrix import count_pairs
from lrpdsl.backends.bounds.pricing.costing import DualPrices
from lrpdsl.backends.bounds.pricing.kernels.records import (
    FIRST_RESOURCE,
    LATE,
    OVERLOADED,
    RESOURCES,
    TOO_SLOW,
)
from lrpdsl.backends.bounds.pricing.narrowing import FleetSurvey
from lrpdsl.backends.bounds.pricing.pricer import Depth, Pricer
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.pricing.subsets import SubsetPrices
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.ir import Kink, PiecewiseCost, Resource, Track
from lrpdsl.problem import NodeRoute
from tests.backends.bounds.helpers import lowered, scattered, with_fuel, with_windows
from tests.ir.drawing import draw_model
from tests.ir.meaning import _paths, price_route, walk

SUMS = [
    ("vehicle van { capacity = 30 }", 0),
    ("vehicle van { capacity = 40, max_duration = 190 }", TOO_SLOW | OVERLOADED),
    ("vehicle van { capacity = 40, max_distance = 140, returns = false }", FIRST_RESOURCE),
    (
        "vehicle van { capacity = 40, max_distance = 210 }\n"
        "require sum(stops, demand > 5) <= 2 per route",
        3 * FIRST_RESOURCE,
    ),
    ("measure weight\nvehicle van { capacity = 40, max_weight = 25 }", FIRST_RESOURCE),
]
SEEN = Counter()  # how often each check had something to check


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
    arcs = random.uniform(-5, 5, space.distances.shape)
    return DualPrices(
        arcs + arcs.T * space.reversible,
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


def draw_slopes(pricer, random):
    tangents = pricer.costing.tangents
    tangents.slopes = {slot: random.uniform(0, 4) for slot in tangents.slopes}


def check_survey(pricer, fleet, prices, gains, is_exact):
    """`gains` has each feasible route's reduced cost. Those below a threshold must all be left."""
    space, tolls = pricer.space, np.zeros(len(pricer.space.customers))
    threshold = np.quantile([*gains.values()], 0.2) + 1e-4
    cheap = {route: gain for route, gain in gains.items() if gain < threshold}
    survey = FleetSurvey(pricer, fleet, prices, tolls, threshold, pricer.graphs.whole)
    for route in cheap:
        path = route.depot, *(stop for stop in route.stops if stop in space.customers), route.depot
        assert all(survey.arcs[arc] for arc in pairwise(path))
    SEEN["fixed"] += (pricer.graphs.whole & ~survey.arcs)[space.among, space.among].any()
    if space.is_direct and is_exact:
        pool, depot = survey.listed(math.inf, 1.0), fleet // space.types
        stops = (tuple(row[row != depot].tolist()) for row in pool.stops)
        listed = dict(zip(stops, pricer.inspect(fleet, prices, tolls, pool), strict=True))
        for route, gain in cheap.items():
            if not space.reversible or route.stops[0] <= route.stops[-1]:
                assert listed.pop(route.stops) == pytest.approx(gain, abs=1e-5)
        SEEN["listed"] += 1
        SEEN["surplus"] += bool(listed)


def check(model, random):
    """Each customer of so small a model remembers all others, so pricing is exact."""
    space = RouteSpace(VisitFacts(model))
    space.enforce(RESOURCES)
    pricer, prices = Pricer(space), random_prices(space, random)
    draw_slopes(pricer, random)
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
        gains = {
            route: cost - earned(space, prices, route, load)
            for route, cost, load in zip(routes, found, laid.loads, strict=True)
            if cost < math.inf
        }
        least, no_tolls = min([0.0, *gains.values()]), np.zeros(len(model.customers))
        lowest = pricer.price(fleet, prices, no_tolls, Depth.EXACT).lowest
        assert lowest <= least + 1e-6
        assert lowest == pytest.approx(least, abs=1e-5) or not has_one_departure
        if gains:
            check_survey(pricer, fleet, prices, gains, has_one_departure)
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
    draw_slopes(pricer, random)
    prices.visits[:] *= 3
    routes = [*all_routes(model, 0, 0)]
    laid = space.appraise(routes, truly=True)
    subsets, paid = (
        random_subsets(space, routes, random) if seed % 4 < 2 else (None, 0 * laid.costs)
    )
    prices = prices._replace(subsets=subsets)
    gains = {
        routes[at]: laid.costs[at] + paid[at] - earned(space, prices, routes[at], laid.loads[at])
        for at in np.flatnonzero(laid.faults == 0)
    }
    found = pricer.price(0, prices, np.zeros(7), Depth.EXACT)
    assert found.lowest == pytest.approx(min(0.0, *gains.values()))
    check_survey(pricer, 0, prices, gains, is_exact=True)


def check_both_ends(seed):
    """On routes that are too many to try, the two searches agree, with cycles and cuts."""
    random = np.random.default_rng(seed)
    if seed % 3:
        model, faults = lowered(with_windows(seed)), LATE | OVERLOADED * (seed % 2)
    else:
        rest, faults = SUMS[seed // 3 % len(SUMS)]
        model = lowered(
            scattered(16, 2, rest, seed, **{"weight": (1, 9)} if "weight" in rest else {})
        )
    space = RouteSpace(VisitFacts(model))
    space.enforce(faults)
    space.memories.remember_nearest(2 + seed % 4)
    pricer, prices = Pricer(space), random_prices(space, random)
    prices = prices._replace(subsets=random_subsets(space, [], random)[0] if seed % 5 else None)
    assert space.is_plain
    tolls, found = np.zeros(16), []
    for _ in range(2):
        found.append(pricer.price(1, prices, tolls, Depth.EXACT))
        assert space.admits(space.appraise(found[-1].routes)).all()
        pricer._from_both_ends = pricer._onward
    assert found[0].lowest == pytest.approx(found[1].lowest)
    SEEN["joined"] += found[0].lowest < 0
    SEEN["timed"] += space.levels[0].timed


def main(folder, first, stop):
    for seed in range(int(first), int(stop)):
        print(seed, flush=True)
        space = check(draw_model(seed, Path(folder)), np.random.default_rng(seed))
    for seed in range(int(first), int(stop), 3):
        check_longer_routes(seed)
    for seed in range(int(first), int(stop)):
        check_both_ends(seed)
    assert min(SEEN[each] for each in ("fixed", "listed", "joined", "timed")) > 8, SEEN
    assert not SEEN["surplus"]
    space.places = space.places[:, :1].copy()
    with pytest.raises(IndexError):
        space.appraise([NodeRoute(0, 0, (space.customers.start,))])


if __name__ == "__main__":
    main(*sys.argv[1:])
