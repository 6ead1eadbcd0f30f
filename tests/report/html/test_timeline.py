"""The report's timeline, measured on the screen against its own ruler."""

import pytest

from tests.report.html.pages import TWO_DEPOTS, box, page_of, plan_of, route, rows, text

# A kilometre takes a minute.
TRAVEL = "travel euclidean { speed = 60 km/h }\n"

SOFT_WINDOWS = """
depots {
  | id | x | y | earliest | latest | reload_time |
  | A  | 0 | 0 | 08:00    | 10:50  | 15 min      |
}
customers {
  | id | x   | y | demand | earliest | latest | deadline |
  | c1 | 30  | 0 | 4      | 09:00    | 10:00  |          |
  | c2 | -10 | 0 | 3      |          | 10:00  | 10:20    |
  service = 10 min
  late_cost = 60/h
}
vehicle van { capacity = 5 }
windows soft
reload at depot
"""

COLLECTION = """
measure weight
depots {
  | id | x | y |
  | A  | 0 | 0 |
}
facilities {
  | id    | x  | y | reload_time |
  | Tip   | 60 | 0 | 20 min      |
  | Spare | 5  | 5 |             |
}
customers {
  | id | x  | y | demand | weight |
  | c1 | 30 | 0 | 4      | 100    |
  | c2 | 50 | 0 | 2      | 500    |
}
vehicle van {
  capacity = 5, max_weight = 1000, earliest = 13:00, latest = 16:02
  time_cost = 60/h, overtime_after = 2 h, overtime_cost = 30/h
}
windows hard
unload at facilities
"""


def span(page, selector, ticks):
    """The clock times at an element's two ends, from two of the ruler's labels."""
    labels = [box(page, f'#routes .ruler span:text-is("{hour:02}:00")') for hour in ticks]
    first, second = ((left + right) / 2 for left, _, right, _ in labels)
    left, _, right, _ = box(page, selector)
    per_pixel = 60 * (ticks[1] - ticks[0]) / (second - first)
    minutes = [round(60 * ticks[0] + (x - first) * per_pixel) for x in (left, right)]
    return " to ".join("{:02}:{:02}".format(*divmod(minute, 60)) for minute in minutes)


@pytest.mark.parametrize("part", ["summary", ".stops"])
def test_waiting_service_and_lateness_lie_against_the_windows(show, part):
    page = show(page_of(SOFT_WINDOWS + TRAVEL, plan_of(route("A", "c1", ("depot", "A"), "c2"))))
    expected = {
        "wait": "08:30 to 09:00",
        "service": "09:00 to 09:10",
        "reload": "09:40 to 09:55",
        "late": "10:05 to 10:15",
    }
    if part == ".stops":
        expected |= {"window": "09:00 to 10:00", "grace": "10:00 to 10:20"}
    assert {kind: span(page, f"#route-1 {part} .{kind}", (8, 10)) for kind in expected} == expected


def test_lateness_is_counted_and_marked(show):
    page = show(page_of(SOFT_WINDOWS + TRAVEL, plan_of(route("A", "c1", ("depot", "A"), "c2"))))
    assert "Out from 08:00 to 10:25. Time 2 h 25." in text(page, "#route-1 .facts")
    assert "Late 1 of 2 visits" in text(page, "#headline")
    assert page.locator(".network .overdue").count() == 1
    page.click("[data-unfold]")
    assert not page.locator("#route-1 .stops").is_visible()


def test_collection_shows_unloading_the_shift_overtime_and_each_measure(show):
    tip = ("facility", "Tip")
    page = show(page_of(COLLECTION + TRAVEL, plan_of(route("A", "c1", tip, "c2", tip))))
    # It drives 30 + 30 + 10 + 10 + 60 minutes, and unloads twice for 20.
    assert text(page, "#route-1 .facts").startswith(
        "Out from 13:00 to 16:00. Time 3 h 00, with 1 h 00 of overtime. Distance 140.00. "
        "Load by trip 4, 2, each of 5. Weight by trip 100, 500, each of 1,000."
    )
    assert text(page, "#route-1 .stops") == (
        "c1 13:30 13:30 13:30 4 Tip unload 14:00 14:00 14:20 4 "
        "c2 14:30 14:30 14:30 2 Tip unload 14:40 14:40 15:00 2"
    )
    assert text(page, "#depots th") == "Depot Decision Routes Customers Collected Cost"
    assert rows(page, "#depots") == ["A opens 1 2 6 350.00"]
    assert span(page, "summary .overtime", (13, 15)) == "15:00 to 16:00"
    assert page.locator("summary .off").get_attribute("d").count("M") == 2
    assert rows(page, "#vehicles") == ["van 1 2 140.00 3 h 00 1 h 00 60% 30% 350.00"]
    assert rows(page, "#facilities") == ["Tip used 2 6", "Spare not used"]
    assert "Time and overtime 210.00" in rows(page, "#costs")


@pytest.mark.parametrize(
    ("limit", "travel", "starts"),
    [
        ("9 h", TRAVEL, "c1 30 min 30 min 30 min 4 c2 1 h 10 1 h 10 1 h 10 1"),
        ("540", "", "c1 30 30 30 4 c2 70 70 70 1"),
    ],
)
def test_without_a_clock_times_have_units_only_if_the_specs_do(show, limit, travel, starts):
    page = show(page_of(TWO_DEPOTS.replace("count = 3", f"max_duration = {limit}") + travel))
    assert text(page, "#route-1 .stops") == starts
