"""A bound that takes about a second for each day of any size, with NumPy alone."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import takewhile

import numpy as np

from lrpdsl.backends.bounds.choices import Choices
from lrpdsl.backends.bounds.quick.degree import least_distance
from lrpdsl.backends.bounds.quick.location import LocationRelaxation
from lrpdsl.backends.bounds.quick.radii import CustomerShares
from lrpdsl.backends.bounds.study import Study
from lrpdsl.ir import Facts, Horizon, Model
from lrpdsl.problem import Floats

STEPS = 60
# How much of the distance is bounded by the way out to each customer, and not by its neighbours.
RADIAL_WEIGHTS = (1.0, 0.5, 0.0)


def quick_bound(
    whole: Model | Horizon,
    *,
    effort: int = 1,
    remaining: Callable[[], float] = lambda: 1.0,
    other_distance: Callable[[Facts, Floats], float] | None = None,
) -> float:
    """A cost that no plan is below. It is infinite only if no plan exists, or minus infinity
    if a very large problem's time ran out.

    `other_distance` is a further bound like `least_distance`.
    """

    def timely(count: int) -> Iterator[int]:
        return takewhile(lambda number: not number or remaining() > 0, range(count))

    def driving(day: int) -> float:
        visits, rate = study.days[day], shares[day].rates.min()
        skips = visits.model.places.skip_cost[visits.model.customers]
        distance = least_distance(visits, skips / (rate or 1.0), timely(STEPS * effort), remaining)
        if other_distance and rate and distance < np.inf:
            model = visits.whole.model
            skips = model.places.skip_cost[model.customers]
            distance = max(distance, other_distance(visits.whole, skips / rate))
        return float(rate * distance) if distance < np.inf else np.inf

    def located(weight: float) -> float:
        parts = (shares[day].lists(weight, remaining) for day in timely(len(shares)))
        return _located(study, [*parts], timely(STEPS * effort))

    study = Study(whole)
    shares = [CustomerShares(day.whole) for day in study.days]
    first, *others = RADIAL_WEIGHTS[-1:] if study.days[0].loads_elsewhere else RADIAL_WEIGHTS
    placing, by_degrees = dict[float, float](), 0.0
    with suppress(TimeoutError):
        placing[first] = located(first)
        if (by_degrees := sum(map(driving, timely(len(shares))))) == np.inf:
            return np.inf
        for weight in (each for each in others if len(shares) < 2 or remaining() > 0):
            placing[weight] = located(weight)
    if not placing:
        return -np.inf
    best = max(value + (1 - weight) * by_degrees for weight, value in placing.items())
    routes = np.array([each.facts.least_routes for each in shares])
    fixed = routes @ [each.least_route_cost for each in shares]
    owned = routes.max() * study.owning_cost.min()
    terms = np.array([best, fixed, owned, study.cost_if_all_closed])
    return float(terms.sum() - 1e-12 * np.abs(terms).sum()) if np.isfinite(best) else np.inf


def _located(study: Study, lists: Sequence[tuple[np.ndarray, ...]], steps: Iterator[int]) -> float:
    """The location problem's bound. Days that are not listed pay only for their sites."""
    days = [day.whole for day in study.days]
    listed, costs, beyond, skips, overpaid = map(np.concatenate, zip(*lists, strict=True))
    patterns = study.pattern_options(days) if len(lists) == len(days) else []
    choices, prices = Choices(patterns), np.nan_to_num(costs.min(axis=1), posinf=0.0)
    skips[choices.visits] += prices[choices.visits]
    location = LocationRelaxation(days[: len(lists)], listed, costs, np.minimum(beyond, skips))
    location.cost_to_open = study.cost_to_open
    return location.bound(steps) - float(overpaid.sum()) - choices.overpaid(prices)
