"""The page of any spec is whole. These tests need no browser."""

import re

import pytest

import lrpdsl
from lrpdsl.report import Result
from lrpdsl.report.html import report_page
from lrpdsl.testing import brute_force
from tests.properties.specs import write_spec
from tests.report.html.pages import page_of


@pytest.mark.parametrize("seed", range(20))
def test_a_random_specs_page_has_every_stop_and_only_real_numbers(seed, tmp_path):
    problem = lrpdsl.load(write_spec(seed, tmp_path))
    if best := brute_force(problem):
        html = page_of(problem, best.plan.named(problem))
        stops = sum(len(route.stops) for route in best.plan.routes)
    else:
        html, stops = report_page(problem, Result(status="infeasible")), 0
    assert html.count('<li class="row">') == stops
    html = html.partition('<script type="module">')[0]
    assert re.findall(r"(?<![a-z])(?:nan|inf|None|np\.float64)(?![a-z])|NaN|Infinity", html) == []
