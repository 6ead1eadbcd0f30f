"""Every method against brute force, on random specs.

For more of them: `pytest tests/properties --seeds 0:3000 --methods milp,bound`.
"""

import math

import pytest

import lrpdsl
from lrpdsl.features import obstacles
from lrpdsl.testing import brute_force
from tests.properties.specs import VARIANTS, Draw, write_spec

TOLERANCE = 2e-4
ITERATIONS = 20_000


def test_each_method_agrees_with_brute_force(spec_seed, tmp_path, pytestconfig):
    check_methods(write_spec(spec_seed, tmp_path), spec_seed, pytestconfig)


def check_methods(spec, spec_seed, pytestconfig):
    print(spec.read_text())
    problem = lrpdsl.load(spec)
    best = brute_force(problem)
    optimum = math.inf if best is None else best.cost
    print(f"brute force: {best}")
    if best is not None:
        assert obstacles(problem) == []
    for method in pytestconfig.getoption("methods").split(","):
        iterations = ITERATIONS if method == "heuristic" else None
        result = lrpdsl.solve(
            problem, method=method, iterations=iterations, threads=1, seed=spec_seed
        )
        print(f"\n{result}")
        check(result, method, optimum)


def check(result, method, optimum):
    assert result.faults == ()
    if optimum == math.inf:
        proves = method in ("milp", "all")
        assert result.status in (["infeasible"] if proves else ["infeasible", "unknown"]), method
        return
    if method != "heuristic":
        assert result.lower_bound is not None, method
        assert result.lower_bound <= optimum + TOLERANCE, method
    if method != "bound":
        assert result.cost == pytest.approx(optimum, abs=TOLERANCE), method
        assert result.status == ("feasible" if method == "heuristic" else "optimal"), method


def test_a_seed_always_gives_the_same_spec():
    assert Draw(7).files() == Draw(7).files() != Draw(8).files()


def test_the_first_seeds_draw_every_pair_of_variants():
    drawn = [Draw(seed).variants for seed in range(40)]
    pairs = {(first, second) for variants in drawn for first in variants for second in variants}
    assert len(pairs) == len(VARIANTS) ** 2
