"""The working day: the traps of its encodings, starts, and the model that users get."""

import math

import pytest
from attrs import evolve
from pyomo.environ import SolverFactory, value

import lrpdsl
from lrpdsl.backends import milp
from lrpdsl.backends.milp.encoding.model import build
from lrpdsl.backends.milp.moves.horizon import select
from lrpdsl.backends.milp.solving import cuts
from lrpdsl.backends.milp.solving.arrays import Arrays
from lrpdsl.backends.milp.solving.plans import settings
from lrpdsl.features import lower
from lrpdsl.papers.formulations import FORMULATIONS
from lrpdsl.passes import copy_visits, rewrite
from lrpdsl.problem import LeftOutError, NodePlan, NodeRoute, SpecError, Variant
from lrpdsl.run.back_ends import support_table
from lrpdsl.run.pyomo_model import write
from lrpdsl.runtime.highs import Worker
from lrpdsl.testing import brute_force
from tests.backends.milp.links import solved
from tests.features.specs import matrix, spec, table
from tests.properties.working import write_day_spec

TWO_DEPOTS = "id x y; A 0 0; B 9 0"
SHUTTLES = (
    table("plants", "id x y; P 0 1") + "vehicle truck { capacity = 4 }\nsupply shuttled by truck"
)
SHARED = {"customers": "id x y demand max_visits; c1 3 0 4 1; c2 7 0 8 2", "van": "capacity = 6"}


def assert_proves(problem, cost):
    link = solved(problem)
    assert (min(link.costs), link.bound) == pytest.approx((cost, cost), abs=1e-4)


@pytest.mark.parametrize("seed", range(600, 612))
def test_the_users_model_has_the_optimum_of_a_drawn_day(seed, tmp_path):
    problem = lrpdsl.load(write_day_spec(seed, tmp_path))
    best, model = brute_force(problem), lrpdsl.to_pyomo(problem)
    with Worker() as worker:
        arrays = Arrays(model)
        values = worker.solve(arrays.program, lambda: 60).values
    assert (values is None) == (best is None)
    if best is not None:
        for variable, number in zip(arrays.variables, values.tolist(), strict=True):
            variable.set_value(number, skip_validation=True)
        verdict = lrpdsl.verify(problem, lrpdsl.plan_from(model))
        assert verdict.violations == ()
        assert (verdict.cost, value(model.cost)) == pytest.approx((best.cost,) * 2, abs=1e-4)


@pytest.mark.parametrize("end", [7, 7.000123])
def test_a_break_that_is_due_exactly_at_a_stop_is_not_hidden_in_the_wait_there(end):
    problem = spec(
        "windows soft",
        customers=f"id x y earliest latest late_cost; c1 3 0 20 20 99; c2 {end} 0 24 24 1",
        each="demand = 1",
        van="count = 1, break_after = 3, break_time = 5",
    )
    assert_proves(problem, 2 * end + (end - 7) + 2 * 5)


@pytest.mark.parametrize(("limit", "cost"), [(10.5, 26), (11, 20)])
def test_a_limit_at_a_reload_counts_just_the_breaks_before_it(limit, cost):
    rule = f"require elapsed <= {limit} per stop where not is_customer"
    van = "capacity = 5, fixed_cost = 6, break_after = 4, break_time = 5"
    assert_proves(spec(f"reload at depot\n{rule}", van=van), cost + 6)


def test_an_order_is_not_shared_within_a_trip_even_as_a_short_cut(tmp_path):
    roads = "id A c1 c2; A 0 1 50; c1 1 0 1; c2 50 1 0"
    customers = "id demand max_visits; c1 4 2; c2 5 1"
    assert_proves(spec(matrix(tmp_path, roads), depots="id; A", customers=customers), 52)


