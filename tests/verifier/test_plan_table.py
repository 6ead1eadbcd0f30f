import openpyxl
import pytest

from lrpdsl.cli import execute
from lrpdsl.language import load, loads
from lrpdsl.problem import Plan, Route, Shipment, SpecError, Stop, SupplyRoute
from lrpdsl.verifier import read_plan, verify

SPEC = """
depots {
  | id | x | y |
  | A  | 0 | 0 |
  | 1  | 9 | 0 |
}
customers {
  | id   | x | y | demand |
  | 1    | 3 | 4 | 5      |
  | =1+1 | 6 | 8 | 2      |
}
vehicle van
"""
HEADER = "route,depot,vehicle,stop\n"
CUSTOMERS = (Stop("customer", "1"), Stop("customer", "=1+1"))
PLAN = Plan(("A",), (Route("A", "van", CUSTOMERS),))


@pytest.fixture
def read(tmp_path):
    def read(text, more=""):
        (tmp_path / "plan.csv").write_text(text, encoding="utf-8")
        return read_plan(tmp_path / "plan.csv", loads(SPEC + more))

    return read


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "7,A,van,1\n7,A,van,'=1+1",
        "Today\n\nStop;Route;Depot;Driver\n1;7;A;Sam\n=1+1;;;",
        HEADER + "R7,A,van,1\nr\uff17,A,van,=1+1",
        HEADER + "7,a,VAN,1\n7,A,Van,=1+1",
        "Route No,Depot,Stop No,Customer\n7,A,2,=1+1\n7,A,1,1",
        "route,depot,stop,kg\n7,A,1,50\n7,A,=1+1,20\nTotal,,,70",
        HEADER + "7,A,van,A\n7,A,van,1\n7,A,van,=1+1\n7,A,van,A",
    ],
)
def test_a_table_as_planners_keep_it_is_the_same_plan(read, text):
    assert read(text) == PLAN


def test_a_plan_may_be_a_sheet_of_a_larger_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "depot"])
    sheet = book.create_sheet("Today")
    for row in (["route", "depot", "stop"], [7, "A", 1], [7, "A", "'=1+1"]):
        sheet.append(row)
    book.save(tmp_path / "plan.xlsx")
    assert read_plan(tmp_path / "plan.xlsx", loads(SPEC)) == PLAN


def test_each_depot_may_number_its_own_routes(read):
    routes = read(HEADER + "1,A,van,1\n1,1,van,=1+1").routes
    assert [(route.depot, route.customers) for route in routes] == [("A", ("1",)), ("1", ("=1+1",))]


@pytest.mark.parametrize("reload", ["depot:1,", "1,Depot"])
def test_a_shared_id_is_told_apart_by_a_prefix_or_a_kind(read, reload):
    (route,) = read(f"route,depot,stop,kind\n1,1,1,\n1,1,{reload}\n1,1,=1+1,").routes
    assert route.stops == (CUSTOMERS[0], Stop("depot", "1"), CUSTOMERS[1])


def test_rows_of_other_kinds_give_idle_depots_and_supply(read):
    rest = ",1,,open,\n,A,P,shipment,2.5\nS1,P,A,supply,\nS1,P,1,supply,"
    plan = read("route,depot,stop,kind,delivered\n7,A,1,,5\n" + rest)
    assert plan.open_depots == ("A", "1")
    assert plan.shipments == (Shipment("P", "A", 2.5),)
    assert plan.supply_routes == (SupplyRoute("P", ("A", "1")),)


def test_the_spec_supplies_forced_depots_and_unserved_customers(read):
    plan = read(HEADER + "7,A,van,1", "open 1\ncustomers { skip_cost = 5 }")
    assert (plan.open_depots, plan.unserved) == (("A", "1"), ("=1+1",))


@pytest.mark.parametrize("supply", ["supply direct", "vehicle truck\nsupply routed by truck"])
def test_the_stops_that_solve_writes_read_back_as_the_same_plan(tmp_path, supply):
    more = "plants {\n|id|x|y|\n|@P|1|1|\n}\nopen at least 2 depots\ndepots { opening_cost = 1 }\n"
    spec = tmp_path / "spec.lrp"
    spec.write_text(SPEC + more + supply)
    assert execute(["solve", str(spec), "--method", "milp", "--out", str(tmp_path / "out")]) == 0
    table = read_plan(tmp_path / "out" / "stops.csv", load(spec))
    assert table == read_plan(tmp_path / "out" / "result.json")
    assert execute(["verify", str(spec), str(tmp_path / "out" / "stops.csv")]) == 0


def test_an_unknown_stop_is_left_to_the_verifier(read):
    verdict = verify(loads(SPEC), read(HEADER + "7,A,van,nobody"))
    assert "no customer 'nobody'" in verdict.violations[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("route,depot,Stops\n1,A,1", "no column 'stop'"),
        (HEADER + "#N/A,A,van,1", "plan.csv:2:1: '#N/A' is a formula that failed"),
        ("route,stop\n1,1", "no column 'depot'"),
        (HEADER + "1,,van,1", "plan.csv:2:3: this row has no depot"),
        (HEADER + "1,A,van,1\n1,A,bike,=1+1", "plan.csv:3:5: route 1 has two vehicles"),
        ("route,depot,stop,kind\n,A,P,shipment", "needs a number"),
    ],
)
def test_a_bad_table_is_explained(read, text, words):
    with pytest.raises(SpecError, match=words):
        read(text)


