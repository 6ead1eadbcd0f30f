"""What plans cost, when they run, and which rules they break."""

import pytest

from lrpdsl.problem import Plan, Route, Shipment, Stop, SupplyRoute
from lrpdsl.verifier import to_nodes, verify
from tests.features.specs import matrix, plan, spec, table

TWO = "id x y; A 0 0; B 10 0"
FACILITY = table("facilities", "id x y opening_cost visit_cost; F 5 0 20 2")
PLANT = table("plants", "id x y opening_cost capacity; P 0 10 7 9")
DIRECT = PLANT + "supply direct { rate = 0.5 }"
ROUTED = (
    PLANT + "vehicle truck { capacity = 9, fixed_cost = 11, count = 1 }\nsupply routed by truck"
)
WAITING = "id x y demand earliest latest; c1 3 0 4 0 10; c2 7 0 5 50 60"
TOUR = plan("A c1 c2")


def test_each_cost_goes_under_its_own_part():
    depots = "id x y existing opening_cost operating_cost closing_cost;"
    depots += "A 0 0 false 100 10 -; B 9 9 true - 10 -30"
    van = "fixed_cost = 20, distance_cost = 2"
    verdict = verify(spec(depots=depots, depot="unit_cost = 3, vehicle_cost = 5", van=van), TOUR)
    parts = {
        "opening": 100,
        "operating": 10,
        "closing": -30,
        "handling": 27,
        "vehicles": 25,
        "distance": 28,
    }
    assert (verdict.valid, verdict.costs, verdict.cost) == (True, parts, 160)


@pytest.mark.parametrize(
    ("arguments", "tried", "words"),
    [
        ({}, plan("A c1"), "customer c2 is on no route"),
        ({}, plan("A c1 c2", "A c2"), "customer c2 is served 2 times"),
        ({}, plan("A c1 c2", "A"), "serves no customer"),
        ({"depots": TWO}, plan("A c1 c2", opened="B"), "starts at a depot that is not open"),
        ({"van": "capacity = 8"}, TOUR, "loads 9 at depot A, but the vehicle holds 8"),
        ({"van": "count = 1"}, plan("A c1", "A c2"), "makes 2 routes, above its count of 1"),
        (
            {"van": "max_distance = 13"},
            TOUR,
            "the van route from A through c1, c2 covers 14, above its max_distance of 13",
        ),
        (
            {"van": "max_duration = 15", "each": "service = 1"},
            TOUR,
            "takes 16, above its max_duration of 15",
        ),
        ({"depot": "capacity = 8"}, TOUR, "depot A loads 9, above its capacity of 8"),
        (
            {"depots": TWO, "depot": "min_load = 1"},
            plan("A c1 c2", opened="AB"),
            "depot B loads 0, below",
        ),
        ({"depot": "max_vehicles = 1"}, plan("A c1", "A c2"), "sends 2 routes"),
        ({"depots": TWO, "statements": "open B"}, TOUR, "depot B must be open"),
        ({"depots": TWO, "statements": "close A"}, TOUR, "depot A must be closed"),
        (
            {"depots": TWO, "statements": "open exactly 2 depots"},
            TOUR,
            "opens 1 depot, but at least 2",
        ),
        (
            {"each": "latest = 6", "statements": "windows hard"},
            TOUR,
            "c2 starts at 7, after its latest of 6",
        ),
        ({"each": "deadline = 6", "statements": "windows soft"}, TOUR, "after its deadline of 6"),
        ({"depot": "latest = 13", "statements": "windows soft"}, TOUR, "returns at 14"),
        # It can leave at 7 at the latest, and is back at 57.
        (
            {"customers": WAITING, "van": "max_duration = 40", "statements": "windows hard"},
            TOUR,
            "takes 50",
        ),
        ({}, plan("A c1 A c2"), "the spec has no 'reload at'"),
        (
            {"depots": TWO, "statements": "reload at depot"},
            plan("A c1 B c2"),
            "depot B, which is not its own",
        ),
        (
            {"statements": FACILITY + "reload at depot"},
            plan("A c1 F c2"),
            "no 'reload at facilities'",
        ),
        (
            {"statements": FACILITY + "reload at facilities"},
            plan("A F c1 c2"),
            "no customer between depot A and facility F",
        ),
        (
            {"statements": DIRECT},
            plan("A c1 c2", shipments=(Shipment("P", "A", 8),)),
            "loads 9, but is shipped 8",
        ),
        (
            {"statements": PLANT},
            plan("A c1 c2", shipments=(Shipment("P", "A", 9),)),
            "no 'supply direct'",
        ),
        ({"statements": ROUTED}, TOUR, "depot A loads 9, but is on no supply tour"),
        (
            {"statements": ROUTED, "depots": TWO},
            plan("A c1 c2", supply_routes=(SupplyRoute("P", ("A", "B")),)),
            "depot B, which is not open",
        ),
        ({}, plan("A c1 c2 c22"), "no customer 'c22'; did you mean 'c2'?"),
        ({}, plan("A c1 c2", unserved=("c1",)), "c1 is listed as unserved"),
    ],
)
def test_a_broken_rule_is_one_sentence_and_the_plan_is_still_priced(arguments, tried, words):
    verdict = verify(spec(**arguments), tried)
    (violation,) = verdict.violations
    assert words in violation
    assert verdict.costs["distance"] > 0


