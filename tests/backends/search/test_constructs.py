"""The search against brute force, on models with every construct."""

import math

import pytest

from lrpdsl.backends import search
from tests.ir.drawing import draw_model
from tests.ir.meaning import ModelLink, optimum


def test_the_search_finds_the_optimum_and_prices_it_exactly(spec_seed, tmp_path):
    model = draw_model(spec_seed, tmp_path)
    link, least = ModelLink(model), optimum(model)
    search.run(model, link, seed=spec_seed, iterations=30_000)
    assert link.cost == (pytest.approx(least) if least < math.inf else least)
    assert all(own == pytest.approx(true) for own, true in link.prices)
