"""What pickups, opening hours, breaks, shared orders, guests and shuttles mean."""

import math
import random

import pytest
from attrs import evolve

from lrpdsl.features.breaks import break_times
from lrpdsl.problem import Shipment
from lrpdsl.verifier import verify
from tests.features.specs import plan, spec, table

TWO_DEPOTS = "id x y unit_cost reload_time; A 0 0 1 0; B 5 0 10 2"
SHUTTLE = table("plants", "id x y; P 0 10") + "supply shuttled by truck\nvehicle truck "


def shared(*routes):
    """As `plan`, where c1:3 is a visit with the amount 3."""
    whole = plan(*routes)

    def visit(stop):
        name, _, amount = stop.id.partition(":")
        return evolve(stop, id=name, amount=float(amount) if amount else None)

    return evolve(
        whole, routes=tuple(evolve(r, stops=(*map(visit, r.stops),)) for r in whole.routes)
    )


def schedule(problem, route):
    return verify(problem, plan(route)).scheduled.schedules[0]


def test_a_pickup_rides_until_its_trip_ends_and_is_no_part_of_a_depots_load():
    verdict = verify(spec("reload at depot", each="pickup = 2"), plan("A c1 A c2"))
    assert verdict.scheduled.schedules[0].loads == (4, 2, 5, 2)
    assert verdict.scheduled.depot_loads == (9,)


def test_all_on_board_must_fit_after_every_stop():
    problem = spec(customers="id x y demand pickup; c1 3 0 4 6; c2 7 0 5 0", van="capacity = 10")
    assert verify(problem, plan("A c2 c1")).valid
    (sentence,) = verify(problem, plan("A c1 c2")).violations
    assert "has 11 on board after customer c1, but the vehicle holds 10" in sentence


def test_a_break_that_falls_due_at_a_stop_is_taken_on_the_next_leg():
    problem = spec(van="time_cost = 1, break_after = 3, break_time = 10", each="service = 1")
    found = schedule(problem, "A c1 c2")
    assert (found.drives, found.breaks, found.arrivals) == ((3, 4, 7), (0, 2, 2), (3, 28, 56))
    assert [*break_times(problem, found)] == [(1, 4, 14), (1, 17, 27), (2, 31, 41), (2, 44, 54)]


def test_service_waits_for_the_next_span_and_cannot_start_after_the_last():
    problem = spec(each='opening_hours = if(id == "c1", "0-2, 5-6", "0-9")')
    assert schedule(problem, "A c1 c2").starts == (5, 9)
    assert verify(problem, plan("A c1 c2")).valid
    assert verify(problem, plan("A c2 c1")).violations == (
        "service at customer c1 starts at 11, outside its opening_hours of 0-2, 5-6",
    )


def scan(stops, departure, limits):
    """The cost of one departure along a line, minute by minute; infinite if it breaks a limit."""
    longest, ride, closing = limits
    clock, here, cost = departure, 0, 0.0
    for x, due, spans in stops:
        clock, here = clock + abs(x - here), x
        while clock < 300 and not any(opens <= clock <= closes for opens, closes in spans):
            clock += 1
        cost += (clock > due) * (3 + 0.5 * (clock - due))
        cost += math.inf if clock - departure > ride and x == stops[1][0] else 0
    duration = clock + here - departure
    fits = duration <= longest and clock + here <= closing
    return cost + duration + 2 * max(0, duration - 50) if fits else math.inf


def test_the_departure_is_the_cheapest_and_the_earliest_of_equals():
    chance, late = random.Random(1), 0
    for _ in range(150):
        stops = [
            (
                x,
                chance.randint(20, 150),
                [(t, t + chance.randint(0, 20)) for t in chance.sample(range(150), 4)],
            )
            for x in chance.sample(range(1, 15), 3)
        ]
        limits = longest, ride, closing = [
            chance.randint(*ends) for ends in ((40, 120), (15, 90), (120, 220))
        ]
        rows = [
            f"c{n} {x} 0 1 {due} " + ",".join(f"{a}-{b}" for a, b in spans)
            for n, (x, due, spans) in enumerate(stops)
        ]
        problem = spec(
            f'require elapsed <= {ride} per stop where id == "c1"',
            customers=";".join(["id x y demand latest opening_hours", *rows]),
            each="late_fee = 3, late_cost = 0.5",
            depot=f"latest = {closing}",
            van=f"max_duration = {longest}, time_cost = 1, overtime_after = 50, overtime_cost = 2",
        )
        verdict = verify(problem, plan("A c0 c1 c2"))
        cost, departure = min((scan(stops, time, limits), time) for time in range(200))
        assert verdict.valid == (cost < math.inf)
        if verdict.valid:
            assert verdict.cost - verdict.costs["distance"] == pytest.approx(cost)
            assert verdict.scheduled.schedules[0].departure == pytest.approx(departure)
            late += departure > 30
    assert late > 20


