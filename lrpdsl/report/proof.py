"""What a cost and a bound prove. No plan is an infinite cost, and no bound is minus infinity."""

import math
from typing import Literal

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

ABSOLUTE_GAP = 1e-4  # of a problem's `tolerances.cost_unit`
RELATIVE_GAP = 1e-11


def is_proved(cost: float, bound: float, unit: float) -> bool:
    """Whether nothing is left to find: the plan is optimal, or none exists."""
    if cost == math.inf:
        return bound == math.inf
    return cost - bound <= max(ABSOLUTE_GAP * unit, RELATIVE_GAP * abs(cost))


def status_of(cost: float, bound: float, unit: float) -> Status:
    if cost == math.inf:
        return "infeasible" if is_proved(cost, bound, unit) else "unknown"
    return "optimal" if is_proved(cost, bound, unit) else "feasible"


def gap_between(cost: float, bound: float, unit: float) -> float | None:
    if cost == math.inf or bound == -math.inf:
        return None
    if is_proved(cost, bound, unit):
        return 0.0
    return (cost - bound) / abs(cost) if cost else None


def finite(number: float) -> float | None:
    """`number` as JSON can hold it."""
    return float(number) if math.isfinite(number) else None
