"""The checks, obstacles and lowering of the working day."""

import math

import pytest

from lrpdsl.features import lower, obstacles
from lrpdsl.ir import Construct, uses
from lrpdsl.problem import SpecError
from tests.features.specs import matrix, spec, table

PLANT = table("plants", "id x y; P 0 9")
ROUTED = PLANT + "supply routed by truck\nvehicle truck { capacity = 6 }"
SHUTTLED = PLANT + "supply shuttled by truck\nvehicle truck { capacity = 2, count = %d }"
TWO = "id x y; A 0 0; B 5 0"
ONLY_A_SENDS = "id x y max_vehicles capacity; A 0 0 1 4; B 5 0 0 5"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"van": "capacity = 2"}, "set its max_visits to 3 or more"),
        ({"van": "capacity = 2", "each": "max_visits = 2"}, "set its max_visits to 3 or more"),
        ({"depots": TWO, "depot": "capacity = 4.5"}, "set its max_visits to 2 or more"),
        ({"van": "capacity = 5", "each": "pickup = 6"}, "pickup of 6, but the largest vehicle"),
        ({"van": "capacity = 9, count = 1", "each": "pickup = 6"}, "the pickups come to 12"),
        ({"statements": "measure kg", "van": "max_kg = 5", "each": "kg = 6"}, "max_visits to 2"),
        ({"statements": ROUTED}, "write 'supply shuttled by'"),
        ({"statements": ROUTED, "depots": TWO, "each": 'depots = "A"'}, "only depot A may serve"),
        ({"statements": SHUTTLED % 4}, "4 trips by truck can bring 8"),
        (
            {"each": 'opening_hours = "0-2, 4-5"'},
            "served by 5, but no vehicle can be there before 7",
        ),
    ],
)
def test_an_obstacle_names_its_cause_and_remedy(options, words):
    assert words in " ".join(obstacles(spec(**options)))


@pytest.mark.parametrize(
    "options",
    [
        {"van": "capacity = 2, count = 5", "each": "max_visits = 3, pickup = demand"},
        {"van": 'capacity = 3, depots = "A"', "each": "max_visits = 2"},
        {"depots": TWO, "depot": "capacity = 4.5", "each": "max_visits = 2"},
        {"statements": "measure kg", "van": "max_kg = 3", "each": "kg = 6, max_visits = 2"},
        {"statements": "reload at depots", "depots": ONLY_A_SENDS},
        {"statements": SHUTTLED % 5},
    ],
)
def test_what_the_working_day_makes_possible_is_no_obstacle(options):
    problem = spec(**options)
    assert (obstacles(problem), problem.warnings) == ([], ())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"statements": "unload at depot", "each": "pickup = 1"}, "cannot go with 'unload'"),
        ({"van": "break_after = 90"}, "'break_after' has no effect without 'break_time'"),
        ({"van": "break_after = 0, break_time = 5"}, "must be at least"),
        ({"van": "speed = 9 km/h, max_duration = 9 h, break_after = 4, break_time = 45"}, "4 h"),
        ({"each": 'earliest = 9, opening_hours = "0-5"'}, "closed throughout its window"),
        ({"each": "max_visits = 0"}, "must be at least 1"),
        ({"each": "max_visits = 10002"}, "20,002 visits .* the limit is 20,000"),
    ],
)
def test_a_setting_that_cannot_be_meant_is_an_error(options, words):
    with pytest.raises(SpecError, match=words):
        spec(**options)


def test_a_matrix_needs_the_arcs_that_the_working_day_opens(tmp_path):
    depots = "id max_vehicles; A 9; B 0"
    given = {"depots": depots, "customers": "id demand; c1 4; c2 5", "van": "capacity = 5"}
    (tmp_path / "arcs.csv").write_text("from,to,distance\nA,c1,1\nc1,A,1\nA,c2,1\nc2,A,1\nB,A,1\n")
    travel = f'travel matrix {{ distance = "{tmp_path / "arcs.csv"}" }}\n'
    spec(travel, **given)
    with pytest.raises(SpecError, match="no distance from c1 to c2"):
        spec(travel, each="max_visits = 2", **given)
    with pytest.raises(SpecError, match="no distance from B to c1"):
        spec(travel + "reload at depots", **given)


def test_the_way_through_another_depot_may_be_the_only_short_one(tmp_path):
    travel = matrix(tmp_path, "id A B c1 c2; A 0 9 1 99; B 9 0 9 1; c1 1 1 0 99; c2 1 9 9 0")
    given = {"depots": "id max_vehicles; A 9; B 0", "customers": "id demand; c1 4; c2 5"}
    assert obstacles(spec(travel, van="max_distance = 4", **given))
    assert not obstacles(spec(travel + "reload at depots", van="max_distance = 4", **given))


def test_the_clock_has_the_hull_of_the_spans_in_the_window_and_the_gaps_between():
    each = 'opening_hours = if(id == "c1", "0-5, 8-20, 30-40, 60-70", "9-99"), earliest = 6'
    clock = lower(spec(each=each + ", latest = 50")).clock
    assert (clock.opens.tolist(), clock.closes[1:].tolist()) == ([0, 8, 9], [40, 50])
    assert clock.gaps[1:].tolist() == [[[20, 30]], [[math.inf, math.inf]]]


def test_a_model_has_no_construct_that_the_spec_does_not_really_use():
    each = 'pickup = 0, max_visits = 1, opening_hours = "0-50, 40-90"'
    van = "capacity = 9, break_after = inf, break_time = 0"
    found = {use.construct for use in uses(lower(spec("reload at depots", each=each, van=van)))}
    assert found == {Construct.WINDOWS, Construct.DEPOT_RELOADS}
    untimed = spec(van="break_after = 5, break_time = 1")
    assert lower(untimed).clock.break_after is None
    assert "breaks have no effect" in untimed.warnings[0].message