def test_every_load_is_shared_in_proportion():
    each = "max_visits = 2, pickup = 2 * demand, weight = 8"
    problem = spec("measure weight", depots=TWO_DEPOTS, each=each, van="max_weight = 10")
    verdict = verify(problem, shared("A c1:1 c2", "B c1"))
    assert verdict.valid
    assert verdict.scheduled.depot_loads == (6, 3)
    assert verdict.scheduled.schedules[0].loads == (6, 7, 12)
    assert "a weight of 12" in verify(problem, shared("A c1:2 c2", "B c1:2")).violations[0]


def test_the_amount_of_an_order_without_demand_counts_its_pickup():
    problem = spec(customers="id x y demand pickup max_visits; c1 3 0 0 30 2", van="capacity = 20")
    verdict = verify(problem, given := shared("A c1:20", "A c1:10"))
    assert verdict.valid
    assert verdict.scheduled.plan.named(problem) == given


@pytest.mark.parametrize(
    ("routes", "words"),
    [
        (["A c1:1 c2", "A c1:2"], "the amounts at customer c1 come to 3, but its order is 4"),
        (["A c1 c2", "A c1"], "come to 8, but its order is 4; give each visit an amount"),
        (["A c1:5 c2", "A c1:-1"], "negative amount -1"),
        (["A c1:1 c2 c1:3"], "visits customer c1 2 times on one trip"),
        (["A c1:1 c2", "A c1:1", "A c1:2"], "served 3 times, above its max_visits of 2"),
    ],
)
def test_the_visits_of_an_order_must_make_it_up(routes, words):
    (sentence,) = verify(spec(each="max_visits = 2"), shared(*routes)).violations
    assert words in sentence


def test_an_order_that_may_not_be_shared_takes_only_its_whole_amount():
    assert verify(spec(), shared("A c1:4 c2")).valid
    assert "come to 3" in verify(spec(), shared("A c1:3 c2")).violations[0]


def test_a_guest_loads_at_an_open_depot_whatever_its_hours():
    problem = spec("reload at depots", depots=TWO_DEPOTS, depot='earliest = if(id == "B", 99, 0)')
    verdict = verify(problem, plan("A c1 B c2", opened="AB"))
    assert (verdict.violations, verdict.costs["handling"]) == ((), 4 + 50)
    assert verdict.scheduled.schedules[0].starts == (3, 5, 9)
    assert "depot B, which is not open" in verify(problem, plan("A c1 B c2")).violations[0]


def test_a_collecting_route_may_unload_at_another_depot_and_go_home_empty():
    problem = spec("unload at depots", depots=TWO_DEPOTS)
    verdict = verify(problem, plan("A c1 c2 B", opened="AB"))
    assert (verdict.violations, verdict.scheduled.depot_loads) == ((), (0, 9))
    assert not verify(problem, plan("A c1 c2 A")).valid


@pytest.mark.parametrize(
    ("trips", "cost", "words"),
    [(None, 75, ""), (4, 100, ""), (2, 50, "2 trips by truck can carry 6"), (5, 125, "count of 4")],
)
def test_a_shipment_takes_the_fewest_trips_or_those_stated(trips, cost, words):
    problem = spec(SHUTTLE + "{ capacity = 3, fixed_cost = 5, count = 4 }")
    verdict = verify(problem, plan("A c1 c2", shipments=(Shipment("P", "A", 9 + 1e-9, trips),)))
    assert verdict.costs["supply"] == cost
    assert words in "".join(verdict.violations)
    assert verdict.valid == (not words)
    assert verdict.scheduled.plan.named(problem).shipments[0].trips == cost / 25
