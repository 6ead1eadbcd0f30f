from pathlib import Path

import numpy as np

import lrpdsl
from tests.roads.maps import Map

EXAMPLE = Path(__file__).parents[2] / "examples" / "roads" / "liechtenstein.lrp"


def test_the_example_is_solved_and_drawn_on_any_map_of_its_area(maps_folder, lrpc):
    drawn, easts, norths = Map(), np.arange(36.0, 48), np.arange(5.0, 30)
    for east in easts:
        drawn.road(*((east, north) for north in norths))
    for north in norths:
        drawn.road(*((east, north) for east in easts), maxheight="3" if north % 2 else "none")
    path = drawn.write(maps_folder / "area.osm")
    problem = lrpdsl.load(EXAMPLE, params={"map": str(path)})
    result = lrpdsl.solve(problem, method="heuristic", iterations=2000, threads=1, out="report")
    assert (result.status, result.faults, problem.warnings) == ("feasible", (), ())
    assert "OpenStreetMap contributors" in Path("report/plan.geojson").read_text("utf-8")
