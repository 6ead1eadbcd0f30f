"""Input that could be taken for something else, or be ignored, without a word."""

import openpyxl
import pytest

import lrpdsl
from lrpdsl.language import loads
from tests.language.helpers import BASE, DEPOTS, VAN, error, warnings

FROM_FILE = DEPOTS + VAN + 'customers from "c.csv"'


def test_an_id_in_a_guessed_code_page_is_shown_as_it_was_read(write):
    write("c.csv", "id,x,y,demand\nŞişli,1,2,3\n".encode("cp1254"))
    assert "as Windows-1250, this id reads 'Ţiţli'" in warnings(loads(FROM_FILE))
    write("c.csv", "id,x,y,demand,note\na,1,2,3,Şişli\n".encode("cp1254"))
    assert not warnings(loads(FROM_FILE))
    write("c.csv", "id,x,y,demand\nŞişli,1,2,3\n")
    assert not warnings(loads(FROM_FILE))


def test_a_row_of_units_is_left_out_unless_times_would_be_misread(write):
    write("c.csv", "id,x,y,demand,service\n,km,km,[kg],min\na,1,2,3,2\n")
    problem = loads(FROM_FILE)
    assert (problem.customers.ids, problem.customers.service.tolist()) == (("a",), [2])
    assert "c.csv:2:1: warning: this row of units" in warnings(problem)
    write("c.csv", "id,x,y,demand,service\n,km,km,[kg],(h)\na,1,2,3,2\n")
    assert "write { service = service * 1 h }" in error(FROM_FILE)
    assert loads(FROM_FILE + "{ service = service * 1 h }").customers.service.tolist() == [120]


def test_an_id_that_is_spelt_like_a_unit_is_kept(write):
    write("c.csv", "id\nm\nt\n")
    assert loads(FROM_FILE + "{ x = 1, y = 1, demand = 1 }").customers.ids == ("m", "t")


def test_setting_a_parameter_that_nothing_reads_gets_a_warning(write):
    write("base.lrp", BASE + "param spare = 1\nparam growth = 1\nvehicle lorry { count = growth }")
    text = 'param base = "base.lrp"\nuse base\n'
    assert not warnings(loads(text, params={"growth": 2, "base": "base.lrp"}))
    assert "'spare' has no effect" in warnings(loads(text, params={"spare": 2}))
    overridden = text + "vehicle lorry { count = 3 }"
    assert "'growth' has no effect" in warnings(loads(overridden, params={"growth": 2}))


def test_one_workbook_holds_both_matrices_and_several_plans(write):
    book = openpyxl.Workbook()
    for name, rows in {
        "Km": [[None, "A", "b"], ["A", 0, 1], ["b", 2, 0]],
        "Minutes": [[None, "A", "b"], ["A", 0, 10], ["b", 20, 0]],
        "May": [["route", "stop"], [1, "x"]],
        "June": [["route", "stop"], [1, "b"]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("n.xlsx")
    text = "depots {\n|id|\n|A|\n}\ncustomers {\n|id|demand|\n|b|1|\n}\n"
    text += "vehicle van { time_cost = 1 }\n"
    assert '"n.xlsx[Km]"' in error(text + 'travel matrix { distance = "n.xlsx" }')
    problem = loads(text + 'travel matrix { distance = "n.xlsx[Km]", time = "n.xlsx[Minutes]" }')
    assert lrpdsl.verify(problem, "n.xlsx[June]").costs == {"distance": 3, "time": 30}


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("vehicle bike { returns = no }", "write true or false"),
        ('customers { vehicles = "all" }', "leave it blank"),
        ('customers { latest = "noon" }', "it takes a time, such as 08:30"),
    ],
)
def test_a_value_of_the_wrong_kind_is_shown_the_right_one(statement, words):
    assert words in error(BASE + statement)


@pytest.mark.parametrize(
    ("declared", "given", "words"),
    [
        ("8 h", "9", "means 9 min"),
        ("50 km/h", 60, "means 3600 km/h"),
        ("8 h", "9 h", None),
        ("10 min", "9", None),
        ("8 h", "inf", None),
    ],
)
def test_a_value_that_drops_its_parameters_unit_gets_a_warning(declared, given, words):
    text = BASE + f"param p = {declared}\nparam other = p"
    found = warnings(loads(text, params={"p": given}))
    assert words in found if words else not found


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ("param growht = 2", "did you mean 'growth'?"),
        ("vehicle Van { capacity = 12 }", "a further vehicle type, beside 'van'"),
        ("param growth = 2\nparam note = 1\nvehicle van2 { capacity = 12 }", None),
    ],
)
def test_a_scenario_that_misspells_what_it_overrides_gets_a_warning(write, scenario, words):
    write("base.lrp", BASE + "param growth = 1\nvehicle lorry { count = growth }")
    found = warnings(loads(f'use "base.lrp"\n{scenario}'))
    assert words in found if words else not found


def test_a_merged_cell_counts_in_each_of_its_rows(write):
    book = openpyxl.Workbook()
    for row in [["id", "region", "demand"], [], ["a", "south", 2], ["b"], ["c", "north", 3]]:
        book.active.append(row)
    for cells in ("A1:A2", "B3:B4", "C3:C4"):
        book.active.merge_cells(cells)
    book.save("c.xlsx")
    text = DEPOTS + VAN + 'customers from "c.xlsx" where region == "south" { x = 1, y = 1 }'
    problem = loads(text)
    assert (problem.customers.ids, problem.customers.demand.tolist()) == (("a", "b"), [2, 2])
    assert ["merged cell" in warning.message for warning in problem.warnings] == [True]


@pytest.mark.parametrize(
    ("written", "meant"), [("route_costs", "route_cost"), ("plan_exces", "plan_excess")]
)
def test_an_extension_with_a_misspelt_member_is_refused(written, meant):
    misspelt = type("Toll", (lrpdsl.Variant,), {written: staticmethod(lambda route, nodes: 1.0)})
    assert f"did you mean '{meant}'?" in error(BASE, extensions=[misspelt])
    both = type("Toll", (misspelt,), {meant: getattr(misspelt, written)})
    assert loads(BASE, extensions=[both]).variants[-1].name == "toll"
