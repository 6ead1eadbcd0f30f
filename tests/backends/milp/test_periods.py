"""The MILP over several periods. The property tests set its optima against brute force."""

from pathlib import Path

import highspy
import pyomo.environ as pyo
import pytest

import lrpdsl
from lrpdsl.backends import milp
from lrpdsl.backends.milp.encoding.model import build
from lrpdsl.backends.milp.moves.horizon import Selections, select
from lrpdsl.backends.milp.solving.arrays import Arrays
from lrpdsl.backends.milp.solving.plans import settings
from lrpdsl.papers.formulations import FORMULATIONS
from lrpdsl.problem import SpecError, Variant
from lrpdsl.run.back_ends import lowered
from lrpdsl.run.pyomo_model import write
from lrpdsl.testing import brute_force
from tests.features.specs import spec, table

CASES = Path(__file__).parents[2] / "cases" / "networks"
DAYS = "param growth = 1\n" + table("periods", "id weight growth; Mon 3 1; Tue 2 2")
SIZES = "size small { capacity = 9 }\nsize large { capacity = 18, operating_cost = 100 }"


def study(statements="", **options):
    van = "capacity = 10, owning_cost = 7"
    return spec(DAYS + statements, van=van, each="demand = growth * demand", **options)


COST = 100 + 3 * 14 + 2 * (6 + 14) + 2 * 7  # with sizes: Tuesday needs two vans, and the room


def test_a_solved_model_gives_the_plan_of_every_period():
    problem = study(SIZES)
    model = lrpdsl.to_pyomo(problem)
    pyo.SolverFactory("appsi_highs").solve(model)
    plan = lrpdsl.plan_from(model)
    assert pyo.value(model.cost) == pytest.approx(COST) == lrpdsl.verify(problem, plan).cost
    assert [route.period for route in plan.routes] == ["Mon", "Tue", "Tue"]
    assert pyo.value(model.periods["Tue"].throughput[1]) == pytest.approx(18)
    assert model.periods["Tue"].weight == 2


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_a_written_model_has_the_same_optimum_and_names_its_periods(ending, tmp_path):
    write(study(SIZES + "\nterritories fixed"), path := tmp_path / f"model.{ending}")
    solver = highspy.Highs()
    solver.readModel(str(path))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(COST)
    assert "Tue_takes(van,A_large_,c2)" in path.read_text()


def test_the_lowered_model_lists_what_is_paid_once_and_each_block(tmp_path):
    write(lrpdsl.load(CASES / "choose_the_days.lrp"), path := tmp_path / "model.txt")
    assert "pay these once" in (text := path.read_text())
    assert "Block 2: " in text
    assert "is served in just the blocks" in text


def test_a_plan_is_a_start_for_every_period():
    problem = study(SIZES)
    rewritten = lowered(problem)
    arrays = Arrays(build(select(rewritten.model, milp.DEFAULT, 60)))
    chosen = settings(arrays.milp, rewritten.lower(brute_force(problem).plan))
    start = arrays.assignment(chosen)
    assert len(set(start.columns)) == len(start.columns)
    assert start.values.sum() == 1 + 3 + 4  # the depot, and the moves of each day


@pytest.mark.parametrize("ceiling", [3, 30])
def test_a_ceiling_that_is_too_low_only_takes_a_second_round(ceiling, monkeypatch):
    monkeypatch.setattr(Selections, "first_ceiling", ceiling)
    result = lrpdsl.solve(study(SIZES), method="milp")
    assert (result.status, result.cost) == ("optimal", pytest.approx(COST))


@pytest.mark.parametrize("networks", [0, 1, 40])
def test_the_optimum_is_proved_however_soon_the_whole_model_takes_over(networks, monkeypatch):
    monkeypatch.setattr("lrpdsl.backends.milp.solving.networks.MOST_NETWORKS", networks)
    depots = "id x y opening_cost vehicle_cost; A 0 0 1 0; B 5 0 1 13; C 5 9 0 0"
    problem = spec(DAYS, depots=depots, van="capacity = 10", each="demand = growth * demand")
    result = lrpdsl.solve(problem, method="milp")
    assert (result.status, result.cost) == ("optimal", pytest.approx(brute_force(problem).cost))


def test_another_solver_gets_the_whole_model():
    result = lrpdsl.solve(study(SIZES), method="milp", solver="appsi_highs")
    assert (result.cost, result.faults) == (pytest.approx(COST), ())


def test_an_extension_has_its_block_in_each_period():
    class Toll(Variant):
        @staticmethod
        def route_cost(route, nodes):
            return 10.0

        def constrain(self, problem, model, block):
            block.cost = 10 * sum(model.routes_from.values())

    result = lrpdsl.solve(study(extensions=[Toll]), method="milp")
    assert (result.status, result.costs["toll"]) == ("optimal", 10 * (3 + 2 * 2))


@pytest.mark.parametrize("name", sorted(FORMULATIONS.keys() - {"default"}))
def test_a_papers_formulation_refuses_periods_by_name(name):
    with pytest.raises(SpecError, match="does not cover periods"):
        lrpdsl.to_pyomo(study(), name)
