"""Stated costs, totals and station calls, in all that the commands print and write."""

import csv
import json
import pickle
from pathlib import Path

import pytest

import lrpdsl
from lrpdsl.batch.repricing import with_cheapest
from lrpdsl.report import Result

# The van must call on its way out and on its way back. A customer has the station's id.
SPEC = """
param toll = 7
depots {
  | id | lat | lon |
  | A  | 50  | 1   |
}
stations {
  | id    | lat  | lon | opening_cost |
  | =1    | 50.4 | 1   | 5            |
  | Spare | 49   | 1   |              |
}
customers {
  | id | lat  | lon | demand |
  | =1 | 50.6 | 1   | 4      |
}
vehicle van { range = 50 }
travel haversine { rounding = nearest }
track left { start = vehicle.range, leg = left - distance, stop = if(is_station, 50, left) }
require left >= 0 per leg
cost tolls = toll per route
cost ferry = 3 per leg where distance > 100
total CO2 = toll * distance per leg
"""
COSTS = {"distance": 132, "stations": 5, "tolls": 7, "ferry": 0}
TOTALS = {"CO2": 7 * 132}


@pytest.fixture(autouse=True)
def spec(lrpc):
    Path("spec.lrp").write_text(SPEC)


def table(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def words(outcome):
    return " ".join(outcome.out.split())


def test_the_summary_and_the_files_have_them_and_the_stops_read_back(lrpc):
    figures = "tolls 7.00 ferry 0.00 total 144.00 Totals CO2 924"
    printed = words(lrpc("solve spec.lrp --method milp --out out"))
    assert f"{figures} " in printed
    assert "Stations used Calls =1 2 " in printed
    assert "[=1], =1, [=1]" in printed
    result = json.loads(Path("out/result.json").read_text())
    assert (result["costs"], result["totals"]) == (COSTS, TOTALS)
    lines = [" ".join(row.values()) for row in table("out/costs_and_totals.csv")]
    assert lines[-3:] == ["cost tolls 7", "cost ferry 0", "total CO2 924"]
    kinds = [row["kind"] for row in table("out/stops.csv")]
    assert kinds == ["station", "customer", "station", "return"]
    for plan in "out/stops.csv", "out/result.json":
        verdict = lrpc(f"verify spec.lrp {plan} --json").json
        assert (verdict["valid"], verdict["costs"], verdict["totals"]) == (True, COSTS, TOTALS)
    assert words(lrpc("verify spec.lrp out/stops.csv")).endswith(figures)
    features = json.loads(Path("out/plan.geojson").read_text())["features"]
    assert [each["properties"].get("calls") for each in features] == [None, None, 2, 0, None]
    assert [lat for _, lat in features[-1]["geometry"]["coordinates"]] == [50, 50.4, 50.6, 50.4, 50]
    again = lrpc("solve spec.lrp --method milp --start out/stops.csv --json").json
    assert again["start_totals"] == TOTALS


def test_a_sweep_has_them_also_when_its_runs_are_restored(lrpc):
    command = "sweep spec.lrp --set toll=1,2 --method milp --workers 1 --out out"
    first = lrpc(command)
    assert "Total: CO2 toll = 1 1.00 0.00 132 toll = 2 2.00 0.00 264" in words(first)
    rows = table("out/sweep.csv")
    assert [(row["tolls_cost"], row["CO2_total"]) for row in rows] == [("1", "132"), ("2", "264")]
    assert lrpc(command).out == first.out
    assert table("out/sweep.csv") == rows  # with the same seconds, so nothing ran again


def test_a_result_keeps_them_when_it_is_pickled_or_repriced():
    result = pickle.loads(pickle.dumps(lrpdsl.solve(lrpdsl.loads(SPEC), method="milp")))
    assert (result.costs, result.totals) == (COSTS, TOTALS)
    dearer = lrpdsl.loads(SPEC, params={"toll": 10})
    repriced = with_cheapest(dearer, Result(status="unknown"), {result.plan: "toll=7"})
    assert (repriced.costs["tolls"], repriced.totals) == (10, {"CO2": 1320})
