"""What a sweep concludes, and its page."""

import math

import pytest
from attrs import evolve

import lrpdsl
from lrpdsl.report import Result
from lrpdsl.report.break_even import Change, RangeFindings
from lrpdsl.report.comparison import Comparison, Scenario
from lrpdsl.report.html import sweep_page
from tests.report.html.pages import TWO_DEPOTS, box, plan_of, result_of, route, rows, text

PROBLEM = lrpdsl.loads(TWO_DEPOTS)
ROUTES = {
    1: [route("A", "c1", "c2"), route("A", "c3")],
    2: [route("A", "c1", "c2"), route("B", "c3")],
    3: [route("A", "c1"), route("C", "c2"), route("B", "c3")],
}
IMPOSSIBLE = Result(status="infeasible", reasons=("there is too little room",))


def scenario(depots, cost, bound=-math.inf, spec="a.lrp", **params):
    result = evolve(result_of(PROBLEM, plan_of(*ROUTES[depots]), bound), cost=cost, gap=None)
    return Scenario(spec, params, depots, result)


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [
        (
            99,
            "'2 depots' and '1 depot' differ by 10.00, and the second could still fall by 11.00: "
            "either may be the cheaper.",
        ),
        # The cheaper plan's own gap is 20, but closing it could only widen the difference.
        (101, "The bounds prove the order of the scenarios that have a plan."),
        (-math.inf, "The order is not proved: there is no lower bound for 1 dearer scenario."),
    ],
)
def test_an_order_is_proved_only_by_the_dearer_scenarios_bound(bound, verdict):
    findings = Comparison([scenario(1, 110, bound), scenario(2, 100, 80)]).findings()
    assert findings == ["The cheapest plan is that of '2 depots', at 100.00.", verdict]


def test_a_scenario_without_plan_or_proof_is_not_passed_over():
    unknown = Scenario("a.lrp", {}, 2, Result(status="unknown"))
    comparison = Comparison([scenario(1, 100), unknown, Scenario("a.lrp", {}, 3, IMPOSSIBLE)])
    assert comparison.findings()[1:] == ["For 1 scenario no plan was found, though one may exist."]


def test_many_close_calls_are_counted():
    findings = Comparison([scenario(1, 100 + n, 50, seed=n) for n in range(12)]).findings()
    assert sum("either may be" in finding for finding in findings) == 8
    assert findings[-1] == "3 more scenarios may change places likewise."


def test_scenarios_are_named_by_what_varies_and_each_curve_has_its_best():
    costs = {(1, 1): 90, (1, 2): 95, (1.2, 1): 120, (1.2, 2): 110}
    comparison = Comparison(
        scenario(depots, cost, cost, growth=growth, wage=9)
        for (growth, depots), cost in costs.items()
    )
    assert list(comparison.labels.values())[1:3] == [
        "growth = 1, 2 depots",
        "growth = 1.2, 1 depot",
    ]
    assert comparison.findings()[:2] == [
        "For 'growth = 1', the cheapest plan has 1 depot, at 90.00.",
        "For 'growth = 1.2', the cheapest plan has 2 depots, at 110.00.",
    ]


@pytest.fixture
def page(show):
    planned = [scenario(1, 130, 120), scenario(2, 100, 90), scenario(3, 104, 96)]
    return show(sweep_page(Comparison([*planned, Scenario("a.lrp", {}, 4, IMPOSSIBLE)])))


def test_the_page_sets_scenarios_and_depots_side_by_side(page):
    assert (
        "'2 depots' and '3 depots' differ by 4.00, and the second could still fall by 8.00"
        in text(page, "#headline")
    )
    assert rows(page, "#scenarios") == [
        "1 depot feasible 130.00 120.00 - 2 1",
        "2 depots feasible 100.00 90.00 - 2 2 30.00",
        "3 depots feasible 104.00 96.00 - 3 3 -4.00",
        "4 depots infeasible there is too little room",
    ]
    assert "2 depots" in text(page, ".best")
    assert rows(page, "#depots") == [
        "A every plan 100% ● ● ●",
        "B some plans 67% ● ●",
        "C some plans 33% ●",
        "D no plan 0%",
    ]


