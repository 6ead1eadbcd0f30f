"""A result's JSON, rows and summaries."""

import json
import pickle

import pandas
import polars
import pytest

import lrpdsl
from lrpdsl import Plan, Progress, Route, Stop
from lrpdsl.report import gap_between, status_of
from lrpdsl.report.layout import TextTable
from lrpdsl.report.progress import ProgressLines
from lrpdsl.report.tables import result_tables
from tests.run.fakes import offering, on_a_line, plan_of, run_with

SPEC = """
problem "<b>Shops</b>"
depots {
  | id | x | y | earliest | capacity | reload_time |
  | A  | 0 | 0 | 08:00    | 20       | 15 min      |
  | B  | 9 | 9 | 08:00    |          |             |
}
customers {
  | id        | x   | y | demand | earliest | latest |
  | </script> | 30  | 0 | 4      | 09:00    | 10:00  |
  | c2        | -10 | 0 | 3      |          | 10:00  |
  service = 10 min
  late_cost = 60/h
}
vehicle van { capacity = 5, fixed_cost = 100 }
travel euclidean { speed = 60 km/h }
windows soft
reload at depot
"""
STOPS = (Stop("customer", "</script>"), Stop("depot", "A"), Stop("customer", "c2"))
PLAN = Plan(("A",), (Route("A", "van", STOPS),))


@pytest.fixture(scope="module")
def result():
    return run_with(lrpdsl.loads(SPEC), {"bound": offering(bound=148)}, start=PLAN)


def test_the_json_has_the_plan_with_its_times_and_loads(result):
    document = json.loads(result.to_json())
    assert document == result.to_dict()
    # 80 to drive, and c2 is reached at 09:10 + 30 + 15 + 10 = 10:05, five minutes late.
    assert document["costs"] == {"vehicles": 100, "distance": 80, "lateness": 5}
    assert (document["format"], document["cost"], document["gap"]) == (1, 185, 0.2)
    assert document["unserved"] == document["shipments"] == document["supply_routes"] == []
    (route,) = document["routes"]
    assert (route["departure"], route["end"], route["load"]) == (480, 625, 7)
    assert route["stops"][0] == {
        "customer": "</script>",
        "distance": 30,
        "arrival": 510,
        "start": 540,
        "departure": 550,
        "late": 0,
        "delivered": 4,
        "load": 0,
    }
    assert (route["stops"][1]["depot"], route["stops"][1]["load"]) == ("A", 3)
    assert route["stops"][2]["late"] == 5


def test_the_json_reads_back_as_the_same_plan(result):
    assert lrpdsl.verify(lrpdsl.loads(SPEC), result.to_dict()).cost == result.cost


def test_without_a_plan_the_json_has_nulls_and_empty_lists():
    document = json.loads(run_with(on_a_line(3), {}).to_json())
    assert [document[key] for key in ("cost", "lower_bound", "gap")] == [None] * 3
    assert (document["routes"], document["open_depots"], document["costs"]) == ([], [], {})


def test_the_details_follow_the_order_of_the_plans_routes():
    works = {"heuristic": offering((plan_of([3], [2, 1]), 10))}
    result = run_with(on_a_line(3), works)
    assert [route.customers for route in result.plan.routes] == [("c2", "c1"), ("c3",)]
    assert [row["distance"] for row in result.route_rows()] == [4, 6]


@pytest.mark.parametrize("frame", [pandas.DataFrame, polars.DataFrame])
def test_rows_make_frames(result, frame):
    assert list(frame(result.stop_rows())["kind"]) == ["customer", "depot", "customer"]
    assert list(frame(result.route_rows())["customers"]) == [2]
    depots = frame(result.depot_rows())
    assert (list(depots["open"]), list(depots["load"])) == ([True, False], [7, 0])


def test_a_result_pickles(result):
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_summary_gives_the_gap_the_methods_and_clock_times(result):
    text = str(result)
    assert "costs 185.00, and no plan costs less than 148.00, a gap of 20.00%" in text
    assert "Late (1): c2 by 5 min" in text
    assert "08:00  10:25  </script>, [A], c2 (late)" in text
    assert "bound      default     -       148.00" in text


def test_measures_and_unserved_customers_are_reported():
    rules = "measure weight\ncustomers { weight = 10 * x, skip_cost = 1 }"
    plan = Plan(("D",), (Route("D", "van", (Stop("customer", "c2"),)),), unserved=("c1",))
    result = run_with(on_a_line(2, rules), {}, start=plan)
    document = result.to_dict()
    assert (document["unserved"], document["routes"][0]["measures"]) == (["c1"], {"weight": 20})
    assert result.route_rows()[0]["load_weight"] == 20
    assert "Load  weight  Distance" in str(result)
    assert "Unserved (1): c1" in str(result)
    assert "customers,load_weight" in result_tables(result)["routes.csv"]


def test_a_long_summary_is_cut_short():
    plan = plan_of(range(1, 61), *([customer] for customer in range(61, 101)))
    problem = on_a_line(100)
    text = str(run_with(problem, {}, start=plan.named(problem)))
    assert "c14 and 46 more" in text
    assert "11 more rows" in text


def test_a_users_text_stays_text_in_html(result):
    page = result._repr_html_()
    assert "&lt;/script&gt;" in page
    assert "&lt;b&gt;Shops" in page
    assert "</script>" not in page


def test_a_table_lines_up_wide_scripts_and_drops_control_characters():
    grid = TextTable(["id", "n"], "lr", [["東京", "1"], ["a\x1bb", "22"]])
    assert grid.as_text().split("\n") == ["id     n", "東京   1", "a b   22"]


@pytest.mark.parametrize(
    ("cost", "bound", "status", "gap"),
    [
        (-10, -15, "feasible", 0.5),
        (0, -1, "feasible", None),
        (0, 0, "optimal", 0),
        (1e12, 1e12 - 5, "optimal", 0),
        (1e9, 1e9 - 5, "feasible", 5e-9),
    ],
)
def test_the_gap_is_relative_to_the_size_of_the_cost(cost, bound, status, gap):
    assert (status_of(cost, bound, 1), gap_between(cost, bound, 1)) == (status, gap)


def test_progress_lines_skip_bursts_and_repeats():
    lines = []
    write = ProgressLines(lines.append)
    for seconds, cost in [(0.1, None), (0.2, 9), (0.3, 8), (1.5, 7), (3, 7)]:
        write(Progress(seconds, cost, None, None))
    write(Progress(3, 7, None, None, "news"))
    assert [line.split()[3] for line in lines[:-1]] == ["9.00", "7.00"]
    assert lines[-1] == "news"


def test_collection_shows_what_depots_and_facilities_take_in():
    rules = "facilities {\n| id | x | y |\n| Tip | 0 | 1 |\n}\nunload at facilities"
    stops = Stop("customer", "c1"), Stop("customer", "c2"), Stop("facility", "Tip")
    result = run_with(on_a_line(2, rules), {}, start=Plan(("D",), (Route("D", "van", stops),)))
    text = " ".join(str(result).split())
    assert "Customers Collected Unloaded here Capacity Cost D 1 2 2 0 -" in text
    assert "Facilities used Visits Amount Tip 1 2" in text
    assert result.depot_rows()[0]["carried"] == result.site_rows()[0]["amount"] == 2
