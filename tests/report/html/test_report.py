"""What the report says, read in a browser."""

import re

import pytest
from attrs import evolve

import lrpdsl
from lrpdsl import Progress
from lrpdsl.problem import Shipment, SupplyRoute
from lrpdsl.report import Result
from lrpdsl.report.html import report_page
from tests.report.html.pages import (
    TWO_DEPOTS,
    TWO_ROUTES,
    box,
    on_paper,
    page_of,
    plan_of,
    priced,
    route,
    rows,
    search,
    text,
)

PLANTS = """plants {
  | id | x | y   |
  | P  | 0 | -10 |
  | Q  | 9 | 60  |
}
"""


@pytest.mark.parametrize(
    ("bound", "said"),
    [
        (209, ["Gap 5.00%", "No plan can cost less than 209.00", "could save 11.00 at most"]),
        (220, ["proved optimal", "This plan is the best possible"]),
        (float("-inf"), ["Gap Unknown", "a cheaper plan may exist"]),
    ],
)
def test_the_headline_says_what_is_proved(show, bound, said):
    page = show(page_of(bound=bound))
    headline = text(page, "#headline")
    assert page.title() == "Two depots"
    for words in ["Total cost 220.00", "Open depots 2 of 4", "Routes 2 serving 3 customers", *said]:
        assert words in headline


def test_the_saving_on_a_start_is_shown_part_by_part(show):
    before = {"opening": 10.0, "distance": 260.0, "lateness": 5.0}
    page = show(page_of(baseline=evolve(priced(TWO_DEPOTS, TWO_ROUTES), cost=275.0, costs=before)))
    assert "Saving 55.00 20.00% of the start plan's 275.00" in text(page, "#headline")
    assert rows(page, "#costs") == [
        "Opening depots 10.00 30.00 -20.00",
        "Vehicles 0.00 10.00 -10.00",
        "Distance driven 260.00 180.00 80.00",
        "Lateness 5.00 0.00 5.00",
        "Total 275.00 220.00 55.00",
    ]


def test_depots_and_vehicles_are_set_against_their_limits(show):
    page = show(page_of())
    assert rows(page, "#depots") == [
        "A opens 1 2 5 20 25% 135.00",
        "B opens 1 1 9 10 90% 85.00",
        "D closes",
        "C not opened",
    ]
    # The two trips carry 5 and 9 of 10.
    assert rows(page, "#vehicles") == ["van 2 3 3 180.00 70% 220.00", "bike"]


@pytest.mark.parametrize(
    ("statement", "supply", "table", "expected"),
    [
        (
            "supply direct { rate = 1 }",
            {"shipments": (Shipment("P", "A", 5), Shipment("P", "B", 9))},
            "#shipments",
            ["P A 5", "P B 9"],
        ),
        (
            "supply routed by truck\nvehicle truck { capacity = 50 }",
            {"supply_routes": (SupplyRoute("P", ("A", "B")),)},
            "#supply",
            ["P A, B 14"],
        ),
    ],
)
def test_supply_is_listed_and_drawn(show, statement, supply, table, expected):
    page = show(page_of(TWO_DEPOTS + PLANTS + statement, plan_of(*TWO_ROUTES.routes, **supply)))
    assert rows(page, table) == expected
    assert page.locator(".network .supply").count() == len(expected)
    assert page.locator(".pins .plant.unused").all_text_contents() == ["Q"]


def test_unserved_customers_are_counted_listed_and_marked(show):
    spec = TWO_DEPOTS.replace("}\nvehicle van", "skip_cost = 7 * demand\n}\nvehicle van")
    page = show(page_of(spec, plan_of(route("A", "c1", "c2"), unserved=("c3",))))
    assert "Unserved 1 of 3 customers" in text(page, "#headline")
    assert rows(page, "#unserved") == ["c3 9 63.00"]
    assert "Unserved customers 63.00" in rows(page, "#costs")
    assert page.locator(".network .unserved .ring").get_attribute("d").count("M") == 1

    page = show(page_of(spec, plan_of(unserved=("c1", "c2", "c3"))))
    assert "Total cost 98.00" in text(page, "#headline")
    assert page.locator("#routes").count() == 0


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"status": "infeasible"}, "No plan exists."),
        ({"status": "unknown", "lower_bound": 12.0}, "none costs less than 12.00"),
    ],
)
def test_without_a_plan_the_page_gives_the_reasons_and_the_places(show, fields, said):
    result = Result(reasons=("customer c3 fits no vehicle",), **fields)
    page = show(report_page(lrpdsl.loads(TWO_DEPOTS), result))
    assert said in text(page, "#headline")
    assert "Customer c3 fits no vehicle." in text(page, "#headline")
    assert page.locator(".pins .candidate").count() == 4
    assert page.locator(".unplanned").get_attribute("d").count("M") == 3
    assert page.locator("#costs, #routes").count() == 0


