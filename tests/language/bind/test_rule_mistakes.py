"""Rules that can be read, but hardly say what was meant."""

import pytest

from lrpdsl.language import loads
from lrpdsl.verifier import verify
from tests.language.bind.test_rules import TOUR, shops
from tests.language.helpers import BASE, DEPOTS, SPEED, VAN, error, warnings

EMPTY = DEPOTS + VAN
GOODS = shops(goods=("dairy", "paint"), zone=("zone a", "z1"), day=("30/01/2026", "2/2/2026"))


@pytest.mark.parametrize(
    ("rule", "meant"),
    [
        ('require load <= 1 per stop where goods == "diary"', "dairy"),
        ('cost c = 1 per leg where "Paints" != to.goods', "paint"),
        ('require sum(stops, goods == "diary") <= 1 per route', "dairy"),
        ('track t { stop = t + (goods == "diary") }\ncost c = t per route', "dairy"),
        ('require load <= 1 per route where vehicle.id == "vna"', "van"),
        ('customers { cold = goods == "diary" }\ntotal t = cold per stop', "dairy"),
    ],
)
def test_a_misspelt_text_is_an_error(rule, meant):
    message = error(EMPTY + rule, tables=GOODS)
    assert message.startswith("<spec>:7:")
    assert f"did you mean '{meant}'?" in message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('total t = goods == "acid" per stop', "the values are 'dairy' and 'paint'"),
        ('total t = zone == "zone b" per stop', "did you mean 'zone a'?"),
        ('total t = zone == "z2" per stop', "no row has 'z2' as its zone"),
        ('total t = id == "c1" per depot', "the values are 'A' and 'B'"),
        ('param kind = "diary"\ntotal t = goods == kind per stop', "did you mean 'dairy'?"),
        ('customers where goods != "diary" {}', "did you mean 'dairy'?"),
        ('customers { demand = if(goods == "dairi", 2, 1) }', "did you mean 'dairy'?"),
    ],
)
def test_a_text_that_may_rightly_be_absent_gets_a_warning(text, words):
    assert words in warnings(loads(EMPTY + text, tables=GOODS))


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ('total t = goods == " DAIRY" per stop', 1),
        ('total t = goods == "" per stop', 0),
        ('customers { near = x < 2 }\ntotal t = near == "yes" per stop', 1),
        ('customers { due = day == "2026-01-30" }\ntotal t = due per stop', 1),
        ('customers where goods != "paint" {}\ntotal t = goods == "paint" per stop', 0),
    ],
)
def test_a_text_that_the_table_has_passes_quietly(text, total):
    problem = loads(EMPTY + text, tables=GOODS)
    assert (verify(problem, TOUR).totals, warnings(problem)) == ({"t": total}, "")


@pytest.mark.parametrize(
    ("rule", "effect"),
    [
        ("cost rent = 10 + load per depot", "depot A pays 10 even if it is closed"),
        ("cost rent = x per depot", "depot B pays 9 even if it is closed"),
        ("require load >= 1 per depot", "depot A breaks this rule if it is closed"),
        ("cost rent = 10 per depot where open", None),
        ("cost idle = 10 * (not open) per depot", None),
        ("cost crews = 10 * ceil(load / 4) per depot", None),
        ("require routes <= 2 per depot", None),
    ],
)
def test_a_rule_that_bears_on_closed_depots_gets_a_warning(rule, effect):
    found = warnings(loads(BASE + rule))
    assert (effect in found and "where open" in found) if effect else not found


@pytest.mark.parametrize(
    "rule",
    [
        "require elapsed <= 10:00 per stop",
        "require elapsed <= 0930 per stop",
        "param end = 17:00\nrequire end >= duration per route",
        "cost c = 1/h * max(0, duration - 08:00) per route",
        "customers { latest = 17:00 }\nrequire elapsed <= latest per stop",
        "customers { latest = 17:00 }\ntotal t = latest <= 10 h per stop",
    ],
)
def test_a_time_of_day_is_no_length_of_time(rule):
    assert "is a time of day, but" in error(BASE + SPEED + rule)


def test_a_column_may_hold_lengths_written_like_times_of_day():
    text, tables = f"{EMPTY}{SPEED}require elapsed <= ride", shops(ride=("1:30", "2:00"))
    assert "write ride * 1" in warnings(loads(text + " per stop", tables=tables))
    assert not loads(text + " * 1 per stop", tables=tables).warnings
    sound = "customers { latest = 17:00 }\ntotal t = latest - 1 h >= 08:00 + elapsed per stop"
    assert verify(loads(BASE + SPEED + sound), TOUR).totals == {"t": 2}


def test_a_cost_named_like_a_built_in_part_joins_it_with_a_warning():
    problem = loads(BASE + "cost distance = 100 per route")
    assert "both are paid, and shown as one sum" in warnings(problem)
    assert verify(problem, TOUR).costs == {"distance": verify(loads(BASE), TOUR).cost + 100}


def test_a_violation_gives_times_with_their_unit_or_on_the_clock():
    text = "customers { latest = 17:00, service = 2 min }\n"
    text += "require elapsed <= service and latest <= 12:00 per stop"
    first = verify(loads(BASE + SPEED + text), TOUR).violations[0]
    assert first.endswith("elapsed is 5 min, service is 2 min, latest is 17:00")
    problem = loads(BASE + SPEED + "require elapsed <= 1 min per stop")
    assert verify(problem, TOUR).violations[0].endswith("elapsed is 5 min")


@pytest.mark.parametrize(
    ("model", "columns", "words"),
    [
        ("backhauls", {"collect": ("yes", "no")}, "needs amounts in the customers' 'collect'"),
        ("backhauls", {"collect": (True, False)}, "needs amounts"),
        ("backhauls", {"Colect": (1, 2)}, "customers { collect = `Colect` }"),
        ("longest_ride", {"perishable": ("no", "some")}, "needs yes or no in the customers'"),
        ("budget", {"capital": (1, 2)}, "needs a column 'capital' in the depots"),
        ("longest_ride\nparam longest_ride = 2:00", {"perishable": (1, 0)}, "is a time of day"),
    ],
)
def test_a_model_says_what_it_needs_at_the_use_line(model, columns, words):
    message = error(f"use {model}\n{EMPTY}{SPEED}", tables=shops(**columns))
    assert message.startswith("<spec>:1:5: ")
    assert words in message


@pytest.mark.parametrize(
    ("yes", "no"), [("Yes", "NO"), ("y", "n"), ("x", ""), ("TRUE", "FALSE"), (1, 0), (True, None)]
)
def test_a_model_takes_a_flag_as_people_type_it(yes, no):
    def is_valid(hazardous):
        tables = shops(food=(yes, no), hazardous=(no, hazardous))
        return verify(loads(EMPTY + "use separate_goods", tables=tables), TOUR).valid

    assert (is_valid(no), is_valid(yes)) == (True, False)


def test_a_flag_can_make_a_backhaul_of_the_demand():
    text = (
        "use backhauls\ncustomers { collect = if(back, demand, 0), demand = if(back, 0, demand) }"
    )
    for flags, is_valid in (("no", "yes"), True), (("yes", "no"), False):
        assert verify(loads(EMPTY + text, tables=shops(back=flags)), TOUR).valid == is_valid


def test_a_models_own_assignment_reads_an_assigned_column():
    text = EMPTY + "use lockers\ncustomers { parcel = order, locker = false }"
    problem = loads(text, tables=shops(order=("P", "")))
    assert problem.customers.skip_cost.tolist() == [0, float("inf")]
