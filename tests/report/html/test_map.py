"""The report's map, under a pointer and a keyboard."""

import math

import numpy as np
import pytest

import lrpdsl
from lrpdsl.report.html.positions import positions
from tests.report.html.pages import (
    TWO_DEPOTS,
    box,
    page_of,
    pin,
    plan_of,
    route,
    rows,
    search,
    spot,
    text,
)

VAN = "vehicle van { capacity = 100 }\n"


def spread(page):
    return pin(page, "B")[0] - pin(page, "A")[0]


def test_places_keep_their_layout_and_show_their_state(show):
    page = show(page_of())
    assert pin(page, "C") == pytest.approx(spot(page, 60, 50), abs=1)
    for kind, names in {"open": ["A", "B"], "closed": ["C"], "closing": ["D"]}.items():
        assert page.locator(f".pins .{kind} text:visible").all_text_contents() == names


def test_pointing_shows_a_route_and_a_click_holds_it(show):
    page = show(page_of())
    page.mouse.move(*spot(page, 30, 20))  # between c1 and c2
    assert text(page, ".chosen h3") == "Route 1: van from A"
    assert text(page, ".chosen .stops") == "c1 30.00 4 c2 70.00 1"
    assert page.locator(".number").all_text_contents() == ["1", "2"]

    page.mouse.move(*spot(page, 100, 30))
    assert text(page, ".tip") == "c3 Demand 9, route 2"
    page.mouse.move(*spot(page, 55, 25))
    assert page.locator(".chosen h3, .focus path, .tip:visible").count() == 0

    page.mouse.click(*spot(page, 100, 30))
    page.mouse.move(*spot(page, 30, 20))
    assert text(page, ".chosen h3") == "Route 2: van from B"
    page.keyboard.press("Escape")
    assert page.locator(".focus path").count() == 0


def test_the_map_zooms_about_the_pointer_moves_and_fits_again(show):
    page = show(page_of())
    whole, (x, y), size = spread(page), pin(page, "D"), box(page, ".pins .open path")
    page.mouse.move(x, y)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -150)
    page.keyboard.up("Control")
    page.locator(".zoomed").wait_for()
    assert spread(page) > 1.5 * whole
    assert pin(page, "D") == pytest.approx((x, y), abs=1.5)
    left, _, right, _ = box(page, ".pins .open path")
    assert right - left == pytest.approx(size[2] - size[0], abs=0.5)

    page.mouse.down()
    page.mouse.move(x + 40, y - 25)
    page.mouse.up()
    assert pin(page, "D") == pytest.approx((x + 40, y - 25), abs=1.5)

    page.get_by_label("Show everything").click()
    assert spread(page) == pytest.approx(whole)
    page.keyboard.press("+")
    assert spread(page) == pytest.approx(2 * whole, abs=1)


def test_a_route_that_does_not_return_has_no_leg_home(show):
    page = show(page_of(TWO_DEPOTS.replace("count = 3", "returns = false")))
    page.mouse.move(*spot(page, 15, 20))  # between c2 and A
    assert page.locator(".chosen h3").count() == 0
    assert page.locator(".routes .approach").first.get_attribute("d").count("M") == 1
    assert "Distance 70.00. Load 5 of 10. It ends at its last stop." in text(page, "#route-1")


def test_the_scale_is_true_and_the_date_line_is_no_gap(show):
    places = {
        "depots": [{"id": "W", "lat": 60, "lon": 179.5}, {"id": "E", "lat": 60, "lon": -179.5}],
        "customers": [{"id": "c", "lat": 60, "lon": 180, "demand": 1}],
    }
    problem = lrpdsl.loads(VAN + "travel haversine", tables=places)
    page = show(page_of(problem, plan_of(route("W", "c"))))
    left, _, right, _ = box(page, ".scale")
    km_per_pixel = float(text(page, ".scale").removesuffix(" km")) / (right - left)
    # A degree of longitude at 60 degrees north is half of 111.2 km.
    assert (pin(page, "E")[0] - pin(page, "W")[0]) * km_per_pixel == pytest.approx(55.6, rel=0.01)


def from_distances(points, folder):
    """A problem with two depots, of which only a matrix is known. One road is closed."""
    names = ["A", "B", *(f"c{number}" for number in range(len(points) - 2))]
    lines = [
        f"{start},{end},{'inf' if {start, end} == {'B', 'c0'} else math.dist(here, there)}"
        for start, here in zip(names, points, strict=True)
        for end, there in zip(names, points, strict=True)
    ]
    (folder / "roads.csv").write_text("\n".join(["from,to,distance", *lines]))
    places = [{"id": name} for name in names]
    tables = {"depots": places[:2], "customers": [row | {"demand": 1} for row in places[2:]]}
    travel = f'travel matrix {{ distance = "{folder / "roads.csv"}" }}'
    return lrpdsl.loads(VAN + travel, tables=tables)


def test_a_sketch_from_distances_has_the_true_shape(tmp_path):
    points = np.random.default_rng(1).uniform(0, 100, (60, 2))
    sketch = positions(from_distances(points, tmp_path)).points
    true, drawn = (np.linalg.norm(each[:, None] - each, axis=2) for each in (points, sketch))
    assert np.abs(drawn * true.mean() / drawn.mean() - true).max() < 2


@pytest.mark.parametrize("points", [[(0, 0), (9, 0), (3, 4)], [(0, 0)] * 3])
def test_without_coordinates_the_map_says_that_it_is_a_sketch(show, tmp_path, points):
    page = show(page_of(from_distances(points, tmp_path), plan_of(route("A", "c0"))))
    assert "The places have no coordinates" in text(page, "#map aside")
    page.click("#route-1 b a")
    assert text(page, ".chosen h3") == "Route 1: van from A"


def test_any_of_ten_thousand_customers_can_be_found(show):
    depots = [{"id": f"D{row}", "x": -1, "y": row} for row in range(100)]
    customers = [{"id": f"c{n}", "x": n % 100, "y": n // 100, "demand": 1} for n in range(10_000)]
    problem = lrpdsl.loads(VAN, tables={"depots": depots, "customers": customers})
    routes = [
        route(f"D{first // 100}", *(f"c{n}" for n in range(first, first + 10)))
        for first in range(0, 10_000, 10)
    ]
    html = page_of(problem, plan_of(*routes))
    assert len(html) < 6_000_000
    page = show(html)
    assert text(page, "#routes .more") == "Showing 30 of 1,000.Show all"

    search(page, "C9995")
    assert text(page, ".chosen h3") == "Route 1000: van from D99"
    assert text(page, ".tip") == "c9995 Demand 1, route 1000"

    page.keyboard.press("Escape")
    page.click("#depots .more button")
    assert len(rows(page, "#depots")) == 100
