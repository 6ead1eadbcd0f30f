import pytest

from lrpdsl.io import limits
from lrpdsl.language import describe, load, loads
from tests.language.helpers import BASE, DEPOTS, VAN, error, warnings

TINY = "1 1\n0 0\n3 4\n10\n50\n6\n30\n7\n0\n"
SHOPS = "id,x,y,pallets,zone\na,1,1,2,north\nb,2,2,3,south\n"
FILTERED = DEPOTS + VAN + 'customers from "shops.csv" where zone == "north" { demand = pallets }'


def test_the_using_file_wins_field_by_field(write):
    write("base.lrp", BASE + "travel euclidean { scale = 2 }\nopen A, B\nopen at most 2 depots")
    problem = loads('use "base.lrp"\nvehicle van { count = 3 }\ntravel manhattan\nclose B')
    assert (problem.vehicles.capacity[0], problem.vehicles.count[0]) == (10, 3)
    assert (problem.travel.kind, problem.travel.scale) == ("manhattan", 2)
    assert (problem.opening.forced_open, problem.opening.forced_closed) == ({0}, {1})
    assert problem.origins["vehicle.van.capacity"].file == "base.lrp"
    assert problem.origins["close.B"].line == 4
    assert "open.B" not in problem.origins


def test_used_files_that_disagree_need_settling(write):
    write("a.lrp", "vehicle van { count = 1, fixed_cost = 5 }")
    write("b.lrp", "vehicle van { count = 2, fixed_cost=5.0 }")
    text = BASE + 'use "a.lrp"\nuse "b.lrp"\n'
    message = error(text)
    assert all(word in message for word in ("'count' of vehicle van", "a.lrp:1:15", "b.lrp:1:15"))
    assert loads(text + "vehicle van { count = 3 }").vehicles.count[0] == 3


def test_two_scenarios_of_one_base_combine(write):
    write("base.lrp", BASE + "vehicle van { count = 1 }")
    write("a.lrp", 'use "base.lrp"\nvehicle van { count = 2 }')
    write("b.lrp", 'use "base.lrp"\nvehicle van { capacity = 20 }')
    vehicles = loads('use "a.lrp"\nuse "b.lrp"').vehicles
    assert (vehicles.count[0], vehicles.capacity[0]) == (2, 20)


def test_a_cycle_and_a_bottomless_chain_are_errors(write):
    write("a.lrp", 'use "b.lrp"')
    write("b.lrp", 'use "a.lrp"')
    assert "a.lrp uses b.lrp uses a.lrp" in error('use "a.lrp"')
    for depth in range(limits.USE_DEPTH + 2):
        write(f"{depth}.lrp", f'use "{depth + 1}.lrp"')
    assert "limit" in error('use "0.lrp"')


def test_a_path_is_relative_to_the_file_that_names_it(write):
    write("base/shops.csv", SHOPS)
    write("next/shops.csv", SHOPS.replace("a,", "z,"))
    write("base/base.lrp", 'param file = "shops.csv"\n' + FILTERED.replace('"shops.csv"', "file"))
    assert loads('use "base/base.lrp"').customers.ids == ("a",)
    scenario = write("next/s.lrp", 'use "../base/base.lrp"\nparam file = "shops.csv"')
    assert load(scenario).customers.ids == ("z",)
    assert load("base/base.lrp", params={"file": "next/shops.csv"}).customers.ids == ("z",)


def test_use_and_data_take_parameters(write):
    write("tiny.dat", TINY)
    write("more.lrp", "vehicle van { count = 4 }")
    text = 'param set = "none.dat"\nparam more = "more.lrp"\ndata set\nuse more'
    problem = loads(text, params={"set": "tiny.dat"})
    assert (problem.customers.ids, problem.vehicles.count[0]) == (("C1",), 4)


def test_new_rows_keep_the_assignments_and_a_filter_that_fits_them(write):
    write("shops.csv", SHOPS)
    write("base.lrp", FILTERED)
    write("new.csv", "id,x,y,pallets,zone\nc,1,1,7,north\nd,1,1,8,south\n")
    assert list(loads('use "base.lrp"\ncustomers from "new.csv"').customers.demand) == [7]
    write("new.csv", "id,x,y,pallets,demand\nc,1,1,7,1\nd,1,1,8,1\n")
    problem = loads('use "base.lrp"\ncustomers from "new.csv"')
    assert list(problem.customers.demand) == [7, 8]
    assert "'where' is dropped" in warnings(problem)
    assert "the column 'demand' is ignored" in warnings(problem)


def test_a_scenario_does_not_make_the_bases_columns_unknown(write):
    write("base.lrp", DEPOTS + VAN + "customers {\n|id|x|y|kg|\n|a|1|1|4|\ndemand = kg\n}")
    assert loads('use "base.lrp"\ncustomers { demand = 1 }').customers.demand[0] == 1


def test_a_benchmark_file_wins_over_what_the_caller_adds(write):
    write("more.lrp", "vehicle van { capacity = 99, count = 4 }")
    problem = load(write("tiny.dat", TINY), uses=["mtlrp", "more.lrp"])
    assert (problem.vehicles.capacity[0], problem.vehicles.count[0]) == (10, 4)
    assert problem.reload.depot


@pytest.mark.parametrize("arguments", [("use lrpwt", ()), ("", ["lrpwt"])])
def test_an_unknown_model_gets_a_suggestion(arguments):
    line, uses = arguments
    assert "did you mean 'lrptw'?" in error(BASE + line, uses=uses)


def test_describe_shows_where_each_setting_came_from(write):
    write("base.lrp", "param size = 1\nvehicle van { capacity = 2 * size }")
    description = describe(write("s.lrp", 'use "base.lrp"\nwindows hard'), params={"size": "4"})
    assert {(e.name, e.value, e.origin) for e in description.settings} == {
        ("param size", "4", "--set"),
        ("vehicle van.capacity", "8", "base.lrp:2:15"),
        ("windows", "hard", "s.lrp:2:1"),
    }
    assert description.missing == ("depots", "customers")
