"""The lowered model has the verifier's meaning, before and after the passes."""

import math

import pytest

import lrpdsl
from lrpdsl.features import lower
from lrpdsl.passes import rewrite
from lrpdsl.testing import brute_force
from tests.ir.meaning import optimum, price_plan
from tests.properties.rescaling import rescaled, shifted
from tests.properties.specs import Draw, write_spec

SEEDS = [
    seed for seed in range(90) if not Draw(seed).has("supply") and len(Draw(seed).customers) < 4
]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_model_has_the_optimum_of_its_spec(seed, tmp_path):
    problem = lrpdsl.load(write_spec(seed, tmp_path))
    best = brute_force(problem)
    assert optimum(lower(problem)) == pytest.approx(best.cost if best else math.inf)
    if best:
        for quantity in "load", "time", "cost":
            problem = rescaled(problem, quantity, 1e7)
        model = rewrite(lower(shifted(problem, 1e13))).model
        assert model.loads[0].amounts.max() < 1e4
        assert model.clock.opens.max() < 1e5
        assert price_plan(model, best.plan) * model.frame.cost == pytest.approx(1e7 * best.cost)
