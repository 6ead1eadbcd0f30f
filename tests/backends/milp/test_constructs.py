"""Every construct of the lowered model, set against its meaning by brute force."""

import pytest

from lrpdsl.backends import milp
from tests.ir.drawing import draw_model
from tests.ir.meaning import ModelLink, optimum


def assert_proves(model, link):
    milp.run(model, link)
    best = optimum(model)
    assert (link.cost, link.bound) == pytest.approx((best, best), abs=1e-4)


@pytest.mark.parametrize("seed", range(27))
def test_it_proves_the_optimum_of_a_drawn_model(seed, tmp_path):
    model = draw_model(seed, tmp_path)
    assert_proves(model, ModelLink(model))
