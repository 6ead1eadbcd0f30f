import json
import logging
import pickle
import socket

import numpy as np
import pytest

import lrpdsl
from lrpdsl.io.memory import FileMemory
from lrpdsl.io.roads import engine
from lrpdsl.io.roads.basemap import basemap
from lrpdsl.io.roads.lines import leg_lines
from tests.language.helpers import error, errors, warnings
from tests.roads import maps
from tests.roads.maps import position, spec, table

MIXED = "vehicle van { capacity = 9 }\nvehicle lorry { capacity = 9, profile = truck }\n"


def approx(expected):
    return pytest.approx(expected, rel=0.01)


def one_route(vehicle, *names):
    stops = [{"customer": name} for name in names]
    return {"open_depots": ["D"], "routes": [{"depot": "D", "vehicle": vehicle, "stops": stops}]}


def test_distances_are_kilometres_and_times_minutes(valley):
    travel = lrpdsl.loads(spec(valley)).travel
    assert travel.distances(0, [0, 1, 2]) == approx([0, 4, 0.5])
    assert travel.times(0, 2) == approx(60 * 0.5 / 65)


def test_the_unit_the_scale_and_the_time_factor_apply(valley):
    fleet = "vehicle van { }\nvehicle slow { time_factor = 3 }"
    text = spec(valley, travel="distance_unit = mi, scale = 2, time_factor = 1.5", more=fleet)
    distances, times = lrpdsl.loads(text).travel.arcs([0, 1], 0, 2)
    assert distances == approx([1 / 1.609] * 2)
    assert times == approx([1.5 * 30 / 65, 3 * 30 / 65])


def test_the_verifier_takes_each_vehicle_by_its_own_roads(valley):
    problem = lrpdsl.loads(spec(valley, {"far": (4, 0)}, more=MIXED))
    costs = [lrpdsl.verify(problem, one_route(name, "far")).cost for name in ("van", "lorry")]
    assert costs == approx([8, 20])


def test_a_supply_truck_has_its_own_profile(valley):
    more = table("plants", {"P": (4, 0)}) + MIXED + "supply shuttled by lorry"
    problem = lrpdsl.loads(spec(valley, {"near": (-0.5, 0)}, more=more))
    assert lrpdsl.solve(problem, method="milp").cost == approx(20 + 1)


def test_a_period_may_have_its_own_time_factor(valley):
    more = "param jam = 1\nperiods {\n| id | jam |\n| calm | 1 |\n| peak | 2 |\n}\n"
    more += "vehicle van { time_cost = 60/h }\nvehicle lorry { profile = truck, time_factor = 1 }"
    problem = lrpdsl.loads(spec(valley, travel="time_factor = jam", more=more))
    calm, peak = (period.problem.travel.arcs([0, 1], 0, 1) for period in problem.periods)
    assert calm[0] == approx([4, 10]) == peak[0]
    assert peak[1] / calm[1] == approx([2, 1])


def test_a_place_off_the_map_is_named_unless_snap_allows_it(valley):
    customers = {"far": (4, 0), "hut": (4, 2.5)}
    found = error(spec(valley, customers, "snap = 0.5"))
    assert "<spec>:8:" in found
    assert "customer hut is 1 km from the nearest road for the car profile" in found
    assert lrpdsl.loads(spec(valley, customers, "snap = 1.5")).travel.distances(0, 2) == approx(5.5)


def test_a_place_on_a_cut_off_road_is_named_though_another_road_is_within_snap(valley):
    found = error(spec(valley, {"far": (4, 0), "isle": (0.2, -0.5)}))
    assert "customer isle is on a piece of road that is cut off" in found
    found = error(spec(valley, depots={"D": (0.2, -0.5)}))
    assert "depot D is on a piece of road that is cut off" in found


def test_in_a_large_network_only_a_short_walk_leaves_a_cut_off_road(maps_folder):
    drawn = maps.grid(20, 0.1)
    drawn.road((-0.06, 0.5), (-0.06, 0.6))
    drawn.road((-0.4, 1.5), (-0.4, 1.6))
    path, near = drawn.write(maps_folder / "gated.osm"), {"a": (1, 1), "yard": (-0.06, 0.55)}
    assert lrpdsl.loads(spec(path, near)).travel.distances(0, 2) == approx(0.55)
    found = error(spec(path, near | {"isle": (-0.4, 1.55)}))
    assert "customer isle is on a piece of road that is cut off" in found
    assert "the nearest is 0.4 km away" in found


