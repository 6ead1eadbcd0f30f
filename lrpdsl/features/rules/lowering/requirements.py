"""Lowering `require`, each shape to the simplest construct that has its meaning."""

import math
from functools import partial

import numpy as np

from lrpdsl.features.rules.lowering.cases import Cases
from lrpdsl.features.rules.lowering.conditions import Limit, limits
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.forms import InexactError, Numbers
from lrpdsl.features.rules.lowering.loads import as_capacity, on_board
from lrpdsl.features.rules.lowering.spans import increments, span
from lrpdsl.features.rules.lowering.tracks import carried, overlaid, total, with_steps
from lrpdsl.ir import Mask, Resource, Track
from lrpdsl.problem import Floats
from lrpdsl.problem.rules import CLOCK, TrackValue, Variable, is_variable


def require_on_legs(draft: Draft) -> None:
    draft.on_legs(draft.rule.expressions, partial(_on_steps, draft, "leg"))


def require_at_stops(draft: Draft) -> None:
    _on_steps(draft, "stop", draft.stops(), draft.idle_track())


def require_of_routes(draft: Draft) -> None:
    barred, found = limits(draft.routes(), draft.rule)
    if barred.any():
        bases = draft.model.filter.bases & ~barred[draft.model.kinds].T
        draft.amend("filter", bases=bases, has_lists=True)
    for limit in filter(partial(_binds, draft), found):
        if as_capacity(draft, "route", limit, np.ones(draft.kind_count, bool)):
            continue
        by_type = limit.on(math.nan).reshape(-1, len(draft.model.vehicles))
        if _is_on_clock(draft, limit) and (by_type == by_type[0]).all():
            draft.amend("clock", longest=np.minimum(draft.model.clock.longest, by_type[0]))
            continue
        if _is_on_clock(draft, limit) and draft.delays:
            reason = f"under {draft.delays}, a limit on 'duration' cannot differ by depot"
            raise InexactError(draft.rule.expression, reason)
        tracks = carried(draft, limit.weights, "route")
        _add(draft, tracks, limit, limit.on(increments(*tracks)))


def bar_customers(draft: Draft, by_type: Mask, by_depot: Mask | None = None) -> None:
    lists = draft.model.filter
    if by_type.any():
        draft.amend("filter", vehicles=lists.vehicles & ~by_type, has_lists=True)
    if by_depot is not None and by_depot.any():
        draft.amend("filter", depots=lists.depots & ~by_depot, has_lists=True)


def _on_steps(draft: Draft, scope: str, cases: Cases, idle: Track) -> None:
    barred, found = limits(cases, draft.rule)
    if scope == "stop":
        _move_to_lists(draft, barred)
    if barred.any():
        breaches = with_steps(idle, scope, adds=barred)
        draft.amend("filter", breaches=total(draft, draft.model.filter.breaches, breaches))
    for limit in filter(partial(_binds, draft), found):
        quantity, *others = limit.weights
        if as_capacity(draft, scope, limit, cases.live):
            continue
        if is_variable(quantity, "load") and not (others or draft.model.reload.unloading):
            tracks, at_end = on_board(draft, scope, idle, limit)
            _add(draft, tracks, limit, np.full(draft.kind_count, at_end))
            continue
        has_no_track = draft.times_by_matrix and not draft.pairs_fit
        if _is_on_clock(draft, limit) and (has_no_track or draft.delays):
            rides, own = draft.model.clock.longest_rides, limit.on(math.nan)
            draft.amend("clock", longest_rides=own if rides is None else np.minimum(rides, own))
            if has_no_track:
                continue
        track, *further = carried(draft, limit.weights, scope)
        if further:
            reason = f"on a {scope} it can limit a sum of tracks only if they just add up"
            raise InexactError(draft.rule.expression, reason, "state it per route")
        # The track of time is at the end of the service, and `elapsed` at its start.
        elapsed = sum(w for each, w in limit.weights.items() if is_variable(each, "elapsed"))
        ahead = elapsed * draft.model.clock.dwell if elapsed else 0.0
        most = limit.on(math.nan if elapsed else increments(track), ahead)
        track = overlaid(draft, track, with_steps(idle, scope, limit=most), scope, "limit")
        _add(draft, [track], limit)


def _move_to_lists(draft: Draft, barred: Mask) -> None:
    """Takes out of `barred` the customers that a whole vehicle type or depot may not serve."""
    model = draft.model
    if not model.customers:  # a period may have none
        return
    rows = barred[:, model.customers].reshape(-1, len(model.vehicles), len(model.customers))
    by_type: Numbers = rows.all(axis=0)
    by_class: Numbers = rows.all(axis=1) & ~by_type.all(axis=0)
    bar_customers(draft, by_type.T, by_class[model.depot_class].T if by_class.any() else None)
    barred[:, model.customers] = (rows & ~by_type & ~by_class[:, None]).reshape(len(barred), -1)


def _add(draft: Draft, tracks: list[Track], limit: Limit, at_end: Floats | None = None) -> None:
    at_end = np.full(draft.kind_count, math.inf) if at_end is None else at_end
    draft.append(
        "resources", Resource(draft.rule.title, tuple(tracks), at_end, None, limit.tolerance)
    )


def _is_on_clock(draft: Draft, limit: Limit) -> bool:
    """Whether it is just an upper limit on a time. Under delays, no other limit may read one."""
    timed = [quantity for quantity in limit.weights if is_variable(quantity, *CLOCK)]
    if timed and len(limit.weights) > 1 and draft.delays:
        raise InexactError(
            timed[0], f"under {draft.delays}, '{timed[0]}' must be limited by itself"
        )
    return bool(timed) and list(limit.weights.values()) == [1.0]


def _binds(draft: Draft, limit: Limit) -> bool:
    """False for a lower limit that its quantity never passes, such as half of `load == 0`."""
    (quantity, weight), *others = limit.weights.items()
    if others or weight > 0 or limit.is_strict:
        return True
    if isinstance(quantity, Variable):
        return bool((limit.most < 0).any())
    if isinstance(quantity, TrackValue):
        try:
            least, _ = span(draft, *carried(draft, {quantity: 1.0}, "route"))
        except InexactError:
            return True
        return bool((-least > limit.most.T).any())
    return True
