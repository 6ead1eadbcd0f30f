"""Reading rules: their names, the columns that they keep, their units, and `use`."""

import pickle

import pytest

import lrpdsl
from lrpdsl.features import lower
from lrpdsl.language import describe, load, loads
from lrpdsl.problem import Plan, Route, Stop
from lrpdsl.verifier import read_plan, verify
from tests.language.helpers import BASE, DEPOTS, SPEED, VAN, error, warnings

TOUR = Plan(("A",), (Route("A", "van", (Stop("customer", "c1"), Stop("customer", "c2"))),))
STATIONS = "stations {\n | id | x | y |\n | S | 2 | 2 |\n}\n"


def shops(**columns):
    rows = [{"id": f"c{n}", "x": n, "y": 0, "demand": 1} for n in (1, 2)]
    return {
        "customers": [row | {k: v[n] for k, v in columns.items()} for n, row in enumerate(rows)]
    }


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("require demnd <= 3 per stop", "did you mean 'demand'?"),
        ("require distance <= 3 per routes", "did you mean 'route'?"),
        ("require distance <= 3", "write sum(legs, distance)"),
        ("require elapsed <= 3 per route", "state it per stop"),
        ("require demand <= 3 per leg", "write to.demand or from.demand"),
        ("require demand <= 3 per route", "write sum(stops, demand)"),
        ("require distance <= max_distance per route", "write vehicle.max_distance"),
        ("require vehicle.capcity <= 3 per route", "did you mean 'capacity'?"),
        ("require to.x <= 3 per route", "only a leg can"),
        ("require sum(stop, 1) <= 3 per route", "did you mean 'stops'?"),
        ("require sum(depots, open) <= 3 per route", "it can sum over stops or legs"),
        ("require sum(depots, open) <= 1 per demand", "neither a scope nor a column of the depots"),
        ("require 1 <= 2 per demand", "must sum over either depots or customers"),
        ("require load = 3 per route", "to compare, write =="),
        ("require load <= 3 where open per depot", "put 'per' before 'where'"),
        ("require 1 <= load <= 3 per route", "join two comparisons with 'and'"),
        ("require stops <= 3 per route", "write sum(stops, is_customer)"),
        ("require stops <= 3", "write sum(stops, is_customer) per route"),
        ("require count(stops) <= 3 per route", "write sum(stops, is_customer)"),
        ("require count(depots) <= 3", "write sum(depots, open)"),
        ("require sum(routes) <= 3", "write sum(routes, 1)"),
        ("require distance <= 150 per vehicle", "write per route"),
        ("require distance <= 150 per van", "write per route"),
        ("require distance <= 150 km per route", "a distance is a plain number"),
        ("require load <= 150kg per route", "a load is a plain number"),
        ("require sum(routes, distance) <= 9 per depot", "if(depot.id =="),
        ("cost Total = 1 per route", "'total' cannot name a cost"),
        ("require load per route", "needs a condition"),
        ('require load == "big" per route', "is not a number"),
        ("param load = 3\nrequire load <= 3 per route", "both a quantity and a parameter"),
        ("track load { stop = 1 }", "cannot name a track"),
        ("track t { stops = 1 }", "did you mean 'stop'?"),
        ("cost c = 1\ncost c = 2", "states 'cost c' twice"),
        ("customers { service = to.x }", "only a rule can read 'to.x'"),
        ("vehicle bike { co2 = 1 }", "a vehicle has no field 'co2'"),
    ],
)
def test_a_wrong_rule_gets_a_located_error(rule, words):
    message = error(BASE + rule)
    assert message.startswith("<spec>:")
    assert words in message


def test_the_new_words_still_name_columns_and_parameters():
    names = ["cost", "total", "per", "track", "to", "require", "stations"]
    sums = " +\n".join(names)
    text = f"param from = 1\ncustomers {{\n demand = from + {sums}\n}}\nvehicle total\n"
    problem = loads(DEPOTS + text, tables=shops(**dict.fromkeys(names, (1, 2))))
    assert problem.customers.demand.tolist() == [8, 15]


def test_a_rule_reads_columns_assignments_and_vehicle_fields_however_spelt():
    text = "customers { cold = Temp < 5 }\nvehicle van { CO2 = 100 }\n"
    text += "total t = cold + `Door Width` + vehicle.co2\n  per stop\n  where door_width > 0"
    problem = loads(DEPOTS + text, tables=shops(Temp=(2, 9), **{"Door Width": (10, 20)}))
    assert verify(pickle.loads(pickle.dumps(problem)), TOUR).totals == {"t": 231}