def test_a_place_that_only_some_types_reach_is_left_to_them(valley):
    customers = {"far": (4, 0), "beyond": (5.5, -2)}
    problem = lrpdsl.loads(spec(valley, customers, more=MIXED))
    assert "vehicle lorry is kept away: customer beyond" in warnings(problem)
    assert lrpdsl.verify(problem, one_route("van", "far", "beyond")).valid
    assert "forbidden" in lrpdsl.verify(problem, one_route("lorry", "far", "beyond")).violations[0]
    assert "for the truck profile" in error(spec(valley, customers, "profile = truck"))


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (b"<html>Not found</html>", "page.osm.pbf", "cannot read the roads in"),
        (b"", "empty.osm.pbf", "cannot read the roads in"),
        (b'<osm version="0.6"></osm>', "sea.osm", "has no roads for the car profile"),
        (b"x", "shapes.zip", "is not named like an OpenStreetMap extract"),
        (None, "absent.osm.pbf", "there is no file"),
    ],
)
def test_a_bad_map_is_named(maps_folder, empty_cache, content, name, words):
    if content is not None:
        (maps_folder / name).write_bytes(content)
    (found,) = errors(spec(maps_folder / name))
    assert words in found.message
    assert found.location.text.startswith("travel roads")
    assert not any(empty_cache.iterdir())


def test_the_graph_and_the_matrix_are_kept_by_the_maps_content(
    valley, empty_cache, tmp_path, caplog
):
    caplog.set_level(logging.INFO, "lrpdsl.roads")
    lrpdsl.loads(spec(valley))
    (copy := tmp_path / "copy.osm").write_bytes(valley.read_bytes())
    engine.open_graph.cache_clear()
    assert lrpdsl.loads(spec(copy)).travel.distances(0, 1) == approx(4)
    assert engine.open_graph.cache_info().misses == 0
    lrpdsl.loads(spec(copy, {"new": (3.5, 0)}))
    assert caplog.text.count("building the road graph") == 1
    copy.write_text(copy.read_text("utf-8").replace('"3.2"', '"1.5"'), "utf-8")
    assert lrpdsl.loads(spec(copy)).travel.distances(0, 1) == approx(10)


@pytest.mark.parametrize("damage", [lambda b: b[:100], lambda b: b[:-900] + bytes(900)])
def test_a_damaged_cache_is_rebuilt(valley, empty_cache, caplog, damage):
    caplog.set_level(logging.INFO, "lrpdsl.roads")
    before = lrpdsl.loads(spec(valley)).travel.distance_matrix
    engine.open_graph.cache_clear()
    for path in [*empty_cache.glob("*.npz"), *empty_cache.glob("*/*.fileIndex")]:
        path.write_bytes(damage(path.read_bytes()))
    assert np.array_equal(lrpdsl.loads(spec(valley)).travel.distance_matrix, before)
    assert "its cache was damaged" in caplog.text


def test_an_editor_builds_nothing(valley, empty_cache):
    FileMemory().run(lrpdsl.loads, spec(valley, more="vehicle van { max_duration = 8 h }"))
    assert not any(empty_cache.iterdir())


def test_a_problem_on_roads_can_go_to_another_process(valley):
    problem = pickle.loads(pickle.dumps(lrpdsl.loads(spec(valley, more=MIXED))))
    assert problem.travel.arcs([0, 1], 0, 1)[0] == approx([4, 10])


def test_the_files_follow_the_roads_offline(valley, lrpc, tmp_path, monkeypatch, empty_cache):
    monkeypatch.delattr(socket, "socket")
    (tmp_path / "spec.lrp").write_text(spec(valley, {"far": (4, 0.1)}, "profile = truck"))
    outcome = lrpc("solve spec.lrp --method milp --out out")
    assert (outcome.status, "building the road graph" in outcome.err) == (0, True)
    document = json.loads((tmp_path / "out" / "plan.geojson").read_text())
    out = [(0, 0), (1, 0), (1, 3), (3, 3), (3, 0), (4, 0), (4, 0.1)]
    expected = [position(*point)[::-1] for point in out + out[-2::-1]]
    assert np.allclose(document["features"][-1]["geometry"]["coordinates"], expected, 0, 1e-5)
    assert "OpenStreetMap contributors" in document["attribution"]


def test_lines_are_thinned_to_a_bounded_size(town):
    travel = lrpdsl.loads(spec(town, {"a": (3.5, 2.1), "b": (1.2, 3.3)})).travel
    legs = [(travel, 0, 1), (travel, 1, 2), (travel, 2, 2)]
    assert [len(line) > 2 for line in leg_lines(legs)] == [True, True, False]
    assert sum(map(len, leg_lines(legs, most_points=0))) <= 3 + 4 + 2


def test_the_basemap_has_roads_water_and_towns_within_its_box(valley):
    travel, box = lrpdsl.loads(spec(valley)).travel, (*position(-0.5, -4), *position(7, 4))
    for drawn in basemap(travel, box), basemap(travel, box):  # and again from the cache
        assert [(town.name, town.rank) for town in drawn.towns] == [("Öst <b>", 1), ("Westby", 2)]
        (main,) = drawn.lines["main"]
        assert np.allclose(sorted(main.tolist()), [position(-0.5, 0), position(5, 0)], 0, 1e-5)
        assert [len(drawn.lines[name]) for name in ("motorway", "river", "street")] == [0, 1, 1]
        sea, lake = sorted(ring[:, 0].max() for ring in drawn.water)
        assert [sea, lake] == pytest.approx([position(0, -3)[0], position(0, 2)[0]], abs=1e-5)
    nothing = basemap(travel, (10, 10, 11, 11))
    assert not any([nothing.towns, nothing.water, *nothing.lines.values()])
