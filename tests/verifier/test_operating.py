"""The meaning of the operating rules."""

import pytest

from lrpdsl.problem import Shipment
from lrpdsl.verifier import to_nodes, verify
from tests.features.specs import matrix, plan, spec, table

TWO = "id x y; A 0 0; B 10 0"
TIP = table("facilities", "id x y reload_time; F 9 0 5")
# Leaving at t, the van is at c1 at t + 3, waits for c2 until 50, and is back at 57.
WAITING = "id x y demand earliest latest; c1 3 0 4 0 10; c2 7 0 5 50 60"
TOUR = plan("A c1 c2")


@pytest.mark.parametrize(
    ("windows", "van", "each", "departure", "cost"),
    [
        ("hard", "time_cost = 1", "", 7, 50),
        ("soft", "time_cost = 1", "late_cost = 2", 7, 50),
        ("soft", "time_cost = 1", "late_cost = 1", 7, 50),  # the earliest of equals
        ("soft", "time_cost = 1", "late_cost = 0.5", 43, 14 + 18),
        ("soft", "time_cost = 1", "late_fee = 35", 43, 14 + 35),
        ("soft", "time_cost = 1", "late_fee = 37", 7, 50),
        ("soft", "overtime_after = 30, overtime_cost = 3", "late_cost = 1", 27, 20),
        ("soft", "time_cost = 1, earliest = 9", "late_cost = 2", 9, 48 + 4),
    ],
)
def test_a_paid_driver_leaves_at_the_cheapest_time(windows, van, each, departure, cost):
    verdict = verify(spec(f"windows {windows}", customers=WAITING, van=van, each=each), TOUR)
    assert verdict.valid
    assert (verdict.scheduled.schedules[0].departure, verdict.cost - 14) == (departure, cost)


@pytest.mark.parametrize(
    ("arguments", "tried", "words"),
    [
        ({"van": "max_stops = 1"}, TOUR, "serves 2 customers, above its max_stops of 1"),
        (
            {"van": "latest = 13", "statements": "windows soft"},
            TOUR,
            "returns at 14, after its vehicle's latest of 13",
        ),
        ({"van": "speed = 0.5, max_duration = 27"}, TOUR, "takes 28"),
        ({"van": 'depots = "B"', "depots": TWO}, TOUR, "starts where no van may be based"),
        (
            {"customers": "id x y demand depots; c1 3 0 4 B; c2 7 0 5 -", "depots": TWO},
            TOUR,
            "c1 may not be served from depot A",
        ),
        (
            {
                "customers": "id x y demand vehicles; c1 3 0 4 bike; c2 7 0 5 -",
                "statements": "vehicle bike {}",
            },
            TOUR,
            "c1 may not be served by vehicle van",
        ),
        (
            {"statements": "measure weight", "each": "weight = 3", "van": "max_weight = 5"},
            TOUR,
            "a weight of 6 at depot A",
        ),
        ({"statements": TIP + "unload at facilities"}, TOUR, "comes home loaded"),
        (
            {"statements": TIP + "unload at facilities", "van": "capacity = 8"},
            plan("A c1 c2 F"),
            "unloads 9 at facility F",
        ),
        (
            {"statements": "unload at depot"},
            plan("A c1 c2 A"),
            "no customer between depot A and depot A",
        ),
    ],
)
def test_a_broken_rule_is_one_sentence(arguments, tried, words):
    (violation,) = verify(spec(**arguments), tried).violations
    assert words in violation


def test_a_collection_round_fills_up_and_counts_where_it_unloads():
    problem = spec(
        TIP + "unload at facilities, depot", van="time_cost = 1", depot="reload_time = 2"
    )
    verdict = verify(problem, plan("A c1 A c2 F"))
    (schedule,) = verdict.scheduled.schedules
    assert (verdict.valid, schedule.loads, verdict.scheduled.depot_loads) == (
        True,
        (0, 4, 0, 5, 0),
        (4,),
    )
    assert schedule.duration == 6 + 2 + 18 + 5


def test_what_is_collected_is_shipped_from_the_depot_to_the_plant(tmp_path):
    travel = matrix(tmp_path, "id A c1 P; A 0 1 2; c1 1 0 9; P 7 9 0")
    statements = travel + table("plants", "id; P") + "unload at depot\nsupply direct { rate = 1 }"
    problem = spec(statements, depots="id; A", customers="id demand; c1 3")
    assert (
        verify(problem, plan("A c1", shipments=(Shipment("P", "A", 3),))).costs["supply"] == 3 * 2
    )


def test_a_route_that_does_not_return_needs_no_way_home(tmp_path):
    travel = matrix(tmp_path, "id A c1; A 0 4; c1 inf 0")
    problem = spec(
        travel,
        depots="id; A",
        customers="id demand service; c1 1 2",
        van="returns = false, time_cost = 1",
    )
    verdict = verify(problem, plan("A c1"))
    assert (verdict.valid, verdict.costs) == (True, {"distance": 4, "time": 6})


def test_an_optional_customer_on_no_route_is_skipped_at_its_price():
    problem = spec(each="skip_cost = 5")
    verdict = verify(problem, plan("A c1"))
    assert (verdict.valid, verdict.costs) == (True, {"distance": 6, "skipped": 5})
    assert to_nodes(problem, plan("A c1")).named(problem).unserved == ("c2",)
    assert verify(problem, plan()).cost == 10
