"""What keeps the search good with many customers, long routes and many sites."""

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


@pytest.mark.parametrize("text", [LORRY, LORRY + VAN, "vehicle van { returns = false }"])
def test_long_routes_that_are_patched_keep_their_measures(text):
    engine = built(scattered(text, customers=300, depots=2))
    start = engine.snapshot()
    engine.anneal(5000, 1, 0.1)
    for plan in engine.snapshot(), engine.outcome():
        engine.restore(plan)
        measured = engine.snapshot()
        assert sorted(stop for route in plan.routes for stop in route.stops) == [*range(2, 302)]
        for column in "distance", "load", "size":
            assert plan.tables["routes"][column] == pytest.approx(measured.tables["routes"][column])
        assert plan.cost == pytest.approx(measured.cost)
    assert plan.cost < 0.97 * start.cost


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
