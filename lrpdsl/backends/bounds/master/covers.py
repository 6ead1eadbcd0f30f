"""Cuts from the need for enough depot capacity, and enough routes beyond the full depots."""

import math
from collections.abc import Iterator

import numpy as np

from lrpdsl.backends.bounds.master.day_routes import DayRoutes
from lrpdsl.backends.bounds.master.linear import MasterRow, row
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats

MOST_COVERS = 6
MOST_DIVISORS = 8


def depot_covers(day: DayRoutes) -> list[MasterRow]:
    """Roundings of: each depot's room if open, or else its routes' payloads, holds all demand."""
    facts, values = day.layout.facts, day.values
    if not facts.depot_demand:
        return []
    found = {}
    for variables, sizes, binary in _knapsacks(day):
        for weights, least in _roundings(sizes, facts.depot_demand, values[variables], binary):
            shortfall = (least - (weights * values[variables]).sum()) / max(weights.max(), 1e-9)
            if shortfall > 0.01:
                found[variables.tobytes(), weights.tobytes(), least] = shortfall, variables, weights
    best = sorted(found, key=lambda key: -found[key][0])[:MOST_COVERS]
    return [row((found[key][2], found[key][1]), lower=key[2], key=key) for key in best]


def _knapsacks(day: DayRoutes) -> Iterator[tuple[np.ndarray, Floats, Mask]]:
    """Variables, their sizes, and which of them are depots."""
    layout, facts, values = day.layout, day.layout.facts, day.values
    yield layout.can_serve, facts.room, np.ones(len(facts.room), bool)
    if not facts.single_trips:
        return
    by_room = facts.room * values[layout.can_serve]
    spare = by_room - (values[layout.routes] * facts.payload).sum(axis=1)
    for limit in (-1e-6, 1e-6, facts.payload.max() / 2):
        full = spare < limit
        routes = layout.routes[~full]
        variables = np.r_[layout.can_serve[full], routes.ravel()]
        sizes = np.r_[facts.room[full], np.resize(facts.payload, routes.size)]
        yield variables, sizes, np.arange(len(sizes)) < full.sum()


def _roundings(
    sizes: Floats, demand: float, values: Floats, binary: Mask
) -> Iterator[tuple[Floats, float]]:
    """Mixed-integer roundings of `sizes @ x >= demand`, taking the most open depots as given."""
    for threshold in (2.0, 0.99, 0.7, 0.5, 0.3):
        given = binary & (values >= threshold)
        left = demand * (1 - 1e-12) - sizes[given].sum()
        divisors = np.unique(sizes[(values > 1e-6) & (sizes > 1e-6 * demand)])[-MOST_DIVISORS:]
        if left > 1e-6 * demand:
            divisors = np.append(divisors, sizes[~given].max(initial=left))
        for divisor in divisors:
            fraction = left / divisor % 1
            if fraction < 1e-3:
                continue
            ratios = np.where(given, -sizes, sizes) / divisor
            weights = np.floor(ratios) + np.minimum(ratios % 1 / fraction, 1.0)
            least = math.ceil(left / divisor) - weights[given].sum()
            weights[given] *= -1
            yield np.minimum(weights, max(least, 0.0)), float(least)
