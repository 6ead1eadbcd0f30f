"""Random models with every construct, against brute force. For more of them: `--seeds 0:1000`."""

import math

import pytest

from lrpdsl.backends.bounds import BOUNDS
from tests.ir.drawing import draw_model
from tests.ir.meaning import ModelLink, optimum


def test_columns_reach_the_optimum_and_the_quick_bound_stays_below(spec_seed, tmp_path):
    model = draw_model(spec_seed, tmp_path)
    best, links = optimum(model), {name: ModelLink(model, 20_000) for name in ("quick", "columns")}
    for name, link in links.items():
        BOUNDS[name].run(model, link)
        assert link.bound <= best + 1e-6, name
    assert all(cost == pytest.approx(true_cost, abs=1e-5) for cost, true_cost in link.prices)
    # Pricing may take a route's lateness and its duration from different departures.
    if not (model.clock.lateness.charged.any() and model.clock.departures_matter):
        assert link.bound == pytest.approx(best, abs=1e-3)
        assert link.cost == pytest.approx(best, abs=1e-3) or best == math.inf
