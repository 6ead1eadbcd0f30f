"""The loads of depots at which other depots' routes reload."""

from pathlib import Path

import pytest

import lrpdsl

SPEC = Path(__file__).parents[3] / "examples" / "distributor.lrp"


@pytest.mark.parametrize("seed", range(3))
def test_inserting_into_a_guests_route_keeps_the_loads_true(seed):
    problem = lrpdsl.load(SPEC)
    result = lrpdsl.solve(problem, method="heuristic", iterations=3000, threads=1, seed=seed)
    assert (result.faults, result.status) == ((), "feasible")
