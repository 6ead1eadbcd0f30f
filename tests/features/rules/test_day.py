"""Rules beside pickups, breaks, shared orders and trips from other depots."""

import math
import random
from itertools import permutations

import pytest

from lrpdsl.features import lower
from lrpdsl.problem import NodePlan, NodeRoute, SpecError
from lrpdsl.verifier import verify
from tests.features.specs import spec
from tests.ir.meaning import price_route

RESTS = "break_after = 5, break_time = 2"
SHARED = "max_visits = 2"


@pytest.mark.parametrize(
    "rule",
    [
        "require load <= 9 per leg where to.x > 4",
        "require load < 9 per stop",
        "require load >= 6 per leg where from.x > 4",
        "require load > 5 per stop where x < 5",
        "cost fuel = load * distance + load * to.x per leg\nreload at depot",
        "cost lifting = x * load per stop\nreload at depot",
    ],
)
def test_the_load_on_board_is_lowered_with_its_pickups(rule):
    chance, costs = random.Random(rule), set()
    for _ in range(12):
        rows = (f"c{x} {x} 1 {chance.randint(0, 5)} {chance.randint(1, 5)}" for x in (2, 5, 8))
        problem = spec(rule, customers=";".join(["id x y demand pickup", *rows]))
        model = lower(problem)
        for first, *rest in permutations(problem.customer_nodes):
            route = NodeRoute(0, 0, (first, *[0] * bool(problem.reload), *rest))
            verdict = verify(problem, NodePlan((0,), (route,)))
            costs.add(cost := verdict.cost if verdict.valid else math.inf)
            assert price_route(model, route)[0] == pytest.approx(cost)
    assert len(costs) > 1
    assert (math.inf in costs) == rule.startswith("require")


@pytest.mark.parametrize(
    ("rule", "each"),
    [
        ("require load <= 7 per leg\nreload at depot", "pickup = 1"),
        ("require load <= 7 per leg", SHARED),
        ("require load <= 7 per route", SHARED),
    ],
)
def test_one_limit_on_every_load_is_a_capacity(rule, each):
    model = lower(spec(rule, each=each, van="capacity = 8"))
    assert (model.loads[0].limit.tolist(), model.resources) == ([7], ())


def test_what_a_route_delivers_leaves_out_its_pickups():
    first, second = lower(spec("require load <= 7 per route", each=f"{SHARED}, pickup = 1")).loads
    assert (first.limit[0], second.limit[0], second.pickups) == (math.inf, 7, None)


def test_a_price_on_what_shared_orders_deliver_is_paid_at_the_depot():
    model = lower(spec("cost work = 3 * load per route", each=SHARED))
    assert (model.sites.unit_cost.tolist(), model.tariff) == ([3], None)


def test_a_cost_per_customer_is_paid_once_for_a_shared_order():
    model = lower(spec("cost fee = 3 * served per customer", each=f"{SHARED}, skip_cost = 50"))
    (row,) = model.rows
    assert (row.served, row.cost.at(0, 6.0, 0.0), model.tariff) == ({1: 3, 2: 3}, 6, None)


def test_under_breaks_a_limit_on_elapsed_goes_through_the_clock():
    clock = lower(spec("require elapsed <= 8 per stop", van=RESTS)).clock
    assert (clock.has_windows, clock.longest_rides[0, 1:].tolist()) == (False, [8, 8])


@pytest.mark.parametrize(
    ("rule", "options", "words"),
    [
        ("cost fuel = load * distance per leg", {"each": SHARED}, "a leg's 'load' depends on"),
        ("require load >= 3 per route", {"each": SHARED}, "a route's 'load' depends on"),
        (
            "require load <= 3 per stop\nreload at depot",
            {"each": "pickup = 1"},
            "pickups and reloads",
        ),
        (
            "cost chill = elapsed per stop",
            {"van": RESTS},
            "under breaks, 'elapsed' can have a limit",
        ),
        ("require duration + distance <= 50 per route", {"van": RESTS}, "under breaks"),
        ("require sum(routes, duration) <= 50", {"van": RESTS}, "includes waits or breaks"),
    ],
)
def test_what_then_has_no_exact_form_is_refused_at_its_line(rule, options, words):
    with pytest.raises(SpecError, match=words) as caught:
        spec(rule, **options)
    assert caught.value.diagnostics[0].location.text == rule.splitlines()[0]
