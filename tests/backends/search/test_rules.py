import pytest

import lrpdsl
from lrpdsl import Variant
from tests.backends.search.problems import scattered, searched

TIMED = """
vehicle van { capacity = 40, fixed_cost = 60, max_duration = 330, time_cost = 0.2 }
vehicle cart { capacity = 25, speed = 0.8, returns = false, overtime_after = 90, overtime_cost = 1 }
windows soft
"""


def weighted(numbers):
    total = 0.0
    for index in range(len(numbers)):
        total += (index + 1) * numbers[index]
    return total


class ReadsAll(Variant):
    """Its costs depend on all that a rule can see, so the prices agree only if the views do."""

    @staticmethod
    def route_cost(route, nodes):
        times = weighted(route.arrivals) + weighted(route.starts) + route.departure + route.duration
        loads = weighted(route.loads) + route.vehicle.capacity + nodes[route.stops[0]].demand
        places = weighted(route.legs) + weighted(route.stops) + route.distance + route.depot
        return 1e-3 * (times + loads + places)

    @staticmethod
    def plan_cost(plan, nodes):
        total = weighted(plan.is_open) + weighted(plan.depot_loads)
        for node in range(len(nodes)):
            route = plan.route_of[node]
            if route >= 0:
                total += plan.route_depots[route] + plan.fleet[plan.route_vehicles[route]].capacity
                total += plan.route_loads[route] + plan.route_distances[route]
                total += plan.route_durations[route]
        return 1e-3 * total


@pytest.mark.parametrize("trips", ["reload at facilities, depot", "unload at facilities"])
def test_a_compiled_rule_sees_what_the_verifier_shows_it(trips):
    problem = scattered(
        TIMED.replace("returns = false, ", "" if "unload" in trips else "returns = false, ")
        + trips,
        customers=25,
        extensions=[ReadsAll],
        customers_with=lambda row: {
            "earliest": 37 * row % 280,
            "latest": 37 * row % 280 + 30,
            "late_fee": 2,
            "late_cost": 0.15,
            "service": 4,
            "skip_cost": 9 if row % 6 == 0 else None,
        },
        facilities_with=lambda row: {"reload_time": 6},
    )
    for seed in range(3):
        assert searched(problem, 1500, seed=seed).costs["reads_all"] > 0


def with_rule(rule):
    return scattered(
        customers=6, extensions=[type("Odd", (Variant,), {"route_excess": staticmethod(rule)})]
    )


def test_a_rule_may_answer_with_a_truth_value():
    plan = searched(with_rule(lambda route, nodes: len(route.stops) > 2)).plan
    assert max(len(route.stops) for route in plan.routes) == 2


def refuses(route, nodes):
    raise ValueError("too heavy")


def forgets_to_return(route, nodes):
    len(route.stops)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (refuses, "raised ValueError: too heavy"),
        (forgets_to_return, "returned None"),
        (lambda route, nodes: route.legs[99], "raised IndexError"),
        (lambda route, nodes: -1.0, "returned -1.0"),
        (lambda route, nodes: nodes[0].colour, "no field 'colour'"),
        (lambda route, nodes: len(open("x").read()), "cannot be compiled"),  # noqa: SIM115
    ],
)
def test_a_faulty_rule_is_named_with_its_cause(rule, cause):
    with pytest.raises(lrpdsl.SpecError, match=f"route_excess of the extension 'odd' .*{cause}"):
        searched(with_rule(rule))
