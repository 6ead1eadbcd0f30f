"""Quantities that grow along a route, with the range that each move allows them."""

import math

import numpy as np
from attrs import frozen

from lrpdsl.backends.milp.variants.counting import largest, single_trips, usable_depots
from lrpdsl.backends.milp.variants.encoding.moves import Mask, Moves, grace
from lrpdsl.backends.milp.variants.reach import Reach, all_return
from lrpdsl.problem import TOLERANCE, Floats, Problem


@frozen(eq=False)
class Budget:
    """By move: how much it adds, and the least and most there can be at its origin."""

    steps: Floats
    lower: Floats
    upper: Floats

    @property
    def possible(self) -> Mask:
        return np.asarray(np.isfinite(self.lower) & (self.lower <= self.upper + TOLERANCE))


def longest_route(problem: Problem, moves: Moves, steps: Floats) -> float:
    """No route's `steps` sum to more than this."""
    longest = np.zeros(len(problem.node_ids))
    np.maximum.at(longest, moves.origin, steps)
    most_stops = len(problem.customers)
    if single_trips(problem):
        lightest = np.cumsum(np.sort(problem.customers.demand))
        most_stops = int((lightest <= largest(problem, "capacity") + 2 * TOLERANCE).sum())
    onward = np.sort(longest[problem.customer_nodes])[::-1]
    return float(longest[problem.depot_nodes].max() + onward[:most_stops].sum())


def distance_budget(problem: Problem, moves: Moves) -> Budget:
    reach, limits = Reach(problem), problem.vehicles.max_distance
    return _limited(
        problem, moves, moves.distance, reach.distances(), reach.distances(home=True), limits
    )


def duration_budget(problem: Problem, moves: Moves) -> Budget:
    """The time since departure, without waiting."""
    reach, limits = Reach(problem), problem.vehicles.max_duration
    home = problem.nodes.service + reach.times(home=True)
    return _limited(problem, moves, moves.time, reach.times(), home, limits)


def _limited(
    problem: Problem, moves: Moves, steps: Floats, out: Floats, home: Floats, limits: Floats
) -> Budget:
    out, home = (np.where(problem.nodes.is_depot, 0.0, each) for each in (out, home))
    limits = np.minimum(limits, longest_route(problem, moves, steps)) + grace(steps, limits)
    return Budget(steps, out[moves.origin], limits[moves.vehicle] - steps - home[moves.end])


def clock_budget(problem: Problem, moves: Moves) -> Budget:
    """The start of service. Without windows every route leaves at 0 and never waits."""
    if problem.windows == "none":
        return duration_budget(problem, moves)
    timing, reach, is_depot = problem.timing, Reach(problem), problem.nodes.is_depot
    first = np.where(
        is_depot, timing.earliest, np.maximum(timing.earliest, reach.times(timing.earliest))
    )
    ever, forgiven, vehicles = horizon(problem, moves), time_grace(problem, moves), problem.vehicles
    last = np.minimum(timing.last, ever) + forgiven
    leave_by = -reach.times(-last, home=True)
    last = np.where(is_depot, last, np.minimum(last, leave_by - timing.service))
    shift_end = np.minimum(vehicles.latest, ever)[moves.vehicle] + forgiven
    upper = (
        np.where(moves.is_driven, np.minimum(last[moves.end], shift_end), shift_end) - moves.time
    )
    upper = np.minimum(upper, np.where(is_depot, math.inf, last)[moves.origin])
    on_shift = (
        vehicles.earliest[moves.vehicle] + np.where(is_depot, 0.0, reach.times())[moves.origin]
    )
    return Budget(moves.time, np.maximum(first[moves.origin], on_shift), upper)


def last_opening(problem: Problem) -> float:
    return float(max(problem.timing.earliest.max(), problem.vehicles.earliest.max()))


def horizon(problem: Problem, moves: Moves) -> float:
    """No schedule ends later: nothing waits, or puts off leaving, past the last opening."""
    longest = min(longest_route(problem, moves, moves.time), largest(problem, "max_duration"))
    return last_opening(problem) + longest


def time_grace(problem: Problem, moves: Moves) -> float:
    timing, vehicles = problem.timing, problem.vehicles
    limits = vehicles.max_duration, vehicles.earliest, vehicles.latest
    return grace(moves.time, timing.earliest, timing.last, timing.due, *limits)


def farthest_in_time(problem: Problem) -> float:
    """The distance that a route can cover at most, given its hours."""
    own_speeds = (problem.vehicles.speed < math.inf).any()
    if problem.travel.time_matrix is not None or own_speeds or not all_return(problem):
        return math.inf
    timing, depots = problem.timing, np.flatnonzero(usable_depots(problem))
    hours = (timing.last[depots] - timing.earliest[depots]).max(initial=0.0)
    return (
        float(min(hours, largest(problem, "max_duration")) + 2 * TOLERANCE) * problem.travel.speed
    )
