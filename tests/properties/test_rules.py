"""Random rules: the lowering against the verifier, and every method against brute force."""

import math
import random

import pytest
from attrs import evolve

import lrpdsl
from lrpdsl.features import attach, lower
from lrpdsl.passes import rewrite
from lrpdsl.problem import NodePlan, NodeRoute
from lrpdsl.verifier import verify
from tests.ir.meaning import price_plan
from tests.properties.ruling import TEMPLATES, write_ruled_spec
from tests.properties.test_agreement import check_methods

PLANS = 60


def random_plan(problem, chance):
    """One of the right build, which may break any limit."""
    reload, stations = problem.reload, problem.station_nodes
    skip_costs = zip(problem.customer_nodes, problem.customers.skip_cost, strict=True)
    left = [node for node, cost in skip_costs if cost == math.inf or chance.random() < 0.6]
    chance.shuffle(left)
    routes = []
    while left:
        size, depot = chance.randint(1, len(left)), chance.choice(problem.depot_nodes)
        vehicle, stops = chance.randrange(len(problem.vehicles)), [left[0]]
        places = [depot] * reload.depot + [*problem.facility_nodes] * reload.facilities
        for customer in left[1:size]:
            stops += [chance.choice(places)] if places and chance.random() < 0.4 else []
            stops.append(customer)
        if reload.unloading and reload.facilities and (not reload.depot or chance.random() < 0.5):
            stops.append(chance.choice(problem.facility_nodes))
        gaps = range(len(stops) + problem.vehicles.returns[vehicle]) if stations else ()
        for gap in reversed(gaps):
            stops[gap:gap] = [chance.choice(stations)] * (chance.random() < 0.3)
        routes.append(NodeRoute(depot, vehicle, tuple(stops)))
        left = left[size:]
    opened = {depot for depot in problem.depot_nodes if chance.random() < 0.3}
    opened |= {route.depot for route in routes} | problem.opening.forced_open
    return NodePlan(tuple(sorted(opened)), tuple(routes))


def compare_prices(seed, folder, plans=PLANS):
    """Gives how many of the plans were valid."""
    spec = write_ruled_spec(seed, folder)
    print(spec.read_text())
    problem, chance, valid = lrpdsl.load(spec), random.Random(seed), 0
    problem = attach(evolve(problem, supply=None))  # which `price_plan` lacks
    model = rewrite(lower(problem)).model
    for plan in {random_plan(problem, chance): None for _ in range(plans)}:
        verdict = verify(problem, plan)
        if any("forbidden arc" in sentence for sentence in verdict.violations):
            continue
        cost = verdict.cost if verdict.valid else math.inf
        assert price_plan(model, plan) * model.frame.cost == pytest.approx(cost), (plan, verdict)
        valid += verdict.valid
    return valid


@pytest.mark.parametrize("first", range(0, 2 * len(TEMPLATES), 20))
def test_the_lowered_model_prices_plans_as_the_verifier_does(first, tmp_path):
    assert sum(compare_prices(seed, tmp_path) for seed in range(first, first + 20)) > 40


def test_every_rule_is_lowered_for_a_period_without_customers(tmp_path):
    for seed in range(len(TEMPLATES)):
        problem = lrpdsl.load(write_ruled_spec(seed, tmp_path))
        idle = attach(evolve(problem, supply=None)).with_customers([])
        model, plan = rewrite(lower(idle)).model, NodePlan(tuple(idle.depot_nodes), ())
        cost = verdict.cost if (verdict := verify(idle, plan)).valid else math.inf
        assert price_plan(model, plan) * model.frame.cost == pytest.approx(cost), seed


def test_each_method_agrees_with_brute_force_under_rules(spec_seed, tmp_path, pytestconfig):
    # The step spreads few seeds over all the templates.
    check_methods(write_ruled_spec(7 * spec_seed, tmp_path), spec_seed, pytestconfig)
