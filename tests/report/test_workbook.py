"""plan.xlsx: what it holds, that it reads back, and that it replaces nothing of the user's."""

import datetime
import random
from pathlib import Path

import openpyxl
import pytest

import lrpdsl
from lrpdsl import Plan, Route, Stop
from lrpdsl.report.folder import check_out, write_result
from lrpdsl.report.workbook import workbook
from lrpdsl.verifier import read_plan
from tests.cli.conftest import lrpc  # noqa: F401
from tests.report.html.pages import result_of

SHOPS = """id;x;y;demand;Name;Post code;Turnover;Order;Depot;Closes
007;30;0;4;=SUM(A1);01067;1.250,5;2;old;17:30
=1+1;30;40;1;<r>&</r>;99084;80;1;old;18:00
'=a;0;40;1;Café Zoë;04109;7,25;3;old;
"""
SPEC = """
depots from "sites.csv"
customers from "shops.csv"
vehicle van { capacity = 10, fixed_cost = 5 }
travel euclidean { speed = 60 km/h }
"""
PLAN = Plan(
    ("A",), (Route("A", "van", tuple(Stop("customer", x) for x in ("007", "=1+1", "'=a"))),)
)


@pytest.fixture
def problem(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shops.csv").write_text(SHOPS, encoding="utf-8")
    Path("sites.csv").write_text("id,x,y,earliest,Town\nA,0,0,23:00,Ashby\n")
    return lrpdsl.loads(SPEC)


def written(problem, plan=PLAN, out="plan.xlsx"):
    check_out(Path(out), problem)
    return write_result(Path(out), problem, result_of(problem, plan))


def records(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_numbers_and_times_are_real_and_text_stays_text(problem):
    written(problem)
    book = openpyxl.load_workbook("plan.xlsx")
    first, second, third, home = records(book["Stops"])
    assert (first["stop"], first["Name"], first["Post code"]) == ("007", "=SUM(A1)", "01067")
    assert (first["Turnover"], first["delivered"], first["your Depot"]) == (1250.5, 4, "old")
    assert (second["stop"], second["Name"], third["Name"]) == ("=1+1", "<r>&</r>", "Café Zoë")
    assert first["Closes"] == datetime.timedelta(hours=17.5)
    assert home["arrival"] == datetime.timedelta(hours=23, minutes=140)
    assert "x" not in first
    assert records(book["Depots"])[0]["Town"] == "Ashby"
    assert sum(row["cost"] for row in records(book["Cost to serve"])) == pytest.approx(145)
    assert records(book["Routes"])[0]["cost"] == 145
    for sheet in book:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
        assert all(cell.data_type != "f" for row in sheet.iter_rows() for cell in row)
    assert read_plan("plan.xlsx", problem) == PLAN


@pytest.mark.parametrize("name", ["a\x01b", "_x0041_", "a\r\nb", '<![CDATA["&amp;\\1', "a\uffff"])
def test_any_id_reads_back(tmp_path, name):
    places = {"depots": [{"id": "A", "x": 0, "y": 0}], "customers": [{"id": name, "x": 1, "y": 0}]}
    problem = lrpdsl.loads("customers { demand = 1 }\nvehicle van { capacity = 1 }", tables=places)
    plan = Plan(("A",), (Route("A", "van", (Stop("customer", problem.customers.ids[0]),)),))
    written(problem, plan, path := tmp_path / "plan.xlsx")
    assert read_plan(path, problem) == plan


def shuffled(path):
    book = openpyxl.load_workbook(path)
    sheet = book["Stops"]
    rows = list(sheet.iter_rows(min_row=2, values_only=True))
    random.Random(1).shuffle(rows)
    sheet.delete_rows(2, len(rows))
    for row in rows:
        sheet.append(row)
    book.save(path)


@pytest.mark.parametrize(
    "case",
    [
        "core/shared_ids",
        "variants/forced_open_idle",
        "variants/split_supply",
        "variants/shared_supply_tour",
        "operations/leave_one_out",
        "operations/unload_before_home",
    ],
)
def test_it_reads_back_as_the_same_plan_however_it_is_sorted(lrpc, case):  # noqa: F811
    spec = Path(__file__).parents[1] / f"cases/{case}.lrp"
    result = lrpc(f"solve {spec} --method heuristic --iterations 300 --out plan.xlsx --json").json
    assert {path.name for path in Path().iterdir()} == {"spec.lrp", "plan.xlsx"}
    shuffled("plan.xlsx")
    verdict = lrpc(f"verify {spec} plan.xlsx --json").json
    assert (verdict["violations"], verdict["costs"]) == ([], pytest.approx(result["costs"]))


def test_only_what_all_of_a_customers_lines_agree_on_is_carried(problem):
    Path("lines.csv").write_text("Shop,Order,Pallets,Rep\ns1,A7,1,Ann\ns1,A8,2,Ann\ns2,A9,1,Bo\n")
    Path("places.csv").write_text("Shop,x,y,Town\ns1,1,0,Ashby\ns2,2,0,Elm\n")
    table = (
        '"lines.csv" join "places.csv" on Shop group by Shop { id = Shop, demand = sum(Pallets) }'
    )
    own = lrpdsl.loads(SPEC.replace('"shops.csv"', table)).customers.own_columns
    assert own == {"Rep": {"s1": "Ann", "s2": "Bo"}, "Town": {"s1": "Ashby", "s2": "Elm"}}


@pytest.mark.parametrize("out", ["plan.xlsx", "."])
def test_the_users_own_workbook_is_refused(problem, out):
    openpyxl.Workbook().save("plan.xlsx")
    before = Path("plan.xlsx").read_bytes()
    with pytest.raises(lrpdsl.SpecError, match="is not from an earlier run"):
        written(problem, out=out)
    assert Path("plan.xlsx").read_bytes() == before


@pytest.mark.parametrize("out", ["plan.xlsx", "."])
def test_an_earlier_workbook_that_the_spec_now_reads_is_refused(problem, out):
    written(problem)
    book = openpyxl.load_workbook("plan.xlsx")
    sheet = book.create_sheet("Shops")
    for row in ("id", "x", "y", "demand"), ("a", 1, 1, 1):
        sheet.append(row)
    book.save("plan.xlsx")
    with pytest.raises(lrpdsl.SpecError, match=r"the spec reads plan\.xlsx"):
        check_out(Path(out), lrpdsl.loads(SPEC.replace("shops.csv", "plan.xlsx[Shops]")))


def test_an_earlier_workbook_is_replaced_unless_it_was_edited_or_has_the_only_plan(problem):
    assert written(problem) == written(problem) == []
    book = openpyxl.load_workbook("plan.xlsx")
    book["Summary"]["D1"] = "mine"
    book.save("plan.xlsx")
    assert written(problem) == [
        "the earlier workbook is now plan.earlier-1.xlsx, since it has been edited"
    ]
    assert openpyxl.load_workbook("plan.earlier-1.xlsx")["Summary"]["D1"].value == "mine"
    nothing, out = lrpdsl.Result(status="unknown"), Path("plan.xlsx")
    assert "no files were written" in write_result(out, problem, nothing, start="plan.xlsx")[0]
    assert "this run has no plan" in write_result(out, problem, nothing)[0]
    assert read_plan("plan.earlier-2.xlsx", problem) == PLAN


def test_a_workbook_that_was_locked_meanwhile_gets_a_new_one_beside_it(problem, monkeypatch):
    written(problem)
    replace = Path.replace

    def locked(draft, target):
        if target.name == "plan.xlsx":
            raise PermissionError(13, "Permission denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(lrpdsl.SpecError, match=r"the new workbook is plan\.new-1\.xlsx"):
        written(problem)
    assert read_plan("plan.new-1.xlsx", problem) == read_plan("plan.xlsx", problem) == PLAN


def test_more_rows_than_a_sheet_holds_are_refused(problem, monkeypatch):
    monkeypatch.setattr("lrpdsl.report.workbook.MOST_ROWS", 3)
    with pytest.raises(lrpdsl.SpecError, match="a workbook cannot hold"):
        workbook(problem, result_of(problem, PLAN))


@pytest.mark.parametrize(
    "reading",
    [
        'periods from "out/by_period.csv" { id = period }',
        'customers from "shops.csv" join "out/cost_to_serve.csv" on id == customer'
        " { max_visits = 1 }",
    ],
)
def test_an_earlier_table_that_the_spec_now_reads_is_refused(problem, reading):
    Path("shops.csv").write_text("id,x,y,demand\na,1,1,1\n")
    plan = Plan(("A",), (Route("A", "van", (Stop("customer", "a"),)),))
    written(lrpdsl.loads(SPEC + "periods {\n| id |\n| Mon |\n}"), plan, "out")
    spec = SPEC.replace('customers from "shops.csv"', "") if "join" in reading else SPEC
    with pytest.raises(lrpdsl.SpecError, match=r"the spec reads out.\w+\.csv"):
        check_out(Path("out"), lrpdsl.loads(spec + reading))


def test_a_column_of_the_users_is_a_time_or_a_date_by_its_cells_alone(problem):
    Path("sites.csv").write_text("id,x,y,earliest,end,Lease\nA,0,0,23:00,2031,2031-03-01\n")
    written(lrpdsl.loads(SPEC))
    (depot,) = records(openpyxl.load_workbook("plan.xlsx")["Depots"])
    assert (depot["end"], depot["Lease"]) == (2031, datetime.datetime(2031, 3, 1))
