"""The working day in a result's summary, tables and files."""

import csv
import json
import re
from pathlib import Path

import pytest

import lrpdsl
from lrpdsl import Plan, Shipment
from lrpdsl.cli import execute
from lrpdsl.report.folder import write_result
from lrpdsl.report.geojson import as_geojson
from lrpdsl.report.itinerary import OPTIONAL
from lrpdsl.report.tables import result_tables
from tests.report.html.pages import TWO_DEPOTS, TWO_ROUTES, plan_of, result_of, route

DAYS = sorted((Path(__file__).parents[1] / "cases" / "days").glob("*.lrp"))
# A kilometre takes a minute. The van reaches Mall at 08:30, B at 09:10 and Mall again at 09:55.
# It rests from 10:35, and waits at Deli from 11:25.
DAY = """
plants {
  | id | x | y  |
  | P  | 0 | 10 |
}
depots {
  | id | x  | y | earliest | reload_time |
  | A  | 0  | 0 | 08:00    |             |
  | B  | 60 | 0 |          | 15 min      |
}
customers {
  | id   | x   | y | demand | pickup | max_visits | opening_hours            |
  | Mall | 30  | 0 | 12     | 6      | 2          |                          |
  | Deli | -30 | 0 | 3      | 7      |            | 09:00-11:00, 12:00-13:00 |
  service = 10 min
}
vehicle van { capacity = 10, break_after = 2 h, break_time = 20 min }
vehicle truck { capacity = 7 }
travel euclidean { speed = 60 km/h }
reload at depots
supply shuttled by truck
"""
DAY_PLAN = Plan(
    ("A", "B"),
    (route("A", ("customer", "Mall", 8), ("depot", "B"), ("customer", "Mall", 4), "Deli"),),
    (Shipment("P", "A", 8), Shipment("P", "B", 7)),
)


@pytest.fixture(scope="module")
def result():
    return result_of(lrpdsl.loads(DAY), DAY_PLAN)


def table(result, name, *columns):
    rows = csv.DictReader(result_tables(result)[name].splitlines())
    return [",".join(row[column] for column in columns) for row in rows]


def test_the_summary_has_pickups_breaks_shares_guests_and_trips(result):
    text = " ".join(str(result).split())
    assert "Delivered Load Capacity Trips for others Cost A 1 2 15 8 - 0" in text
    assert "B 0 0 0 7 - 1" in text
    assert "truck (supply)" in text
    assert "Load Collected Distance Leaves Ends Breaks Stops 1 A van 15 13 180.00" in text
    assert "12:40 1 Mall (share 8), [B], Mall (share 4), Deli" in text
    assert "Amount Trips P A 8 2 P B 7 1" in text


def test_the_tables_and_the_document_have_them_too(result):
    stops = table(result, "stops.csv", "stop", "delivered", "collected", "load", "amount", "trips")
    assert stops[:4] == ["Mall,8,4,4,8,", "B,0,0,7,,", "Mall,4,2,5,4,", "Deli,3,7,9,,"]
    assert stops[-2:] == ["P,8,,,,2", "P,7,,,,1"]
    assert table(result, "routes.csv", "customers", "collected", "breaks") == ["2,13,1"]
    assert table(result, "depots.csv", "depot", "customers", "guest_trips") == ["A,2,0", "B,0,1"]
    (entry,) = json.loads(result.to_json())["routes"]
    assert (entry["collected"], entry["breaks"]) == (13, [{"leg": 3, "start": 635, "end": 655}])


def test_a_map_file_has_every_visit_of_a_shared_order():
    spec = DAY.replace("euclidean {", "haversine { scale = 1,")
    spec = re.sub(r"(?m)^}", "  lon = 5 + x / 200, lat = 50 + y / 200\n}", spec)
    problem = lrpdsl.loads(spec)
    features = json.loads(as_geojson(problem, result_of(problem, DAY_PLAN)))["features"]
    found = [feature["properties"] for feature in features]
    mall = next(each for each in found if each.get("id") == "Mall")
    assert (mall["delivered"], mall["collected"]) == (12, 6)
    assert [visit["amount"] for visit in mall["visits"]] == [8, 4]
    assert [each["trips"] for each in found if each["kind"] == "shipment"] == [2, 1]
    assert [each["guest_trips"] for each in found if each["kind"] == "depot"] == [0, 1]


def test_a_plain_result_says_nothing_of_the_working_day():
    result = result_of(lrpdsl.loads(TWO_DEPOTS), TWO_ROUTES)
    text = "".join(
        [str(result), result.to_json(), *filter(None, result_tables(result).values())]
    ).lower()
    text = text.replace('"periods": []', "").replace('"depot_sizes": {}', "")
    assert {word for word in OPTIONAL if word in text} == {"amount"}  # of a cost


def test_pickups_that_count_the_stops_are_not_taken_for_their_order(tmp_path):
    spec = TWO_DEPOTS.replace("| 9      |", '| 9 |\n pickup = if(id == "c1", 2, 1)')
    problem = lrpdsl.loads(spec)
    result = result_of(problem, plan_of(route("A", "c1", "c2"), route("B", "c3")))
    write_result(tmp_path, problem, result)
    assert lrpdsl.verify(problem, tmp_path / "stops.csv").cost == result.cost


@pytest.mark.parametrize("case", DAYS, ids=lambda path: path.stem)
def test_each_plan_file_reads_back_at_the_same_cost(case, tmp_path, capsys):
    def run(command, *arguments):
        assert execute([command, str(case), *map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    search = "--method", "heuristic", "--threads", 1, "--iterations"
    written = run("solve", *search, 300, "--out", tmp_path)
    cost = pytest.approx(written["cost"], rel=1e-12)
    for plan in tmp_path / "result.json", tmp_path / "stops.csv":
        assert run("verify", plan)["cost"] == cost
        again = run("solve", *search, 1, "--start", plan)
        assert again["start_cost"] == cost
        assert again["cost"] <= again["start_cost"]
