"""Lowering limits and prices on the load of a leg, a stop or a route."""

import math

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.lowering.conditions import Limit
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.forms import InexactError
from lrpdsl.features.rules.lowering.step_costs import charge_sum
from lrpdsl.features.rules.lowering.tracks import overlaid, with_steps
from lrpdsl.ir import Load, Mask, Track
from lrpdsl.problem import Floats
from lrpdsl.problem.rules import Unknown, is_variable


def as_capacity(draft: Draft, scope: str, limit: Limit, live: Mask) -> bool:
    """Makes a limit on `load` one on what a trip carries, if it is one and no track can be."""
    model, ((quantity, weight), *others) = draft.model, limit.weights.items()
    first, *further = model.loads
    collects = scope == "leg" and first.pickups is not None
    if others or weight < 0 or not is_variable(quantity, "load"):
        return False
    if scope == "stop" or not (collects or draft.shares_load(scope)):
        return False
    if (scope == "route" and model.reload) or (collects and not model.vehicles.returns.all()):
        return False
    by_case = np.broadcast_to(limit.on(draft.load_steps), live.shape)
    types = (draft.kind_types == vehicle for vehicle in range(len(model.vehicles)))
    by_type = [np.unique(by_case[kinds][live[kinds]]) for kinds in types]
    if any(len(own) != 1 or own[0] < 0 for own in by_type):
        return False
    most = np.concatenate(by_type)
    if scope == "route" and first.pickups is not None:
        draft.append("loads", Load(draft.rule.title, first.amounts, most, first.tolerance))
    else:
        smaller = evolve(first, limit=np.minimum(first.limit, most))
        draft.model = evolve(model, loads=(smaller, *further))
    return True


def on_board(draft: Draft, scope: str, idle: Track, limit: Limit) -> tuple[list[Track], float]:
    """For a limit on what a delivering route has on board: tracks, and a limit on their end.

    What is on board is what the trip has yet to deliver, so each order counts backwards.
    """
    ((quantity, weight),) = limit.weights.items()
    draft.check_whole(quantity, scope)
    most, in_all = limit.on(draft.load_steps), math.fsum(draft.demand)
    floors = with_steps(idle, scope, floor=np.where(most < math.inf, -most, -math.inf))
    if (pickups := draft.model.loads[0].pickups) is not None:
        if draft.reloads.any():
            reason = "with pickups and reloads, the load on board cannot be followed"
            raise InexactError(quantity, reason, "give all legs of a vehicle one upper limit")
        # The first track is the worst excess so far, less what is on board. That is all the
        # pickups when the route ends.
        worst = with_steps(floors, "stop", adds=weight * (draft.demand - pickups))
        collected = with_steps(draft.idle_track(), "stop", adds=weight * pickups + 0.0)
        return [evolve(worst, start=worst.start - in_all * (weight > 0)), collected], 0.0
    if weight > 0:  # the track is the room that is left, with a minus
        adds = np.where(draft.reloads, -in_all, draft.demand)
        track = with_steps(floors, "stop", keeps=~draft.reloads, adds=adds)
        track = with_steps(track, "stop", limit=np.where(draft.is_stop, 0.0, math.inf))
        track = evolve(track, start=track.start - in_all)
        return [with_steps(track, "leg", limit=0.0) if (most < 0).any() else track], math.inf
    # The track is what the trip must still deliver.
    track = with_steps(floors, "stop", keeps=~draft.reloads, adds=0.0 - draft.demand)
    if draft.reloads.any():
        ends = draft.idle_track(ends=draft.reloads.astype(np.int64))
        track = overlaid(draft, track, with_steps(ends, "leg", limit=[math.inf, 0]), "leg", "limit")
    return [track], 0.0


def charge_delivered(draft: Draft, quantity: Unknown, price: Floats) -> None:
    """`price` is by kind of route. Under shared orders, only a depot can tell what they deliver."""
    model, by_depot = draft.model, price[draft.model.kinds]
    at_depots = not (model.facilities or model.reload.any_depot)
    if draft.shares_load("route") and at_depots and (by_depot == by_depot[:, :1]).all():
        draft.amend("sites", unit_cost=model.sites.unit_cost + by_depot[:, 0])
        return
    draft.check_whole(quantity, "route")
    charge_sum(draft, with_steps(draft.idle_track(), "stop", adds=price[:, None] * draft.demand))
