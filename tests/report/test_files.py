"""The texts of a result's files."""

import csv
import io
import json

import pytest

import lrpdsl
from lrpdsl import Plan, Route, Stop
from lrpdsl.report.geojson import as_geojson
from lrpdsl.report.restoring import restore
from lrpdsl.report.tables import result_tables
from tests.run.fakes import on_a_line, plan_of, run_with


@pytest.mark.parametrize(
    ("returns", "legs"),
    [
        ("true", [("c1", 1), ("c2", 1), ("D", 2), ("c3", 3), ("D", 3)]),
        ("false", [("c1", 1), ("c2", 1), ("c3", 3)]),
    ],
)
def test_the_distances_of_the_stops_add_up(returns, legs):
    problem = on_a_line(3, f"vehicle van {{ returns = {returns} }}")
    result = run_with(problem, {}, start=plan_of([1, 2], [3]).named(problem))
    rows = csv.DictReader(io.StringIO(result_tables(result)["stops.csv"]))
    assert [(row["stop"], float(row["distance"])) for row in rows] == legs
    assert sum(distance for _, distance in legs) == result.costs["distance"]
    for route in result.to_dict()["routes"]:
        out = sum(stop["distance"] for stop in route["stops"])
        assert out + (route["return_distance"] or 0) == route["distance"]


def test_the_json_has_the_specs_warnings_once():
    problem = on_a_line(3, "facilities { visit_cost = 3 }")
    document = run_with(problem, {}).to_dict()
    (warning,) = document["warnings"]
    assert warning == f"{problem.warnings[0].location}: {problem.warnings[0].message}"
    assert restore(document, problem, None).to_dict()["warnings"] == [warning]


@pytest.mark.parametrize(
    ("home", "away", "lines"),
    [
        (
            179,
            -177,
            [[[179, 0], [180, 1]], [[-180, 1], [-177, 4], [-180, 1]], [[180, 1], [179, 0]]],
        ),
        (
            -177,
            179,
            [[[-177, 0], [-180, 3]], [[180, 3], [179, 4], [180, 3]], [[-180, 3], [-177, 0]]],
        ),
    ],
)
def test_a_line_is_cut_at_the_antimeridian(home, away, lines):
    problem = lrpdsl.loads(
        f"depots {{\n|id|lat|lon|\n|A|0|{home}|\n}}\nvehicle van\ntravel haversine\n"
        f"customers {{\n|id|lat|lon|demand|\n|b|4|{away}|1|\n}}"
    )
    plan = Plan(("A",), (Route("A", "van", (Stop("customer", "b"),)),))
    features = json.loads(as_geojson(problem, run_with(problem, {}, start=plan)))["features"]
    assert features[-1]["geometry"] == {"type": "MultiLineString", "coordinates": lines}
