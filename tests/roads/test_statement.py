"""What needs no engine."""

import sys
from pathlib import Path

import pytest

from lrpdsl.io.roads import graph
from tests.language.helpers import BASE, error, errors
from tests.roads.maps import spec, table

MAP = Path("region.osm.pbf")
SUPPLY = table("plants", {"P": (1, 1)}) + "vehicle van\nsupply routed by lorry\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (spec(MAP).replace(f'map = "{MAP}"', ""), "travel roads needs a map"),
        (spec(MAP, travel="speed = 50 km/h"), "times come from the map"),
        (spec(MAP, travel='distance = "d.csv"'), "'distance' goes only with travel matrix"),
        (spec(MAP, travel="profile = truk"), "truck"),
        (spec(MAP, travel="truck_height = 3"), "'truck_height' has no effect"),
        (spec(MAP, more="vehicle van { truck_weight = 26000, profile = truck }"), "200"),
        (spec(MAP, more="vehicle van { time_factor = 2, speed = 9 km/h }"), "both 'speed' and"),
        (spec(MAP, more='vehicle van { time = "t.csv" }'), "goes only with travel matrix"),
        (spec(MAP, more=SUPPLY + "vehicle lorry { time_factor = 2 }"), "carries supply"),
        (BASE + "travel { snap = 2 }", "'snap' goes only with travel roads"),
        (BASE + "vehicle bike { profile = bicycle }", "'profile' goes only with travel roads"),
    ],
)
def test_a_setting_that_cannot_hold_is_refused(text, words):
    assert words in error(text)


def test_roads_need_lat_and_lon():
    assert "lat" in str(errors(BASE + f'travel roads {{ map = "{MAP}" }}')[0])


@pytest.mark.parametrize(
    ("version", "words"),
    [((3, 11, 7), "needs Python 3.12 or later, and this is 3.11"), ((3, 12, 1), "routing engine")],
)
def test_without_the_extra_the_error_says_what_to_install(monkeypatch, version, words):
    monkeypatch.setattr(graph, "find_spec", lambda name: None)
    with monkeypatch.context() as patch:
        patch.setattr(graph, "sys", type(sys)("sys"))
        graph.sys.version_info = version
        found = error(spec(MAP))
    assert words in found
    assert "pip install '.[roads]'" in found
