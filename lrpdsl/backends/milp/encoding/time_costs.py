"""The prices of lateness and of a route's duration."""

from typing import Any

import numpy as np
from pyomo.core import Binary, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import Arc, Graph, Key, index_set, weighted
from lrpdsl.backends.milp.encoding.piecewise import Charged, charge
from lrpdsl.problem import TOLERANCE

ENDING = ("vehicle", "node")  # a route's type, and its last customer


def price_lateness(graph: Graph, milp: Any, block: Any) -> Any:
    """The hard limits are the range of the start times."""
    lateness, starts = graph.model.clock.lateness, graph.selection.timing.starts
    due, fees, rates = lateness.thresholds[:, 0], lateness.jumps[:, 0], lateness.slopes[:, 0]
    # How late a customer can be at most, given the move that leaves it, and is at least, given
    # the move that reaches it.
    most_late = np.maximum(starts.upper - due[graph.moves.origin], 0.0)
    least_late = np.maximum(starts.effect.after(starts.lower) - due[graph.moves.end], 0.0)
    worst = {c: float(most_late[graph.leaving[c]].max(initial=0.0)) for c in milp.customers}
    at_risk = [customer for customer in milp.customers if worst[customer] > TOLERANCE]
    block.with_rate = index_set(c for c in at_risk if rates[c])
    block.with_fee = index_set(c for c in at_risk if fees[c])
    block.lateness = Var(block.with_rate, within=NonNegativeReals)
    block.is_late = Var(block.with_fee, within=Binary)
    surely_late = np.where(least_late > TOLERANCE, 1.0, 0.0)

    def overdue(customer: int) -> Any:
        # An unserved customer starts at 0, which a shifted clock may put after its due time.
        served = milp.is_served[customer] if due[customer] < 0 else 1
        return milp.clock.at[customer] - float(due[customer]) * served

    @block.Constraint(block.with_rate)
    def measured(_: Any, customer: int) -> Any:
        return block.lateness[customer] >= overdue(customer)

    @block.Constraint(block.with_rate)
    def measured_by_move(_: Any, c: int) -> Any:
        return block.lateness[c] >= graph.total(graph.entering[c], least_late * surely_late)

    @block.Constraint(block.with_fee)
    def noticed(_: Any, customer: int) -> Any:
        return overdue(customer) <= starts.fold.grace + worst[customer] * block.is_late[customer]

    @block.Constraint(block.with_fee)
    def noticed_by_move(_: Any, customer: int) -> Any:
        return block.is_late[customer] >= graph.total(graph.entering[customer], surely_late)

    return weighted(rates, block.lateness) + weighted(fees, block.is_late)


def price_durations(graph: Graph, milp: Any, block: Any) -> Any:
    """A route's duration is booked on its last customer."""
    clock, moves, (busy, starts) = graph.model.clock, graph.moves, graph.selection.timing
    booked = clock.is_paid if clock.has_windows else clock.surcharge.charged
    endings = graph.endings(moves.vehicle, booked[moves.vehicle])
    if clock.has_windows:
        durations = _measure_durations(graph, milp, block, endings)
        cost = quicksum(float(clock.rate[key[0]]) * durations[key] for key in endings)
    else:
        homeward = [move for own in endings.values() for move in own]
        ends = milp.clock.flow.after("end", busy.effect, homeward) if endings else {}
        durations = {key: quicksum(ends[move] for move in own) for key, own in endings.items()}
        cost = graph.total(graph.everything, clock.rate[moves.vehicle] * moves.time)
    longest = np.minimum(starts.upper, busy.allowed) + busy.effect.adds
    charged: dict[Key, Charged] = {
        key: Charged(durations[key], graph.total(own), 0.0, float(longest[own].max()), kinks)
        for key, own in endings.items()
        if (kinks := clock.surcharge.kinks(key[0]))
    }
    return cost + charge(block, charged, ENDING, starts.fold.grace)


def _measure_durations(graph: Graph, milp: Any, block: Any, endings: dict[Arc, list[int]]) -> Any:
    (busy, starts), time = graph.selection.timing, graph.moves.time
    block.endings = index_set(endings, ENDING)
    block.paid = index_set(dict.fromkeys(vehicle for vehicle, _ in endings), ("vehicle",))
    block.duration = duration = Var(block.endings, within=NonNegativeReals)
    most_elapsed = np.minimum(starts.upper, busy.allowed)

    @block.Constraint(block.endings)
    def measured(_: Any, vehicle: int, customer: int) -> Any:
        last = endings[vehicle, customer]
        otherwise = graph.total(sorted({*graph.leaving[customer]} - {*last}), most_elapsed)
        total = milp.clock.elapsed[customer] + graph.total(last, time)
        return duration[vehicle, customer] >= total - otherwise

    @block.Constraint(block.paid)
    def at_least_the_work(_: Any, vehicle: int) -> Any:
        work = graph.total(graph.by(vehicle, graph.everything), time)
        return quicksum(duration[key] for key in endings if key[0] == vehicle) >= work

    return duration
