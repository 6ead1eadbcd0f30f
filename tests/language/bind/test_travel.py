import math

import pytest

from lrpdsl.language import loads
from tests.language.helpers import BASE, CUSTOMERS, DEPOTS, VAN, error, errors, warnings

PLANTS = "plants {\n | id | x | y |\n | P | 1 | 1 |\n}\n"
NAMES = "depots {\n|id|\n|A|\n}\ncustomers {\n|id|\n|b|\n|c|\ndemand = 1\n}\n" + VAN
MATRIX = NAMES + 'travel matrix { distance = "d.csv" }\n'
SQUARE = ",A,b,c\nA,0,1,2\nb,3,0,4\nc,5,6,0\n"


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("windows hard\ncustomers { latest = 09:00 }", "there is no speed"),
        ("vehicle van { max_duration = 8 h }\ntravel { speed = 45 }", "45 km/h"),
        ("vehicle van { max_duration = 480 }\ncustomers { service = 5 min }", "no speed"),
        ("windows soft\ncustomers { latest = 90, late_cost = 60/h }", "no speed"),
    ],
)
def test_times_with_units_need_a_speed_with_one(statements, words):
    assert words in error(BASE + statements)


@pytest.mark.parametrize(
    "statements",
    [
        "windows none\ncustomers { latest = 09:00, service = 5 min }",
        "windows hard\ncustomers { latest = 90, late_cost = 60/h }",
        "windows hard\ndepots { reload_time = 5 min }",
        "solve { time_limit = 2 min }",
    ],
)
def test_times_that_take_no_effect_need_no_speed(statements):
    assert loads(BASE + statements).travel.speed == 1


def test_only_a_time_of_day_makes_results_show_clock_times():
    timed = BASE + "travel { speed = 45 km/h }\nwindows hard\n"
    assert loads(timed + "customers { latest = 08:00 + 1 h }").clock_times
    assert not loads(timed + "customers { latest = 9 h, service = 0:10 }").clock_times


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("travel { rounding = upp }", "did you mean 'up'?"),
        ("travel { scale = 0 }", "must be at least"),
        ("travel { speed = 5 min }", "45 km/h"),
        ('travel euclidean { distance = "d.csv" }', "only with travel matrix"),
        ("travel { time_unit = s }", "only with travel matrix"),
        ("travel matrix", "needs its distances"),
        ('travel matrix { distance = "d", time = "t", speed = 1 }', "both 'speed' and 'time'"),
        ("travel { decimals = 1 }", "without 'rounding'"),
        ("travel haversine", "no column 'lat'"),
    ],
)
def test_a_bad_travel_rule_is_explained(statement, words):
    assert words in "\n".join(map(str, errors(BASE + statement)))


def test_a_scenario_may_replace_a_matrix_by_coordinates(write):
    write("base.lrp", BASE + 'travel matrix { distance = "gone.csv", scale = 2 }')
    assert loads('use "base.lrp"\ntravel euclidean').travel.distances(0, 2) == 10


def test_a_time_matrix_is_in_its_unit_and_forbids_arcs_in_both(write):
    write("d.csv", SQUARE)
    write("t.csv", ",A,b,c\nA,0,30,60\nb,90,0,inf\nc,120,150,0\n")
    text = NAMES + 'travel matrix { distance = "d.csv", time = "t.csv", scale = 10 }\n'
    assert "time_unit" in error(text + "vehicle van { max_duration = 1 h }")
    travel = loads(text + "travel { time_unit = s }").travel
    assert (travel.distances(1, 0), travel.times(1, 0)) == (30, 1.5)
    assert travel.distances(1, 2) == math.inf
    assert travel.coordinates is None


def test_a_matrix_needs_only_the_pairs_that_a_route_could_use(write):
    write("d.csv", SQUARE)
    facilities = "facilities {\n|id|\n|F|\n}\n"
    assert loads(MATRIX + facilities).travel.distances(1, 3) == math.inf
    assert "has no place 'F'" in error(MATRIX + facilities + "reload at facilities")
    write("d.csv", SQUARE + "P,7,,\n")
    supplied = MATRIX + "plants {\n|id|\n|P|\n}\n"
    assert loads(supplied + "supply direct").supply.travel.distances(3, 0) == 7
    assert "from A to P" in error(supplied + "vehicle truck\nsupply routed by truck")


@pytest.mark.parametrize("cell", ["", "NA", "null"])
def test_a_missing_pair_is_an_error_at_its_cell(write, cell):
    write("d.csv", SQUARE.replace("4", cell))
    assert "d.csv:3:7: 'd.csv' has no distance from b to c" in error(MATRIX)


