"""The Pyomo model, as users and extensions see it, and as a file."""

import re

import highspy
import pytest
from pyomo.environ import Constraint, SolverFactory, value

from lrpdsl.language import loads
from lrpdsl.problem import SpecError, Variant
from lrpdsl.run.pyomo_model import plan_from, to_pyomo, write
from lrpdsl.verifier import verify
from tests.backends.milp.links import solved
from tests.features.specs import plan, spec, table


def test_the_components_describe_a_route_that_reloads():
    statements = table("facilities", "id x y reload_time; F 5 0 1") + "reload at facilities"
    problem = spec(
        statements, van="capacity = 5, count = 1, max_duration = 99", depot="capacity = 4"
    )
    model = to_pyomo(problem)
    SolverFactory("highs").solve(model)
    depot, first, second, facility = range(4)
    driven = {
        arc: round(value(model.on_board[arc]))
        for arc in model.arcs
        if value(model.travels[arc]) > 0.5
    }
    assert driven == {
        (depot, first): 4,
        (first, facility): 0,
        (facility, second): 5,
        (second, depot): 0,
    }
    assert value(model.reloads[first, facility, second]) == pytest.approx(1)
    assert value(model.throughput[depot]) == pytest.approx(4)
    assert value(model.starts[second]) == pytest.approx(3 + 2 + 1 + 2)
    assert plan_from(model) == plan("A c1 F c2")


def test_a_users_constraint_changes_the_plan():
    problem = spec()
    model = to_pyomo(problem)
    with pytest.raises(SpecError, match="holds no solution"):
        plan_from(model)
    model.two_routes = Constraint(expr=model.routes_from[0] >= 2)
    SolverFactory("highs").solve(model)
    assert verify(problem, plan_from(model)).cost == 6 + 14


class Prompt(Variant):
    """Each start costs its time."""

    needs_times = True

    @staticmethod
    def route_cost(route, nodes):
        return route.starts.sum()

    def constrain(self, problem, model, block):
        block.cost = sum(model.starts[customer] for customer in model.customers)


def test_a_block_can_ask_for_times_without_windows():
    assert solved(spec(extensions=[Prompt])).bound == pytest.approx(14 + 3 + 7, abs=1e-4)


def test_a_faulty_block_is_an_error_that_names_it_and_prints_nothing(capfd):
    class Forgetful(Prompt):
        needs_times = False

        def constrain(self, problem, model, block):
            block.soon = Constraint(model.customers, rule=lambda _, c: model.starts[c] <= 9)

    class Curved(Prompt):
        def constrain(self, problem, model, block):
            block.cost = model.starts[1] * model.starts[2]

    with pytest.raises(SpecError, match=r"'forgetful'.*needs_times = True"):
        solved(spec(extensions=[Forgetful]))
    with pytest.raises(SpecError, match=r"must be linear.*curved"):
        solved(spec(extensions=[Curved]))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_written_model_has_safe_readable_names_and_the_same_optimum(tmp_path, suffix, capfd):
    names = ["Café 1", "a <= b: \\end", "東京", "大阪", "North", "x" * 300]
    customers = [{"id": name, "x": x + 1, "y": 0, "demand": 1} for x, name in enumerate(names)]
    depots = [
        {"id": "North", "x": 0, "y": 0},
        {"id": "Old", "x": 99, "y": 0, "existing": True, "closing_cost": 5, "operating_cost": 9},
    ]
    path = tmp_path / f"model.{suffix}"
    write(loads("vehicle van {}", tables={"customers": customers, "depots": depots}), path)
    assert capfd.readouterr() == ("", "")
    highs = highspy.Highs()
    highs.readModel(str(path))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(12 + 5)
    columns = highs.getLp().col_names_
    assert "takes(van,Old,Cafe_1)" in columns
    assert all(re.fullmatch(r"[\w(),.#]{1,95}", name, re.ASCII) for name in columns)


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    class Unencoded(Variant):
        route_cost = staticmethod(lambda route, nodes: 1.0)

    path = tmp_path / "model.lp"
    path.write_text("mine")
    with pytest.raises(SpecError, match="no MILP block"):
        write(spec(extensions=[Unencoded]), path)
    with pytest.raises(SpecError, match=r"\.lp, \.mps or \.txt"):
        write(spec(), tmp_path / "model.csv")
    with pytest.raises(SpecError, match="cannot write"):
        write(spec(), tmp_path / "nowhere" / "model.lp")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "mine")
