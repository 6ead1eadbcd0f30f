"""Lowering a cost on legs or stops."""

from functools import partial

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.lowering.cases import Cases
from lrpdsl.features.rules.lowering.conditions import proportions
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.forms import (
    LARGEST,
    Bend,
    Factor,
    InexactError,
    Numbers,
    nonlinear,
)
from lrpdsl.features.rules.lowering.spans import span
from lrpdsl.features.rules.lowering.tallies import factors_of
from lrpdsl.features.rules.lowering.tracks import Weights, carried, overlaid, total, with_steps
from lrpdsl.ir import Resource, Track
from lrpdsl.problem import tolerance_of
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import Unknown, Variable, is_variable

NOISE = 1e-9


def charge_steps(draft: Draft, scope: str, node: Expression, weight: Numbers) -> None:
    """`weight` is a number, or one for each kind of route."""
    if scope == "leg":
        draft.on_legs([node], partial(_charge, draft, scope, node, np.reshape(weight, (-1, 1, 1))))
    else:
        _charge(draft, scope, node, np.reshape(weight, (-1, 1)), draft.stops(), draft.idle_track())


def check_amounts(cases: Cases, amounts: Numbers, node: Expression) -> None:
    cases.refuse_unless(amounts < LARGEST, node, f"the cost must be below {LARGEST:g}")
    if (negative := cases.live & (amounts < -NOISE)).any():
        reason = f"the cost can be negative{cases.example(negative, node)}"
        raise InexactError(node, reason, "charge the other case, or write max(0, ...)")


def charge_sum(draft: Draft, track: Track) -> None:
    """Each part goes to a plain price if it fits one, and the rest to the tariff."""
    model, legs, stops = draft.model, track.legs.copy(), track.stops.copy()
    types, start = len(model.vehicles), track.start[model.kinds]
    by_type = start.min(axis=0)
    by_depot = (start - by_type).min(axis=1)
    rates = legs["per_distance"].reshape(-1, types, legs[0].size).min(axis=(0, 2))
    legs["per_distance"] -= model.by_kind(rates)[:, None, None]
    calls = stops["adds"].min(axis=0) * (
        model.among(model.facilities) | model.among(model.stations)
    )
    stops["adds"] -= calls
    fixed_cost, distance_cost = model.vehicles.fixed_cost + by_type, model.vehicles.distance_cost
    draft.amend("vehicles", fixed_cost=fixed_cost, distance_cost=distance_cost + rates)
    draft.amend("sites", route_cost=model.sites.route_cost + by_depot)
    draft.amend("places", visit_cost=model.places.visit_cost + calls)
    start = track.start - by_type[draft.kind_types] - by_depot[draft.kind_depots]
    rest = evolve(
        track, start=np.where(start > NOISE * model.cost_unit, start, 0.0), legs=legs, stops=stops
    )
    if rest.start.any() or rest.uses("adds", "per_distance"):
        draft.model = evolve(draft.model, tariff=total(draft, model.tariff, rest))


def _charge(
    draft: Draft, scope: str, node: Expression, weight: Numbers, cases: Cases, idle: Track
) -> None:
    form = cases.checked(cases.form(node).times(weight), weight != 0, node)
    # For each factor, and for none, by case its price and its price for each unit of distance.
    prices: dict[Factor | None, Numbers] = {None: np.zeros((2, *cases.live.shape))}
    for product, factor in form.terms.items():
        others = [part for part in product if not is_variable(part, "distance")]
        if len(others) > 1 or len(product) - len(others) > 1:
            raise nonlinear(node, product)
        price: Numbers = prices.setdefault(
            others[0] if others else None, np.zeros_like(prices[None])
        )
        price[len(product) - len(others)] = factor
    plain = prices.pop(None)
    for part, price in prices.items():
        if isinstance(part, Bend):
            _charge_excess(draft, scope, cases, idle, part, price)
        elif part:
            plain += _charge_quantity(draft, scope, idle, part, price)
    check_amounts(cases, np.where(plain[0] < LARGEST, plain.min(axis=0), plain[0]), node)
    charge_sum(draft, with_steps(idle, scope, adds=plain[0].clip(0), per_distance=plain[1].clip(0)))


