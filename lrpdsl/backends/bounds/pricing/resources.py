"""The model's resources as labels carry them, and what their tracks can come to."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import MOST_TRACKS
from lrpdsl.ir import Load, Model, Resource, Steps, Track
from lrpdsl.problem import Floats

MOST_SWEEPS = 20


class OnBoard(Resource):
    """The pickups of a trip, and its peak load, which deliveries raise and is never below them."""


def carried(model: Model) -> tuple[list[Resource], list[Resource]]:
    """The resources for which a label has room, and the rest. Further loads are among them."""
    kept: list[Resource] = []
    dropped: list[Resource] = []
    first, *others = model.loads
    none = np.full(len(model.by_kind(first.limit)), np.inf)
    loads = [Resource(load.name, (_on_trip(model, load, load.amounts),), none) for load in others]
    if first.pickups is not None:
        tracks = _on_trip(model, first, first.pickups), _on_trip(model, first, first.amounts)
        loads.append(OnBoard(first.name, tracks, none))
    for resource in (*model.resources, *loads):
        fits = sum(len(each.tracks) for each in (*kept, resource)) <= MOST_TRACKS
        (kept if fits else dropped).append(resource)
    return kept, dropped


def _on_trip(model: Model, load: Load, amounts: Floats) -> Track:
    limits = model.by_kind(load.limit)
    track = Track.adding(len(limits), model.node_count, stop=amounts)
    track.stops["limit"] = limits[:, None]
    track.stops["keeps"][:, [*model.depots, *model.facilities]] = 0
    return track


def worth(model: Model, resource: Resource, track: Track) -> float:
    """The most that a unit of the track costs for each unit of load still to come on the trip.

    It is infinite unless that is all that the track can do to a route.
    """
    prices, amounts = track.stops["price"].max(axis=0), model.loads[0].amounts
    reloads = [*model.depots] * model.reload.depot + [*model.facilities]
    stops = [*model.customers, *model.stations, *reloads]
    limited = track.uses("limit") or np.isfinite(resource.limit).any() or resource.cost
    on_legs = track.legs["price"].any() or track.legs["price_per_distance"].any()
    if limited or on_legs or track.stops["keeps"][:, reloads].any():
        return np.inf
    paid = [stop for stop in stops if prices[stop] > 0]
    return float((prices[paid] / amounts[paid]).max(initial=0.0)) if amounts[paid].all() else np.inf


def least_values(track: Track, kind: int, depot: int, stops: list[int], lengths: Floats) -> Floats:
    """For each of the `stops`, a value that no route from the depot is below on leaving it."""
    origins = np.array([depot, *stops])[:, None]
    legs, lengths = track.leg(kind, origins, stops), lengths[origins, stops]
    allowed = np.isfinite(lengths)
    lengths = np.where(allowed, lengths, 0.0)
    least = np.full(len(stops), np.inf)
    for _ in range(MOST_SWEEPS):
        arrivals = _after(legs, np.r_[track.start[kind], least][:, None], lengths)
        arrivals = arrivals.min(axis=0, where=allowed, initial=np.inf)
        before, least = least, _after(track.stops[kind, stops], arrivals, 0.0)
        if np.array_equal(before, least):
            return np.where(np.isfinite(least), least, -np.inf)
    return np.full(len(stops), -np.inf)


def _after(steps: Steps, values: Floats, lengths: Floats | float) -> Floats:
    kept = np.where(steps["keeps"], values, 0.0)
    return np.asarray(
        np.maximum(kept + steps["adds"] + steps["per_distance"] * lengths, steps["floor"])
    )


def most_legs(model: Model) -> int:
    """No plan has more legs, or more stops."""
    return 3 * len(model.customers) * (2 if model.stations else 1)


def extent(model: Model, track: Track, length: float) -> float:
    """No value of the track is further from 0, nor is the sum of a plan's, over legs so long."""
    tables = track.legs, track.stops
    step = sum(
        np.abs(each["adds"]).max() + np.abs(each["per_distance"]).max() * length for each in tables
    )
    floor = max(each["floor"].max(initial=0.0) for each in tables)
    return float(
        len(model.customers) * (np.abs(track.start).max() + floor) + most_legs(model) * step
    )


def dearest(model: Model, resource: Resource, length: float) -> float:
    """No plan pays more for the resource."""
    extents, step = [extent(model, track, length) for track in resource.tracks], 0.0
    for track, most in zip(resource.tracks, extents, strict=True):
        for table in track.legs, track.stops:
            price = table["price"] + table["price_per_distance"].clip(0) * length
            step += (price * (most - table["free"]).clip(0)).max()
    kinds = np.arange(len(resource.limit))
    at_end = resource.cost.at(kinds, sum(extents), 0.0).max() if resource.cost else 0.0
    return float(most_legs(model) * step + len(model.customers) * at_end)
