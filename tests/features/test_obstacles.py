"""Counting proves that no plan exists, with names and numbers, and never when one does."""

import pytest

from lrpdsl.features import obstacles
from tests.features.specs import matrix, spec, table

TWO = "id x y; A 0 0; B 9 0"
THREE_BULKY = "id x y demand; c1 1 0 6; c2 2 0 6; c3 3 0 6"
PLANT = table("plants", "id x y capacity; P 1 1 8")
TRUCK = table("plants", "id x y; P 1 1") + "supply routed by truck\nvehicle truck "


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"van": "capacity = 4"}, "customer c2 orders 5, but the largest vehicle holds 4"),
        ({"van": "capacity = 8, count = 1"}, "order 9 in all, but 1 vehicle can carry 8"),
        (
            {"van": "capacity = 10, count = 2", "customers": THREE_BULKY},
            "3 orders of 6 or more need a vehicle each, but only 2",
        ),
        (
            {"van": 'depots = "A"', "each": 'depots = "B"', "depots": TWO},
            "customer c1 may be served only by van from B",
        ),
        (
            {"statements": "vehicle bike { capacity = 4 }", "each": 'vehicles = "bike"'},
            "c2 orders 5, but the largest vehicle that may serve it holds 4",
        ),
        (
            {"statements": "measure weight", "each": "weight = 7", "van": "max_weight = 6"},
            "c1 has a weight of 7",
        ),
        (
            {"van": "max_stops = 1, count = 1"},
            "2 customers must be served, but max_stops leaves the fleet 1 stop",
        ),
        (
            {"statements": "windows hard", "van": "latest = 13"},
            "c2 cannot end before 14, but the last shift ends at 13",
        ),
        ({"statements": "unload at facilities"}, "must unload at a facility, but there is none"),
        ({"van": "count = 0"}, "every type has a count of 0"),
        (
            {"depot": "capacity = 8"},
            "order 9 in all, but the depots that can be open together have a capacity of 8",
        ),
        (
            {"depots": TWO, "depot": "capacity = 8", "statements": "open at most 1 depots"},
            "a capacity of 8",
        ),
        (
            {"depot": "max_vehicles = 1", "van": "capacity = 6"},
            "can send 6, given their max_vehicles",
        ),
        ({"depot": "min_load = 10"}, "at least 10, but the customers order 9"),
        ({"statements": "close A"}, "every depot is closed"),
        ({"statements": "open at least 2 depots"}, "at least 2 depots must be open, but only 1"),
        (
            {"van": "max_distance = 13"},
            "customer c2 covers at least 14, but the max_distance is 13",
        ),
        (
            {"van": "max_duration = 15", "each": "service = 2"},
            "c2 takes at least 16, but the max_duration is 15",
        ),
        (
            {"statements": "windows hard", "each": "latest = 6"},
            "c2 has a latest of 6, but no vehicle can be there before 7",
        ),
        ({"statements": "windows soft", "each": "deadline = 6"}, "c2 has a deadline of 6"),
        (
            {"statements": "windows hard", "depot": "latest = 13"},
            "c2 cannot end before 7, too late",
        ),
        (
            {"statements": PLANT + "supply direct { rate = 1 }"},
            "order 9 in all, but the plants have a capacity of 8",
        ),
        (
            {"statements": TRUCK + "{ capacity = 6, count = 1 }", "depots": TWO},
            "1 supply tour by truck",
        ),
    ],
)
def test_an_obstacle_gives_names_and_numbers(arguments, words):
    assert words in " ".join(obstacles(spec(**arguments)))


@pytest.mark.parametrize(
    "arguments",
    [
        {
            "van": "capacity = 9, count = 1, max_distance = 14, max_duration = 14",
            "depot": "capacity = 9, min_load = 9",
        },
        {"van": "capacity = 0.3, count = 1", "customers": "id x y demand; c1 1 0 0.1; c2 2 0 0.2"},
        {"van": "capacity = 5, count = 1", "statements": "reload at depot"},
        {"van": "capacity = 1, max_distance = 1", "each": "skip_cost = 9", "statements": "close A"},
        {
            "van": "returns = false, max_distance = 7",
            "depot": "latest = 1",
            "statements": "windows hard",
        },
        {"van": "speed = 2, max_duration = 7"},
        {
            "van": "capacity = 5",
            "depot": "capacity = 4",
            "statements": table("facilities", "id x y; F 1 1") + "reload at facilities",
        },
        # Rounded down, 0.9 and 0.9 come to 0, though 1.8 comes to 1.
        {
            "customers": "id x y demand; c1 0.9 0 1; c2 1.8 0 1",
            "each": "latest = 0",
            "statements": "windows hard\ntravel euclidean { rounding = down }",
        },
    ],
)
def test_a_spec_that_only_just_has_a_plan_has_no_obstacle(arguments):
    assert obstacles(spec(**arguments)) == []


def test_a_detour_may_reach_what_the_direct_arc_cannot(tmp_path):
    travel = matrix(tmp_path, "id A c1 c2; A 0 1 50; c1 1 0 1; c2 1 1 0")
    tables = {"depots": "id; A", "customers": "id demand; c1 1; c2 1"}
    assert obstacles(spec(travel, van="max_distance = 3", **tables)) == []
    (sentence,) = obstacles(spec(travel, van="max_distance = 2.5", **tables))
    assert "c2 covers at least 3" in sentence


def test_a_customer_behind_forbidden_arcs_is_named(tmp_path):
    travel = matrix(tmp_path, "id A c1 c2; A 0 1 inf; c1 1 0 inf; c2 1 1 0")
    problem = spec(travel, depots="id; A", customers="id demand; c1 1; c2 1")
    assert obstacles(problem) == ["forbidden arcs leave no way from a depot to customer c2"]


def test_many_alike_are_counted_and_not_listed():
    rows = "id x y demand;" + ";".join(f"c{number} 1 1 9" for number in range(50))
    found = obstacles(spec(customers=rows, van="capacity = 8"))
    assert len(found) == 5
    assert found[-1].endswith("(and 45 more alike)")
