"""What keeps the search good with many customers, long routes and many sites."""

import itertools

import numpy as np
import pytest

import lrpdsl
from lrpdsl.backends.search.assignment import assign
from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.kernels.siting import DepotChoice
from lrpdsl.backends.search.location_model import LocationModel
from lrpdsl.backends.search.savings import regrouped
from lrpdsl.backends.search.shortlist import shortlist
from lrpdsl.problem import NodeRoute
from lrpdsl.runtime.compiled.structs import filled
from tests.backends.search.problems import VAN, layout_of, scattered, searched

LORRY = "vehicle lorry { capacity = 900 }\n"


def built(problem, depots=()):
    engine = Engine(layout_of(problem), lambda: False)
    engine.build(engine.layout.customers, depots=depots)
    return engine


def placed(text, depots, customers):
    customers = [{"demand": 1} | each for each in customers]
    tables = {
        table: [{"id": f"{table[0]}{row}", "y": 0} | each for row, each in enumerate(rows)]
        for table, rows in {"depots": depots, "customers": customers}.items()
    }
    return lrpdsl.loads(text, tables=tables)


@pytest.mark.parametrize(
    "text",
    [
        LORRY,
        LORRY + VAN,
        "vehicle van { returns = false }",
        "vehicle van { max_distance = 400, max_stops = 70 }",
        "vehicle van { max_duration = 500, time_cost = 0.3, returns = false }",
        "vehicle van { max_duration = 450, speed = 2 }\nvehicle bike { max_distance = 250 }",
    ],
)
def test_long_routes_that_are_patched_keep_their_measures(text):
    engine = built(scattered(text, 300, 2, customers_with=lambda row: {"service": row % 3}))
    assert engine._fields["summed"]
    start = engine.snapshot()
    engine.anneal(5000, 1, 0.1)
    for plan in engine.snapshot(), engine.outcome():
        engine.restore(plan)
        measured = engine.snapshot()
        assert sorted(stop for route in plan.routes for stop in route.stops) == [*range(2, 302)]
        for column in "distance", "load", "size", "duration", "resource_excess":
            assert plan.tables["routes"][column] == pytest.approx(measured.tables["routes"][column])
        assert plan.cost == pytest.approx(measured.cost)
    assert plan.cost < 0.97 * start.cost


@pytest.mark.parametrize("depots", [1, 3])
def test_rejoining_leaves_no_trade_of_tails_or_reversal_that_pays(depots):
    engine = built(scattered("vehicle van { capacity = 300 }", 200, depots), range(depots))
    start, length = engine.snapshot(), engine.layout.model.travel.distances
    engine._tuning.set(rejoining_share=30_000, mendable=-1)
    engine.anneal(1, 1e-9, 1e-9, firm=True)
    plan, demand = engine.snapshot(), engine.layout.places["demand"]
    assert plan.cost < 0.95 * start.cost

    def cost(depot, stops):
        fits = demand[list(stops)].sum() <= 300
        return length([depot, *stops], [*stops, depot]).sum() if fits else np.inf

    for one, other in itertools.product(plan.routes, repeat=2):
        for head, customer in enumerate(one.stops, 1):
            for near in {*other.stops} & {*engine.layout.neighbours[customer, 1:11]}:
                tail, kept = other.stops.index(near), one.stops[:head]
                if one == other and tail >= head:
                    turned = kept + one.stops[tail : head - 1 : -1] + one.stops[tail + 1 :]
                    assert cost(one.depot, turned) > cost(one.depot, one.stops) - 1e-6
                elif one != other:
                    new = cost(one.depot, kept + other.stops[tail:])
                    new += cost(other.depot, other.stops[:tail] + one.stops[head:])
                    assert new > cost(one.depot, one.stops) + cost(other.depot, other.stops) - 1e-6


def test_full_routes_that_cross_twice_trade_the_runs_between():
    """No tails fit, and the runs are longer than any string that a ruin removes."""
    lower, upper = ([{"x": 10 * step, "y": y} for step in range(1, 41)] for y in (0, 9))
    ends = [{"x": 410, "y": 0, "demand": 25}, {"x": 410, "y": 9}]
    lower[0]["demand"], upper[0]["demand"] = 1, 25
    problem = placed(
        "vehicle van { capacity = 65, returns = false }", [{"x": 0}], lower + upper + ends
    )
    engine, low, high = Engine(layout_of(problem), lambda: False), range(1, 41), range(41, 81)
    routes = [(*low[:8], *high[8:30], *low[30:], 81), (*high[:8], *low[8:30], *high[30:], 82)]
    engine.build(engine.layout.customers, [NodeRoute(0, 0, stops) for stops in routes])
    engine._tuning.set(rejoining_share=2000)
    engine.anneal(1, 1e-9, 1e-9, firm=True)
    assert {route.stops for route in engine.snapshot().routes} == {(*low, 81), (*high, 82)}


