"""The report's map, under a pointer and a keyboard."""

import math
import re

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
    assert text(page, ".tip") == "c3 Demand 9, costs 85.00, route 2"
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
    assert len(html) < 10_000_000
    page = show(html)
    assert text(page, "#routes .more") == "Showing 30 of 1,000.Show all"

    search(page, "C9995")
    assert text(page, ".chosen h3") == "Route 1000: van from D99"
    assert text(page, ".chosen li.found") == "c9995 96.00 1"
    assert rows(page, "#serving")[0].startswith("c9995 D99 1 ")

    page.keyboard.press("Escape")
    page.click("#routes .more button")
    page.click("#route-778 summary svg")
    page.locator("#route-778 .stops").get_by_text("c7777").wait_for()
    page.click("#depots .more button")
    assert len(rows(page, "#depots")) == 100


def test_two_fingers_zoom_the_map(browser, tmp_path):
    (path := tmp_path / "page.html").write_text(page_of(), encoding="utf-8")
    phone = {"viewport": {"width": 390, "height": 1200}, "has_touch": True, "is_mobile": True}
    with browser.new_context(**phone) as context:
        page = context.new_page()
        page.goto(path.as_uri())
        whole, (x, y), screen = spread(page), spot(page, 50, 25), context.new_cdp_session(page)
        for kind, apart in [("touchStart", 30), ("touchMove", 60), ("touchMove", 90)]:
            fingers = [{"x": x, "y": y + side * apart, "id": side + 1} for side in (-1, 1)]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        assert spread(page) == pytest.approx(3 * whole, rel=0.02)
        assert spot(page, 50, 25) == pytest.approx((x, y), abs=3)


def test_long_names_stay_apart(show):
    names = [f"Regional Distribution Centre {x} (leased until 2040)" for x in ("North", "South")]
    names.append("Regional Distribution Centre, the old one by the river")
    depots = [{"id": name, "x": 0, "y": 9 * row} for row, name in enumerate(names)]
    tables = {"depots": depots, "customers": [{"id": "c", "x": 30, "y": 0, "demand": 1}]}
    page = show(page_of(lrpdsl.loads(VAN, tables=tables), plan_of(route(names[0], "c"))))
    labels = page.locator(".pins text:visible").all_text_contents()
    assert sorted(labels) == [*names[:2], "Regional Distr…e by the river"]
    assert page.locator("summary .cells > span").first.evaluate(
        "e => e.scrollWidth <= e.clientWidth"
    )


GREENWICH = {
    "depots": [{"id": "W", "lat": 51.4779, "lon": 0}, {"id": "E", "lat": 51.4779, "lon": 0.1}],
    "customers": [{"id": "c", "lat": 51.52, "lon": -0.05, "demand": 1}],
}


def test_distances_have_the_specs_unit(show):
    problem = lrpdsl.loads(VAN + "travel haversine { distance_unit = mi }", tables=GREENWICH)
    page = show(page_of(problem, plan_of(route("W", "c"))))
    assert "Distance (mi)" in text(page, "#vehicles th")
    assert "Distance 7.24 mi." in text(page, ".facts")
    left, _, right, _ = box(page, ".scale")
    miles_per_pixel = float(text(page, ".scale").removesuffix(" mi")) / (right - left)
    assert (pin(page, "E")[0] - pin(page, "W")[0]) * miles_per_pixel == pytest.approx(4.3, rel=0.01)


def test_online_tiles_are_fetched_only_on_request_and_lie_under_their_places(browser, tmp_path):
    html = page_of(lrpdsl.loads(VAN, tables=GREENWICH), plan_of(route("W", "c")))
    (path := tmp_path / "page.html").write_text(html, encoding="utf-8")
    asked, blank = [], '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"/>'

    def answer(request):
        asked.append(request.request.url)
        if ".org/" in asked[-1]:
            request.fulfill(body=blank, content_type="image/svg+xml")
        else:
            request.abort()

    with browser.new_context() as context:
        context.route(re.compile("^http"), answer)
        page = context.new_page()
        page.goto(path.as_uri())
        for button in ("Zoom in", "Show everything"):
            page.get_by_label(button).click()
        assert "reveals the area shown" in text(page, ".online")
        assert (asked, page.locator("image").count(), text(page, ".credit")) == ([], 0, "")

        # At level 13, Greenwich is on the left edge of column 4096, 0.13 of the way down row 2725.
        address = "https://tile.openstreetmap.org/13/4096/2725.png"
        with page.expect_response(address):
            page.get_by_text("Show an online map").click()
        left, top, _, bottom = box(page, f'image[href="{address}"]')
        assert pin(page, "W") == pytest.approx((left, top + 0.13 * (bottom - top)), abs=3)
        assert text(page, ".credit") == "© OpenStreetMap contributors"

        page.select_option(".online select", index=1)
        assert page.locator("image").count() == 0
        page.get_by_text("Show an online map").click()
        page.get_by_text("could not be fetched").wait_for()
