"""The decision, the start plan and the cost to serve on the page."""

from attrs import evolve

import lrpdsl
from lrpdsl.problem import ScenarioName
from lrpdsl.report.alternatives import Alternatives, OtherPlan, Reversal
from tests.report.html.pages import (
    TWO_DEPOTS,
    page_of,
    plan_of,
    priced,
    route,
    rows,
    search,
    text,
)

TODAY = plan_of(route("A", "c1"), route("C", "c2", "c3"))


def test_the_headline_says_what_opens_stays_and_closes_against_the_start_plan(show):
    page = show(page_of(baseline=priced(TWO_DEPOTS, TODAY)))
    assert text(page, "#decision") == "Open B. Keep A. Close C."
    assert [row.split()[:2] for row in rows(page, "#depots")[:3]] == [
        ["B", "opens"],
        ["C", "closes"],
        ["A", "stays"],
    ]
    pins = [
        page.locator(f".pins .{kind} text").text_content() for kind in ("new", "closing", "kept")
    ]
    assert (pins, page.locator(".pins .plus").count()) == (["B", "C", "A"], 1)
    assert [row.split()[:3] for row in rows(page, "#moves")] == [["c2", "C", "A"], ["c3", "C", "B"]]
    search(page, "B")
    assert [row.split()[0] for row in rows(page, "#moves")] == ["c3"]
    search(page, "C")
    assert len(rows(page, "#moves")) == 2


def test_a_start_plan_that_breaks_rules_is_priced_beside_them(show):
    # One van takes 14, for 10 + 5 + 30 + 40 + 70.71 + 104.40.
    start = priced(TWO_DEPOTS, plan_of(route("A", "c1", "c2", "c3")), completed=("<b>guessed",))
    page = show(page_of(baseline=start))
    assert "Saving 40.11 15.42% of the start plan's 260.11" in text(page, "#headline")
    assert "priced as it is, with 1 violation" in text(page, "#headline")
    assert start.violations[0] in text(page, "#headline .aside")
    assert "Completed: <b>guessed" in text(page, "#baseline")
    page = show(page_of(baseline=evolve(start, cost=1e9, costs={"opening": 1e9})), width=360)
    assert page.locator("#costs .wide").evaluate("e => e.scrollWidth <= e.clientWidth")
    page = show(page_of(baseline=evolve(start, cost=200.0)))
    assert "Extra cost 20.00 10.00% of the start plan's 200.00" in text(page, "#headline")


def test_customers_depots_and_routes_have_their_costs(show):
    page = show(page_of())
    served = [row.split() for row in rows(page, "#serving")]
    assert served[0] == ["c3", "B", "9", "85.00", "9.44"]
    assert sum(float(row[3]) for row in served) == 220
    search(page, "A")
    assert rows(page, "#selected-costs") == [
        "Opening depots 10.00",
        "Vehicles 5.00",
        "Distance driven 120.00",
        "Total 135.00",
    ]
    assert "Cost 135.00 61% of the plan" in text(page, "#selected")
    assert text(page, "#route-1 summary").endswith("135.00")
    assert sorted(row.split()[0] for row in rows(page, "#serving")) == ["c1", "c2"]


def test_a_scenario_is_named_and_leads_back_to_its_sweep(show):
    scenario = ScenarioName("a.lrp", {"rent": "<9>"}, depots=2, sweep="../../sweep.html")
    page = show(page_of(lrpdsl.loads(TWO_DEPOTS), bound=220, scenario=scenario))
    assert page.title() == "Two depots (rent = <9>, exactly 2 depots)"
    assert text(page, "h1") == "Two depots rent = <9>, exactly 2 depots"
    assert "the best possible with rent = <9>, exactly 2 depots." in text(page, "#headline")
    assert page.get_attribute(".back a", "href") == "../../sweep.html"


def test_the_cost_of_deciding_otherwise_is_listed_with_the_runners_up(show):
    without_b = {"cost": 231.0, "extra": 11.0, "open_depots": ("A", "C")}
    without_b |= {"opened": ("C",), "closed": ("B",)}
    depots = (
        Reversal(id="C", open=False, status="feasible", least_extra=4.0, **without_b),
        Reversal(id="A", open=True, status="infeasible", reason="too little room"),
        Reversal(id="B", open=True, status="optimal", **without_b),
    )
    found = Alternatives(depots, (OtherPlan(status="optimal", **without_b),), proved=False)
    page = show(page_of(alternatives=found))
    assert rows(page, "#why") == [
        "B closed 231.00 +11.00 5.00% proved opens C",
        "A closed no plan too little room",
        "C opened 231.00 +11.00 5.00% +4.00 closes B",
    ]
    assert "A longer run may lower" in text(page, "#why")
    assert rows(page, "#runners-up") == ["A, C 231.00 +11.00 5.00% proved opens C; closes B"]
    page.click("#why a:text-is('C')")
    assert len(rows(page, "#why")) == 1


def test_a_shops_name_and_town_are_shown_and_found_but_no_other_column(show):
    shop = {"id": 1017, "x": 3, "y": 4, "demand": 1, "Name": "Bäckerei", "Town": "Łódź"}
    tables = {"depots": [{"id": "A", "x": 0, "y": 0}], "customers": [shop | {"Contact": "secret"}]}
    html = page_of(lrpdsl.loads("vehicle van", tables=tables), plan_of(route("A", "1017")))
    assert "secret" not in html
    page = show(html)
    search(page, "lodz backerei")
    assert text(page, ".place h3") == "1017, Bäckerei, Łódź"
    assert rows(page, "#serving") == ["1017 Bäckerei Łódź A 1 10.00 10.00"]
