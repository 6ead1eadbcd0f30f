"""The report's map of a spec that travels on roads."""

import pytest

import lrpdsl
from tests.report.html.conftest import browser, show, tab  # noqa: F401
from tests.report.html.pages import box, page_of, pin, plan_of, route, text
from tests.roads import maps

FLEET = "vehicle van\nvehicle lorry { profile = truck }"


def test_each_type_is_drawn_along_its_own_roads_over_the_basemap(show, valley):  # noqa: F811
    depots = {"D": (0, 0), "E": (5, 0), "F": (1, 3)}
    problem = lrpdsl.loads(
        maps.spec(valley, {"a": (4, 0), "b": (3.5, 0)}, more=FLEET, depots=depots)
    )
    page = show(page_of(problem, plan_of(route("D", "a"), route("D", "b", vehicle="lorry"))))
    (left, level), (right, _) = pin(page, "D"), pin(page, "E")

    def spot(east, north):
        return left + east * (right - left) / 5, level - north * (right - left) / 5

    lake = """(path, [x, y]) =>
        path.isPointInFill(new DOMPoint(x, y).matrixTransform(path.getScreenCTM().inverse()))"""
    wet = [page.locator(".water").evaluate(lake, spot(*at)) for at in [(2.2, 1.5), (2.7, 1.5)]]
    assert wet == [True, False]
    west, top, east, bottom = box(page, '.town text:text-is("Öst <b>") + circle')
    assert ((west + east) / 2, (top + bottom) / 2) == pytest.approx(spot(4, 0.2), abs=2)
    assert 0 < west - box(page, '.town text:text-is("Öst <b>")')[2] < 15  # its name lies beside it
    assert text(page, ".credit") == "© OpenStreetMap contributors"
    assert "do not follow roads" not in text(page, "#map")
    assert page.locator(".online").count() == 0
    assert "https:" not in page.get_attribute("[http-equiv]", "content")

    # The lorry goes round the lake, since the bridge is too low for it.
    for at, title in [((2, 0), "Route 1: van from D"), ((2, 3), "Route 2: lorry from D")]:
        page.mouse.move(*spot(*at))
        assert text(page, ".chosen h3") == title
