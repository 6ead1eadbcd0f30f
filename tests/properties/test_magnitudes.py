"""No change of units, of the clock's zero or of the rows' order changes an answer."""

import itertools
import math

import numpy as np
import pytest

import lrpdsl
from lrpdsl.testing import brute_force
from tests.properties.rescaling import FIELDS, permuted, rescaled, shifted
from tests.properties.specs import write_spec

FACTORS = (1e-6, 1e9, 1e-3, 1e6, 3.7e4)
UNIX_TIME = 1_800_000_000
ITERATIONS = 20_000


def disguises(problem, seed):
    """Each quantity meets each factor within twenty seeds, and all four change at once too."""
    random = np.random.default_rng(seed)
    factor, quantity = [*itertools.product(FACTORS, FIELDS)][seed // 2 % 20]
    yield (
        f"{quantity} * {factor}",
        rescaled(problem, quantity, factor),
        factor ** (quantity == "cost"),
    )
    factors = {quantity: 10 ** random.uniform(-6, 9) for quantity in FIELDS}
    for quantity, factor in factors.items():
        problem = rescaled(problem, quantity, factor)
    problem = shifted(permuted(problem, random), 1e6 * factors["time"])
    yield f"{factors}, shifted and permuted", problem, factors["cost"]


def check(problem, optimum, cost_factor, seed, config):
    for method in config.getoption("methods").split(","):
        iterations = ITERATIONS if method == "heuristic" else None
        result = lrpdsl.solve(problem, method=method, iterations=iterations, threads=1, seed=seed)
        assert result.faults == (), method
        if optimum == math.inf:
            assert result.cost is None, method
            assert result.status == "infeasible" or method not in ("milp", "all")
            continue
        if method != "heuristic":
            assert result.lower_bound / cost_factor <= optimum + 1e-3, method
        if method != "bound" or result.status == "optimal":
            assert result.cost / cost_factor == pytest.approx(optimum, abs=1e-3), method
        if method in ("milp", "all"):
            assert result.status == "optimal", method


def optimum_of(problem):
    best = brute_force(problem)
    return math.inf if best is None else best.cost


def test_units_and_order_change_no_answer(spec_seed, tmp_path, pytestconfig):
    problem = lrpdsl.load(write_spec(spec_seed, tmp_path))
    optimum = optimum_of(problem)
    for how, disguised, cost_factor in disguises(problem, spec_seed):
        print(how)
        check(disguised, optimum, cost_factor, spec_seed, pytestconfig)


def test_unix_times_change_no_answer(spec_seed, tmp_path, pytestconfig):
    specs = (lrpdsl.load(write_spec(seed, tmp_path)) for seed in itertools.count(10 * spec_seed))
    problem = next(each for each in specs if each.windows != "none")
    departures = spec_seed % 2 == 0
    optimum = optimum_of(shifted(problem, 1000, departures))
    check(shifted(problem, UNIX_TIME, departures), optimum, 1, spec_seed, pytestconfig)
