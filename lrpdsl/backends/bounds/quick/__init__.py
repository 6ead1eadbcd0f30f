"""A bound that takes about a second at any size, with NumPy alone."""

from collections.abc import Callable, Iterator
from itertools import takewhile

import numpy as np

from lrpdsl.backends.bounds.quick.degree import least_distance
from lrpdsl.backends.bounds.quick.shares import CustomerShares
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import Floats

STEPS = 60
# How much of the distance is bounded by the way out to each customer, and not by its neighbours.
RADIAL_WEIGHTS = (0.0, 0.5, 1.0)


def quick_bound(
    model: Model,
    *,
    effort: int = 1,
    remaining: Callable[[], float] = lambda: 1.0,
    other_distance: Callable[[Facts, Floats], float] | None = None,
) -> float:
    """A cost that no plan is below. It is infinite only if no plan exists.

    `other_distance` is a further bound like `least_distance`.
    """

    def steps() -> Iterator[int]:
        return takewhile(lambda step: not step or remaining() > 0, range(STEPS * effort))

    visits = VisitFacts(model)
    facts = visits.whole
    shares = CustomerShares(facts)
    rate, skips = shares.rates.min(), visits.model.places.skip_cost[visits.model.customers]
    distance = least_distance(visits, skips / (rate or 1.0), steps())
    if distance == np.inf:
        return np.inf
    if other_distance and rate:
        skips = model.places.skip_cost[model.customers]
        distance = max(distance, other_distance(facts, skips / rate))
    weights = RADIAL_WEIGHTS[:1] if facts.loads_elsewhere else RADIAL_WEIGHTS
    best = max(
        location.bound(steps()) - overpaid + (1 - weight) * rate * distance
        for weight, (location, overpaid) in zip(weights, shares.locations(weights), strict=True)
    )
    fixed = facts.least_routes * shares.least_route_cost
    terms = np.array([best, fixed, facts.cost_if_all_closed])
    return float(terms.sum() - 1e-12 * np.abs(terms).sum()) if np.isfinite(best) else np.inf
