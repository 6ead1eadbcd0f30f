"""Results of a study with periods and sizes."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

import lrpdsl
from lrpdsl.verifier import read_plan
from tests.cli.conftest import lrpc  # noqa: F401
from tests.report.html.pages import result_of
from tests.report.test_serving import check_sums

CASES = Path(__file__).parents[1] / "cases"
SPEC = """
param growth = 1
param rent = 100
periods {
  | id    | weight | growth |
  | usual | 10     | 1      |
  | peak  | 2      | 2      |
}
depots {
  | id | x  | y |
  | A  | 0  | 0 |
  | B  | 90 | 0 |
}
customers {
  | id | x  | y | order | periods | skip_cost |
  | a  | 10 | 0 | 4     |         |           |
  | b  | 20 | 0 | 4     |         |           |
  | c  | 80 | 0 | 1     | peak    | 3         |
  demand = growth * order
}
vehicle van { capacity = 10, owning_cost = 7 }
size small { capacity = 10, operating_cost = rent / 2 }
size large { capacity = 20, operating_cost = rent }
"""
ROUTES = [("usual", "ab"), ("peak", "a"), ("peak", "b")]
PLAN = {
    "depot_sizes": {"A": "large"},
    "routes": [
        {"period": x, "depot": "A", "stops": [{"customer": y} for y in own]} for x, own in ROUTES
    ],
}
COST = 100 + 2 * 7 + 10 * 40 + 2 * (60 + 3)
QUICK = "--method heuristic --iterations 2000 --threads 1"


@pytest.fixture(scope="module")
def result():
    return result_of(lrpdsl.loads(SPEC), PLAN)


def test_the_json_has_the_year_by_part_and_by_period(result):
    document = json.loads(result.to_json())
    assert (document["cost"], document["paid_once"]) == (COST, {"operating": 100, "owning": 14})
    periods = [
        [x[key] for key in ("id", "weight", "cost", "unserved")] for x in document["periods"]
    ]
    assert periods == [["usual", 10, 40, []], ["peak", 2, 63, ["c"]]]
    assert [route["period"] for route in document["routes"]] == ["usual", "peak", "peak"]
    depot = document["depots"][0]
    keys = ("size", "busiest_period", "load", "capacity", "routes", "total_load")
    assert [depot[key] for key in keys] == ["large", "peak", 16, 20, 2, 112]
    assert document["fleet"] == [
        {"depot": "A", "vehicle": "van", "owned": 2, "busiest_period": "peak"}
    ]


def test_what_is_paid_once_is_shared_by_the_years_loads(result):
    a, b, c = result.itinerary.customers
    assert a.costs == pytest.approx({"operating": 50, "owning": 7, "distance": 400 / 3 + 40})
    assert (b.visits, b.delivered, c.cost, c.depot) == (12, 56, 6, None)
    assert [route.own_cost for route in result.itinerary.routes] == [400, 40, 80]


def test_the_summary_gives_the_periods_the_sizes_and_the_fleet(result):
    text = " ".join(str(result).split())
    assert "Of the cost, 114.00 is paid once, and 526.00 in 2 periods." in text
    assert "peak 2 63.00 126.00 2 2 16 60.00" in text
    assert "A large peak 2 2 16 20 634.00" in text
    assert "Fleet to own (2) Vehicle Needed in Owned A van peak 2" in text


def test_the_summary_of_many_periods_stays_short():
    days = [{"id": f"d{n}", "growth": 1 + (n == 77) / 4} for n in range(250)]
    problem = lrpdsl.loads(SPEC.replace("| peak    |", "| d5      |"), tables={"periods": days})
    stops = [{"customer": "a"}, {"customer": "b"}]
    routes = [{"period": day["id"], "depot": "A", "stops": stops} for day in days]
    lines = str(result_of(problem, PLAN | {"routes": routes})).split("\n")
    assert len(lines) < 45
    assert "Of the 250 routes, these are in the busiest period:" in lines
    assert [line.split()[:2] for line in lines if line.endswith("a, b")] == [["d77", "78"]]


def test_the_files_have_periods_and_read_back(lrpc):  # noqa: F811
    globe = SPEC.replace("| id | x  | y |", "| id | lon | lat |").replace("| 0 |", "| 80 |")
    supply = "plants {\n| id | lon | lat |\n| P | 1 | 80 |\n}\nsupply direct { rate = 0.01 }\n"
    Path("year.lrp").write_text(globe + supply)
    document = lrpc(f"solve year.lrp {QUICK} --out out --json").json
    problem = lrpdsl.load("year.lrp")
    for name in "result.json", "stops.csv", "plan.xlsx":
        verdict = lrpdsl.verify(problem, read_plan(f"out/{name}", problem))
        assert (verdict.violations, verdict.cost) == ((), pytest.approx(document["cost"])), name
    rows = list(csv.DictReader(Path("out/by_period.csv").read_text().splitlines()))
    weighted = sum(float(row["weighted_cost"]) for row in rows)
    assert weighted + sum(document["paid_once"].values()) == pytest.approx(document["cost"])
    assert {"Periods", "Fleet"} <= set(openpyxl.load_workbook("out/plan.xlsx").sheetnames)
    features = [
        x["properties"] for x in json.loads(Path("out/plan.geojson").read_text())["features"]
    ]
    for kind in "route", "shipment":
        assert {x["period"] for x in features if x["kind"] == kind} == {"usual", "peak"}
    (a,) = (x for x in features if x.get("id") == "a")
    assert (a["delivered"], [visit["period"] for visit in a["visits"]]) == (56, ["usual", "peak"])
    lrpc("solve spec.lrp --method heuristic --iterations 9 --out out")
    assert not Path("out/by_period.csv").exists()


@pytest.mark.parametrize(
    ("today", "cost", "violations"),
    [
        ("customer,depot\na,A\nb,A\n", COST, 0),
        ("route,depot,stop\n1,A,a\n1,A,b\n", 100 + 7 + 12 * 40 + 6, 1),
        ("period,route,depot,stop\nusual,1,A,a\nusual,1,A,b\npeak,1,A,a\n", COST, 0),
    ],
)
def test_a_baseline_is_completed_in_each_period(lrpc, today, cost, violations):  # noqa: F811
    Path("year.lrp").write_text(SPEC)
    Path("today.csv").write_text(today)
    baseline = lrpc(f"solve year.lrp {QUICK} --start today.csv --json").json["baseline"]
    assert (baseline["cost"], len(baseline["violations"])) == (cost, violations)
    assert baseline["depot_sizes"] == {"A": "large"}


def test_a_baselines_supply_is_completed_in_each_period():
    supply = (
        "plants {\n| id | x | y | opening_cost |\n| P | 0 | 2 | 5 |\n}\nsupply direct { rate = 1 }"
    )
    found = lrpdsl.compare(lrpdsl.loads(SPEC + supply), PLAN, PLAN, time_limit=600)
    assert (found.first.violations, found.first.costs["supply"], found.cost) == ((), 5 + 2 * 112, 0)


def test_a_baseline_is_completed_where_only_a_period_without_weight_lacks_routes():
    problem = lrpdsl.loads(SPEC.replace("| peak  | 2 ", "| peak  | 0 "))
    today = PLAN | {"routes": PLAN["routes"][:1]}
    found = lrpdsl.compare(problem, today, PLAN, iterations=2000, threads=1)
    assert (found.first.violations, found.cost, len(found.first.completed)) == ((), 0, 1)


def test_compare_names_a_size_that_changes():
    problem = lrpdsl.loads(SPEC)
    found = lrpdsl.compare(problem, PLAN, PLAN | {"depot_sizes": {"A": "small"}})
    assert (found.cost, found.resized) == (-50, (("A", "large", "small"),))
    assert "Resizes: A from large to small" in str(found)


def test_sweeps_and_bench_take_a_study(lrpc):  # noqa: F811
    Path("year.lrp").write_text(SPEC)
    line = f"sweep year.lrp --depots 1..2 {QUICK} --workers 1 --out out --json"
    first, again = lrpc(line), lrpc(line)
    assert [run["result"]["cost"] for run in first.json["runs"]] == [COST, COST + 50]
    assert (again.json, again.err.count("from an earlier run")) == (first.json, 2)
    Path("best_known.csv").write_text(f"file,best_known\nyear.lrp,{COST}\n")
    assert lrpc(f"bench . {QUICK} --workers 1 --json").json["mean"]["excess"] == 0


@pytest.mark.parametrize(
    "case", ["choose_the_days", "fixed_territories", "greenfield", "own_the_busiest_day"]
)
def test_costs_add_up_and_territories_make_a_baseline(case):
    problem, options = (
        lrpdsl.load(CASES / f"networks/{case}.lrp"),
        {"iterations": 2000, "threads": 1},
    )
    result = lrpdsl.solve(problem, method="heuristic", **options)
    check_sums(result.itinerary, lrpdsl.verify(problem, result.plan))
    homes = {x.customer: x.depot for x in result.itinerary.customers if x.depot}
    today = {"open_depots": result.plan.open_depots, "assignments": homes}
    found = lrpdsl.compare(problem, today, result.plan, **options)
    assert (found.moved, found.opened, found.closed) == ((), (), ())
    assert not [x for x in found.first.violations if "no route" in x or "patterns" in x]
