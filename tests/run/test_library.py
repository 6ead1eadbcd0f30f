"""The models that are written as rules, and their examples."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

import lrpdsl
from tests.report.html.pages import plan_of, route

EXAMPLES = Path(__file__).parents[2] / "examples" / "rules"
# By model: its example's optimum, and a column that it needs.
LIBRARY = {
    "backhauls": (385.300, "collect"),
    "budget": (384.178, "capital"),
    "carbon_cap": (401.556, "co2"),
    "economies": (577.284, "sorting_rate"),
    "electric": (401.625, "range"),
    "fuel": (284.476, "fuel_empty"),
    "lockers": (343.125, "parcel"),
    "longest_ride": (385.300, "perishable"),
    "one_per_region": (384.178, "region"),
    "separate_goods": (434.610, "food"),
}
LINE = """
depots from "sites.csv"
stations {
  | id | x  | y |
  | S  | 25 | 0 |
}
customers from "line.csv"
vehicle van { capacity = 10 }
reload at depot
"""
SITES = """\
id,x,y,existing,capital,region,sorting_rate,bulk_from
A,0,0,yes,900,west,4,5
B,50,0,no,60,West,4,5
"""
CUSTOMERS = """\
id,x,y,demand,collect,food,hazardous,perishable,parcel,locker
a,10,0,4,,yes,no,no,,
b,20,0,0,6,no,no,no,,
c,30,0,0,6,no,yes,yes,P,yes
d,40,0,4,,no,no,no,P,no
"""


@cache
def solved(name):
    return lrpdsl.solve(lrpdsl.load(EXAMPLES / f"{name}.lrp"), threads=2)


def legs(result):
    """Whichever way round a route is driven."""
    return {
        (each.vehicle, frozenset(leg))
        for each in result.plan.routes
        for leg in pairwise([each.depot, *(stop.id for stop in each.stops), each.depot])
    }


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    (tmp_path / "line.csv").write_text(CUSTOMERS)
    return tmp_path


@pytest.fixture
def judge(folder):
    """The verdict on routes, each a word with a letter for a stop. They start at A, or else B."""

    def verdict(model, *words, vehicle="", unserved=(), **params):
        spec = folder / "line.lrp"
        spec.write_text(LINE.replace("capacity = 10", f"capacity = 10\n{vehicle}"))
        problem = lrpdsl.load(spec, uses=[model], params=params)
        stops = {"S": ("station", "S"), "A": ("depot", "A")}
        routes = [
            route("B" if word[0] == "B" else "A", *(stops.get(x, x) for x in word.lstrip("B")))
            for word in words
        ]
        return lrpdsl.verify(problem, plan_of(*routes, unserved=unserved))

    return verdict


def broken(verdict):
    return {re.search(r"require (\w+):", each)[1] for each in verdict.violations}


@pytest.mark.parametrize("name", LIBRARY)
def test_a_rule_changes_its_examples_routes(name):
    result = solved(name)
    assert (result.status, result.faults) == ("optimal", ())
    assert result.cost == pytest.approx(LIBRARY[name][0], abs=1e-3)
    assert legs(result) != legs(solved("base"))


@pytest.mark.parametrize("name", LIBRARY)
def test_a_model_says_which_column_it_lacks(name):
    bare = {table: [{"id": "A", "x": 0, "y": 0, "demand": 1}] for table in ("depots", "customers")}
    with pytest.raises(lrpdsl.SpecError, match=f"'{name}' needs a .*'{LIBRARY[name][1]}'") as error:
        lrpdsl.loads(f"vehicle van\nuse {name}", tables=bare)
    found = error.value.diagnostics
    assert {str(each.location) for each in found} == {"<spec>:2:5"}
    assert len({each.message for each in found}) == len(found)
    assert "did you mean" not in str(error.value)


def test_all_ten_combine(folder):
    fields = "range = 30, co2 = 2, fuel_empty = 1, fuel_full = 2"
    text = LINE.replace("capacity = 10", f"capacity = 10, {fields}")
    (folder / "all.lrp").write_text(text + "travel euclidean { speed = 60 km/h }")
    problem = lrpdsl.load(folder / "all.lrp", uses=list(LIBRARY), params={"carbon_cap": 400})
    results = [lrpdsl.solve(problem, method=each, iterations=5000) for each in ("heuristic", "all")]
    assert [(each.status, each.faults) for each in results] == [("feasible", ()), ("optimal", ())]
    assert results[0].cost == pytest.approx(results[1].cost)
    assert {"fuel", "sorting", "lockers"} < results[1].costs.keys()
    assert {*results[1].totals} == {"charges", "fuel_used", "co2", "investment", "in_lockers"}


def test_backhauls_come_last_and_must_fit_on_each_trip(judge):
    assert judge("backhauls", "ab", "dc").valid
    assert judge("backhauls", "abAdc").valid
    assert broken(judge("backhauls", "bSa", "dc")) == {"deliveries_first"}
    assert broken(judge("backhauls", "adbc")) == {"backhaul_capacity"}


def test_a_battery_is_filled_at_a_station_and_keeps_its_reserve(judge):
    assert judge("electric", "abScdS", vehicle="range = 30").totals == {"charges": 2}
    assert judge("electric", "abScdS", vehicle="range = 30").valid
    assert broken(judge("electric", "abScd", vehicle="range = 30")) == {"battery"}
    assert not judge("electric", "abScdS", vehicle="range = 30", battery_reserve=0.1).valid


def test_other_goods_may_go_with_food_or_with_hazards(judge):
    assert judge("separate_goods", "ab", "cd").valid
    assert broken(judge("separate_goods", "abc", "d")) == {"separate_goods"}


def test_fuel_runs_from_the_empty_rate_to_the_full(judge):
    verdict = judge("fuel", "abcd", vehicle="fuel_empty = 1, fuel_full = 2", fuel_price=3)
    used = 10 * 1.8 + 30 * 1.4 + 40
    assert (verdict.totals["fuel_used"], verdict.costs["fuel"]) == pytest.approx((used, 3 * used))


def test_a_carbon_cap_shows_the_total(judge):
    assert judge("carbon_cap", "abcd", vehicle="co2 = 2").totals == {"co2": 160}
    assert broken(judge("carbon_cap", "abcd", vehicle="co2 = 2", carbon_cap=159)) == {"carbon"}


def test_only_the_load_beyond_the_threshold_gets_the_discount(judge):
    assert judge("economies", "abcd").costs["sorting"] == 5 * 4 + 3 * 2
    assert judge("economies", "ab", "Bcd").costs["sorting"] == 8 * 4


def test_an_existing_depot_takes_no_capital_but_fills_its_region(judge):
    verdict = judge("budget", "ab", "Bcd", budget=60)
    assert (verdict.valid, verdict.totals) == (True, {"investment": 60})
    assert broken(judge("budget", "ab", "Bcd", budget=59)) == {"budget"}
    assert broken(judge("one_per_region", "ab", "Bcd")) == {"regions"}
    assert judge("one_per_region", "ab", "Bcd", depots_per_region=2).valid


def test_a_parcel_goes_to_one_place_and_other_orders_are_served(judge):
    verdict = judge("lockers", "abc", unserved=("d",), locker_fee=3)
    assert (verdict.valid, verdict.costs["lockers"], verdict.totals) == (True, 3, {"in_lockers": 1})
    assert broken(judge("lockers", "abcd")) == {"one_place"}
    assert not judge("lockers", "bc", unserved=("a", "d")).valid
    assert "Alternatives not chosen (3)" in str(solved("lockers"))
    assert "Unserved" not in str(solved("lockers"))
