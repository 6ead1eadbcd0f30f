"""The quantities that change along a route, as tracks."""

import math
from collections.abc import Mapping
from functools import partial, reduce

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.lowering.cases import Cases, distinct
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.forms import (
    Bend,
    Form,
    InexactError,
    Numbers,
    constant,
    nonlinear,
)
from lrpdsl.ir import Steps, Track, steps
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import CLOCK, Sum, TrackValue, Unknown, Variable, is_variable

Weights = Mapping[Unknown, float]


def carried(draft: Draft, weights: Weights, scope: str) -> list[Track]:
    """Tracks that add up to the weighted quantities; as few as can."""
    tracks: list[Track] = []
    for quantity, weight in weights.items():
        track = _track(draft, quantity, weight, scope)
        for position, other in enumerate(tracks):
            if both := added(draft, other, track):
                tracks[position] = both
                break
        else:
            tracks.append(track)
    return tracks


def aligned(draft: Draft, *tracks: Track) -> list[Track]:
    """Copies that have the same classes of nodes."""
    origins, origin_class = distinct(*(track.origin_class for track in tracks))
    ends, end_class = distinct(*(track.end_class for track in tracks))
    draft.check_size(len(origins) * len(ends))
    return [
        Track(
            track.start,
            track.legs[:, track.origin_class[origins, None], track.end_class[ends]].copy(),
            track.stops.copy(),
            origin_class,
            end_class,
        )
        for track in tracks
    ]


def added(draft: Draft, first: Track, second: Track) -> Track | None:
    """The sum of two tracks, if they have no floors and are reset together."""
    if first.uses("floor") or second.uses("floor"):
        return None
    first, second = aligned(draft, first, second)
    for table, other in (first.legs, second.legs), (first.stops, second.stops):
        if (table["keeps"] != other["keeps"]).any():
            return None
        for name in "adds", "per_distance":
            table[name] += other[name]
    return evolve(first, start=first.start + second.start)


def total(draft: Draft, *tracks: Track | None) -> Track | None:
    """Of tracks that only add up."""
    present = [track for track in tracks if track]
    return reduce(lambda a, b: added(draft, a, b) or a, present) if present else None


def with_steps(track: Track, scope: str, **fields: Numbers) -> Track:
    """With some fields changed in the table of the scope: that of legs, or of stops."""
    table = (track.legs if scope == "leg" else track.stops).copy()
    for name, values in fields.items():
        table[name] = values
    return evolve(track, legs=table) if scope == "leg" else evolve(track, stops=table)


def overlaid(draft: Draft, track: Track, over: Track, scope: str, *fields: str) -> Track:
    track, over = aligned(draft, track, over)
    table = over.legs if scope == "leg" else over.stops
    return with_steps(track, scope, **{name: table[name] for name in fields})


def _track(draft: Draft, quantity: Unknown, weight: float, scope: str) -> Track:
    idle = draft.idle_track()
    if isinstance(quantity, Sum):
        return _summed(draft, quantity.term, weight, quantity.over)
    if isinstance(quantity, TrackValue):
        return _stated(draft, quantity, weight)
    if quantity.name == "distance":
        return with_steps(idle, "leg", keeps=scope == "route", per_distance=weight)
    if quantity.name in CLOCK:
        if weight < 0:
            reason = f"it asks for a longer '{quantity}', and a vehicle cannot be made to wait"
            raise InexactError(quantity, reason, "for a first start, set 'earliest'")
        driving = _summed(draft, Variable("time", location=quantity.location), weight, "legs")
        return with_steps(driving, "stop", adds=weight * draft.model.clock.dwell * draft.is_stop)
    draft.check_whole(quantity, scope)
    if scope != "route" and not draft.model.reload.unloading:
        reason = "the load on board depends on the stops to come"
        raise InexactError(quantity, reason, "give 'load' alone an upper limit, or a price")
    keeps = scope == "route" or ~draft.reloads
    return with_steps(idle, "stop", keeps=keeps, adds=weight * draft.demand)


