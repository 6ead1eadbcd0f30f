"""What values a track can take: how low, how high, and in what steps."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.ir import Track
from lrpdsl.problem import Floats

GRAINS = (1, 10, 100, 1000)


def span(draft: Draft, track: Track) -> tuple[Floats, Floats]:
    """By kind of route, bounds on the track's value after any step."""
    legs, farthest = most_legs(draft), _farthest(draft)
    tables = track.legs.reshape(draft.kind_count, -1), track.stops
    served, bounds = _most_visits(draft), []
    for sign in -1.0, 1.0:
        begun, growth = [sign * track.start], np.zeros(draft.kind_count)
        for table, visits in zip(tables, (np.zeros(1), served), strict=True):
            once = visits > 0
            floored, adds = np.isfinite(table["floor"]), sign * table["adds"]
            if sign < 0:  # a step with a floor ends no lower
                sets = np.where(floored, -table["floor"], np.where(table["keeps"], -math.inf, adds))
                adds = np.where(floored, 0.0, adds)
            else:
                sets = np.maximum(table["floor"], np.where(table["keeps"], -math.inf, adds))
            begun.append(sets.max(axis=1))
            adds = (adds * table["keeps"]).clip(0)
            growth += np.minimum((adds * visits).sum(axis=1), legs * (adds * once).max(axis=1))
            growth += legs * np.where(once, 0.0, adds).max(axis=1)
            rates = np.where(floored & (sign < 0), 0.0, sign * table["per_distance"])
            growth += farthest * rates.max(axis=1).clip(0)
        bounds.append(sign * (np.max(begun, axis=0) + growth))
    return bounds[0], bounds[1]


def span_at_end(draft: Draft, tracks: list[Track]) -> tuple[Floats, Floats]:
    """Of their sum, at the end of a route. That has served a customer."""
    low, high = np.sum([span(draft, track) for track in tracks], axis=0)
    for track in tracks:
        if track.only_grows and track.is_sum:
            low += track.stops["adds"][:, draft.model.customers].min(axis=1)
    return low, high


def _most_visits(draft: Draft) -> Floats:
    """By node, those of one route to a customer."""
    model = draft.model
    return np.where(
        model.among(model.customers), model.places.most_visits if model.reload else 1.0, 0.0
    )


def most_legs(draft: Draft) -> Floats:
    """By kind of route."""
    model, load = draft.model, draft.model.loads[0]
    served = draft.problem.vehicles.max_stops.clip(max=_most_visits(draft).sum())
    if not model.reload:
        lightest = np.cumsum(np.sort((draft.demand * ~draft.is_shared)[model.customers]))
        served = np.minimum(served, np.searchsorted(lightest, load.limit + load.tolerance, "right"))
    return model.by_kind((served + 1) * (1 + bool(model.reload)) * (1 + bool(model.stations)))


def longest_duration(draft: Draft) -> Floats:
    """By kind of route. All its waits together end by the last opening."""
    model, clock, legs = draft.model, draft.model.clock, most_legs(draft)
    speeds, slowest = model.by_kind(model.vehicles.speed), legs * model.travel.longest()[1]
    driving = _farthest(draft) / np.where(np.isinf(speeds), model.travel.speed, speeds)
    driving = np.where(np.isinf(speeds) & draft.times_by_matrix, slowest, driving)
    if clock.break_after is not None and clock.break_time is not None:
        driving = driving * model.by_kind(1 + clock.break_time / clock.break_after)
    openings = np.append(clock.opens, () if clock.gaps is None else clock.gaps)
    waiting = openings[np.isfinite(openings)].max()
    allowed = model.by_kind(np.minimum(clock.longest, clock.shift_closes)) + clock.tolerance
    return np.asarray(np.minimum(driving + legs * clock.dwell.max() + waiting, allowed))


def _farthest(draft: Draft) -> Floats:
    """By kind, no route is longer."""
    longest = most_legs(draft) * draft.model.travel.longest()[0]
    allowed = draft.problem.vehicles.max_distance + draft.problem.tolerances.distance
    return np.asarray(np.minimum(longest, draft.model.by_kind(allowed)))


def increments(*tracks: Track) -> Floats:
    """The numbers that their values are sums of, with NaN if they count distance."""
    tables = [table for track in tracks for table in (track.legs, track.stops)]
    parts = [track.start for track in tracks] + [table["adds"].ravel() for table in tables]
    parts += [table["floor"][np.isfinite(table["floor"])] for table in tables]
    return np.concatenate([*parts, [math.nan] * any(t.uses("per_distance") for t in tracks)])


def just_below(limits: ArrayLike, amounts: ArrayLike, tolerance: float) -> Floats:
    """The limits that keep a sum of `amounts` short of `limits`, by a clear margin if it can."""
    for grain in GRAINS:
        scaled = np.multiply(amounts, grain)
        if 100 * tolerance * grain < 1 and (np.abs(scaled - scaled.round()) < 1e-9).all():
            return np.asarray((np.ceil(np.subtract(limits, tolerance) * grain) - 1) / grain)
    return np.asarray(np.subtract(limits, 2 * tolerance))
