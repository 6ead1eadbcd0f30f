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
    ("scenario", "words"),
    [
        ("param growht = 2", "did you mean 'growth'?"),
        ("vehicle Van { capacity = 12 }", "differ only in letter case"),
    ],
)
def test_a_scenario_that_misspells_what_it_overrides_is_refused(write, scenario, words):
    write("base.lrp", BASE + "param growth = 1\nvehicle lorry { count = growth }")
    assert words in error(f'use "base.lrp"\n{scenario}')
    assert not loads('use "base.lrp"\nparam growth = 2\nparam note = 1\nvehicle van2').warnings


def test_a_truck_goes_with_the_supply_that_a_scenario_replaces(write):
    plants = "plants {\n|id|x|y|\n|P|1|1|\n}\n"
    write("base.lrp", BASE + plants + "vehicle truck\nsupply routed by truck")
    direct = 'use "base.lrp"\nsupply direct\n'
    assert loads(direct).vehicles.ids == ("van",)
    assert loads(direct + "vehicle truck { count = 1 }").vehicles.ids == ("van", "truck")


def test_new_rows_that_misspell_the_filters_column_do_not_drop_the_filter(write):
    write("c.csv", "id,x,y,demand,region\na,1,2,3,south\n")
    write("d.csv", "id,x,y,demand,regoin\na,1,2,3,north\n")
    write("base.lrp", FROM_FILE + ' where region == "south"')
    assert "did you mean 'regoin'?" in error('use "base.lrp"\ncustomers from "d.csv"')


def test_a_merged_cell_counts_in_each_of_its_rows_unless_it_is_an_amount(write):
    book = openpyxl.Workbook()
    for row in [["id", "region", "demand"], [], ["a", "south", 2], ["b"], ["c", "north", 3]]:
        book.active.append(row)
    for cells in ("A1:A2", "B3:B4", "C3:C4"):
        book.active.merge_cells(cells)
    book.save("c.xlsx")
    text = DEPOTS + VAN + 'customers from "c.xlsx" where region == "south" { x = 1, y = 1 }'
    assert "may give the 'demand' of each row, or of them all" in error(text)
    assert loads(text + "\ncustomers { demand = 1 }").customers.ids == ("a", "b")


@pytest.mark.parametrize(
    ("written", "meant"), [("route_costs", "route_cost"), ("plan_exces", "plan_excess")]
)
def test_an_extension_with_a_misspelt_member_is_refused(written, meant):
    misspelt = type("Toll", (lrpdsl.Variant,), {written: staticmethod(lambda route, nodes: 1.0)})
    assert f"did you mean '{meant}'?" in error(BASE, extensions=[misspelt])
    both = type("Toll", (misspelt,), {meant: getattr(misspelt, written)})
    assert loads(BASE, extensions=[both]).variants[-1].name == "toll"
