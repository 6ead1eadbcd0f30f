from pathlib import Path

import numpy as np
import pytest

import lrpdsl
from lrpdsl.backends.search import engine, matrices, pacing
from lrpdsl.backends.search.depot_sets import DepotSets
from lrpdsl.backends.search.stages import evolve
from tests.backends.search.problems import VAN, layout_of, scattered, searched


@pytest.mark.parametrize("threads", [1, 2])
def test_iterations_seed_and_threads_decide_the_plan_and_the_clock_does_not(threads, monkeypatch):
    problem = scattered(customers=80, depots=12)
    first = searched(problem, 20_000, seed=5, threads=threads)
    monkeypatch.setattr(pacing, "SLICE_SECONDS", 1e-4)
    assert searched(problem, 20_000, seed=5, threads=threads).plan == first.plan


def test_which_of_equal_plans_is_reported_does_not_depend_on_the_clock(monkeypatch):
    problem = lrpdsl.load(Path(__file__).parents[3] / "examples" / "clrp.lrp")
    monkeypatch.setattr(pacing, "PUBLISHING_PAUSE", 0)
    first = searched(problem, 60_000, threads=1)
    monkeypatch.setattr(pacing, "PUBLISHING_PAUSE", 1e9)
    assert searched(problem, 60_000, threads=1).plan == first.plan


def test_another_seed_takes_another_path():
    problem = scattered(customers=120)
    assert searched(problem, 300, seed=1).plan != searched(problem, 300, seed=2).plan


def test_the_search_improves_on_its_first_plan():
    problem = scattered(customers=100, depots=8)
    assert searched(problem, 30_000).cost < 0.9 * searched(problem, 1).cost


@pytest.mark.parametrize(
    "travel",
    [
        "euclidean",
        "manhattan { scale = 1.7, rounding = nearest }",
        "euclidean { scale = 100, rounding = up }",
        "euclidean { rounding = down, decimals = 1, speed = 2 }",
    ],
)
def test_distances_on_demand_give_the_verifiers_price(travel, monkeypatch):
    monkeypatch.setattr(matrices, "MOST_TABLED", 0)
    problem = scattered(f"vehicle van {{ capacity = 60, time_cost = 1 }}\ntravel {travel}")
    assert searched(problem).status == "feasible"


def test_great_circles_on_demand_give_the_verifiers_price(monkeypatch):
    monkeypatch.setattr(matrices, "MOST_TABLED", 0)
    shops = [
        {"id": f"c{k}", "lat": 60 + k % 7, "lon": 175 + k - 360 * (k > 5), "demand": 9}
        for k in range(20)
    ]
    tables = {"customers": shops, "depots": [{"id": "D", "lat": 61, "lon": 179}]}
    assert searched(lrpdsl.loads(f"{VAN}travel haversine", tables=tables)).status == "feasible"


def test_depots_that_hold_the_demand_exactly_are_filled_rather_than_a_dear_one_opened():
    demand = sum(5 + row % 11 for row in range(44))  # 440
    sites = [{"capacity": demand / 2}, {"capacity": demand / 2}, {"opening_cost": 5000}]
    problem = scattered(customers=44, depots=3, depots_with=sites.__getitem__)
    assert searched(problem, 20_000).plan.open_depots == ("d0", "d1")


@pytest.mark.parametrize(("limit", "opened"), [("", 21), ("open at most 20 depots", 20)])
def test_the_location_model_leaves_a_margin_in_many_depots_unless_the_spec_allows_none(
    limit, opened
):
    problem = scattered(
        VAN + limit,
        customers=400,
        depots=45,
        depots_with=lambda row: {"capacity": 101, "opening_cost": 10_000},
        customers_with=lambda row: {"demand": 5},
    )
    built = engine.Engine(layout_of(problem), lambda: False)
    built.build(problem.customer_nodes)
    sets = DepotSets(built.layout, built.snapshot(), np.random.default_rng(0))
    assert len(sets.best(1, 100, lambda: False)[0]) == opened


def test_a_network_of_many_depots_keeps_to_its_limit_on_their_number():
    problem = scattered(f"{VAN}open exactly 7 depots\nopen d3\nclose d4", customers=150, depots=60)
    opened = searched(problem, 20_000).plan.open_depots
    assert (len(opened), "d3" in opened, "d4" in opened) == (7, True, False)


EVERYTHING = """
measure weight
vehicle van { capacity = 60, max_weight = 70, fixed_cost = 30, max_duration = 400, time_cost = 0.1 }
vehicle lorry { capacity = 120, fixed_cost = 50, count = 3, max_distance = 350, max_stops = 14 }
vehicle cart { capacity = 30, speed = 0.7, returns = false, count = 2, earliest = 30 }
windows soft
reload at facilities, depot
open at least 2 depots
"""


@pytest.mark.parametrize(
    "supply",
    ["supply direct { rate = 0.01 }", "vehicle truck { capacity = 900 }\nsupply routed by truck"],
)
def test_two_hundred_customers_get_a_valid_plan_under_all_the_variants_together(
    supply, monkeypatch
):
    monkeypatch.setattr(evolve, "MATURING", 1)  # so that even this short run breeds plans
    problem = scattered(
        EVERYTHING + supply,
        customers=200,
        depots=6,
        depots_with=lambda row: {
            "capacity": 600,
            "min_load": 100,
            "max_vehicles": 8,
            "unit_cost": 0.1,
            "existing": row == 0,
            "closing_cost": 40 if row == 0 else None,
            "latest": 700,
            "reload_time": 10,
        },
        customers_with=lambda row: {
            "weight": row % 17,
            "service": 5,
            "earliest": 7 * row % 300,
            "latest": 7 * row % 300 + 90,
            "deadline": 7 * row % 300 + 200,
            "late_fee": 3,
            "late_cost": 0.5,
            "vehicles": "van" if row % 9 == 0 else None,
            "skip_cost": 12 if row % 10 == 1 else None,
        },
        facilities_with=lambda row: {"opening_cost": 30, "visit_cost": 2, "reload_time": 8},
        plants_with=lambda row: {"capacity": 900, "opening_cost": 50},
    )
    assert lrpdsl.verify(problem, searched(problem, 10_000).plan).valid


def test_a_good_start_is_kept_when_there_is_no_time_to_better_it():
    problem = scattered(customers=100)
    good = searched(problem, 30_000)
    assert searched(problem, 1, start=good.plan, seed=9).cost <= good.cost


@pytest.mark.parametrize("count", [1, 6])
def test_the_first_plan_already_has_the_number_of_depots_asked_for(count):
    problem = scattered(f"{VAN}open exactly {count} depots", depots=6)
    assert len(searched(problem, 1).plan.open_depots) == count
