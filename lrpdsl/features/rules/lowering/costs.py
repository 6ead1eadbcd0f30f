"""Lowering `cost`. Its straight terms become prices, and the others curves."""

import math
from collections import defaultdict
from functools import partial

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.lowering.cases import Cases
from lrpdsl.features.rules.lowering.curves import Curve, curves
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.forms import Bend, Form, InexactError, Numbers
from lrpdsl.features.rules.lowering.plan_limits import owner_name
from lrpdsl.features.rules.lowering.spans import increments, just_below, span_at_end
from lrpdsl.features.rules.lowering.step_costs import charge_steps, charge_sum, check_amounts
from lrpdsl.features.rules.lowering.tallies import Tallies
from lrpdsl.features.rules.lowering.tracks import Weights, carried, with_steps
from lrpdsl.ir import Kink, PiecewiseCost, Resource
from lrpdsl.problem import Floats
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import SUMMED, Sum, TrackValue, Unknown, is_variable


def charge(draft: Draft, scope: str, node: Expression, weight: Numbers = 1.0) -> None:
    """`weight` is a number, or one for each kind of route, depot or customer."""
    if scope in ("leg", "stop"):
        charge_steps(draft, scope, node, weight)
    elif scope in ("group", "plan"):
        _charge_sums(draft, scope, node)
    else:
        {"route": _charge_routes, "depot": _charge_depots, "customer": _charge_customers}[scope](
            draft, node, weight
        )


def _form(
    cases: Cases, node: Expression, weight: Numbers
) -> tuple[Floats, dict[Unknown, Floats], Form]:
    """The constant, the prices of the quantities that are in no curve, and the rest."""
    form = cases.checked(cases.form(node).times(weight), weight != 0, node)
    fixed, prices = form.constant + np.zeros(cases.live.shape), dict[Unknown, Floats]()
    for product, factor in form.varying.items():
        (quantity, *others), rest = product, form.without(product)
        if others or isinstance(quantity, Bend | TrackValue) or quantity in rest.unknowns():
            continue
        if (factor >= 0).all() and (fixed >= 0).all():
            prices[quantity] = factor
    return fixed, prices, form.without((), *((quantity,) for quantity in prices))


def _charge_always(draft: Draft, amount: float) -> None:
    """Every plan has the first depot either open or closed."""
    sites, first = draft.model.sites, amount * (np.array(draft.model.depots) == 0)
    draft.amend("sites", open_cost=sites.open_cost + first, closed_cost=sites.closed_cost + first)


def _charge_customers(draft: Draft, node: Expression, weight: Numbers) -> None:
    customers, skip_cost = draft.model.customers, draft.model.places.skip_cost.copy()
    optional, amounts = np.isfinite(skip_cost[customers]), []
    for served in False, True:
        cases = draft.rows(customers, served)
        amounts.append(_form(cases, node, weight * (optional | served))[0])
        check_amounts(cases, amounts[-1], node)
    always = np.where(optional, np.minimum(*amounts), amounts[1])
    visits = np.zeros(len(skip_cost))
    visits[customers] = amounts[1] - always
    skip_cost[customers] += amounts[0] - always
    _charge_always(draft, math.fsum(always))
    draft.amend("places", skip_cost=skip_cost)
    charge_sum(draft, with_steps(draft.idle_track(), "stop", adds=visits))


def _charge_depots(draft: Draft, node: Expression, weight: Numbers) -> None:
    closed, opened = (draft.rows(draft.model.depots, state) for state in (False, True))
    if_closed, (if_open, prices, rest) = _form(closed, node, weight)[0], _form(opened, node, weight)
    if_open += _charge_curves(Tallies(draft, "depot"), "depot", rest, len(if_open), node)
    check_amounts(closed, if_closed, node)
    check_amounts(opened, if_open, node)
    sites, named = draft.model.sites, {str(quantity): price for quantity, price in prices.items()}
    draft.amend(
        "sites",
        open_cost=sites.open_cost + if_open.clip(0),
        closed_cost=sites.closed_cost + if_closed,
        unit_cost=sites.unit_cost + named.get("load", 0.0),
        route_cost=sites.route_cost + named.get("routes", 0.0),
    )


def _charge_sums(draft: Draft, scope: str, node: Expression) -> None:
    tallies = Tallies(draft, scope)
    cases = tallies.cases()
    fixed, prices, rest = _form(cases, node, 1.0)
    fixed += _charge_curves(tallies, scope, rest, len(fixed), node)
    check_amounts(cases, fixed, node)
    _charge_always(draft, math.fsum(fixed))
    for quantity, price in prices.items():
        assert isinstance(quantity, Sum)
        weight = price[0]
        if tallies.groups:
            by_node = np.zeros(draft.model.node_count)
            by_node[np.concatenate(tallies.groups)] = np.repeat(price, [*map(len, tallies.groups)])
            weight = by_node[getattr(draft.model, quantity.over)]
        charge(draft, SUMMED[quantity.over], quantity.term, weight)


