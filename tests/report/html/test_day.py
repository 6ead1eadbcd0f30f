"""The working day on the page."""

import pytest

from tests.report.html.pages import page_of, pin, rows, text
from tests.report.html.test_timeline import span
from tests.report.test_day import DAY, DAY_PLAN

DASH = "\N{EN DASH}"


@pytest.mark.parametrize("part", ["summary", ".stops"])
def test_breaks_and_closed_hours_lie_on_the_timeline(show, part):
    page = show(page_of(DAY, DAY_PLAN))
    expected = {"rest": "10:35 to 10:55", "shut": "11:00 to 12:00", "wait": "11:25 to 12:00"}
    assert {kind: span(page, f"#route-1 {part} .{kind}", (8, 10)) for kind in expected} == expected
    assert "Closed Driver's break" in text(page, "#routes .keys")


def test_a_break_on_the_way_home_is_drawn(show):
    page = show(page_of(DAY.replace("2 h", "160 min"), DAY_PLAN))
    assert span(page, "#route-1 summary .rest", (8, 10)) == "12:20 to 12:40"


def test_loads_count_shares_and_pickups(show):
    page = show(page_of(DAY, DAY_PLAN))
    assert (
        f"Break 10:35{DASH}10:55. Distance 180.00. Load by trip 8, 7, each of 10. "
        "Collected 4, 9. Most on board 9."
    ) in text(page, "#route-1 .facts")
    assert text(page, "#route-1 .stops") == (
        "Mall share 8 of 12 picks up 4 08:30 08:30 08:40 8 "
        "B reload at another depot 09:10 09:10 09:25 7 "
        "Mall share 4 of 12 picks up 2 09:55 09:55 10:05 4 "
        f"Deli picks up 7 11:25 12:00 12:10 09:00{DASH}11:00 12:00{DASH}13:00 3"
    )
    assert "serving 2 customers" in text(page, "#headline")
    assert rows(page, "#vehicles") == [
        "van 1 3 180.00 4 h 40 1 13 75% 341.66",
        "truck 3 161.66 71%",
    ]
    assert rows(page, "#shared") == ["Mall 1 A 8", "Mall 1 A 4"]
    assert rows(page, "#shipments") == ["P A 8 2", "P B 7 1"]


def test_the_map_marks_a_depot_that_loads_for_another(show):
    page = show(page_of(DAY, DAY_PLAN))
    assert page.locator(".network .host").count() == 1
    page.mouse.move(*pin(page, "B"))
    assert text(page, ".tip") == "B Depot that opens, 1 trip for others, 1 shuttle trip from P"
    assert rows(page, "#depots") == ["A opens 1 3 15 8 220.00", "B opens 7 1 121.66"]