def test_a_firm_run_never_overloads_and_leaves_the_penalties_as_they_were():
    engine = built(scattered(customers=200), range(4))
    weights, overloads = engine.snapshot().weights, {}
    for firm in True, False:
        runs = (engine.anneal(200, 3, 3, firm=firm) or engine.snapshot() for _ in range(30))
        overloads[firm] = sum(plan.tables["totals"]["load"][0] for plan in runs)
        assert (engine.snapshot().weights["load"] == weights["load"]) == firm
    assert overloads[True] == 0 < overloads[False]


def test_the_first_plan_of_many_customers_is_near_the_last():
    def columns(row):
        return {"opening_cost": 200, "capacity": 600}

    problem = scattered(customers=1600, depots=80, depots_with=columns)
    assert searched(problem, 1).history[0].cost < 1.3 * searched(problem, 30_000).cost


def test_a_route_is_split_for_an_excess_that_is_tiny_against_its_cost():
    text = "vehicle van { fixed_cost = 1000000, max_distance = 39.999 }"
    plan = built(placed(text, [{"x": 0}], [{"x": 10}, {"x": 9}, {"x": -10}, {"x": -9}])).snapshot()
    assert (plan.penalty, plan.cost) == (0, 2_000_040)


def test_no_route_is_split_beyond_the_fleet():
    text = "vehicle van { fixed_cost = 1000000, max_distance = 39.999, count = 1 }"
    assert len(built(placed(text, [{"x": 0}], [{"x": 10}, {"x": -10}])).snapshot().slots) == 1


@pytest.mark.parametrize(
    "columns",
    [
        {},
        {"depots_with": lambda row: {"capacity": 1050}},
        {"text": "vehicle van { capacity = 200, max_distance = 160 }"},
        {"customers_with": lambda row: {"skip_cost": 1 if row % 9 == 0 else None}},
    ],
)
def test_savings_beat_insertion_and_keep_the_rules(columns):
    engine = built(scattered(customers=400, **columns), range(4))
    plan, layout = engine.snapshot(), engine.layout
    assignment = LocationModel(layout, plan).assignment(plan.open_depots)
    better = regrouped(engine, plan, assignment, np.random.default_rng(0))
    assert (better.penalty, better.open_depots) == (0, plan.open_depots)
    assert better.cost < 0.95 * plan.cost
    visited = [stop for route in better.routes for stop in route.stops]
    assert sorted([*visited, *better.unserved]) == [*layout.customers]


def test_a_full_depot_keeps_those_who_would_lose_most():
    costs = np.column_stack([np.zeros(10), np.arange(1.0, 11)])
    options = filled(DepotChoice, 20, depot=[0, 1] * 10, cost=costs.ravel()).reshape(10, 2)
    homes, spilled = assign(options, np.ones(2, bool), np.ones(10), np.array([6.0, 9.0]))
    assert np.flatnonzero((homes == 0) & ~spilled).tolist() == [4, 5, 6, 7, 8, 9]


@pytest.mark.parametrize(("capacity", "chosen"), [(10, 1), (3, 0)])
def test_a_depot_moves_with_its_routes_to_a_better_site_that_holds_them(capacity, chosen):
    depots = [{"x": 0, "capacity": 10}, {"x": 20, "capacity": capacity}, {"x": 90, "capacity": 10}]
    customers = [{"x": x} for x in (18, 19, 21, 22)]
    engine = built(placed("vehicle van { capacity = 2 }", depots, customers), [0])
    engine.sweep(entry.RESITE, [0])
    plan = engine.snapshot()
    assert (plan.open_depots, plan.penalty, len(plan.slots)) == ({chosen}, 0, 2)


def dense(depots, text=VAN):
    def columns(row):
        return {"opening_cost": 300 + 7 * row % 100}

    return scattered(text, customers=150, depots=depots, depots_with=columns)


def test_dense_sites_are_thinned_to_cheap_ones_all_over():
    engine = built(dense(600))
    layout = engine.layout
    kept = shortlist(layout, engine.snapshot(), np.random.default_rng(0))
    assert 30 < len(kept) < 150
    assert layout.depots["open_cost"][kept].mean() < 325
    assert layout.model.travel.distances(np.arange(600)[:, None], kept).min(axis=1).max() < 20


def test_offering_more_sites_gives_a_cheaper_plan():
    few = VAN + "close " + ", ".join(f"d{row}" for row in range(20, 600))
    assert searched(dense(600), 30_000).cost < searched(dense(600, few), 30_000).cost
