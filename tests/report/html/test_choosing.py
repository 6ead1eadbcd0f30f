"""Choosing, finding and moving about in the report, in each browser."""

import pytest
from attrs import evolve

import lrpdsl
from tests.report.html.pages import (
    address,
    box,
    listed,
    on_paper,
    page_of,
    pin,
    plan_of,
    route,
    rows,
    search,
    spot,
    text,
)
from tests.report.html.test_timeline import SOFT_WINDOWS, TRAVEL
from tests.report.test_day import DAY, DAY_PLAN

BROWSERS = ["chromium", "firefox"]

# A kilometre takes a minute.
TOWNS = """
depots {
  | id  | x   | y  | capacity | earliest |
  | D1  | 0   | 0  | 20       | 08:00    |
  | D10 | 100 | 0  | 10       | 08:00    |
  | D11 | 60  | 50 |          |          |
}
customers {
  | id         | x   | y  | demand | earliest | latest |
  | Café Zoë   | 30  | 0  | 4      | 10:00    | 12:00  |
  | Mill North | 0   | 40 | 1      |          |        |
  | Mill South | 100 | 30 | 9      |          |        |
  service = 10 min
}
vehicle van { capacity = 10 }
vehicle bike { capacity = 2 }
travel euclidean { speed = 60 km/h }
"""
ROUTES = route("D1", "Café Zoë"), route("D1", "Mill North", vehicle="bike")


@pytest.fixture(scope="module")
def towns():
    return page_of(TOWNS, plan_of(*ROUTES, route("D10", "Mill South")))


def test_a_depot_filters_the_map_the_figures_and_every_table(show, towns):
    page = show(towns)
    whole = text(page, "body")
    page.click("#depots a:text-is('D1')")
    assert address(page) == "#depot=D1"
    assert listed(page) == [1, 2]
    assert rows(page, "#depots") == ["D1 opens 2 2 5 20 25% 140.00"]
    assert rows(page, "#vehicles") == [
        "van 1 1 60.00 2 h 40 40% 60.00",
        "bike 1 1 80.00 1 h 30 50% 80.00",
    ]
    assert "Routes 2 67% of the plan Customers 2 67% of the plan Delivered 5" in text(
        page, "#selected"
    )
    assert "Only depot D1." in text(page, "#selected")
    assert not page.locator("#headline").is_visible()
    page.get_by_text("Show the whole plan").click()
    assert text(page, "body") == whole


def test_choices_combine_unless_nothing_would_be_left(show, towns):
    page = show(towns, "#vehicle=van")
    assert rows(page, "#depots") == ["D1 opens 1 1 4 20 20% 60.00", "D10 opens 1 1 9 10 90% 60.00"]
    page.select_option("[name=depot]", label="D10")
    assert (listed(page), address(page)) == ([3], "#depot=D10&vehicle=van")
    page.select_option("[name=vehicle]", label="bike")
    assert (listed(page), address(page)) == ([2], "#vehicle=bike")


def test_back_and_forward_restore_the_selection_with_its_controls(show, towns):
    page = show(towns)
    search(page, "d1")
    page.click("#routes a:text-is('2')")
    for step, routes, depot in [(-1, [1, 2], "0"), (-1, [1, 2, 3], ""), (2, [2], "0")]:
        page.evaluate("n => new Promise(done => { onpopstate = done; history.go(n) })", step)
        assert (listed(page), page.input_value("[name=depot]")) == (routes, depot)
    page.reload()
    assert listed(page) == [2]


def test_an_address_that_names_nothing_says_so(show, towns):
    page = show(towns, "#depot=%3Cb%3EX&vehicle=bike")
    assert text(page, "#unknown") == 'This page has no depot "<b>X".'
    assert listed(page) == [2]


@pytest.mark.parametrize(
    ("typed", "routes"), [("D1", [1, 2]), ("3", [3]), ("Route 2", [2]), ("south", [3])]
)
def test_a_whole_name_or_number_beats_a_part_of_one(show, towns, typed, routes):
    page = show(towns)
    search(page, typed)
    assert listed(page) == routes


def test_a_customer_is_found_without_accents_with_its_window_and_route(show, towns):
    page = show(towns)
    search(page, "cafe zoe")
    assert (
        text(page, ".chosen .found:is(li)") == "Café Zoë 08:30 10:00 10:10 10:00\N{EN DASH}12:00 4"
    )
    assert text(page, ".place") == "Café Zoë Demand 4, costs 60.00. On route 1"
    assert listed(page) == [1]
    assert page.locator("#route-1 .stops").is_visible()


def test_several_matches_are_offered_and_a_failed_search_is_forgotten(show, towns):
    page = show(towns)
    search(page, "windmill")
    assert text(page, "#matches") == 'Nothing is called "windmill".'
    page.keyboard.press("Escape")
    assert text(page, "#matches") == ""
    search(page, "mill")
    assert text(page, "#matches") == "Mill North customer Mill South customer 2 matches."
    assert listed(page) == [1, 2, 3]
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert (listed(page), text(page, "#matches")) == ([3], "")


