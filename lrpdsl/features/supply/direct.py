"""The meaning of direct supply: shipments, priced per unit and per distance."""

import math
from collections import defaultdict
from collections.abc import Generator

from lrpdsl.problem import TOLERANCE, Charge, DirectSupply, Problem, ScheduledPlan, Violation, show


def lane_distance(problem: Problem, supply: DirectSupply, plant: int, depot: int) -> float:
    """What is collected goes from the depot to the plant."""
    origin, end = (depot, plant) if problem.reload.unloading else (plant, depot)
    return float(supply.travel.distances(origin, end))


def judge(
    problem: Problem, supply: DirectSupply, scheduled: ScheduledPlan
) -> Generator[Charge | Violation, None, dict[int, float]]:
    """Yields the charges and violations, and returns what each plant ships."""
    ids = problem.node_ids
    shipped: dict[int, float] = defaultdict(float)
    received = [0.0] * len(problem.depots)
    for plant, depot, amount in scheduled.plan.shipments:
        name = f"the shipment from plant {ids[plant]} to depot {ids[depot]}"
        if not 0 <= amount < math.inf:
            yield Violation(f"{name} is {show(amount)}, which is not an amount")
            continue
        shipped[plant] += amount
        received[depot] += amount
        distance = lane_distance(problem, supply, plant, depot)
        if distance < math.inf:
            yield Charge("supply", supply.rate * amount * distance)
        elif amount > TOLERANCE:
            yield Violation(f"{name} takes a forbidden arc")
    for depot, load in enumerate(scheduled.depot_loads):
        if not math.isclose(received[depot], load, rel_tol=1e-12, abs_tol=TOLERANCE):
            yield Violation(
                f"depot {ids[depot]} loads {show(load)}, but is shipped {show(received[depot])}"
            )
    return shipped
