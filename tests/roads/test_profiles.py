"""Which ways each profile takes: a short cut with some tags, or else a long way round."""

import pytest

import lrpdsl
from tests.roads.maps import Map, spec

FLEET = """
vehicle car { }
vehicle truck { profile = truck }
vehicle small { profile = truck, truck_height = 3, truck_weight = 7.5, truck_width = 2.2
                truck_length = 7 }
vehicle bicycle { profile = bicycle }
vehicle foot { profile = foot }
"""
ALL, NO_LORRY, NO_LARGE = (
    "car truck small bicycle foot",
    "car bicycle foot",
    "car small bicycle foot",
)
SHORT_CUTS = [
    ({}, ALL),
    ({"maxheight": "3.5"}, NO_LARGE),
    ({"maxheight": "12'6\""}, NO_LARGE),
    ({"maxheight": "4"}, ALL),
    ({"maxheight": "default"}, ALL),
    ({"maxheight": "3,5", "maxheight:physical": "4.2"}, NO_LARGE),
    ({"maxheight:forward": "3.5"}, NO_LARGE),
    ({"maxheight:backward": "3.5"}, ALL),
    ({"maxweight": "7.5"}, NO_LARGE),
    ({"maxweightrating:hgv": "3.5 t"}, NO_LORRY),
    ({"maxwidth": "2.3"}, NO_LARGE),
    ({"maxlength": "10"}, NO_LARGE),
    ({"hgv": "no"}, NO_LORRY),
    ({"hgv": "destination"}, NO_LORRY),
    ({"motor_vehicle": "no", "hgv": "yes"}, "truck small bicycle foot"),
    ({"highway": "cycleway", "access": "yes", "foot": "yes"}, "bicycle foot"),
    ({"node": {"barrier": "height_restrictor", "maxheight": "3.5", "access": "yes"}}, NO_LARGE),
    ({"node": {"maxweight": "12"}}, NO_LARGE),
]


@pytest.fixture(scope="module")
def ladder(maps_folder):
    drawn, places = Map(), {}
    drawn.road(*((-1, 2 * row) for row in range(len(SHORT_CUTS))))
    for row, (tags, _) in enumerate(SHORT_CUTS):
        north, tags = 2 * row, dict(tags)
        drawn.node((0.1, north), **tags.pop("node", {}))
        drawn.road((-1, north), (0, north))
        drawn.road((0, north), (0.1, north), (0.2, north), **tags)
        drawn.road((0.2, north), (1, north))
        drawn.road((0, north), (0, north + 1), (0.2, north + 1), (0.2, north))
        places |= {f"west{row}": (-0.1, north), f"east{row}": (0.3, north)}
    return spec(drawn.write(maps_folder / "ladder.osm"), places, more=FLEET, depots={"D": (-1, 0)})


@pytest.mark.parametrize(("tags", "passing"), SHORT_CUTS, ids=str)
def test_only_those_that_may_take_the_short_cut(ladder, tags, passing):
    problem, west = lrpdsl.loads(ladder), 1 + 2 * SHORT_CUTS.index((tags, passing))
    lengths = problem.travel.arcs(range(5), west, west + 1)[0]
    expected = [0.4 if name in passing.split() else 2.4 for name in problem.vehicles.ids]
    assert lengths == pytest.approx(expected, rel=0.02)


def test_a_lorry_is_slower_than_a_car_and_a_walker_slowest(ladder):
    car, truck, _, bicycle, foot = lrpdsl.loads(ladder).travel.arcs(range(5), 1, 2)[1]
    assert car < truck < bicycle < foot == pytest.approx(60 * 0.4 / 5, rel=0.05)


def test_a_limit_that_spares_deliveries_lets_a_lorry_in_but_not_through(maps_folder):
    drawn = Map()
    drawn.road((-1, 0), (0, 0), (0, 2), (3, 2), (3, 0), (4, 0))
    drawn.road((0, 0), (3, 0), maxweight="7.5", **{"maxweight:conditional": "none @ destination"})
    text = spec(
        drawn.write(maps_folder / "spared.osm"),
        {"in": (1.5, 0), "past": (4, 0)},
        "profile = truck",
        depots={"D": (-1, 0)},
    )
    assert lrpdsl.loads(text).travel.distances(0, [1, 2]) == pytest.approx([2.5, 9], rel=0.01)


def test_nobody_is_served_from_a_motorway_or_a_tunnel(maps_folder):
    drawn = Map()
    drawn.road((0, 0), (0, 0.3), (4, 0.3), (4, 0))
    drawn.road((0, 0), (2, 0), highway="motorway")
    drawn.road((2, 0), (4, 0), tunnel="yes")
    text = spec(drawn.write(maps_folder / "fast.osm"), {"beside": (1, 0), "above": (3, 0)})
    assert lrpdsl.loads(text).travel.distances(1, 2) == pytest.approx(2, rel=0.01)
    assert lrpdsl.loads(text).travel.distances(0, 1) == pytest.approx(1.3, rel=0.01)
