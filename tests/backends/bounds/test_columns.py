import math
import statistics

import pytest

import lrpdsl
from lrpdsl.backends import bounds
from lrpdsl.backends.bounds import columns
from lrpdsl.backends.bounds.master import supply
from lrpdsl.backends.bounds.master.kernels import capacity, matrix
from lrpdsl.backends.bounds.pricing import heading
from lrpdsl.backends.bounds.pricing.kernels import (
    appraisal,
    arcs,
    completion,
    joining,
    labelling,
    listing,
    paths,
    surveying,
    tracing,
)
from lrpdsl.problem import LeftOutError, SpecError
from tests.backends.bounds.helpers import CASES, case, lowered, prove, scattered

ROUNDING = 1e-3  # of the cases' optima


@pytest.mark.parametrize(
    "name",
    [
        "core/fractions.lrp",
        "core/large_fixed_cost.lrp",
        "core/tight_depots.lrp",
        "core/zero_demand_twins.lrp",
        "variants/close_and_limit.lrp",
        "variants/facility_opens_once.lrp",
        "variants/leave_late.lrp",
        "variants/matrix_shortcut.lrp",
        "variants/min_load.lrp",
        "variants/multi_trip.lrp",
        "variants/shared_supply_tour.lrp",
        "variants/split_supply.lrp",
        "hosseinabadi2017/15x5.lrp",
    ],
)
def test_alone_it_finds_and_proves_the_optimum(name):
    problem, optimum = case(name)
    link = prove(problem)
    assert link.best.cost == pytest.approx(optimum, abs=0.01)
    assert link.bound == pytest.approx(link.best.cost, abs=1e-4)


@pytest.mark.parametrize("folder", ["mixed", "operations"])
def test_combined_variants_get_close_bounds(folder):
    shortfalls = []
    for path in sorted((CASES / folder).glob("*.lrp")):
        if "# expect: cost" in path.read_text(encoding="utf-8"):
            problem, optimum = case(path)
            bound = prove(problem, patience=800).bound
            assert bound <= optimum + ROUNDING, path.name
            shortfalls.append(1 - bound / optimum)
    assert statistics.mean(shortfalls) < 0.02


def test_it_proves_that_orders_cannot_be_packed():
    assert prove(case("core/unpackable.lrp")[0]).bound == math.inf


def test_a_run_that_is_stopped_early_has_proved_something_true():
    problem = scattered(22)
    full = prove(problem)
    assert full.bound == pytest.approx(full.best.cost, abs=1e-4)
    early = [prove(problem, patience=patience).bound for patience in (1, 300, 400, 600)]
    assert early[0] < early[-1] <= full.best.cost
    assert max(early) <= full.best.cost


def test_whole_costs_give_whole_bounds():
    rest = "vehicle van { capacity = 30 }\ntravel euclidean { rounding = up }"
    assert all(bound == round(bound) for bound in prove(scattered(15, rest=rest)).bounds[1:])


def test_a_plan_pays_for_all_its_waiting_at_a_huge_wage():
    customers = [
        {"id": "first", "x": 1, "y": 0, "demand": 1, "earliest": 0, "latest": 1},
        {"id": "second", "x": 2, "y": 0, "demand": 1, "earliest": 5, "latest": 9},
    ]
    tables = {"depots": [{"id": "D", "x": 0, "y": 0}], "customers": customers}
    spec = "vehicle van { capacity = 2, count = 1, time_cost = 10000 }\nwindows hard"
    assert prove(lrpdsl.loads(spec, tables=tables)).best.cost == pytest.approx(70_004, abs=1e-5)


def test_pricing_that_grows_too_dear_falls_back_on_a_weaker_relaxation(monkeypatch):
    problem = scattered(20)
    optimum, search, memories = prove(problem).best.cost, heading.grow_paths, []

    def overflowing(fleets, sweeps, places, *rest):
        memories.append(places["neighbours"].max())
        too_dear = sweeps["width"][0] == heading.UNLIMITED and memories[-1] > 2
        return not too_dear and search(fleets, sweeps, places, *rest)

    monkeypatch.setattr(columns, "load_kernels", lambda *_: None)
    monkeypatch.setattr(heading, "grow_paths", overflowing)
    assert 0.9 * optimum < prove(problem, patience=2500).bound <= optimum + 1e-6
    assert memories[0] > memories[-1] == 2


def test_tours_too_many_to_model_are_charged_by_the_unit(monkeypatch):
    monkeypatch.setattr(supply, "MOST_TOUR_ARCS", 0)
    problem, optimum = case("mixed/01.lrp")
    link = prove(problem)
    assert 0.8 * optimum < link.bound <= optimum + ROUNDING
    assert link.best is None


def test_an_extension_is_dropped_and_no_plan_is_offered():
    folder = CASES.parent.parent / "examples" / "extensions"
    problem = lrpdsl.load(folder / "fuel.lrp", extensions=[folder / "fuel.py"])
    link = prove(problem)
    assert link.best is None
    assert 0 < link.bound < lrpdsl.solve(problem, method="milp").cost


def test_a_problem_too_large_for_columns_gets_another_bound_or_a_refusal():
    problem = scattered(900)
    link = prove(problem, patience=300)
    assert link.bound > 0
    assert "903" in link.notes[0]
    with pytest.raises(LeftOutError, match="up to 800 places"):
        prove(problem, "columns")


def test_an_unknown_bound_is_refused_with_a_suggestion():
    with pytest.raises(SpecError, match="did you mean 'columns'"):
        lrpdsl.solve(scattered(3), bound="colums")


def test_preparing_compiles_all_that_a_run_needs():
    problem = case("mixed/03.lrp")[0]
    link = prove(problem)
    bounds.BOUNDS["default"].prepare(lowered(problem), link)
    kernels = appraisal.appraise, capacity.grow_sets, completion.complete, arcs.cost_arcs
    kernels += labelling.label_routes, matrix.count_arcs, matrix.price_arcs, tracing.trace_routes
    kernels += matrix.count_pairs, arcs.orient, paths.grow_paths, joining.join_paths
    kernels += listing.list_routes, listing.price_listed, tracing.share_gains
    kernels += surveying.look_ahead, surveying.rule_out_arcs
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)