@pytest.mark.parametrize(
    ("columns", "condition"),
    [
        ({"limit (h)": (1, 2)}, "limit > 90 min"),
        ({"limit": ("1 h", "100 min")}, "limit > 90 min"),
        ({"limit": ("0800", "1300")}, "limit > 12:00"),
        ({"limit": ("30/01/2026", "2/2/2026")}, 'limit > "2026-01-31"'),
    ],
)
def test_times_and_dates_in_columns_compare_as_such(columns, condition):
    text = f"{DEPOTS}{VAN}total t = x per stop where {condition}"
    assert verify(loads(text, tables=shops(**columns)), TOUR).totals == {"t": 2}


def test_a_unit_in_a_rule_gives_the_spec_units():
    rule = "require duration <= 3 h per route\ncost wage = 30/h * duration per route\n"
    problem = loads(BASE + SPEED + rule)
    clock = lower(problem).clock
    assert (clock.longest[0], clock.rate[0], problem.in_minutes) == (180, 0.5, True)
    assert "there is no speed" in error(BASE + rule)


@pytest.mark.parametrize(
    ("rule", "remedy"),
    [
        ("require elapsed <= 3 per stop", "write 3 h, or 3 min"),
        ("cost c = max(0, duration - 8) / limit per route", "write 8 h, or 8 min"),
        ("cost c = 20 * duration per route", "write a price like 20/h"),
    ],
)
def test_a_bare_time_is_an_error_only_among_units(rule, remedy):
    assert remedy in error(BASE + SPEED + "param limit = 1 h\n" + rule)
    assert loads(BASE + "param limit = 60\n" + rule).rules


def test_a_scenario_overrides_rules_by_name(tmp_path):
    rules = "track n { start = 1, stop = n + 1 }\ncost c = n per route\n"
    rules += "require short: distance <= 1 per route\nrequire load <= 9 per route\n"
    (tmp_path / "base.lrp").write_text(BASE + rules)
    scenario = 'use "base.lrp"\ntrack n { start = 5 }\ncost c = 2 * n per route\n'
    (tmp_path / "new.lrp").write_text(scenario + "require short: true\nrequire load<=9 per route")
    problem = load(tmp_path / "new.lrp")
    verdict = verify(problem, TOUR)
    assert (verdict.costs["c"], verdict.valid, len(problem.rules.rules)) == (14, True, 3)


def test_a_model_of_rules_alone_waits_for_its_columns(tmp_path):
    path = tmp_path / "cold.lrp"
    path.write_text(
        "require elapsed <= vehicle.ice per stop where cold\n"
        "require sum(depots, open) <= 1 per region"
    )
    assert len(describe(path).problem.rules.rules) == 2


def test_what_has_no_effect_gets_a_warning():
    assert "no rule reads it" in warnings(loads(BASE + "track t { stop = 1 }"))
    assert "a reason to call" in warnings(loads(BASE + STATIONS))
    assert "always blank" in warnings(loads(BASE + "total t = demand per depot"))


def test_a_matrix_must_cover_the_stations(tmp_path):
    ids = ["A", "B", "c1", "c2"]
    rows = [["id", *ids], *([a, *"1111"] for a in ids)]
    (tmp_path / "m.csv").write_text("\n".join(map(",".join, rows)))
    travel = f'travel matrix {{ distance = "{tmp_path / "m.csv"}" }}'
    assert "has no place 'S'" in error(BASE + STATIONS + travel)


def test_a_plan_with_calls_is_read_back_from_its_files(tmp_path):
    problem = loads(BASE + STATIONS + "require sum(stops, is_station) == 1")
    result = lrpdsl.solve(problem, method="milp")
    assert Stop("station", "S") in [stop for route in result.plan.routes for stop in route.stops]
    (tmp_path / "result.json").write_text(result.to_json())
    (tmp_path / "stops.csv").write_text("route,depot,stop\n1,A,c1\n1,A,S\n")
    assert read_plan(tmp_path / "result.json", problem) == result.plan
    assert read_plan(tmp_path / "stops.csv", problem).routes[0].stops[1] == Stop("station", "S")


def test_a_run_without_a_plan_names_the_rules():
    rules = "require sum(routes, 1) <= 1\nrequire alone: sum(stops, 1) <= 1 per route"
    result = lrpdsl.solve(loads(BASE + rules), method="milp")
    assert result.status == "infeasible"
    assert "'require alone: sum(stops, 1) <= 1 per route' (<spec>:13)" in " ".join(result.reasons)
