"""Results of plans that are given by hand, and ways to read a page."""

import math
from contextlib import contextmanager

from attrs import evolve

import lrpdsl
from lrpdsl import Plan, Route, Stop
from lrpdsl.report import Result, finite, gap_between, status_of
from lrpdsl.report.difference import PricedPlan
from lrpdsl.report.html import report_page
from lrpdsl.report.tracing import itinerary

# With its plan: opening 10 + 20, two vans at 5, and distance 120 + 60.
TWO_DEPOTS = """
problem "Two depots"
depots {
  | id | x   | y  | opening_cost | capacity | existing |
  | A  | 0   | 0  | 10           | 20       |          |
  | B  | 100 | 0  | 20           | 10       |          |
  | C  | 60  | 50 | 30           |          |          |
  | D  | 70  | 20 |              |          | yes      |
}
customers {
  | id | x   | y  | demand |
  | c1 | 30  | 0  | 4      |
  | c2 | 30  | 40 | 1      |
  | c3 | 100 | 30 | 9      |
}
vehicle van { capacity = 10, fixed_cost = 5, count = 3 }
vehicle bike { capacity = 1 }
"""


def route(depot, *stops, vehicle="van"):
    """A stop is a customer's id, or a kind and an id."""
    named = (Stop("customer", stop) if isinstance(stop, str) else Stop(*stop) for stop in stops)
    return Route(depot, vehicle, tuple(named))


def plan_of(*routes, **rest):
    return Plan(tuple(dict.fromkeys(each.depot for each in routes)), routes, **rest)


TWO_ROUTES = plan_of(route("A", "c1", "c2"), route("B", "c3"))


def result_of(problem, plan, bound=-math.inf, **rest):
    verdict = lrpdsl.verify(problem, plan)
    assert verdict.valid, verdict.violations
    result = Result(
        status=status_of(verdict.cost, bound, 1),
        cost=verdict.cost,
        lower_bound=finite(bound),
        gap=gap_between(verdict.cost, bound, 1),
        costs=dict(verdict.costs),
        totals=dict(verdict.totals),
        plan=verdict.scheduled.plan.named(problem),
        title=problem.title,
        itinerary=itinerary(problem, verdict),
    )
    return evolve(result, **rest)


def priced(spec, plan, **rest):
    """A start plan, valid or not."""
    problem = lrpdsl.loads(spec)
    verdict = lrpdsl.verify(problem, plan)
    figures = verdict.cost, dict(verdict.costs), dict(verdict.totals)
    return PricedPlan(plan, *figures, itinerary(problem, verdict), verdict.violations, **rest)


def page_of(spec=TWO_DEPOTS, plan=TWO_ROUTES, **rest):
    problem = lrpdsl.loads(spec) if isinstance(spec, str) else spec
    return report_page(problem, result_of(problem, plan, **rest))


def text(page, selector):
    """What a reader sees, with single spaces."""
    return " ".join(" ".join(page.locator(selector).filter(visible=True).all_inner_texts()).split())


def rows(page, section):
    lines = page.locator(f"{section} :is(tbody, tfoot) tr:visible").all_inner_texts()
    return [" ".join(line.split()) for line in lines]


def box(page, selector):
    """Left, top, right and bottom on the screen, of the first match."""
    script = "e => { const b = e.getBoundingClientRect(); return [b.left,b.top,b.right,b.bottom] }"
    return page.locator(selector).first.evaluate(script)


def pin(page, name):
    """Where a depot, facility or plant is on the screen."""
    left, top, right, bottom = box(page, f'.pins .pin:has(text:text-is("{name}")) path')
    return (left + right) / 2, (top + bottom) / 2


def spot(page, x, y):
    """Where a point of TWO_DEPOTS is on the screen, from its depots at x = 0 and x = 100."""
    (left, level), (right, _) = pin(page, "A"), pin(page, "B")
    return left + (right - left) * x / 100, level - (right - left) * y / 100


def search(page, words):
    page.fill("#controls input", words)
    page.keyboard.press("Enter")


def listed(page):
    """The numbers of the routes in the timeline, which must be those on the map."""
    numbers = page.locator("#routes summary b:visible").all_inner_texts()
    assert page.locator(".routes > g:not([hidden], .outside)").count() == len(numbers)
    return [int(number) for number in numbers]


@contextmanager
def on_paper(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    try:
        yield
    finally:
        page.emulate_media(media="null")
        page.evaluate("dispatchEvent(new Event('afterprint'))")


def address(page):
    return page.evaluate("location.hash")