def test_the_band_runs_from_the_costs_down_to_the_bounds(page):
    def middle(selector):
        left, top, right, bottom = box(page, f"#curves {selector}")
        return (left + right) / 2, (top + bottom) / 2

    (left, _), (right, _) = (middle(f'.ruler span:text-is("{count}")') for count in (1, 3))
    top, cost, bound = (middle(f'.levels span:text-is("{y}")')[1] for y in (130, 100, 90))
    assert box(page, "#curves svg .line") == pytest.approx([left, top, right, cost], abs=2)
    assert box(page, "#curves svg .band") == pytest.approx([left, top, right, bound], abs=2)


def test_each_scenario_links_to_its_report_whatever_its_name(show, tmp_path):
    name = "<b id=x>#1? 100%.lrp"
    report = tmp_path / "runs" / name / "report.html"
    report.parent.mkdir(parents=True)
    report.write_text("<link rel=icon href=data:,><title>Its own</title>")
    linked = evolve(scenario(1, 100, spec=name), report=f"runs/{name}/report.html")
    page = show(sweep_page(Comparison([linked, scenario(1, 120)])))
    assert page.locator("#x, #curves").count() == 0
    page.get_by_role("link", name=f"{name}, 1 depot").click()
    page.wait_for_url("**/report.html")
    assert page.title() == "Its own"


def test_a_sweep_without_any_plan_says_why(show):
    page = show(sweep_page(Comparison(Scenario("a.lrp", {}, n, IMPOSSIBLE) for n in (1, 2))))
    assert text(page, "#headline") == "No scenario has a plan."
    assert rows(page, "#scenarios")[0] == "1 depot infeasible there is too little room"


def test_a_tie_for_the_cheapest_plan_is_named():
    comparison = Comparison([scenario(1, 100, 100), scenario(2, 100, 100), scenario(3, 101, 101)])
    assert comparison.findings()[1] == "It costs the same as '2 depots'."


def test_the_cheapest_of_many_is_shown_linked_and_heads_its_column(show):
    runs = [evolve(scenario(1, 200 - n, rent=n), report=f"runs/{n}.html") for n in range(40)]
    page = show(sweep_page(Comparison(runs)))
    assert rows(page, "#scenarios")[30:] == ["rent = 39, 1 depot feasible 161.00 - - 2 1"]
    links = page.locator(".tile a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    assert links == ["./runs/39.html", "#scenarios", "#depots", "#depots"]
    page = show(sweep_page(Comparison(runs[:2])))
    assert text(page, "#depots th.mark") == "rent = 0, 1 depot rent = 1, 1 depot"
    page = show(sweep_page(Comparison(runs[:12])), width=360)
    wider = "all => all.filter(x => x.scrollWidth > x.clientWidth + 1).length"
    assert page.locator("html, .wide").evaluate_all(wider) == 0


def test_a_range_leads_with_where_the_network_changes(show):
    runs = [
        evolve(scenario(depots, cost, cost, shift=f"{hours} h"), depots=None)
        for hours, depots, cost in [(6, 2, 130), (10, 1, 100), (8, 1, 120)]
    ]
    two, one = runs[0].result.plan, runs[1].result.plan
    changes = (Change(7.0, "7 h", (6, 8), False, two, one),)
    found = RangeFindings("shift", ("6 h", "10 h"), "a.lrp", {}, None, "", changes, (), two)
    page = show(sweep_page(Comparison(runs, (found,))))
    assert text(page, ".tiles").startswith("Changes of network 1 near shift = 7 h")
    assert rows(page, "#changes-1") == ["A, B 6 h about 7 h", "A about 7 h 10 h"]
    left, _, right, _ = box(page, ".along svg .line")
    assert box(page, ".along svg .change")[0] == pytest.approx(left + (right - left) / 4, abs=2)
    assert text(page, ".along figcaption") == "shift (h)"