def test_a_pickup_and_an_order_that_just_fill_the_van_leave_no_residue():
    customers = "id x y demand pickup latest; c1 3 0 0 0.4 3; c2 7 0 0.2 0 -; c3 0 0 0.4 0 -"
    problem = spec("windows hard", customers=customers, van="capacity = 0.6")
    sizes = abs(Arrays(lrpdsl.to_pyomo(problem)).program.coefficients)
    assert sizes[sizes > 0].min() > 0.1
    assert_proves(problem, 14)


@pytest.mark.parametrize("seed", range(1008, 1044, 3))
def test_the_cuts_keep_the_optimum_under_pickups_and_shared_orders(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(cuts, "FEWEST_CUSTOMERS", 0)
    problem = lrpdsl.load(write_day_spec(seed, tmp_path))
    link, best = solved(problem), brute_force(problem)
    assert link.bound == pytest.approx(best.cost if best else math.inf, abs=1e-4)


def test_what_is_on_board_has_the_pickups_but_not_on_a_way_that_is_not_driven():
    problem = spec(
        "reload at depot",
        customers="id x y demand pickup; c1 3 0 4 2; c2 7 0 5 3",
        van="capacity = 9, returns = false",
    )
    model = lrpdsl.to_pyomo(problem)
    SolverFactory("highs").solve(model)
    loads = {arc: round(value(model.on_board[arc])) for arc in model.arcs}
    assert {arc: load for arc, load in loads.items() if load} == {(0, 1): 9, (1, 2): 7}


def test_a_start_goes_in_with_its_breaks_and_its_smaller_share_first():
    van = "capacity = 6, time_cost = 1, break_after = 5, break_time = 2"
    visits = rewrite(lower(spec(SHUTTLES, **SHARED | {"van": van}))).then(copy_visits)
    routes = NodeRoute(0, 0, (2, 1)), NodeRoute(0, 0, (2,))
    start = visits.lower(NodePlan((0,), routes, shares=((0.25, 1.0), (0.75,))))
    arrays = Arrays(build(select(visits.model, milp.DEFAULT, 60)))
    columns, values = arrays.assignment(settings(arrays.milp, start))
    least, most = arrays.program.lower.copy(), arrays.program.upper.copy()
    least[columns] = most[columns] = values
    with Worker() as worker:
        outcome = worker.solve(evolve(arrays.program, lower=least, upper=most), lambda: 60)
    assert outcome.objective == pytest.approx(2 * (14 + 14 + 2 * 2) + 3 * 2)


def test_a_written_model_tells_the_visits_of_an_order_apart(tmp_path):
    write(spec(**SHARED), tmp_path / "model.lp")
    text = (tmp_path / "model.lp").read_text()
    assert "takes(van,A,c2.2)" in text
    assert "takes(van,A,c2.3)" in text


def test_an_extensions_block_is_refused_beside_shared_orders():
    class Short(Variant):
        @staticmethod
        def route_excess(route, nodes):
            return 0.0

        def constrain(self, problem, model, block):
            block.cost = 0

    problem = spec(**SHARED, extensions=[Short])
    assert support_table(problem)["extension 'short'"]["milp"] == "refused"
    with pytest.raises(SpecError, match="'short' cannot go with orders that may be split"):
        lrpdsl.to_pyomo(problem)


@pytest.mark.parametrize(
    ("words", "statements", "parts"),
    [
        ("pickups", "", {"each": "pickup = 1"}),
        ("orders that may be split", "", SHARED),
        ("opening hours", "", {"each": 'opening_hours = "0-4, 6-30"'}),
        ("breaks", "", {"van": "max_duration = 50, break_after = 4, break_time = 1"}),
        ("trips from other depots", "reload at depots", {"depots": TWO_DEPOTS}),
        ("supply shuttled", SHUTTLES, {}),
    ],
)
def test_the_papers_formulations_refuse_each_construct_by_name(words, statements, parts):
    problem = spec(statements, **parts)
    for name in FORMULATIONS.keys() - {"default"}:
        with pytest.raises(LeftOutError, match=f"'{name}' does not cover .*{words}"):
            solved(problem, formulation=name)
