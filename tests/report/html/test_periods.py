"""A study with periods and sizes on the page."""

import pytest
from attrs import evolve

from lrpdsl import Plan
from lrpdsl.report.html import study
from tests.report.html.pages import address, listed, page_of, route, rows, search, text

YEAR = """
param growth = 1
depots {
  | id | x   | y |
  | A  | 0   | 0 |
  | B  | 100 | 0 |
}
size small { capacity = 10, operating_cost = 1000 }
size large { capacity = 20, operating_cost = 1500 }
customers {
  | id | x   | y  | base | periods |
  | c1 | 30  | 0  | 4    |         |
  | c2 | 0   | 40 | 3    |         |
  | c3 | 100 | 10 | 1    | usual   |
  demand = growth * base
}
periods {
  | id    | weight | growth |
  | usual | 10     | 1      |
  | peak  | 2      | 2      |
}
vehicle van { capacity = 10, fixed_cost = 5, owning_cost = 100 }
"""
DAYS = {
    "usual": (route("A", "c1", "c2"), route("B", "c3")),  # 125 and 25
    "peak": (route("A", "c1"), route("A", "c2")),  # 65 and 85
}
PLAN = evolve(
    Plan.over_periods({name: Plan(("A", "B"), routes) for name, routes in DAYS.items()}),
    depot_sizes={"A": "large", "B": "small"},
)


@pytest.fixture(scope="module")
def year():
    return page_of(YEAR, PLAN)


def test_the_year_is_given_by_part_by_period_and_by_depot(show, year):
    page = show(year)
    assert text(page, "#decision") == "Open A (large) and B (small)."
    assert "Total cost 4,600.00 over 2 periods that weigh 12" in text(page, "#headline")
    assert "Fleet 3 vehicles to own" in text(page, "#headline")
    assert "Owning vehicles 300.00" in rows(page, "#costs")
    assert rows(page, "#depots") == [
        "A opens large 14 24 98 peak 14 20 70% 3,250.00",
        "B opens small 10 10 10 usual 1 10 10% 1,350.00",
    ]
    assert rows(page, "#fleet") == ["A van 2 peak", "B van 1 usual"]
    assert rows(page, "#periods") == ["usual 10 2 3 8 140.00", "peak 2 2 2 14 140.00"]
    assert rows(page, "#period-costs")[0] == "usual 10.00 140.00 150.00 1,500.00"
    assert "2,800.00, is paid once" in text(page, "#period-costs")
    assert (listed(page), text(page, ".caption")) == ([3, 4], "Routes in period peak, the busiest.")


def test_a_depot_is_summed_over_the_year_and_a_period_stands_alone(show, year):
    page = show(year, "#depot=A")
    assert rows(page, "#selected-costs")[-1] == "Total 3,250.00"
    assert rows(page, "#period-costs") == ["usual 5.00 120.00 125.00", "peak 10.00 140.00 150.00"]
    page.click("#periods a:text-is('usual')")
    assert (address(page), listed(page)) == ("#period=usual&depot=A", [1])
    assert rows(page, "#depots") == ["A opens large 1 2 7 20 35% 125.00"]
    assert rows(page, "#selected-costs") == [
        "Vehicles 5.00",
        "Distance driven 120.00",
        "Total 125.00",
    ]


def test_a_customer_is_shown_in_a_period_that_serves_it(show, year):
    page = show(year)
    search(page, "c3")
    assert (listed(page), text(page, ".caption")) == ([2], "Routes in period usual.")
    search(page, "c2")
    assert text(page, ".place").endswith("On route 1 (usual), 4 (peak)")


def test_periods_that_do_not_fit_keep_their_figures(show, monkeypatch):
    monkeypatch.setattr(study, "MOST_STOPS", 4)
    page = show(page_of(YEAR, PLAN))
    assert "holds the routes of 1 of the 2 periods" in text(page, "#headline")
    assert page.locator("#routes details").count() == 2
    page.select_option("[name=period]", label="usual")
    assert (listed(page), "left to the tables" in text(page, ".caption")) == ([], True)
    assert rows(page, "#depots")[1] == "B opens small 1 1 1 10 10% 25.00"


def test_a_type_that_works_only_in_a_period_without_weight_has_no_mean(show):
    spec = YEAR.replace("| peak  | 2 ", "| peak  | 0 ") + "vehicle spare { capacity = 10 }"
    routes = [evolve(x, vehicle="spare") if x.period == "peak" else x for x in PLAN.routes]
    page = show(page_of(spec, evolve(PLAN, routes=tuple(routes))), "#vehicle=spare")
    assert page.locator("#vehicles .meter:visible").count() == 0
    page.select_option("[name=period]", label="peak")
    assert text(page, "#vehicles .meter") == "70%"