def test_escape_lets_go_of_the_route_and_then_of_the_rest(show, towns):
    page = show(towns, "#depot=D1")
    page.click("#routes a:text-is('2')")
    assert text(page, ".chosen h3") == "Route 2: bike from D1"
    for routes in ([1, 2], [1, 2, 3]):
        page.keyboard.press("Escape")
        assert (listed(page), page.locator(".focus path").count()) == (routes, 0)


def test_a_click_on_the_map_chooses_and_the_map_stays_under_the_pointer(show):
    page = show(page_of())
    before = pin(page, "B")
    page.mouse.click(*spot(page, 30, 20))
    assert (listed(page), pin(page, "B")) == ([1], before)
    page.mouse.click(*spot(page, 100, 15))
    assert listed(page) == [2]
    page.mouse.click(*pin(page, "A"))
    assert address(page) == "#depot=A"


def test_the_wheel_scrolls_the_page_and_zooms_only_with_ctrl(show, towns):
    page = show(towns)
    page.get_by_label("Zoom in").click()
    view = page.get_attribute(".network", "viewBox")
    page.mouse.move(400, 600)
    page.mouse.wheel(0, 100)
    page.wait_for_function("() => scrollY > 0")
    assert page.get_attribute(".network", "viewBox") == view
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.locator(f".network:not([viewBox='{view}'])").wait_for()


def test_on_a_phone_nothing_scrolls_sideways_and_a_bar_is_with_its_name(show):
    page = show(page_of(DAY.replace("Deli", "Deli" * 20), renamed(DAY_PLAN)), width=360)
    wider = "e => e.filter(x => x.scrollWidth > x.clientWidth + 1).map(x => x.outerHTML)"
    assert page.locator("html, .wide, .cells:visible").evaluate_all(wider) == []
    for stop in (1, 2, 3):
        own, below = (box(page, f".stops li:nth-child({n}) .cells") for n in (stop, stop + 1))
        bar = box(page, f".stops li:nth-child({stop}) .lane")
        assert 0 <= bar[1] - own[3] < (below[1] - bar[3]) / 2


def renamed(plan):
    *stops, last = plan.routes[0].stops
    return evolve(
        plan, routes=(evolve(plan.routes[0], stops=(*stops, evolve(last, id="Deli" * 20))),)
    )


def test_a_late_stop_is_named_with_its_times(show):
    page = show(page_of(SOFT_WINDOWS + TRAVEL, plan_of(route("A", "c1", ("depot", "A"), "c2"))))
    assert rows(page, "#late") == ["c2 1 A until 10:00 10:05 5 min"]
    assert text(page, "#route-1 .captions") == "Stop Arrives Starts Leaves Window Amount"
    assert text(page, "#route-1 .stops") == (
        "c1 08:30 09:00 09:10 09:00\N{EN DASH}10:00 4 A reload 09:40 09:40 09:55 3 "
        "c2 5 min late 10:05 10:05 10:15 until 10:00 3"
    )


def test_a_supply_truck_and_a_depot_that_loads_for_another_can_be_chosen(show):
    page = show(page_of(DAY, DAY_PLAN), "#depot=B")
    assert rows(page, "#depots") == ["B opens 7 1 121.66"]
    assert rows(page, "#shipments") == ["P B 7 1"]
    page = show(page_of(DAY, DAY_PLAN), "#vehicle=truck")
    # Twice 20 to A, and once 121.66 to B, with 15 of 21.
    assert rows(page, "#vehicles") == ["truck 3 161.66 71%"]
    assert listed(page) == []


def test_closures_and_the_printout_of_a_selection_are_never_folded(show):
    depots = [{"id": f"D{n}", "x": n, "y": 0, "existing": n == 39} for n in range(40)]
    customers = [{"id": f"c{n}", "x": n, "y": 5, "demand": 1} for n in range(70)]
    problem = lrpdsl.loads("vehicle van", tables={"depots": depots, "customers": customers})
    page = show(page_of(problem, plan_of(*(route(f"D{n * (n < 35)}", f"c{n}") for n in range(70)))))
    assert text(page, "#decision") == (
        "Open 35 depots: D0, D1, D2, D3, D4, D5 and 29 more. Close D39."
    )
    assert rows(page, "#depots")[-1] == "D39 closes"
    search(page, "D0")
    assert text(page, "#routes .more") == "Showing 30 of 36.Show all"
    with on_paper(page):
        assert len(listed(page)) == 36
        assert rows(page, "#depots") == ["D0 opens 36 36 36 3,667.46"]
        assert page.locator(".pins text:visible").all_text_contents() == ["D0"]


def test_the_printed_map_leaves_out_what_the_screen_only_dims(show, towns):
    page = show(towns, "#route=1")
    shown = "all => all.filter(each => getComputedStyle(each).display != 'none').length"
    outside = page.locator(".network .outside")
    assert outside.evaluate_all(shown) > 0
    with on_paper(page):
        if not page.evaluate("matchMedia('print').matches"):
            pytest.skip("this browser's driver cannot switch to the styles for print")
        assert outside.evaluate_all(shown) == 0
