"""Counting every quantity in a unit that gives it the usual tolerance, and a usual size.

Each unit is a power of two, so nothing is rounded.
"""

from collections.abc import Mapping
from functools import partial
from typing import TypeVar

from attrs import evolve

from lrpdsl.ir import Clock, Frame, Load, Model, PiecewiseCost, PlanRow, Resource, Steps, Track
from lrpdsl.passes.rewrite import Rewrite
from lrpdsl.problem import TOLERANCE, AnySupply, DirectSupply, NodePlan

Key = TypeVar("Key")
Part = TypeVar("Part")


def scale(model: Model) -> Rewrite[Model]:
    load, time = model.loads[0].tolerance / TOLERANCE, model.clock.tolerance / TOLERANCE
    cost = model.cost_unit
    frame = model.frame
    travel = model.travel.each_way(
        lambda way: evolve(way, speed=way.speed * time, time_factor=way.time_factor / time)
    )
    scaled = evolve(
        model,
        travel=travel,
        sites=_divided(
            model.sites,
            open_cost=cost,
            closed_cost=cost,
            capacity=load,
            least_load=load,
            unit_cost=cost / load,
            route_cost=cost,
        ),
        places=_divided(
            model.places, skip_cost=cost, visit_cost=cost, opening_cost=cost, stock=load
        ),
        vehicles=_divided(model.vehicles, fixed_cost=cost, distance_cost=cost, speed=1 / time),
        loads=tuple(map(_load, model.loads)),
        clock=_clock(model.clock, time, cost),
        supply=model.supply and _supply(model.supply, load, cost),
        resources=tuple(_resource(resource, cost) for resource in model.resources),
        tariff=model.tariff and _track(model.tariff, cost, cost),
        rows=tuple(scaled_row(row, load, cost) for row in model.rows),
        cost_unit=1.0,
        frame=Frame(frame.cost * cost, frame.load * load, frame.time * time, frame.origin),
    )
    return Rewrite(scaled, partial(_shipping, load), partial(_shipping, 1 / load))


def _shipping(factor: float, plan: NodePlan) -> NodePlan:
    shipments = (each._replace(amount=each.amount * factor) for each in plan.shipments)
    return evolve(plan, shipments=tuple(shipments))


def _divided(part: Part, **units: float) -> Part:
    given = ((name, getattr(part, name), unit) for name, unit in units.items())
    return evolve(part, **{name: x / unit for name, x, unit in given if x is not None})  # type: ignore[misc]


def _load(load: Load) -> Load:
    unit = load.tolerance / TOLERANCE
    return _divided(load, amounts=unit, pickups=unit, limit=unit, tolerance=unit)


def _piecewise(piecewise: PiecewiseCost, unit: float, cost: float) -> PiecewiseCost:
    return _divided(piecewise, thresholds=unit, jumps=cost, slopes=cost / unit)


def _clock(clock: Clock, time: float, cost: float) -> Clock:
    times = "dwell", "opens", "closes", "shift_opens", "shift_closes", "longest", "tolerance"
    optional = "longest_rides", "gaps", "break_after", "break_time"
    return evolve(
        _divided(clock, rate=cost / time, **dict.fromkeys(times + optional, time)),
        lateness=_piecewise(clock.lateness, time, cost),
        surcharge=_piecewise(clock.surcharge, time, cost),
    )


def _supply(supply: AnySupply, load: float, cost: float) -> AnySupply:
    if isinstance(supply, DirectSupply):
        return _divided(supply, rate=cost / load)
    return _divided(supply, capacity=load, fixed_cost=cost, distance_cost=cost)


def _track(track: Track, unit: float, cost: float) -> Track:
    def divided(table: Steps) -> Steps:
        table = table.copy()
        for name in "adds", "per_distance", "floor", "limit", "free":
            table[name] /= unit
        for name in "price", "price_per_distance":
            table[name] /= cost / unit
        return table

    if unit == cost == 1:
        return track
    return evolve(_divided(track, start=unit), legs=divided(track.legs), stops=divided(track.stops))


def _resource(resource: Resource, cost: float) -> Resource:
    unit = resource.tolerance / TOLERANCE
    return evolve(
        _divided(resource, limit=unit, tolerance=unit),
        tracks=tuple(_track(track, unit, cost) for track in resource.tracks),
        cost=resource.cost and _piecewise(resource.cost, unit, cost),
    )


def scaled_row(row: PlanRow, load: float, cost: float) -> PlanRow:
    unit = row.tolerance / TOLERANCE

    def divided(weights: Mapping[Key, float], unit: float = unit) -> dict[Key, float]:
        return {key: weight / unit for key, weight in weights.items()}

    return evolve(
        _divided(row, lower=unit, upper=unit, tolerance=unit),
        opens=divided(row.opens),
        loads=divided(row.loads, unit / load),
        routes=divided(row.routes),
        served=divided(row.served),
        driven=row.driven and _track(row.driven, unit, cost),
        cost=row.cost and _piecewise(row.cost, unit, cost),
    )
