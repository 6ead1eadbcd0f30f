"""Lowering a cost on routes."""

import math
from collections import defaultdict
from functools import cache, partial

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.lowering.curves import CostCurve, Direction, curves, priced
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.forms import Form, InexactError, Numbers
from lrpdsl.features.rules.lowering.loads import charge_delivered
from lrpdsl.features.rules.lowering.spans import increments, longest_duration, span_at_end
from lrpdsl.features.rules.lowering.step_costs import charge_steps, charge_sum, check_amounts
from lrpdsl.features.rules.lowering.tracks import Weights, carried, with_steps
from lrpdsl.ir import Kink, PiecewiseCost, Resource
from lrpdsl.problem import Floats
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import SUMMED, Sum, is_variable


def charge_routes(draft: Draft, node: Expression, weight: Numbers) -> None:
    cases, idle, types = draft.routes(), draft.idle_track(), len(draft.model.vehicles)
    fixed, prices, rest = priced(cases, node, weight)
    for quantity, price in prices.items():
        if isinstance(quantity, Sum):
            charge_steps(draft, SUMMED[quantity.over], quantity.term, price)
        elif is_variable(quantity, "distance"):
            charge_sum(draft, with_steps(idle, "leg", per_distance=price[:, None, None]))
        elif is_variable(quantity, "load"):
            charge_delivered(draft, quantity, price)
        elif (price == draft.model.by_kind(price[:types])).all():
            draft.amend("clock", rate=draft.model.clock.rate + price[:types])
        else:
            rest += Form({(quantity,): price})
    found: dict[Direction, list[list[Kink]]] = defaultdict(lambda: [[] for _ in fixed])
    range_of = cache(partial(_range, draft))
    for kind in range(draft.kind_count if rest.terms else 0):
        for weights, part in curves(rest, kind, node):
            low, high, amounts = range_of(tuple(weights.items()))
            curve = CostCurve(weights, part, low[kind], high[kind], node)
            fixed[kind] += curve.least
            for sign in 1, -1:
                if kinks := curve.kinks(sign, amounts, draft.tolerance(weights)):
                    found[tuple((q, sign * w) for q, w in weights.items())][kind] = kinks
    check_amounts(cases, fixed, node)
    charge_sum(draft, evolve(idle, start=fixed.clip(0)))
    for direction, by_kind in found.items():
        _add_route_curve(draft, dict(direction), by_kind)


def _range(draft: Draft, direction: Direction) -> tuple[Floats, Floats, Floats]:
    """By kind, the least and most of a weighted sum at a route's end; and what it is made of."""
    if not direction:
        return np.zeros(draft.kind_count), np.zeros(draft.kind_count), np.zeros(1)
    if len(direction) == 1 and is_variable(direction[0][0], "duration"):
        return np.zeros(draft.kind_count), longest_duration(draft), np.array([math.nan])
    _check_untimed(draft, dict(direction))
    try:
        sign, tracks = 1.0, carried(draft, dict(direction), "route")
    except InexactError:
        sign, tracks = -1.0, carried(draft, {q: -w for q, w in direction}, "route")
    low, high = np.sort(sign * np.array(span_at_end(draft, tracks)), axis=0)
    return low, high, increments(*tracks)


def _add_route_curve(draft: Draft, weights: Weights, by_kind: list[list[Kink]]) -> None:
    clock, types = draft.model.clock, len(draft.model.vehicles)
    (quantity, weight), *others = weights.items()
    is_by_type = by_kind == by_kind[:types] * (len(by_kind) // types)
    if is_variable(quantity, "duration") and weight == 1 and is_by_type and not others:
        kinks = [clock.surcharge.kinks(vehicle) + by_kind[vehicle] for vehicle in range(types)]
        draft.amend("clock", surcharge=PiecewiseCost.of(kinks))
        return
    tracks, never = carried(draft, weights, "route"), np.full(draft.kind_count, math.inf)
    _check_untimed(draft, weights)
    cost, tolerance = PiecewiseCost.of(by_kind), draft.tolerance(weights)
    draft.append("resources", Resource(draft.rule.title, tuple(tracks), never, cost, tolerance))


def _check_untimed(draft: Draft, weights: Weights) -> None:
    """A track counts no waiting, and no breaks."""
    for quantity in weights:
        if is_variable(quantity, "duration") and draft.delays:
            reason = f"under {draft.delays}, a cost on 'duration' can vary only by vehicle type"
            raise InexactError(quantity, reason)
