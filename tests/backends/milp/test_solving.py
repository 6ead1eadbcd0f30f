"""Runs of the MILP. Its agreement with brute force at large is in tests/properties."""

import math
import random
import shutil

import pytest

from lrpdsl.backends import milp
from lrpdsl.backends.milp.encoding import routes
from lrpdsl.backends.milp.solving import cuts
from lrpdsl.language import load
from lrpdsl.problem import LeftOutError, SpecError, Variant
from lrpdsl.testing import brute_force
from tests.backends.milp.links import Recorder, run, solved
from tests.features.specs import spec
from tests.properties.specs import write_spec


def scattered(customers):
    chance = random.Random(1)
    rows = (
        f"c{n} {chance.randint(0, 99)} {chance.randint(0, 99)} {chance.randint(3, 7)}"
        for n in range(customers)
    )
    return spec(
        depots="id x y; A 0 0; B 70 70",
        customers="id x y demand;" + ";".join(rows),
        van="capacity = 12",
    )


def assert_proves(link, best):
    optimum = math.inf if best is None else best.cost
    assert min(link.costs, default=math.inf) == pytest.approx(optimum, abs=1e-4)
    assert link.bound == pytest.approx(optimum, abs=1e-4)


@pytest.mark.parametrize("seed", range(100, 115))
def test_a_start_is_the_solvers_first_plan_under_any_variants(seed, tmp_path):
    problem = load(write_spec(seed, tmp_path))
    best = brute_force(problem)
    link = solved(problem, start=best)
    assert link.costs[:1] == ([pytest.approx(best.cost)] if best else [])
    assert_proves(link, best)


@pytest.mark.parametrize("seed", range(200, 215))
def test_what_only_larger_models_use_keeps_the_optimum(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(cuts, "FEWEST_CUSTOMERS", 0)
    monkeypatch.setattr(routes, "MOST_LINKING_ROWS", 0)
    problem = load(write_spec(seed, tmp_path))
    assert_proves(solved(problem), brute_force(problem))


@pytest.mark.parametrize(("capacity", "optimum"), [(8.99999995, 14), (8.9999998, 20)])
def test_the_model_has_the_languages_tolerance(capacity, optimum):
    assert min(solved(spec(van=f"capacity = {capacity}")).costs) == optimum


def test_a_model_too_large_for_the_time_or_memory_is_left_out():
    with pytest.raises(LeftOutError, match=r"binary variables are too many for \d\.\d s"):
        solved(scattered(150), seconds=5)
    with pytest.raises(LeftOutError, match="too many for memory"):
        solved(scattered(2000), seconds=1e6)


def test_a_run_that_ends_during_the_building_offers_nothing():
    link, answers = Recorder(scattered(60)), iter([60, 60])
    link.remaining = lambda: next(answers, 0)
    run(link)
    assert (link.costs, link.notes) == ([], ["the run ended while the model was being built"])


def test_an_extension_without_a_block_is_left_out_by_name():
    class Unencoded(Variant):
        route_cost = staticmethod(lambda route, nodes: 1.0)

    with pytest.raises(LeftOutError, match="'unencoded' has no MILP block"):
        solved(spec(extensions=[Unencoded]))


@pytest.mark.parametrize(("solver", "program"), [("cbc", "cbc"), ("glpk", "glpsol")])
def test_another_solver_proves_the_optimum_or_that_there_is_none(solver, program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    assert_proves(solved(scattered(5), solver=solver), brute_force(scattered(5)))
    assert solved(spec(van="capacity = 5, count = 1"), solver=solver).bound == math.inf


def test_pyomos_own_interface_to_highs_serves_as_another_solver():
    assert_proves(solved(scattered(5), solver="appsi_highs"), brute_force(scattered(5)))


def test_an_unknown_solver_or_formulation_gets_a_suggestion():
    with pytest.raises(SpecError, match="did you mean 'cbc'"):
        milp.check_solver("cbcc")
    with pytest.raises(SpecError, match="did you mean 'default'"):
        solved(spec(), formulation="defualt")
