"""Every construct of the lowered model, set against its meaning by brute force."""

import highspy
import numpy as np
import pytest
from attrs import evolve
from pyomo.environ import SolverFactory, value

import lrpdsl
from lrpdsl.backends import milp
from lrpdsl.backends.milp.encoding.model import build
from lrpdsl.backends.milp.moves.horizon import Selections, select
from lrpdsl.backends.milp.moves.selection import select_moves
from lrpdsl.backends.milp.solving.arrays import Arrays
from lrpdsl.backends.milp.solving.plans import read, settings
from lrpdsl.features import lower
from lrpdsl.problem import NodePlan, NodeRoute
from lrpdsl.run.pyomo_model import write
from lrpdsl.runtime.highs import Worker
from tests.features.specs import spec, table
from tests.ir.drawing import draw_model
from tests.ir.meaning import ModelLink, optimum

BATTERY = """
track charge { start = 6, leg = charge - distance, stop = if(is_station, 6, charge) }
require charge >= 0 per leg
"""


def assert_proves(model):
    link, best = ModelLink(model), optimum(model)
    milp.run(model, link)
    assert (link.cost, link.bound) == pytest.approx((best, best), abs=1e-4)


@pytest.mark.parametrize("seed", range(27))
def test_it_proves_the_optimum_of_a_drawn_model(seed, tmp_path):
    assert_proves(draw_model(seed, tmp_path))


@pytest.mark.parametrize("seed", range(30, 39))
def test_a_ceiling_that_is_too_low_only_takes_a_second_round(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(Selections, "first_ceiling", (3, 10, 40)[seed % 3])
    assert_proves(draw_model(seed, tmp_path))


@pytest.mark.parametrize("seed", range(8, 60, 9))
def test_a_ride_limit_holds_at_stations_and_reloads_too(seed, tmp_path):
    model = draw_model(seed, tmp_path)
    shape = model.kinds.max() + 1, model.node_count
    rides = np.random.default_rng(seed).choice([np.inf, 20, 45], shape)
    rides[:, model.customers] = np.inf
    assert_proves(model.amend("clock", longest_rides=rides))


def far_apart(statements=""):
    """The one van needs a station on every way, and a reload between its two customers."""
    stations = table("stations", "id x y opening_cost visit_cost service; S 5 0 7 1 2; T 5 1 0 0 0")
    return spec(
        f"{stations}\n{BATTERY}\nreload at depot\nrequire not is_station or y == 0 per stop\n"
        + statements,
        depots="id x y; A 2 0",
        customers="id x y demand; c1 8 0 4; c2 7 0 5",
        van="capacity = 5, count = 1, max_duration = 99",
    )


def test_the_components_describe_the_legs_to_and_from_stations():
    problem = far_apart("require elapsed <= 8 per stop where demand == 4")
    model = lrpdsl.to_pyomo(problem)
    SolverFactory("highs").solve(model)
    depot, first, second, station = range(4)
    driven = {
        arc: (round(value(model.travels[arc])), round(value(model.on_board[arc])))
        for arc in model.arcs
        if value(model.travels[arc]) > 0.5
    }
    assert driven == {
        (depot, station): (2, 4 + 5),
        (station, first): (1, 4),
        (first, station): (1, 0),
        (station, depot): (2, 0),
        (station, second): (1, 5),
        (second, station): (1, 0),
    }
    assert value(model.reloads[first, depot, second]) == pytest.approx(1)
    assert value(model.starts[second]) == pytest.approx(12 + 5 + 3 * 2)
    verdict = lrpdsl.verify(problem, lrpdsl.plan_from(model))
    assert (verdict.violations, verdict.cost) == ((), pytest.approx(22 + 7 + 4))
    assert value(model.cost) == pytest.approx(verdict.cost)


def completed(problem, stops):
    """The stops and cost of what the solver makes of a start with one route."""
    arrays = Arrays(build(select(lower(problem), milp.DEFAULT, 60)))
    columns, values = arrays.assignment(
        settings(arrays.milp, NodePlan((0,), (NodeRoute(0, 0, stops),)))
    )
    least, most = arrays.program.lower.copy(), arrays.program.upper.copy()
    least[columns] = most[columns] = values
    with Worker() as worker:
        outcome = worker.solve(evolve(arrays.program, lower=least, upper=most), lambda: 60)
    (route,) = read(arrays.milp, arrays.reader(outcome.values)).routes
    return route.stops, pytest.approx(outcome.objective)


def test_a_start_with_stations_goes_in_and_comes_back():
    seen = "track seen { stop = max(seen, demand == 5) }\n"
    problem = far_apart(seen + "cost order = 9 * seen per stop where demand == 4")
    for stops, cost in ((3, 2, 3, 0, 3, 1, 3), 42), ((3, 1, 3, 0, 3, 2, 3), 33):
        assert completed(problem, stops) == (stops, cost)


def test_a_needless_call_is_dropped_but_not_from_the_users_model():
    problem = spec(table("stations", "id x y; S 5 5"))
    solving, shown = (select_moves(lower(problem), milp.DEFAULT, each) for each in (60, None))
    assert (len(solving.moves), len(shown.moves)) == (6, 12)
    assert completed(problem, (3, 2, 1)) == ((2, 1), 14)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_written_model_names_the_rules_and_has_their_optimum(tmp_path, suffix):
    problem, path = (
        far_apart("cost crews = 35 * ceil(load / 4) per depot"),
        tmp_path / f"m.{suffix}",
    )
    write(problem, path)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(33 + 3 * 35)
    names = highs.getLp().col_names_
    assert "takes(van,c1,c2,A,S,S)" in names
    assert any(name.startswith("crews") for name in names)
