"""Stated costs, totals, stations and alternatives on the pages."""

import pytest
from attrs import evolve

import lrpdsl
from lrpdsl.report import Scenario
from lrpdsl.report.comparison import Comparison
from lrpdsl.report.html import sweep_page
from tests.report.html.pages import box, page_of, pin, plan_of, priced, result_of, route, rows, text

CHARGING = """
param toll = 7
depots {
  | id | x | y |
  | A  | 0 | 0 |
}
stations {
  | id          | x  | y  | opening_cost | service |
  | <b>Plug</b> | 40 | 0  | 5            | 30 min  |
  | Spare       | 20 | 30 | 9            |         |
}
customers {
  | id | x  | y | demand |
  | c1 | 30 | 0 | 4      |
  | c2 | 60 | 0 | 2      |
}
vehicle van { capacity = 8, range = 80, max_duration = 9 h }
travel euclidean { speed = 60 km/h }
use electric
cost tolls = toll per route
cost ferry = 3 per leg where distance > 100
total CO2 = 0.25 * distance per leg
"""
PLAN = plan_of(route("A", "c1", ("station", "<b>Plug</b>"), "c2"))

LOCKERS = """
depots {
  | id | x | y |
  | A  | 0 | 0 |
}
customers {
  | id    | x  | y  | demand | parcel | skip_cost |
  | Door  | 90 | 40 | 1      | P1     | 0         |
  | Box   | 10 | 0  | 1      | P1     | 0         |
  | Manor | 0  | 80 | 1      |        | 5         |
}
vehicle van
require sum(customers, served) == 1 per parcel
"""


def test_every_cost_and_total_is_listed_under_its_own_name(show):
    page = show(page_of(CHARGING, PLAN))
    assert rows(page, "#costs") == [
        "Distance driven 120.00",
        "Stations 5.00",
        "tolls 7.00",
        "ferry 0.00",
        "Total 132.00",
    ]
    assert sorted(rows(page, "#totals")) == ["CO2 30", "charges 1"]


def test_totals_stand_beside_the_start_plans(show):
    start = evolve(priced(CHARGING, PLAN), totals={"CO2": 42.5, "charges": 1.0})
    page = show(page_of(CHARGING, PLAN, baseline=start))
    assert sorted(rows(page, "#totals")) == ["CO2 42.50 30 -12.50", "charges 1 1 0"]


def test_a_plan_whose_only_cost_is_zero_has_a_page(show):
    spec = LOCKERS.replace("vehicle van", "vehicle van { distance_cost = 0 }\ncost toll = 0")
    page = show(page_of(spec, plan_of(route("A", "Box", "Manor"), unserved=("Door",))))
    assert rows(page, "#costs") == ["toll 0.00", "Total 0.00"]


def test_stations_are_on_the_map_in_its_legend_and_in_a_table(show):
    page = show(page_of(CHARGING, PLAN))
    assert "Station Station not used" in text(page, ".legend")
    assert "acility" not in text(page, "body")
    assert page.locator(".pins .station.unused text").text_content() == "Spare"
    assert rows(page, "#stations") == ["<b>Plug</b> used 1", "Spare not used"]
    assert "stations used 1 of 2" in text(page, "#headline").lower()
    page.mouse.move(*pin(page, "<b>Plug</b>"))
    assert text(page, ".tip").startswith("<b>Plug</b> Station")


def test_a_call_takes_its_time_and_does_not_end_the_trip(show):
    page = show(page_of(CHARGING, PLAN))
    assert "Call at a station" in text(page, "#routes .keys")
    assert "Reloading" not in text(page, "#routes")
    assert "<b>Plug</b> station 40 min" in text(page, "#routes .stops")
    assert "Load 6 of 8." in text(page, "#routes .facts")
    (left, _, right, _), served = box(page, ".lane .call"), box(page, ".lane .service")[0]
    assert right - left == pytest.approx(3 * (left - served), abs=2)  # 30 minutes, after 10


def test_an_alternative_that_is_not_chosen_is_not_shown_as_unserved(show):
    page = show(page_of(LOCKERS, plan_of(route("A", "Box"), unserved=("Door", "Manor"))))
    assert rows(page, "#unserved") == ["Manor 1 5.00"]
    assert "unserved 1 of 3" in text(page, "#headline").lower()
    assert "Alternative not chosen" in text(page, ".legend")
    assert box(page, ".network .unchosen")[0] > box(page, ".network .unserved")[2]


def test_a_sweeps_page_has_the_costs_and_totals_of_each_scenario(show):
    problems = {toll: lrpdsl.loads(CHARGING, params={"toll": toll}) for toll in (1, 2)}
    runs = [Scenario("a", {"toll": x}, None, result_of(problems[x], PLAN)) for x in problems]
    page = show(sweep_page(Comparison(runs)))
    assert text(page, "#totals th") == "Scenario Cost: tolls Cost: ferry Total: charges Total: CO2"
    assert rows(page, "#totals") == ["toll = 1 1.00 0.00 1 30", "toll = 2 2.00 0.00 1 30"]
