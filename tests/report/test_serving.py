"""Cost to serve: who bears what, and that it all adds up."""

import math
import random

import pytest
from attrs import evolve

import lrpdsl
from lrpdsl import Plan, Route, Shipment, Stop
from lrpdsl.problem import NodeShipment, NodeSupplyRoute, RoutedSupply
from lrpdsl.report.tracing import itinerary
from lrpdsl.verifier import verify
from tests.properties.test_rules import random_plan
from tests.properties.working import write_day_spec

SPEC = """
depots {
  | id | x   | y | opening_cost | unit_cost | existing | closing_cost |
  | A  | 0   | 0 | 80           | 1         |          |              |
  | B  | 100 | 0 | 30           |           |          |              |
  | C  | 50  | 9 |              |           | yes      | 20           |
}
customers {
  | id   | x   | y | demand | skip_cost |
  | near | 10  | 0 | 6      |           |
  | far  | 30  | 0 | 2      |           |
  | east | 105 | 0 | 2      |           |
  | left | 50  | 0 | 1      | 7         |
}
vehicle van { capacity = 10, fixed_cost = 40 }
"""


def route(depot, *stops):
    return Route(
        depot, "van", tuple(Stop(*s.split(":")) if ":" in s else Stop("customer", s) for s in stops)
    )


PLAN = Plan(("A", "B"), (route("A", "near", "far"), route("B", "east")))


def details_of(spec=SPEC, plan=PLAN):
    problem = lrpdsl.loads(spec)
    verdict = verify(problem, plan)
    assert verdict.valid, verdict.violations
    return itinerary(problem, verdict)


def borne(details, part):
    return {x.customer: round(x.costs[part], 9) for x in details.customers if part in x.costs}


def test_each_part_goes_by_what_causes_it():
    details = details_of()
    assert borne(details, "distance") == {"near": 15, "far": 45, "east": 10}
    assert borne(details, "vehicles") == {"near": 30, "far": 10, "east": 40}
    assert borne(details, "opening") == {"near": 60, "far": 20, "east": 30}
    assert borne(details, "handling") == {"near": 6, "far": 2}
    assert borne(details, "closing") == {"near": 12, "far": 4, "east": 4}
    assert borne(details, "skipped") == {"left": 7}
    assert [each.depot for each in details.customers] == ["A", "A", "B", None]


def test_routes_and_depots_have_their_own_cost_and_their_share_of_the_rest():
    details = details_of()
    assert [(x.own_cost, x.cost) for x in details.routes] == [(100, 204), (50, 84)]
    assert [(x.own_cost, x.cost) for x in details.depots] == [(88, 188), (30, 80), (20, 20)]


def test_a_rules_cost_goes_to_the_stop_the_route_the_depot_or_everybody():
    details = details_of(
        SPEC
        + 'cost door = 3 per stop where id == "far"\n'
        + "cost toll = 8 per leg where distance == 20\n"
        + 'cost guard = 4 * open per depot where id == "A"\n'
        + "cost office = 5 * sum(depots, open)\n"
    )
    assert borne(details, "door") == {"far": 3}
    assert borne(details, "toll") == {"near": 2, "far": 6}
    assert borne(details, "guard") == {"near": 3, "far": 1}
    assert borne(details, "office") == {"near": 6, "far": 2, "east": 2}


def test_a_vehicle_is_shared_by_the_measure_that_fills_it():
    spec = SPEC + "measure weight\ncustomers { weight = if(x == 30, 90, 1) }\n"
    details = details_of(spec.replace("fixed_cost = 40", "fixed_cost = 40, max_weight = 100"))
    assert borne(details, "vehicles") == {"near": 16, "far": 24, "east": 40}


def test_a_facility_and_a_plant_are_paid_for_by_those_whose_goods_they_handle():
    spec = SPEC + (
        "facilities {\n| id | x | y | opening_cost |\n| F | 20 | 0 | 9 |\n}\nreload at facilities\n"
        "plants {\n| id | x | y | opening_cost |\n| P | 0 | 1 | 16 |\n}\n"
        "supply direct { rate = 0 }\n"
    )
    routes = route("A", "near", "facility:F", "far"), route("B", "east")
    details = details_of(
        spec, Plan(("A", "B"), routes, (Shipment("P", "A", 6), Shipment("P", "B", 2)))
    )
    assert borne(details, "facilities") == {"far": 9}
    assert borne(details, "handling") == {"near": 6}
    assert borne(details, "supply") == {"near": 12, "east": 4}
    assert [(x.id, x.calls, x.amount) for x in details.sites] == [("F", 1, 2), ("P", 2, 8)]
    assert (details.depots[0].load, details.depots[0].carried) == (6, 8)


def test_without_a_route_the_customers_share_equally():
    details = details_of(SPEC + "customers { skip_cost = 1 }", Plan(("B",), ()))
    assert [each.cost for each in details.customers] == [1 + (30 + 20) / 4] * 4


def with_supply(problem, plan):
    loads = verify(problem, plan).scheduled.depot_loads
    plant = problem.plant_nodes.start
    if isinstance(problem.supply, RoutedSupply):
        return evolve(plan, supply_routes=(NodeSupplyRoute(plant, plan.open_depots),))
    shipments = tuple(NodeShipment(plant, depot, loads[depot]) for depot in plan.open_depots)
    return evolve(plan, shipments=shipments) if problem.supply else plan


def check_sums(details, verdict):
    for part, amount in verdict.costs.items():
        shares = [each.costs.get(part, 0) for each in details.customers]
        assert math.fsum(shares) == pytest.approx(amount, abs=1e-9), part
    assert math.fsum(x.cost for x in details.customers) == pytest.approx(verdict.cost, abs=1e-9)
    if all(each.depot for each in details.customers):
        for rows in details.routes, details.depots:
            assert math.fsum(x.cost for x in rows) == pytest.approx(verdict.cost, abs=1e-9)


def test_the_costs_add_up_for_random_plans_of_random_specs(tmp_path):
    parts = set()
    for seed in range(120):
        try:
            problem = lrpdsl.load(write_day_spec(seed, tmp_path, ruled=seed % 2 == 1))
        except lrpdsl.SpecError:  # a rule with no exact form on such a day
            continue
        chance = random.Random(seed)
        for _ in range(3):
            verdict = verify(problem, with_supply(problem, random_plan(problem, chance)))
            check_sums(itinerary(problem, verdict), verdict)
            parts.update(verdict.costs)
    assert parts >= {"supply", "facilities", "stations", "lateness", "time", "skipped", "closing"}
