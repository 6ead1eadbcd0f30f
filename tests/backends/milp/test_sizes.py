"""Numbers of any size: one outlier among ordinary ones, and users' code in the spec's units."""

import math

import pytest
from pyomo.environ import Constraint, NonNegativeReals, SolverFactory, Var, value

import lrpdsl
from lrpdsl.runtime.highs import Outcome, Worker
from lrpdsl.testing import brute_force, check_extension
from tests.backends.milp.links import solved
from tests.backends.milp.outliers import OUTLIERS, with_outlier
from tests.features.specs import spec, table
from tests.properties.rescaling import rescaled, shifted


def optimum_of(problem):
    best = brute_force(problem)
    return math.inf if best is None else best.cost


def assert_proves(problem):
    link, best = solved(problem), optimum_of(problem)
    found = min(link.costs, default=math.inf)
    assert (found, link.bound) == pytest.approx((best, best), rel=1e-9, abs=1e-4)


# The last four once got false proofs, from one huge order.
@pytest.mark.parametrize("seed", [*range(len(OUTLIERS) - 4), 76, 119, 159, 313])
def test_an_outlier_changes_no_proof(seed, tmp_path):
    assert_proves(with_outlier(seed, tmp_path))


@pytest.mark.parametrize(("spare", "optimum"), [(4, 6 + 20), (5, 20), (4.5, 26)])
def test_a_huge_order_leaves_just_its_room(spare, optimum):
    customers = "id x y demand; c1 3 0 1e12; c2 7 0 2; c3 10 0 3"
    link = solved(spec(customers=customers, van=f"capacity = {1e12 + spare}"))
    assert (min(link.costs), link.bound) == pytest.approx((optimum, optimum), abs=1e-4)


def test_a_huge_step_of_a_track_only_needs_to_pass_its_limits():
    rule = "track dirt { stop = dirt + if(demand == 4, 1e12, 1) }\n"
    rule += "require dirt <= 2 per stop where demand == 5"
    link = solved(spec(rule, customers="id x y demand; c1 3 0 4; c2 7 0 5; c3 7 3 1; c4 1 1 2"))
    assert (min(link.costs), link.bound) == pytest.approx((18.266055, 18.266055), abs=1e-4)


def test_what_no_solver_can_tell_apart_gets_no_bound():
    customers = "id x y demand; c1 3 0 1000000007; c2 7 0 2; c3 9 0 3; c4 8 0 1; c5 5 0 1700000001"
    link = solved(spec(customers=customers))
    assert link.bound == -math.inf
    assert "differ too much in size" in link.notes[0]


def test_a_high_wage_does_not_gain_from_the_tolerance_of_a_window():
    customers = "id x y demand earliest latest; c1 1 1 1 0 9; c2 2 3 1 50 60"
    van = "time_cost = 20000, count = 1"
    assert_proves(spec("windows hard", customers=customers, van=van))


def test_a_feasible_model_is_not_called_infeasible_on_presolves_word_alone(monkeypatch):
    def mistaken(worker, program, remaining, *, options, **hooks):
        if "presolve" in options:
            return solve(worker, program, remaining, options=options, **hooks)
        hooks["on_bound"](math.inf)
        return Outcome("infeasible", bound=math.inf)

    solve = Worker.solve
    monkeypatch.setattr(Worker, "solve", mistaken)
    assert_proves(spec())


def in_other_units(problem, factor):
    for quantity in "load", "time", "cost":
        problem = rescaled(problem, quantity, factor)
    return shifted(problem, 1e6 * factor)


@pytest.mark.parametrize("factor", [1e-6, 1e7])
def test_the_components_are_in_the_specs_units(factor):
    statements = table("plants", "id x y; P 0 1") + "supply direct { rate = 1 }\nwindows hard"
    customers = "id x y demand earliest latest; c1 3 0 4 5 5; c2 7 0 5 20 20"
    problem = in_other_units(spec(statements, customers=customers), factor)
    model = lrpdsl.to_pyomo(problem)
    SolverFactory("highs").solve(model)
    found = model.on_board[1, 2], model.throughput[0], model.cost, model.variants["supply"].cost
    assert [value(each) / factor for each in found] == pytest.approx([5, 9, 14 + 9, 9])
    assert value(model.starts[2]) / factor - 1e6 == pytest.approx(20, abs=1e-5)
    assert lrpdsl.plan_from(model).shipments[0].amount == pytest.approx(9 * factor)


@pytest.mark.parametrize("factor", [1e-6, 1, 1e9])
def test_an_extension_writes_its_rows_and_variables_in_the_specs_units(factor):
    class Peak(lrpdsl.Variant):
        """No more than 8 on board, and the fullest leg of the plan is paid for."""

        @staticmethod
        def route_excess(route, nodes):
            return max(0.0, route.loads.max() / factor - 8.001)

        @staticmethod
        def plan_cost(plan, nodes):
            return 3 * plan.route_loads.max()

        def constrain(self, problem, model, block):
            block.peak = Var(within=NonNegativeReals, bounds=(0, 8.001 * factor))
            block.under = Constraint(
                model.arcs, rule=lambda _, *arc: model.on_board[arc] <= block.peak
            )
            block.cost = 3 * block.peak

    customers = "id x y demand; c1 3 0 4; c2 7 0 5; c3 8 0 2; c4 9 0 3"
    plain = spec(customers=customers, extensions=[Peak])
    problem = rescaled(rescaled(plain, "load", factor), "cost", factor)
    link = solved(problem)
    assert (min(link.costs) / factor, link.bound / factor) == pytest.approx((53, 53))
    assert check_extension(Peak, problem, customers=2) > 0
