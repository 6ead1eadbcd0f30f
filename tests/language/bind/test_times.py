"""Times of day, windows and rates as planners write them."""

import math

import pytest

from lrpdsl.language import loads
from tests.language.helpers import BASE, SPEED, error, table


@pytest.mark.parametrize(
    ("statements", "kind"),
    [
        ("", "none"),
        ("customers { latest = 90 }", "hard"),
        ("depots { latest = 90 }", "hard"),
        ("vehicle bike { earliest = 30 }", "hard"),
        ("customers { latest = 90, late_fee = 5 }", "soft"),
        ("customers { latest = 90, late_cost = 1 }", "soft"),
        ("customers { latest = 90, late_cost = 1 }\nwindows none", "none"),
    ],
)
def test_the_windows_that_are_given_hold(statements, kind):
    assert loads(BASE + statements).windows == kind


def test_a_deadline_holds_under_hard_windows():
    problem = loads(BASE + "customers { deadline = 90 }")
    assert (problem.timing.last[2:].tolist(), problem.warnings) == ([90, 90], ())


def test_a_window_is_never_lifted_for_want_of_a_price(given):
    rows = table(latest="90,90", late_fee="5,")
    assert "lateness is free at c2" in error(**given(rows))
    assert loads(**given(rows, "", "windows soft")).customers.late_fee.tolist() == [5, 0]
    assert "lateness is free" in error(**given(table(latest="90"), "", "windows soft"))
    assert loads(**given(table(latest="90", late_fee=""))).windows == "hard"


@pytest.mark.parametrize(
    ("opens", "closes", "assignments", "earliest", "latest"),
    [
        ("0600,930", "1700,2400", "", [360, 570], [1020, 1440]),
        ("060000,93000", "170030,", "", [360, 570], [1020.5, math.inf]),
        ("0015,08:00", "0100,1000", "", [15, 480], [60, 600]),
        ("480,600", "540,720", "", [480, 600], [540, 720]),
        ("18:00,6 PM", "00:00,12:00 AM", "", [1080, 1080], [1440, 1440]),
        ("00:00,26:00", "00:00,24:00", "", [0, 1560], [1440, 2880]),
        ("0600,1000", "1700,1800", "latest = latest - 15 min", [360, 600], [1005, 1065]),
        ("0600,1000", ",", "latest = 120 + earliest", [360, 600], [480, 720]),
        ("0600,1000", "1700,1800", "latest = min(latest, 1730)", [360, 600], [1020, 1050]),
        (
            "600,8.30",
            "17,1730",
            "earliest = clock(earliest), latest = clock(latest)",
            [360, 510],
            [1020, 1050],
        ),
        ("8,8.5", ",", "earliest = earliest * 1 h", [480, 510], [math.inf, math.inf]),
        ("600,700", ",", "earliest = earliest * 1 min", [600, 700], [math.inf, math.inf]),
    ],
)
def test_times_of_day_are_read_as_meant(given, opens, closes, assignments, earliest, latest):
    customers = loads(**given(table(earliest=opens, latest=closes), assignments, SPEED)).customers
    assert (customers.earliest.tolist(), customers.latest.tolist()) == (earliest, latest)


@pytest.mark.parametrize(
    ("cells", "assignment", "words"),
    [
        ("800,1700", "", "x * 1 min for 28:20 or clock(x) for 17:00"),
        ("800,1700", "latest = latest - 10 min", "clock(x) for 17:00"),
        ("08:00,1700", "", "clock(x) for 17:00"),
        ("8.30,9", "", "clock(x) for 09:00"),
        ("8,17.75", "", "x * 1 h for 17:45"),
        ("0.375,0.75", "", "x * 24 h for 18:00"),
        ("28800,61200", "", "x * 1 s for 17:00"),
        ("0600,1075", "", "'1075' is not a time of day"),
        ("8.75,9", "latest = clock(latest)", "'8.75' is not a time of day"),
    ],
)
def test_a_time_of_day_with_two_readings_is_refused(given, cells, assignment, words):
    assert words in error(**given(table(latest=cells), assignment, SPEED))


def test_a_filter_compares_times_of_day_as_such(given):
    assert loads(**given(table(opens="0600,0830,1000"), where="opens < 09:00")).customers.ids == (
        "c1",
        "c2",
    )
    assert "several ways" in error(**given(table(opens="600,830"), where="opens < 11:00"))


@pytest.mark.parametrize(
    ("declared", "params", "minutes"),
    [("0600", {}, 360), ("0600", {"p": "0930"}, 570), ("06:00", {"p": "0730"}, 450)],
)
def test_a_parameter_may_be_a_time_without_a_colon(declared, params, minutes):
    text = BASE + SPEED + f"param p = {declared}\nvehicle bike {{ earliest = p, latest = 17:00 }}"
    assert loads(text, params=params).vehicles.earliest[1] == minutes


def test_the_times_of_a_vehicle_are_written_alike():
    problem = loads(BASE + SPEED + "vehicle bike { earliest = 0600, latest = 1400 }")
    assert (problem.vehicles.latest[1], problem.clock_times) == (840, True)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("vehicle bike { speed = 15 }", "15 km/h"),
        ("vehicle bike { time_cost = 25 }", "25/h or 25/min"),
        ("vehicle bike { overtime_after = 8 h, overtime_cost = 9 }", "'overtime_cost' has no unit"),
        ("vehicle bike { overtime_after = 8, overtime_cost = 9/h }", "8 h, or 8 min"),
        ("vehicle bike { max_duration = 24 }", "24 h, or 24 min"),
        ("customers { latest = 09:00, late_cost = 30 }", "'late_cost' has no unit"),
    ],
)
def test_a_bare_rate_or_shift_is_refused_beside_units(statement, words):
    timed = BASE + SPEED + "vehicle lorry { max_duration = 480, time_cost = 0 }\n"
    assert loads(timed).vehicles.max_duration[1] == 480
    assert words in error(timed + statement)


@pytest.mark.parametrize(("declared", "value"), [("8 h", "9"), ("50 km/h", 60), ("06:00", "7")])
def test_a_value_cannot_drop_its_parameters_unit(declared, value):
    assert f"write it like {declared}" in error(BASE + f"param p = {declared}", params={"p": value})


@pytest.mark.parametrize(
    ("declared", "value", "minutes"),
    [("8 h", "9 h", 540), ("10 min", 9, 9), ("8 h", "inf", math.inf), ("8 h", 0, 0)],
)
def test_a_value_needs_no_unit_where_it_has_one_reading(declared, value, minutes):
    assert loads(BASE + f"param p = {declared}", params={"p": value}).params["p"] == minutes
