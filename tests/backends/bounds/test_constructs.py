"""Random models with every construct, against brute force. For more of them: `--seeds 0:1000`."""

import math

import numpy as np
import pytest
from attrs import evolve

import lrpdsl
from lrpdsl.backends.bounds import BOUNDS, quick_bound
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.ir import Order, Resource, Track
from tests.backends.bounds.helpers import lowered, prove, scattered, with_fuel
from tests.ir.drawing import draw_model
from tests.ir.meaning import ModelLink, optimum
from tests.properties.rescaling import rescaled


def test_columns_reach_the_optimum_and_the_quick_bound_stays_below(spec_seed, tmp_path):
    model = draw_model(spec_seed, tmp_path)
    best, links = optimum(model), {name: ModelLink(model, 20_000) for name in ("quick", "columns")}
    for name, link in links.items():
        BOUNDS[name].run(model, link)
        assert link.bound <= best + 1e-6, name
    assert all(cost == pytest.approx(true_cost, abs=1e-5) for cost, true_cost in link.prices)
    # Pricing may take a route's lateness and its duration from different departures.
    if not (model.clock.lateness.charged.any() and model.clock.departures_matter):
        assert link.bound == pytest.approx(best, abs=1e-3)
        assert link.cost == pytest.approx(best, abs=1e-3) or best == math.inf


WHOLE = "vehicle van { capacity = 30 }\ntravel euclidean { rounding = up }"


def solved(model):
    link = ModelLink(model, 20_000)
    BOUNDS["columns"].run(model, link)
    return link


def with_limits(model, *limits, each=1):
    track = Track.adding(1, model.node_count, stop=each * model.among(model.customers))
    resources = (Resource(f"at most {most}", (track,), np.full(1, float(most))) for most in limits)
    return evolve(model, resources=tuple(resources))


def test_a_limit_on_any_sum_of_amounts_sets_the_levels_and_the_least_routes():
    facts = VisitFacts(with_limits(lowered(scattered(20)), 7, each=2.5))
    assert facts.least_routes == 8
    assert RouteSpace(facts).levels[0].top == 2


def test_tracks_past_the_limit_are_declared_relaxed_and_no_plan_is_offered():
    plain = lowered(scattered(4))
    model = with_limits(plain, 9, 8, 7, 6, 5, 4, 1)
    assert "at most 1" in BOUNDS["columns"].support(model).words(model, "relaxed")
    link = solved(model)
    assert link.best is None
    assert optimum(plain) - 1e-3 < link.bound <= optimum(model) + 1e-6


@pytest.mark.parametrize("rate", [0.0013, 1e4])
def test_the_costs_of_rules_count_in_rounding_up_and_in_proving_that_no_plan_exists(rate):
    model = lowered(scattered(4, rest=WHOLE))
    toll = Track.adding(1, model.node_count, per_distance=rate)
    for ruled in with_fuel(model, rate), evolve(model, tariff=toll):
        link = ModelLink(ruled, 20_000)
        link.offer_plan = lambda plan, cost: None
        BOUNDS["columns"].run(ruled, link)
        assert link.bound == pytest.approx(optimum(ruled), rel=1e-9, abs=1e-4)


@pytest.mark.parametrize("factor", [2.0**-20, 2.0**30])
def test_costs_of_any_size_are_rounded_in_their_own_unit(factor):
    problem = scattered(8, rest=WHOLE)
    bound = prove(rescaled(problem, "cost", factor)).bound
    assert bound / factor == pytest.approx(prove(problem).best.cost, abs=1e-3)


def test_a_required_order_needs_one_of_its_visits():
    model = lowered(scattered(18, 2))
    orders = tuple(Order(str(first), tuple(model.customers[first::6]), True) for first in range(6))
    model = evolve(model.amend("places", skip_cost=np.zeros(model.node_count)), orders=orders)
    link = solved(model)
    assert link.bound == pytest.approx(link.cost, abs=1e-4)
    assert model.sites.open_cost.min() + 20 < quick_bound(model) < link.cost


@pytest.mark.parametrize("method", ["quick", "columns"])
def test_a_station_can_be_a_shortcut(method):
    tables = {
        "depots": [{"id": "D", "x": 0, "y": 0}],
        "customers": [{"id": "c", "x": 1.8, "y": 0, "demand": 1}],
        "facilities": [{"id": "S", "x": 0.9, "y": 0}],
    }
    spec = "vehicle van { capacity = 1, fixed_cost = 5 }\ntravel euclidean { rounding = down }"
    model = lowered(lrpdsl.loads(f"{spec}\nreload at facilities", tables=tables))
    model = model.amend("reload", facilities=False)
    model = evolve(model, stations=model.facilities, facilities=range(0))
    link = ModelLink(model)
    BOUNDS[method].run(model, link)
    assert link.bound == pytest.approx(5)
