"""Orders that may be shared among several visits."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from lrpdsl.features.feature import Feature
from lrpdsl.features.trips import trips
from lrpdsl.features.wording import for_each, place, the_route
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import (
    TOLERANCE,
    Diagnostic,
    Field,
    Floats,
    Problem,
    ScheduledPlan,
    Violation,
    show,
)

# Beyond one for each customer. Each is a place to the back ends, and so a row of any matrix.
MOST_FURTHER_VISITS, MOST_WITH_A_MATRIX = 20_000, 5_000


class Splitting(Feature):
    """The visits of an order are on different trips, and their amounts add up to it."""

    position = 15
    fields = [
        Field(
            "customers",
            "max_visits",
            int,
            1,
            meaning="the most visits that share the order",
            minimum=1,
        )
    ]

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        further, by_matrix = (
            (problem.customers.max_visits - 1).sum(),
            problem.travel.kind == "matrix",
        )
        if further > (most := MOST_WITH_A_MATRIX if by_matrix else MOST_FURTHER_VISITS):
            yield Diagnostic(
                f"'max_visits' allows {further:,.0f} visits beyond one for each customer, "
                f"and the limit{' with a matrix' * by_matrix} is {most:,}",
                problem.customers.given.get("max_visits"),
                "allow more only for large orders, as in max_visits = if(demand > 10, 3, 1)",
            )

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Violation]:
        first, most = problem.customer_nodes.start, problem.customers.max_visits
        shares: dict[int, list[float]] = defaultdict(list)
        for schedule in scheduled.schedules:
            for trip in trips(problem, schedule.route, schedule.shares):
                for customer, share in zip(trip.customers, trip.shares, strict=True):
                    shares[customer].append(share)
                for customer, times in Counter(trip.customers).items():
                    if times > 1 and most[customer - first] > 1:
                        yield Violation(
                            f"{the_route(problem, schedule.route)} visits "
                            f"{place(problem, customer)} {times} times on one trip"
                        )
        for customer, own in shares.items():
            if len(own) <= most[customer - first] and own != [1.0]:
                yield from _judge_amounts(problem, customer, own)

    def lower(self, problem: Problem, model: Model) -> Model:
        return model.amend("places", most_visits=np.maximum(problem.nodes.max_visits, 1.0))


def _judge_amounts(problem: Problem, customer: int, shares: list[float]) -> Iterator[Violation]:
    name, size, order = (
        place(problem, customer),
        problem.order_sizes[customer],
        problem.nodes[customer],
    )
    slack = 1e-12 + (problem.tolerances.load / size if order.demand or order.pickup else TOLERANCE)
    if min(shares) < -slack:
        yield Violation(f"a visit to {name} has the negative amount {show(min(shares) * size)}")
    if not abs((total := math.fsum(shares)) - 1) <= slack:
        unstated = "; give each visit an amount" * (shares.count(1.0) > 1)
        yield Violation(
            f"the amounts at {name} come to {total * size:.12g}, "
            f"but its order is {size:.12g}{unstated}"
        )


def sharing_remedy(problem: Problem, row: int, amount: float, room: float) -> str:
    """The end of a sentence about a customer's `amount` that its visits have no `room` for."""
    if room <= 0:
        return ""
    visits = max(math.ceil(amount / room - 1e-9), int(problem.customers.max_visits[row]) + 1)
    return f"; to share it among several visits, set its max_visits to {visits} or more"


def too_large(problem: Problem, facts: Facts, room: float, holder: str) -> Iterator[str]:
    """The orders whose largest part exceeds `room`. `holder` words what has that room."""
    ids, demand = problem.customers.ids, problem.customers.demand
    return for_each(
        facts.largest_parts > room + problem.tolerances.load,
        lambda row: (
            f"customer {ids[row]} orders {show(demand[row])}, but the largest {holder} {show(room)}"
            + sharing_remedy(problem, row, demand[row], room)
        ),
    )


def fleet_room(problem: Problem, facts: Facts, limits: Floats) -> float:
    """The most that all vehicles hold on one trip each."""
    counts, usable = problem.vehicles.count.clip(max=facts.most_visits.sum()), facts.usable_vehicles
    return float(counts[usable] @ limits[usable])
