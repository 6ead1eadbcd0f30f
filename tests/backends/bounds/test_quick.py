import math

import numpy as np
import pytest

import lrpdsl
from lrpdsl.backends.bounds import quick_bound
from lrpdsl.backends.bounds.quick import degree
from lrpdsl.testing import brute_force
from tests.backends.bounds.helpers import lowered, prove, scattered
from tests.properties.specs import write_spec


def on_a_line(places, rest):
    customers = [{"id": str(row), "x": x, "y": 0, "demand": 1} for row, x in enumerate(places)]
    depots = [{"id": "A", "x": 0, "y": 0, "opening_cost": 7}]
    return lrpdsl.loads(rest, tables={"depots": depots, "customers": customers})


@pytest.mark.parametrize("seed", range(100, 130))
def test_it_is_never_above_the_optimum(seed, tmp_path):
    problem = lrpdsl.load(write_spec(seed, tmp_path))
    best = brute_force(problem)
    assert quick_bound(lowered(problem)) <= (best.cost + 1e-6 if best else math.inf)


def test_full_vehicles_to_one_far_place_are_charged_in_full():
    # Two routes of 200 and 5 each, and the depot.
    problem = on_a_line([100] * 4, "vehicle van { capacity = 2, fixed_cost = 5 }")
    assert quick_bound(lowered(problem)) == pytest.approx(417, abs=1e-3)


def test_rounding_down_can_make_a_long_way_free():
    # Out by the odd customers and back by the even ones, every arc is under 1.
    places = [0.45 * step for step in range(1, 21)]
    problem = on_a_line(
        places, "vehicle van { capacity = 20 }\ntravel euclidean { rounding = down }"
    )
    assert quick_bound(lowered(problem)) == pytest.approx(7)


def test_it_is_within_a_third_of_the_optimum_on_scattered_customers():
    problem = scattered(22)
    optimum = prove(problem).best.cost
    assert 0.67 * optimum < quick_bound(lowered(problem)) < optimum


@pytest.mark.parametrize("kind", ["euclidean", "manhattan"])
def test_the_tree_finds_the_same_neighbours_as_the_matrix(kind, monkeypatch):
    problem = scattered(60, rest=f"vehicle van {{ capacity = 30 }}\ntravel {kind}")
    nodes = np.array(problem.customer_nodes)
    _, by_matrix = degree.nearest_neighbours(problem.travel, nodes, 10)
    monkeypatch.setattr(degree, "CELLS_AT_ONCE", 100)
    assert degree.nearest_neighbours(problem.travel, nodes, 10)[1] == pytest.approx(by_matrix)


def test_a_large_pass_is_left_out_when_the_time_ends(monkeypatch):
    monkeypatch.setattr("lrpdsl.backends.bounds.quick.passes.PAIRS_ANYWAY", 0)
    model = lowered(scattered(20))

    def bound(patience):
        clock = iter(range(patience, -10_000, -1))
        return quick_bound(model, remaining=lambda: next(clock))

    assert -math.inf == bound(0) < 0 < bound(1) < bound(10_000) == quick_bound(model)
