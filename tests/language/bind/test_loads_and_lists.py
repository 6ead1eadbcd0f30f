import math

import pytest

from lrpdsl.language import loads
from lrpdsl.problem import Reload
from tests.language.helpers import BASE, DEPOTS, VAN, error, errors

WEIGHED = DEPOTS + VAN + "customers {\n|id|x|y|demand|weight|\n|a|1|1|1|7|\n|b|2|2|1||\n}\n"
TIMED = BASE + "windows hard\ncustomers { latest = 09:00 }\n"


def test_a_measure_gives_customers_and_vehicles_a_field():
    problem = loads(WEIGHED + "measure weight\nmeasure volume\nvehicle van { max_weight = 9 }")
    assert problem.measures == ("weight", "volume")
    assert (list(problem.customers.weight), list(problem.customers.volume)) == ([7, 0], [0, 0])
    assert (problem.vehicles.max_weight[0], problem.vehicles.max_volume[0]) == (9, math.inf)


@pytest.mark.parametrize(
    ("name", "field"),
    [("demand", "demand"), ("stops", "max_stops"), ("X", "X"), ("max_weight", "max_weight")],
)
def test_a_measure_cannot_take_a_fields_name(name, field):
    assert f"'{field}' is a field already" in error(f"{WEIGHED}measure weight\nmeasure {name}")


def test_used_files_may_both_declare_a_measure(write):
    write("a.lrp", "measure weight")
    write("b.lrp", "measure weight")
    assert loads(WEIGHED + 'use "a.lrp"\nuse "b.lrp"').measures == ("weight",)


def test_unload_mirrors_reload_and_cannot_go_with_it():
    assert loads(BASE + "unload at depot").reload == Reload(depot=True, unloading=True)
    assert "cannot go with 'reload'" in error(BASE + "unload at depot\nreload at depot")


def test_a_list_is_names_with_commas():
    problem = loads(
        BASE + 'customers { depots = if(x > 2, " B", "") }\nvehicle van { depots = "A, B" }'
    )
    assert problem.eligibility.depots.tolist() == [[False, True], [True, True]]
    assert problem.eligibility.bases.all()


@pytest.mark.parametrize(
    ("statement", "place", "remedy"),
    [
        ('vehicle van { depots = "A, Z" }', "1:28", "choose from A and B"),
        ('customers { vehicles = "vann" }', "1:25", "did you mean 'van'?"),
        ('customers { depots = "A; B" }', "1:23", "separate the names with commas"),
    ],
)
def test_an_unknown_name_in_a_list_is_located(statement, place, remedy):
    message = error(f"{statement}\n{BASE}")
    assert message.startswith(f"<spec>:{place}: there is no")
    assert remedy in message


def test_an_unknown_name_in_a_cell_is_located_in_its_file(write):
    write("c.csv", 'id,x,y,demand,vehicles\na,1,1,1,van\nb,1,1,1,"van, bike"\n')
    assert error(DEPOTS + VAN + 'customers from "c.csv"').startswith("c.csv:3:15: there is no")


def test_the_default_speed_is_an_error_only_if_a_vehicle_uses_it():
    own = TIMED + "vehicle van { speed = 30 km/h }\n"
    assert loads(own).vehicles.speed[0] == 0.5
    assert "there is no speed" in error(own + "vehicle bike")
    assert "the speed has no unit" in error(own + "vehicle bike { speed = 15 }")


@pytest.mark.parametrize(
    "fields", ["time_cost = 20/h", "overtime_after = 8 h, overtime_cost = 9/h", "latest = 17:00"]
)
def test_wages_and_shifts_with_units_need_a_speed(fields):
    assert "there is no speed" in error(f"{BASE}windows hard\nvehicle van {{ {fields} }}")


def test_service_with_a_unit_takes_effect_through_wages():
    found = errors(BASE + "customers { service = 5 min }\nvehicle van { time_cost = 1 }")
    assert {fault.message.partition("but ")[2] for fault in found} == {
        "there is no speed",
        "'time_cost' has no unit",
    }