FOUR = "customers {\n|id|x|y|demand|\n|a|1|1|1|\n|b|1|2|1|\n|c|1|3|1|\n|d|1|4|1|\n|e|1|5|1|\n}"
SHUFFLED = "route,depot,stop,{}\n1,A,c,{}\n1,A,a,{}\n2,A,e,{}\n1,A,b,{}\n2,A,d,{}"


@pytest.fixture
def orders(tmp_path):
    def orders(text):
        (tmp_path / "plan.csv").write_text(text)
        spec = SPEC[: SPEC.index("customers")] + FOUR + "\nvehicle van"
        routes = read_plan(tmp_path / "plan.csv", loads(spec)).routes
        return ["".join(stop.id for stop in route.stops) for route in routes]

    return orders


@pytest.mark.parametrize(
    "name", ["seq", "Stop No", "Stop No.", "stop_number", "Stop #", "VisitOrder", "Order", "Drop"]
)
def test_the_usual_names_give_the_order(orders, name):
    assert orders(SHUFFLED.format(name, 3, 1, 2, 2, 1)) == ["abc", "de"]


@pytest.mark.parametrize(
    "numbers",
    [(3, 1, 2, 2, 1), (2, 0, 1, 1, 0), (30, 10, 20, 20, 10), (3, 1, 5, 2, 4), (4, 1, 2, 2, 1)],
)
def test_another_column_that_numbers_the_stops_differently_is_asked_about(orders, numbers):
    with pytest.raises(SpecError, match="csv:1:18: the column 'Halt' numbers each route"):
        orders(SHUFFLED.format("Halt", *numbers))


@pytest.mark.parametrize(
    "cells",
    [
        ("Halt", 1, 2, 1, 3, 2),
        ("pallets", 2, 1, 4, 2, 1),
        ("Order", 48213, 48101, 47999, 48102, 47998),
        ("load", 2, 1, 1, 0, 0),
        ("Stop No", *[""] * 5),
        ("note", "#N/A", 1, 2, 2, 1),
    ],
)
def test_other_numbers_leave_the_order_to_the_rows(orders, cells):
    assert orders(SHUFFLED.format(*cells)) == ["cab", "ed"]


@pytest.mark.parametrize("ends", [("", ""), (0, 0), (0, 3), ("start", "end")])
def test_a_routes_start_and_end_need_no_number(orders, ends):
    text = "route,depot,stop,Drop\n1,A,A,{}\n1,A,b,2\n1,A,a,1\n1,A,A,{}"
    assert orders(text.format(*ends)) == ["ab"]


def test_a_reload_in_the_first_row_keeps_its_number(orders):
    assert orders("route,depot,stop,seq\n1,A,A,2\n1,A,b,3\n1,A,a,1") == ["aAb"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SHUFFLED.format("Stop No", 2, 1, 1, 1, 2), "two stops of this route have the number 1"),
        (SHUFFLED.format("Stop No", 2, "", 1, 1, 2), "plan.csv:3:7: this stop needs a number"),
        (SHUFFLED.format("Order", 9, 1, 2, 5, 1), "is it the order of visits"),
        ("route,depot,stop,seq,stop no\n1,A,a,1,2\n1,A,b,2,1", "in different orders"),
    ],
)
def test_an_order_that_is_in_doubt_is_an_error(orders, text, words):
    with pytest.raises(SpecError, match=words):
        orders(text)


@pytest.mark.parametrize("home", ["", "1,1,van,1,return,5,18,,,,,\n"])
def test_stops_csv_reads_back_with_or_without_its_return_legs(read, home):
    text = (
        "route,depot,vehicle,stop,kind,distance,arrival,start,departure,late,delivered,load\n"
        "1,1,van,1,customer,2,2,2,2,0,2,1\n1,1,van,'=1+1,customer,1,3,3,3,0,1,0\n"
    )
    assert read(text + home).routes == (Route("1", "van", CUSTOMERS),)


def test_a_formula_that_was_never_calculated_is_no_route(tmp_path):
    book = openpyxl.Workbook()
    for row in (["route", "depot", "stop", "note"], [7, "A", 1, "=1/0"], ["=A2", "A", 1]):
        book.active.append(row)
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(SpecError, match=r"3:1: .*=A2' is a formula"):
        read_plan(tmp_path / "plan.xlsx", loads(SPEC))


def test_letter_case_counts_only_where_it_tells_ids_apart():
    document = {"routes": [{"depot": "a", "vehicle": "VAN", "stops": []}]}
    assert read_plan(document, loads(SPEC)).routes == (Route("A", "van", ()),)
    assert read_plan(document, loads(SPEC.replace("=1+1", "a"))).routes[0].depot == "a"


def test_a_shipment_to_a_depot_called_total_is_no_row_of_totals(read):
    plan = read("route,depot,stop,kind,delivered\n7,A,1,,5\n7,A,=1+1,,2\n,Total,P,shipment,7")
    assert plan.shipments == (Shipment("P", "Total", 7),)
