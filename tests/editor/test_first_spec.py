"""`lrpc init`."""

import shutil

import pytest
import xlsxwriter

import lrpdsl
from tests.editor.client import ROOT

VAN = "vehicle van { capacity = 26, fixed_cost = 100 }\n"
SITES = "Depot,Lat,Lng,Rent\nYard,52.5,-1.5,300\n"
SHOPS = "Store No,Name,Latitude,Longitude\n17,Tesco,52.4,-1.4\n23,Tesco,52.6,-1.6\n31,Spar,52,-1\n"


@pytest.fixture
def first(lrpc, tmp_path):
    """The problem that `init` makes of these files, with a vehicle added."""

    def run(vehicle=VAN, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        outcome = lrpc(f"init {' '.join(f'{name}.csv' for name in files)} --to first.lrp --json")
        assert outcome.json["findings"] == []
        run.to_do = " ".join(outcome.json["to_do"])
        return lrpdsl.loads(outcome.json["spec"] + vehicle)

    return run


def test_the_shops_workbook_solves_once_its_vehicle_is_filled_in(lrpc, tmp_path):
    shutil.copy(ROOT / "examples" / "shops" / "network.xlsx", tmp_path)
    assert "fill in a vehicle: its capacity in pallets" in lrpc("init network.xlsx").out
    assert lrpc("format --check network.lrp").status == 0
    spec = tmp_path / "network.lrp"
    spec.write_text(spec.read_text().replace("# vehicle", "vehicle").replace("...", "26"))
    guessed, meant = lrpdsl.load(spec), lrpdsl.load(ROOT / "examples" / "shops" / "network.lrp")
    for own, other in zip(guessed.places, meant.places, strict=True):
        assert own.ids == other.ids
        for name in own.columns.keys() - {"service"}:
            assert own.columns[name].tolist() == other.columns[name].tolist(), name
    solved = lrpc("solve network.lrp --method heuristic --iterations 300 --threads 1 --json")
    assert solved.json["status"] == "feasible"


def test_nothing_is_overwritten_and_paths_start_at_the_spec(lrpc, tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    (tmp_path / "sites.lrp").write_text("mine")
    for options in ("", "--to sites.csv"):
        assert lrpc(f"init sites.csv {options}").status == 2
    assert [(tmp_path / f"sites.{end}").read_text() for end in ("lrp", "csv")] == ["mine", SITES]
    (tmp_path / "study").mkdir()
    assert "add the customers" in lrpc("init sites.csv --to study/a.lrp").out
    assert lrpc("check study/a.lrp --json").json["sizes"]["depots"] == 1


def test_what_is_no_table_of_places_is_refused(lrpc, tmp_path):
    (tmp_path / "a.csv").write_text("colour,taste\nred,sweet\n")
    outcome = lrpc("init a.csv")
    assert (outcome.status, "none of these tables looks like" in outcome.err) == (2, True)
    assert not (tmp_path / "a.lrp").exists()


def test_order_lines_are_joined_summed_and_served_by_day(first):
    lines = """Order No;Customer;Order date;Delivery date;Qty;Status
    1;17;01.03.2026;02.03.2026;2;open
    2;17;27.02.2026;02.03.2026;3;open
    3;023;01.03.2026;02.03.2026;6;open
    4;023;01.03.2026;03.03.2026;4;open
    5;31;01.03.2026;04.03.2026;9;Cancelled"""
    problem = first(export=lines, sites=SITES, list=SHOPS)
    days = [
        (day.id, day.weight, day.problem.customers.ids, day.problem.customers.demand.tolist())
        for day in problem.periods
    ]
    assert days == [("2026-03-02", 0.5, ("17", "23"), [5, 6]), ("2026-03-03", 0.5, ("23",), [4])]
    assert problem.depots.operating_cost.tolist() == [300]


def test_days_are_told_apart_even_as_a_spreadsheets_numbers(first):
    lines = "Customer,Date,Qty\n17,46083,2\n17,46084,3\n"
    problem = first(orders=lines, sites=SITES, list=SHOPS)
    assert [day.problem.customers.demand.tolist() for day in problem.periods] == [[2], [3]]


def test_orders_that_find_no_places_are_not_dropped_in_silence(first):
    first(orders="Ref,Qty\nx,2\n", sites=SITES, shops="Shop,lat,lon,Boxes\na,52,-1,2\n")
    assert 'see whether "orders.csv" is needed' in first.to_do


def test_lines_with_their_own_places_are_only_grouped(first):
    lines = (
        "Order,Shop,lat,lon,Pallets,Closes\n1,a,52,-1,2,12:00\n2,a,52,-1,3,11:00\n3,b,53,-1,1,9:00"
    )
    problem = first(orders=lines, sites=SITES)
    assert (problem.customers.demand.tolist(), problem.periods) == ([5, 1], ())
    assert problem.customers.latest.tolist() == [660, 540]


def test_a_lone_repeated_id_is_an_error_and_no_sum(lrpc, tmp_path):
    rows = [f"s{min(n, 8)},{min(n, 8)},1,2" for n in range(10)]
    (tmp_path / "shops.csv").write_text("\n".join(["Shop,x,y,Pallets", *rows]))
    assert "two customers have the id 's8'" in lrpc("init shops.csv").err


def test_units_and_spans_in_headings_are_honoured(first):
    sites = "Site,Lat,Lon,Annual rent (k€),Capacity (t)\nYard,52.5,-1.5,50,2\n"
    shops = "Shop,Lat,Lon,Weight (kg),Unloading (h),From,To\na,52,-1,20,0.5,800,1730\n"
    problem = first(sites=sites, shops=shops)
    depots, customers = problem.depots, problem.customers
    assert (depots.operating_cost[0], depots.capacity[0], customers.demand[0]) == (200, 2000, 20)
    assert (customers.service[0], customers.earliest[0], customers.latest[0]) == (30, 480, 1050)


def test_a_doubtful_column_is_left_out_and_listed(first):
    sites = "Site,Lat,Lon,Capacity (m2)\nYard,52.5,-1.5,2\n"
    shops = "Shop,Lat,Lon,Pallets,Service,Deadline met\na,52,-1,20,express,1\n"
    problem = first(sites=sites, shops=shops)
    assert (problem.customers.service[0], problem.depots.capacity[0]) == (0, float("inf"))
    assert "the customers' service and deadline" in first.to_do
    assert "the depots' capacity" in first.to_do


def test_one_list_may_hold_both_kinds_of_place(first):
    problem = first(data="Name,Type,X,Y,Demand\nA,Warehouse,0,0,\nb,Shop,3,4,2\nc,Kiosk,1,1,1\n")
    assert (problem.depots.ids, problem.customers.ids) == (("A",), ("b", "c"))


def test_a_square_matrix_stands_in_for_coordinates(first):
    km = ",A,b,c\nA,0,5,7\nb,5,0,3\nc,7,3,0\n"
    problem = first(depots="Depot\nA\n", shops="Shop,Boxes\nb,1\nc,2\n", km=km)
    assert problem.travel.distance_matrix[0].tolist() == [0, 5, 7]


def test_a_workbooks_fleet_is_copied_and_its_notes_are_passed_over(lrpc, tmp_path):
    sheets = {
        "Read me": [["Our data"], ["as of March"]],
        "Sheet1": [["Name", "Lat", "Lon", "Pallets"], ["a", 52, -1, 2], ["b", 52.1, -1, 3]],
        "Sheet2": [["Name", "Lat", "Lon"], ["Yard", 52.5, -1.5]],
        "Fleet": [
            ["Type", "Payload kg", "Pallets", "Cost per km", "Cost per hour", "Max hours"],
            *[["7.5 t", 2500, 12, 0.6, 24, 9]] * 2,
        ],
    }
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    spec = lrpc("init book.xlsx --json").json["spec"]
    block = "capacity = 12, distance_cost = 0.6, time_cost = 24/h, max_duration = 9 h, count = 2"
    assert f'vehicle "7.5 t" {{ {block} }}' in spec
    assert lrpdsl.load("book.lrp").depots.ids == ("Yard",)


def test_a_vehicles_yearly_cost_is_that_of_owning_it_for_a_day(first, tmp_path):
    fleet = "Type,Capacity,Fixed cost per year (k€),Colour\nvan,10,12.5,red\nlorry,20,25,blue\n"
    shops = "id,lat,lon,demand\na,52.4,-1.4,3\n"
    vehicles = first("", sites=SITES, shops=shops, fleet=fleet).vehicles
    assert (vehicles.owning_cost.tolist(), vehicles.fixed_cost.tolist()) == ([50, 100], [0, 0])
    assert "# not used: Colour" in (tmp_path / "first.lrp").read_text(encoding="utf-8")


def test_lines_may_name_their_place_by_its_postcode(first):
    lines = "Date,Postcode,lat,lon,Pallets\n2026-03-02,A1,51,-1,3\n2026-03-02,B2,52,-1,2\n"
    problem = first(sites=SITES, deliveries=lines + "2026-03-03,A1,51,-1,4\n")
    days = [period.problem.customers for period in problem.periods]
    assert [(day.ids, day.demand.tolist()) for day in days] == [
        (("A1", "B2"), [3, 2]),
        (("A1",), [4]),
    ]