def _charge_quantity(
    draft: Draft, scope: str, idle: Track, quantity: Unknown, price: Numbers
) -> Numbers:
    """It is priced above its least value. Gives what that value itself costs."""
    if isinstance(quantity, Variable) and (price < 0).any():
        raise InexactError(quantity, f"the cost falls as '{quantity}' grows, and can be negative")
    if is_variable(quantity, "load") and not draft.model.reload.unloading:
        draft.check_whole(quantity, scope)
        # Each order pays the prices of its way, and a stop's own price is for the orders to come.
        way = with_steps(idle, scope, adds=price[0], per_distance=price[1])
        own = way.stops["adds"] * (draft.demand > 0)
        way = with_steps(way, "stop", keeps=~draft.reloads, price=draft.demand, free=own)
        _add(
            draft, way, tolerance_of(price[0] + price[1] * draft.problem.tolerances.usual_distance)
        )
        if draft.pickups.any():
            back = with_steps(idle, "stop", keeps=~draft.reloads, adds=draft.pickups)
            back = with_steps(back, scope, price=price[0], price_per_distance=price[1])
            _add(draft, back, draft.tolerance([quantity]))
        return 0.0
    rest = 0.0
    for sign in 1.0, -1.0:
        if (own := (sign * price).clip(0)).any():
            least = np.zeros(draft.kind_count)
            if not isinstance(quantity, Variable):
                least, _ = span(draft, *carried(draft, {quantity: sign}, scope))
            free = least.reshape(-1, *[1] * (own.ndim - 2))
            _price_above(draft, scope, idle, {quantity: sign}, own, free)
            rest = rest + own * free
    return rest


def _charge_excess(
    draft: Draft, scope: str, cases: Cases, idle: Track, bend: Bend, price: Numbers
) -> None:
    if bend.shape != "hinge" or (price < 0).any():
        reason = f"on a {scope}, a cost can bend only as max(0, ...) does"
        raise InexactError(bend.node, reason, "state it per route")
    used = price.any(axis=0)
    argument = cases.checked(bend.argument, used, bend.node)
    used, left = used & (argument.constant > -np.inf), used & (argument.constant > 0)
    for weights, scale in proportions(factors_of(argument, bend.node), used, bend.node):
        free = np.nan_to_num(-argument.constant / scale, posinf=0.0)
        _price_above(draft, scope, idle, weights, np.nan_to_num(price * scale), free)
        left &= np.isnan(scale)
    if left.any():
        fixed = price * np.where(left, argument.constant, 0.0)
        charge_sum(draft, with_steps(idle, scope, adds=fixed[0], per_distance=fixed[1]))


def _price_above(
    draft: Draft, scope: str, idle: Track, weights: Weights, price: Numbers, free: Numbers
) -> None:
    track, *others = carried(draft, weights, scope)
    if others:
        raise InexactError(
            draft.rule.expression, "it prices a sum of tracks that do not just add up"
        )
    for quantity, weight in weights.items():
        if is_variable(quantity, "elapsed"):
            if draft.delays:
                reason = f"under {draft.delays}, 'elapsed' can have a limit but no price"
                raise InexactError(quantity, reason, "price 'duration' per route")
            free = free + weight * draft.model.clock.dwell
    fields = {"price": price[0], "price_per_distance": price[1], "free": free * price.any(axis=0)}
    track = overlaid(draft, track, with_steps(idle, scope, **fields), scope, *fields)
    _add(draft, track, draft.tolerance(weights))


def _add(draft: Draft, track: Track, tolerance: float) -> None:
    never = np.full(draft.kind_count, np.inf)
    draft.append("resources", Resource(draft.rule.title, (track,), never, None, tolerance))