def test_supply_has_its_own_travel_fields_and_truck():
    problem = loads(
        f"{BASE}{PLANTS}vehicle truck {{ capacity = 50, count = 2 }}\n"
        "travel { scale = 10, rounding = up }\nsupply routed by truck { scale = 20 }"
    )
    assert problem.vehicles.ids == ("van",)
    assert (problem.supply.capacity, problem.supply.count) == (50, 2)
    assert problem.travel.distances(4, 0) == 15  # 10 times the root of 2, rounded up
    assert problem.supply.travel.distances(4, 0) == 29


def test_a_bad_truck_is_explained():
    routed = PLANTS + "supply routed by truck\n"
    assert "cannot have 'max_distance'" in error(
        BASE + routed + "vehicle truck { max_distance = 1 }"
    )
    assert "did you mean 'trucks'?" in error(BASE + routed + "vehicle trucks")
    assert "serves customers" in error(DEPOTS + CUSTOMERS + routed + "vehicle truck")


FACILITY, PLANT = "facilities {\n|id|\n|F|\n}\n", "plants {\n|id|\n|P|\n}\n"


@pytest.mark.parametrize(
    ("statements", "pairs"),
    [
        ("", "Ab Ac bA cA"),
        ("vehicle van { returns = false }", "Ab Ac"),
        ("vehicle van { returns = false }\nreload at depot", "Ab Ac bA cA"),
        (FACILITY + "reload at facilities", "Ab Ac bA cA bF cF Fb Fc"),
        (FACILITY + "unload at facilities", "Ab Ac bF cF Fb Fc FA"),
        (FACILITY + "unload at facilities, depot", "Ab Ac bA cA bF cF Fb Fc FA"),
        (PLANT + "supply direct", "Ab Ac bA cA PA"),
        (PLANT + "supply direct\nunload at depot", "Ab Ac bA cA AP"),
    ],
)
def test_a_matrix_needs_each_pair_that_the_rules_allow_and_no_other(write, statements, pairs):
    write("base.lrp", MATRIX)
    check_needed(write, f'use "base.lrp"\n{statements}', ["bc", "cb", *pairs.split()])


@pytest.mark.parametrize(
    ("statements", "pairs"),
    [
        ("vehicle van { capacity = 1 }", ""),
        ("vehicle van { max_stops = 1 }", ""),
        ("vehicle van { max_stops = 1 }\nvehicle big { count = 0 }", ""),
        ("vehicle van { capacity = 1 }\nvehicle big", "bc cb"),
        ('vehicle bike\ncustomers { vehicles = if(id == "b", "van", "bike") }', ""),
        ("measure kg\ncustomers { kg = 3 }\nvehicle van { max_kg = 5 }", ""),
        ('windows hard\ncustomers { service = 9, latest = if(id == "b", 5, 50) }', "bc"),
    ],
)
def test_a_matrix_needs_no_pair_of_customers_who_cannot_follow_each_other(write, statements, pairs):
    write("base.lrp", MATRIX)
    check_needed(write, f'use "base.lrp"\n{statements}', ["Ab", "Ac", "bA", "cA", *pairs.split()])


@pytest.mark.parametrize(
    ("statements", "pairs"),
    [
        ('customers { depots = if(id == "b", "A", "B") }', "Ab bA Bc cB"),
        ('vehicle van { depots = "A" }', "Ab bA Ac cA bc cb"),
        ('depots { max_vehicles = if(id == "A", 2, 0) }', "Ab bA Ac cA bc cb"),
        ("open A\nopen at most 1 depots", "Ab bA Ac cA bc cb"),
    ],
)
def test_a_matrix_needs_only_the_depots_that_can_serve(write, statements, pairs):
    write("base.lrp", MATRIX.replace("|A|", "|A|\n|B|"))
    check_needed(write, f'use "base.lrp"\n{statements}', pairs.split())


def check_needed(write, text, pairs):
    for blank in [None, *pairs]:
        lines = [f"{a},{b},{'' if a + b == blank else 1}" for a, b in pairs]
        write("d.csv", "\n".join(["from,to,distance", *lines]))
        if blank:
            assert f"no distance from {blank[0]} to {blank[1]}" in error(text)
        else:
            problem = loads(text)
            assert problem.travel.distances(0, problem.node_ids.index("b")) == 1


def test_a_customer_needs_distances_only_to_the_depots_in_its_list(write):
    write("d.csv", ",A,B,b,c\nA,0,,1,\nB,,0,,2\nb,1,,0,4\nc,,2,6,0\n")
    text = MATRIX.replace("|A|", "|A|\n|B|")
    listed = text.replace("demand = 1", 'demand = 1, depots = if(id == "b", "A", "B")')
    assert loads(listed).travel.distances(1, 3) == 2
    assert len(errors(text)) == 4


def test_bare_times_get_no_warning_where_nothing_has_a_unit():
    assert not warnings(loads(BASE + "windows hard\ncustomers { earliest = 8, latest = 17 }"))