def _charge_curves(
    tallies: Tallies, scope: str, form: Form, owners: int, node: Expression
) -> Floats:
    """Adds a row for each side of each curve. Gives, by owner, the curves' least values."""
    draft, least, rows = tallies.draft, np.zeros(owners), []
    for owner in range(owners if form.terms else 0):
        for weights, part in curves(form, owner, node):
            tally, tolerance = tallies.of(weights, owner), _tolerance(draft, weights)
            low, high = (end + tally.constant for end in tallies.span(tally))
            curve = Curve(weights, part, low, high, node)
            least[owner] += curve.least
            for sign in 1, -1:
                offset, amounts = (
                    sign * tally.constant,
                    [tally.constant, *tallies.increments(tally)],
                )
                if not (kinks := curve.kinks(sign, partial(_below, amounts, tolerance))):
                    continue
                side = tallies.of({q: sign * weight for q, weight in weights.items()}, owner)
                if scope == "depot" and kinks[0].threshold < 0:  # a closed depot must pay nothing
                    offset = kinks[0].threshold
                    side.parts["opens", owner] = -offset
                kinks = [kink._replace(threshold=kink.threshold - offset) for kink in kinks]
                name, cost = owner_name(tallies, scope, owner), PiecewiseCost.of([kinks])
                rows.append(side.row(name, cost=cost, tolerance=tolerance))
    draft.append("rows", *rows)
    return least


def _charge_routes(draft: Draft, node: Expression, weight: Numbers) -> None:
    cases, idle = draft.routes(), draft.idle_track()
    fixed, prices, rest = _form(cases, node, weight)
    for quantity, price in prices.items():
        if isinstance(quantity, Sum):
            charge(draft, SUMMED[quantity.over], quantity.term, price)
        elif is_variable(quantity, "distance"):
            charge_sum(draft, with_steps(idle, "leg", per_distance=price[:, None, None]))
        elif is_variable(quantity, "load"):
            charge_sum(draft, with_steps(idle, "stop", adds=price[:, None] * draft.demand))
        elif (
            price.reshape(-1, len(by_type := price[: len(draft.model.vehicles)])) == by_type
        ).all():
            draft.amend("clock", rate=draft.model.clock.rate + by_type)
        else:
            rest += Form({(quantity,): price})
    # By the weights of a sum, its kinks for each kind of route.
    found = defaultdict[tuple[tuple[Unknown, float], ...], list[list[Kink]]](
        lambda: [[] for _ in fixed]
    )
    for kind in range(draft.kind_count if rest.terms else 0):
        for weights, part in curves(rest, kind, node):
            low, high, amounts = _range_on_route(draft, weights, kind)
            curve, below = Curve(weights, part, low, high, node), _tolerance(draft, weights)
            fixed[kind] += curve.least
            for sign in 1, -1:
                if kinks := curve.kinks(sign, partial(_below, amounts, below)):
                    found[tuple((q, sign * w) for q, w in weights.items())][kind] = kinks
    check_amounts(cases, fixed, node)
    charge_sum(draft, evolve(idle, start=fixed.clip(0)))
    for pairs, by_kind in found.items():
        _add_route_curve(draft, dict(pairs), by_kind)


def _range_on_route(draft: Draft, weights: Weights, kind: int) -> tuple[float, float, Floats]:
    """The least and most of a weighted sum at a route's end, and the numbers that make it up."""
    clock = draft.model.clock
    try:
        sign, tracks = 1.0, carried(draft, weights, "route")
    except InexactError:
        sign, tracks = -1.0, carried(draft, {q: -w for q, w in weights.items()}, "route")
    ends = span_at_end(draft, tracks) if tracks else np.zeros((2, draft.kind_count))
    low, high = sorted(sign * float(end[kind]) for end in ends)
    if not any(is_variable(quantity, "duration") for quantity in weights):
        return low, high, increments(*tracks) if tracks else np.zeros(1)
    if len(weights) == 1:
        vehicle = draft.kind_types[kind]
        high += max(clock.opens.max(), 0.0)  # it waits no longer
        high = min(high, min(clock.longest[vehicle], clock.shift_closes[vehicle]) + clock.tolerance)
    return min(low, high), high, np.array([math.nan])


def _add_route_curve(draft: Draft, weights: Weights, by_kind: list[list[Kink]]) -> None:
    clock, types = draft.model.clock, len(draft.model.vehicles)
    timed = [quantity for quantity in weights if is_variable(quantity, "duration")]
    if (
        timed
        and [*weights.values()] == [1.0]
        and by_kind == by_kind[:types] * (len(by_kind) // types)
    ):
        kinks = [clock.surcharge.kinks(vehicle) + by_kind[vehicle] for vehicle in range(types)]
        draft.amend("clock", surcharge=PiecewiseCost.of(kinks))
        return
    tracks, never = carried(draft, weights, "route"), np.full(draft.kind_count, math.inf)
    if timed and clock.has_windows:
        reason = "under windows, a cost on 'duration' can depend only on that and the vehicle"
        raise InexactError(timed[0], reason)
    cost, tolerance = PiecewiseCost.of(by_kind), _tolerance(draft, weights)
    draft.append("resources", Resource(draft.rule.title, tuple(tracks), never, cost, tolerance))


def _tolerance(draft: Draft, weights: Weights) -> float:
    return next(map(draft.magnitudes.tolerance, weights), draft.problem.tolerances.load)


def _below(amounts: Numbers, tolerance: float, limit: float) -> float:
    return float(just_below(limit, amounts, tolerance))
