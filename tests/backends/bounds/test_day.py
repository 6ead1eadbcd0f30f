"""The working day, against brute force. For more random specs: `--seeds 0:1000`."""

import math

import pytest

import lrpdsl
from lrpdsl.backends.bounds import BOUNDS
from lrpdsl.testing import brute_force
from tests.backends.bounds.helpers import lowered, prove
from tests.properties.working import write_day_spec


def test_no_bound_is_above_the_optimum_and_an_exact_one_reaches_it(spec_seed, tmp_path):
    problem = lrpdsl.load(write_day_spec(spec_seed, tmp_path))
    best, model = brute_force(problem), lowered(problem)
    optimum = best.cost if best else math.inf
    assert prove(problem, "quick").bound <= optimum + 1e-4
    link = prove(problem, "columns", patience=3000)
    assert link.bound <= optimum + 1e-4
    if BOUNDS["columns"].support(model).words(model, "relaxed"):
        assert link.best is None
    elif not (model.clock.lateness.charged.any() and model.clock.departures_matter):
        assert link.bound == pytest.approx(optimum, abs=1e-3)
        assert not best or link.best.cost == pytest.approx(optimum, abs=1e-3)