def _summed(draft: Draft, term: Expression, weight: float, over: str) -> Track:
    def table(cases: Cases) -> Steps:
        line = _line(cases, cases.checked(cases.form(term).times(weight), True, term), None, term)
        cases.refuse_unless(np.isfinite(line[1]), term, f"'{term}' is infinite")
        return steps(cases.live.shape, adds=line[1], per_distance=line[2])

    if over == "stops":
        return evolve(draft.idle_track(), stops=table(draft.stops()))
    return draft.on_legs([term], lambda cases, idle: evolve(idle, legs=table(cases)))


def _stated(draft: Draft, value: TrackValue, weight: float) -> Track:
    stated, routes = draft.problem.rules.tracks[value.name], draft.routes()
    start = routes.checked(routes.form(stated.start), True, stated.start).constant
    routes.refuse_unless(
        np.isfinite(start),
        stated.start,
        f"'{value}' starts at infinity",
        "to exempt a vehicle, give the rule a 'where' instead",
    )
    table = partial(_steps, value, weight)
    track = draft.on_legs(
        [stated.leg], lambda cases, idle: evolve(idle, legs=table(stated.leg, cases))
    )
    start = track.start + weight * start
    return evolve(track, start=start, stops=table(stated.stop, draft.stops()))


def _steps(value: TrackValue, weight: float, node: Expression, cases: Cases) -> Steps:
    """In each case a step is a straight line, or the larger of such a line and a floor."""
    form = cases.checked(cases.form(node), True, node)
    hinges = {
        product[0]: factor
        for product, factor in form.terms.items()
        if len(product) == 1 and isinstance(product[0], Bend) and product[0].shape == "hinge"
    }
    first = form.without(*((hinge,) for hinge in hinges))
    second, count = first, np.zeros(cases.live.shape)
    for hinge, factor in hinges.items():
        second += hinge.argument.only(factor != 0).times(factor)
        count += factor != 0
        if (weight * factor < 0).any():
            side, function = ("an upper", "min") if weight > 0 else ("a lower", "max")
            reason = f"'{value}' gets {side} limit or a price, so its step cannot take a {function}"
            raise InexactError(hinge.node, reason)
    one, other = (_line(cases, each + constant(0.0), value, node) for each in (first, second))
    swaps = (one[0] == 0) & (one[2] == 0)
    (keeps, adds, per_distance), flat = np.where(swaps, other, one), np.where(swaps, one, other)
    has_floor = (one != other).any(axis=0)
    if (count > 1).any() or (has_floor & flat[[0, 2]].any(axis=0)).any():
        raise InexactError(node, "a step may take one min or max, with a value from the tables")
    if not np.isin(keeps, (0, 1)).all():
        reason = "is not monotone in" if (keeps < 0).any() else "multiplies"
        raise InexactError(node, f"the step {reason} '{value}'", "add to it, or set it anew")
    floor = np.where(has_floor, weight * flat[1], -math.inf)
    cases.refuse_unless(np.isfinite(adds) & (floor < math.inf), node, f"'{value}' becomes infinite")
    changes = {"adds": weight * adds + 0.0, "per_distance": weight * per_distance + 0.0}
    return steps(cases.live.shape, keeps=np.where(cases.live, keeps, 1), floor=floor, **changes)


def _line(cases: Cases, form: Form, value: TrackValue | None, node: Expression) -> Numbers:
    """By case, the factor of the track, the constant, and the factor of the distance."""
    line = np.zeros((3, *cases.live.shape))
    for product, factor in form.only(cases.live).terms.items():
        if not product:
            line[1] = factor
        elif product == (value,):
            line[0] = factor.round(12)
        elif len(product) == 1 and is_variable(product[0], "distance"):
            line[2] = factor
        else:
            for read in Form({product: factor}).unknowns():
                if read != value and not is_variable(read, "distance"):
                    what = f"the track '{value}'" if value else "unless it is simply paid, a sum"
                    raise InexactError(read, f"{what} cannot read '{read}'")
            raise nonlinear(node, product)
    return line