def test_cost_falls_and_the_bound_rises_over_time(show):
    figures = [(1, 9000, None), (2, 230, 200), (4, 220, 200), (8, 220, 209)]
    history = tuple(Progress(*each, gap=None) for each in figures)
    page = show(page_of(bound=209, history=history, seconds=10.0, notes=("it rained",)))

    def tick(axis, label):
        left, top, right, bottom = box(page, f'#run .{axis} span:text-is("{label}")')
        return (top + bottom) / 2 if axis == "levels" else (left + right) / 2

    cost, bound = box(page, "#run .cost .line"), box(page, "#run .bound .line")
    assert cost[3] == pytest.approx(tick("levels", "220"), abs=2)
    assert (bound[0], bound[2]) == pytest.approx((tick("ruler", "2"), tick("ruler", "10")), abs=2)
    assert bound[3] == pytest.approx(tick("levels", "200"), abs=2)
    assert "lie outside the chart" in text(page, "#run")
    assert "Note: it rained" in text(page, "#run")


def test_the_users_words_stay_text(show):
    depot, customer = "</script><b id=x>", "<!--<script><img id=x src=x>"
    title = "</title><i id=x>{{ 7 * 7 }}"
    places = {
        "depots": [{"id": depot, "x": 0, "y": 0}],
        "customers": [{"id": customer, "x": 3, "y": 4, "demand": 1}],
    }
    problem = lrpdsl.loads(f'problem "{title}"\nvehicle lorry {{ capacity = 2 }}', tables=places)
    plan = plan_of(route(depot, customer, vehicle="lorry"))
    page = show(page_of(problem, plan, warnings=("<u id=x>",)))
    page.fill("#controls input", "<")
    assert text(page, "#matches a") == f"{depot} depot {customer} customer"
    search(page, customer)
    assert page.locator("#x").count() == 0
    assert text(page, "h1") == title
    assert page.title() == f"{title}: customer {customer}"
    assert text(page, ".tip") == f"{customer} Demand 1, costs 10.00, route 1"
    assert text(page, ".chosen h3") == f"Route 1: lorry from {depot}"
    page.keyboard.press("Escape")
    assert "Warning: <u id=x>" in text(page, "#run")


def test_in_print_the_controls_go_and_the_page_fits_the_paper(show):
    page = show(page_of())
    assert page.locator(":is(button, input, select):visible").count() > 0
    with on_paper(page):
        assert page.locator(":is(button, input, select):visible").count() == 0
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 2


def test_the_report_can_be_read_without_scripts(browser, tmp_path):
    (tmp_path / "page.html").write_text(page_of(), encoding="utf-8")
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((tmp_path / "page.html").as_uri())
        assert page.locator(".routes > g").first.is_visible()
        assert page.locator(".pins text:visible").all_text_contents() == ["A", "B"]
        assert page.locator(":is(button, input, select):visible").count() == 0


def test_an_axis_does_not_magnify_rounding(show):
    history = (Progress(1, 359.02010, None, None), Progress(2, 359.02007, None, None))
    ticks = text(show(page_of(history=history, seconds=2.0)), "#run .levels").split()
    assert ticks == ["357", "358", "359", "360", "361"]


def test_the_end_of_a_long_report_is_text_too_with_scripts_or_without(show, browser):
    names = [f"c{n}" for n in range(120)] + ["</noscript><tr><b id=x>&amp;"]
    customers = [{"id": name, "x": 200 - n, "y": 0, "demand": 1} for n, name in enumerate(names)]
    tables = {"depots": [{"id": "A", "x": 0, "y": 0}], "customers": customers}
    plan = plan_of(*(route("A", name) for name in names))
    page = show(page_of(lrpdsl.loads("vehicle van", tables=tables), plan))
    search(page, "121")
    page.keyboard.press("Escape")
    for section in ("serving", "routes"):
        page.click(f"#{section} .more button")
    with browser.new_context(java_script_enabled=False) as context:
        (still := context.new_page()).goto(page.url)
        still.click("#route-121 summary svg")
        for each in (page, still):
            listed = each.locator("#serving td:first-child").all_text_contents()
            assert (listed, each.locator("#x").count()) == (names, 0)
            assert text(each, "#route-121 .stops") == f"{names[-1]} 80.00 1"
