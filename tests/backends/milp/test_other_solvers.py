"""The real CBC, GLPK and SCIP, where they are installed."""

import random
import shutil

import numpy as np
import pytest
from scipy.sparse import csr_array

import lrpdsl
from lrpdsl.backends.milp.solving import other_solver
from lrpdsl.backends.milp.solving.solvers import start_solver
from lrpdsl.runtime.highs import Program
from lrpdsl.testing import brute_force


def needing(solver, program):
    return pytest.param(
        solver, marks=pytest.mark.skipif(not shutil.which(program), reason=f"it needs {program}")
    )


CBC, GLPK, SCIP = needing("cbc", "cbc"), needing("glpk", "glpsol"), needing("scip", "scip")


def scattered(customers, opening_cost):
    draw = random.Random(0).randint

    def places(count, **fields):
        return [{"id": f"p{n}", "x": draw(0, 99), "y": draw(0, 99)} | fields for n in range(count)]

    tables = {
        "depots": places(3, opening_cost=opening_cost),
        "customers": places(customers, demand=4),
    }
    return lrpdsl.loads("vehicle van { capacity = 12 }", tables=tables)


@pytest.mark.parametrize("opening_cost", [5000, 1e9, 1e11])
@pytest.mark.parametrize("solver", [CBC, GLPK, SCIP])
def test_a_large_opening_cost_makes_no_false_proof(solver, opening_cost):
    problem = scattered(5, opening_cost)
    optimum = brute_force(problem).cost
    result = lrpdsl.solve(problem, method="milp", solver=solver, threads=1)
    assert optimum * (1 - 2e-7) <= result.lower_bound <= optimum + 1e-4
    assert result.status == "optimal" or opening_cost > 5000
    assert result.cost == pytest.approx(optimum, abs=1e-4) or opening_cost > 1e9


@pytest.mark.parametrize("solver", [CBC, SCIP])
def test_a_solver_at_its_limit_gives_its_bound(solver):
    # Halve six sums at once, and pay for each miss. Its bound stays at the fixed 100 for hours.
    weights = np.random.default_rng(0).integers(0, 100, (6, 50))
    matrix = csr_array(np.c_[weights, np.eye(6), -np.eye(6), np.zeros(6)])
    halves = weights.sum(axis=1) // 2
    program = Program(
        costs=np.r_[np.zeros(50), np.ones(13)],
        lower=np.r_[np.zeros(62), 100],
        upper=np.r_[np.ones(50), np.full(13, 1e4)],
        is_integer=np.arange(63) < 50,
        row_lower=halves,
        row_upper=halves,
        row_starts=matrix.indptr,
        columns=matrix.indices,
        coefficients=matrix.data,
        offset=1000,
    )
    with start_solver(solver, threads=1, seed=0) as (worker, options):
        outcome = worker.solve(program, lambda: 1, options=options(1))
    assert (outcome.status, outcome.bound) == ("stopped", pytest.approx(1100, abs=0.02))


def test_cbc_is_limited_by_the_wall_clock(monkeypatch):
    class Solver:
        options = {}

        def solve(self, model, load_solutions):
            return self.options

    monkeypatch.setattr(other_solver.pyo, "SolverFactory", lambda name: Solver())
    options = {"solver": "cbc", "deadline": 0, "threads": 4, "seed": 0}
    assert other_solver._run(None, "cbc", options)["timeMode"] == "elapsed"
