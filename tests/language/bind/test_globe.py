"""Places with lat and lon, and miles."""

import pytest

from lrpdsl.language import loads
from tests.language.helpers import BASE, VAN, error, errors

TOWNS = [(52.4, 9.7), (52.5, 9.9), (52.2, 9.5), (52.3, 10.1)]
DEGREE = 111.19508  # kilometres


def globe(places, statements="", depot=(53.4, 9.7)):
    rows = "".join(f"| c{n} | {lat} | {lon} | 1 |\n" for n, (lat, lon) in enumerate(places, 1))
    depots = f"depots {{\n| id | lat | lon |\n| A | {depot[0]} | {depot[1]} |\n}}\n"
    return f"{depots}customers {{\n| id | lat | lon | demand |\n{rows}}}\n{VAN}{statements}"


def test_degrees_are_never_a_distance():
    assert loads(globe(TOWNS)).travel.distances(0, 1) == pytest.approx(DEGREE)
    assert "write: travel haversine" in error(globe(TOWNS, "travel euclidean"))


def test_times_on_the_globe_need_a_speed_with_a_unit():
    assert "50 km/h" in error(globe(TOWNS, "travel { speed = 50 }"))
    assert "there is no speed" in error(globe(TOWNS, "vehicle bike { max_duration = 480 }"))


def test_a_failed_or_swapped_geocode_names_its_row():
    assert "customer c5 is at 0, 0" in error(globe([*TOWNS, (0, 0)]))
    assert "customer c5 is at 9.8, 52.3, far from" in error(globe([*TOWNS, (9.8, 52.3)]))
    assert "depot A is at 9.7, 52.3" in error(globe(TOWNS, depot=(9.7, 52.3)))


def test_a_place_may_be_far_away_or_mirror_a_near_one():
    assert len(loads(globe([*TOWNS, (38.7, -9.1)])).customers) == 5
    cairo, alexandria = [(30.05, 31.25), (30.0, 31.2), (30.1, 31.3)], (31.2, 29.95)
    assert len(loads(globe([*cairo, alexandria], depot=cairo[0])).customers) == 4


@pytest.mark.parametrize(("unit", "length"), [("km", 1), ("mi", 1.609344)])
@pytest.mark.parametrize(("speed", "km_per_hour"), [("60 km/h", 60), ("45 mph", 72.42048)])
def test_a_speed_is_converted_to_the_unit_of_distance(unit, length, speed, km_per_hour):
    statements = (
        f"travel {{ distance_unit = {unit}, speed = {speed} }}\nvehicle bike {{ speed = {speed} }}"
    )
    problem = loads(globe(TOWNS, statements))
    travel = problem.travel
    assert (travel.distance_unit, problem.vehicles.speed[1]) == (unit, travel.speed)
    assert travel.distances(0, 1) == pytest.approx(DEGREE / length)
    assert travel.times(0, 1) == pytest.approx(60 * DEGREE / km_per_hour)


def test_supply_with_its_own_scale_is_in_miles_too():
    plants = "plants {\n| id | lat | lon |\n| P | 54.4 | 9.7 |\n}\n"
    text = globe(TOWNS, plants + "travel { distance_unit = mi }\nsupply direct { scale = 2 }")
    assert loads(text).supply.travel.distances(5, 0) == pytest.approx(2 * DEGREE / 1.609344)


def test_mph_on_a_plane_needs_the_unit_of_its_distances():
    assert "distance_unit = mi" in error(BASE + "param v = 30 mph\ntravel { speed = 2 * v }")
    travel = loads(BASE + "travel { speed = 30 mph, distance_unit = mi }").travel
    assert (travel.distances(0, 2), travel.times(0, 2)) == (5, pytest.approx(10))


def test_latitude_and_longitude_are_offered_as_lat_and_lon():
    rows = [{"id": "a", "Latitude": 52, "Longitude": 9, "demand": 1}]
    found = errors(VAN, tables={"depots": rows, "customers": rows})
    assert "{ lat = Latitude }" in found[0].suggestion
