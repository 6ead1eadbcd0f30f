"""The page of any spec is whole. These tests need no browser."""

import re

import pytest

import lrpdsl
from lrpdsl.report import Result
from lrpdsl.report.html import report_page
from lrpdsl.report.html.ledger import Figure, Ledger
from lrpdsl.report.html.study import Study
from lrpdsl.testing import brute_force
from tests.properties.specs import write_spec
from tests.properties.studies import write_study
from tests.report.html.pages import result_of

DRAWS = [(write_spec, seed) for seed in range(20)] + [(write_study, seed) for seed in range(10)]


@pytest.mark.parametrize(("write", "seed"), DRAWS)
def test_a_random_specs_page_has_every_stop_and_only_real_numbers(write, seed, tmp_path):
    problem = lrpdsl.load(write(seed, tmp_path))
    best = brute_force(problem)
    result = result_of(problem, best.plan.named(problem)) if best else Result(status="infeasible")
    html = report_page(problem, result).partition('<script type="module">')[0]
    stops = sum(len(route.stops) for route in result.itinerary.routes)
    assert html.count('<li class="row">') == stops
    assert re.findall(r"(?<![a-z])(?:nan|inf|None|np\.float64)(?![a-z])|NaN|Infinity", html) == []

    ledger, uses = Ledger(Study(problem, result)), result.itinerary
    for figure, key, stated in [
        (Figure("cost"), "depot", [each.cost for each in uses.depots]),
        (Figure("load", peak=True), "depot", [each.load for each in uses.depots]),
        (Figure("cost"), "period", [each.cost for each in uses.periods]),
        (Figure("distance"), "vehicle", [each.distance for each in uses.vehicles]),
    ]:
        totals = ledger.totals(figure, key)
        assert [totals.get(row, 0) for row in range(len(stated))] == pytest.approx(stated, abs=1e-6)