def test_a_limit_holds_within_the_tolerance_and_no_further():
    assert verify(spec(van="capacity = 8.99999995"), TOUR).valid
    assert not verify(spec(van="capacity = 8.9999998"), TOUR).valid


@pytest.mark.parametrize(
    ("van", "departure", "lateness"),
    [("", 0, None), ("max_duration = 52", 5, None), ("max_duration = 40", 17, 23)],
)
def test_a_vehicle_leaves_as_early_as_its_duration_allows(van, departure, lateness):
    # It is back at 57. Leaving at 17, it reaches c1 10 late: 3 + 2 * 10.
    problem = spec("windows soft", customers=WAITING, each="late_fee = 3, late_cost = 2", van=van)
    verdict = verify(problem, TOUR)
    (schedule,) = verdict.scheduled.schedules
    assert (verdict.valid, verdict.costs.get("lateness")) == (True, lateness)
    assert (schedule.departure, schedule.starts) == (departure, (departure + 3, 50))


def test_each_trip_loads_its_own_orders_and_a_facility_opens_once():
    customers = "id x y demand; c1 1 0 1; c2 2 0 2; c3 3 0 3; c4 4 0 4"
    problem = spec(
        FACILITY + "reload at facilities, depot", customers=customers, van="capacity = 4"
    )
    verdict = verify(problem, plan("A c1 F c2 A c3 F c4"))
    assert (verdict.valid, verdict.costs["facilities"]) == (True, 20 + 2 * 2)
    assert verdict.scheduled.schedules[0].loads == (1, 0, 2, 0, 3, 0, 4, 0)
    assert verdict.scheduled.depot_loads == (1 + 3,)


def test_supply_is_priced_with_its_plants():
    direct = verify(spec(DIRECT), plan("A c1 c2", shipments=(Shipment("P", "A", 9),)))
    routed = verify(spec(ROUTED), plan("A c1 c2", supply_routes=(SupplyRoute("P", ("A",)),)))
    assert (direct.valid, direct.costs["supply"]) == (True, 7 + 0.5 * 9 * 10)
    assert (routed.valid, routed.costs["supply"]) == (True, 7 + 11 + 20)


def test_a_forbidden_arc_is_named_and_leaves_the_price_finite(tmp_path):
    travel = matrix(tmp_path, "id A c1 c2; A 0 1 1; c1 1 0 inf; c2 2 1 0")
    verdict = verify(spec(travel, depots="id; A", customers="id demand; c1 1; c2 1"), TOUR)
    assert verdict.violations[0].endswith("forbidden arc from customer c1 to customer c2")
    assert verdict.cost == 3


def test_times_are_told_on_the_clock_if_the_spec_uses_one():
    problem = spec(
        "windows hard\ntravel euclidean { speed = 60 km/h }",
        depot="earliest = 08:00",
        each="latest = 08:05",
    )
    assert verify(problem, TOUR).violations == (
        "service at customer c2 starts at 08:07, after its latest of 08:05",
    )


def test_a_route_with_an_unknown_vehicle_is_reported_and_left_out():
    stray = Plan(("A",), (Route("A", "vann", (Stop("customer", "c1"),)),))
    unknown, unpriced, missing = verify(spec(), stray).violations
    assert "'vann'; did you mean 'van'?" in unknown
    assert (unpriced.startswith("the price leaves out 1 route"), missing) == (
        True,
        "customer c2 is on no route",
    )
    assert to_nodes(spec(), stray).routes == ()
