"""The working day, against brute force. For more random specs: `--seeds 0:1000`."""

import math
from functools import partial

import pytest

import lrpdsl
from lrpdsl.backends.bounds import BOUNDS, quick_bound
from lrpdsl.backends.bounds.edges import cut_distance
from lrpdsl.testing import brute_force
from tests.backends.bounds.helpers import Recorder, lowered, prove
from tests.properties.working import write_day_spec


def test_no_bound_is_above_the_optimum_and_an_exact_one_reaches_it(spec_seed, tmp_path):
    problem = lrpdsl.load(write_day_spec(spec_seed, tmp_path))
    best, model = brute_force(problem), lowered(problem)
    optimum = best.cost if best else math.inf
    assert prove(problem, "quick").bound <= optimum + 1e-4
    by_edges = quick_bound(model, other_distance=partial(cut_distance, Recorder(problem)))
    assert by_edges * model.frame.cost <= optimum + 1e-4
    link = prove(problem, "columns", patience=3000)
    assert link.bound <= optimum + 1e-4
    if BOUNDS["columns"].support(model).words(model, "relaxed"):
        assert link.best is None
    elif not (model.clock.lateness.charged.any() and model.clock.departures_matter):
        assert link.bound == pytest.approx(optimum, abs=1e-3)
        assert not best or link.best.cost == pytest.approx(optimum, abs=1e-3)


def on_a_line(spec, depots=({},), **columns):
    """Depots at 0, 100 and so on, and customers with these columns."""
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    tables = {
        "depots": [{"id": f"D{n}", "x": 100 * n, "y": 0} | row for n, row in enumerate(depots)],
        "customers": [{"id": f"c{n}", "y": 0} | row for n, row in enumerate(rows)],
    }
    return lrpdsl.loads(spec, tables=tables)


def test_a_shared_order_pays_for_each_trip_that_it_needs():
    problem = on_a_line("vehicle van { capacity = 10 }", x=[10], demand=[25], max_visits=[4])
    assert prove(problem).bound == pytest.approx(60, abs=1e-3)


def test_the_lp_over_edges_lets_three_orders_share_two_vehicles():
    orders = {"x": [10, 11, 12], "demand": [6] * 3, "max_visits": [2] * 3}
    problem = on_a_line("vehicle van { capacity = 9 }", **orders)
    by_edges = partial(cut_distance, Recorder(problem))
    assert quick_bound(lowered(problem), other_distance=by_edges) == pytest.approx(22 + 24)


def test_a_guest_pays_for_the_depot_where_it_reloads_and_for_its_load_there():
    depots = [
        {"opening_cost": 0, "capacity": 5, "unit_cost": 0, "max_vehicles": 1},
        {"opening_cost": 7, "capacity": 5, "unit_cost": 2, "max_vehicles": 0},
    ]
    spec = "vehicle van { capacity = 5 }\nreload at depots"
    problem = on_a_line(spec, depots, x=[40, 60], demand=[5, 5])
    assert prove(problem).bound == pytest.approx(200 + 7 + 2 * 5, abs=1e-3)


def test_a_break_is_paid_under_windows_too():
    spec = "vehicle van { time_cost = 1, distance_cost = 0, break_after = 15, break_time = 7 }"
    problem = on_a_line(spec, x=[10], demand=[1], latest=[50])
    assert prove(problem).bound == pytest.approx(27, abs=1e-3)


def test_closed_hours_count_where_the_duration_is_limited():
    spec = "vehicle van { max_duration = 500, fixed_cost = 100 }"
    hours = ["10-12, 300-310", "0-11, 300-310"]
    problem = on_a_line(spec, [{"latest": 100}], x=[10, -10], demand=[1, 1], opening_hours=hours)
    assert prove(problem).bound == pytest.approx(240, abs=1e-3)
