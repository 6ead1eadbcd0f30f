"""What a vehicle's block may say of its own travel, and the rule for a fleet in which it does."""

from collections.abc import Hashable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
from attrs import evolve

from lrpdsl.io.column_titles import stem
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.statements.travel import OWN_FIELDS, read_way
from lrpdsl.language.syntax.layers import Setting
from lrpdsl.problem import DirectSupply, Floats, Problem, Travel, did_you_mean
from lrpdsl.problem.roads import SPOT_ERROR
from lrpdsl.problem.tiles import TiledMatrix

TIMING = ("time", "time_factor")
SCALING = ("speed", "scale", "rounding", "decimals")


def without_travel(
    context: BindContext, name: str, entries: Mapping[str, Setting], *, supplies: bool
) -> dict[str, Setting]:
    """The vehicle's other entries. Those of a rule that another file has replaced go with it."""
    own, rest = {}, dict(entries)
    others = {entry.name for entry in context.fields_of("vehicle")}  # an extension's come first
    for kind, fields in OWN_FIELDS.items():
        for key in [each.name for each in fields if each.name in entries.keys() - others]:
            setting = rest.pop(key)
            if kind == context.travel_kind:
                own[key] = setting
            elif stem(key) in context.read_by_rules("vehicle") and not supplies:
                rest[key] = setting
            elif not context.settings.overrides(context.settings.get("travel"), setting):
                remedy = did_you_mean(key, others)
                message = f"a vehicle's '{key}' goes only with travel {kind}"
                context.findings.error(message, setting.location, remedy)
    for key in own.keys() & TIMING:
        speed, place = rest.get("speed"), own[key].location
        if supplies:
            context.findings.error(f"'{name}' carries supply, so it cannot have '{key}'", place)
        elif context.settings.overrides(speed, own[key]):
            del own[key]
        elif speed and context.settings.overrides(own[key], speed):
            del rest["speed"]
        elif speed:
            context.findings.error(f"a vehicle cannot have both 'speed' and '{key}'", place)
    read_way(context, f"vehicle {name}", own)
    return rest


def way_of(context: BindContext, vehicle: str | None) -> dict[str, Any]:
    """The settings of `travel`, under those of the vehicle."""
    return context.ways.get("travel", {}) | context.ways.get(f"vehicle {vehicle}", {})


def supply_truck(problem: Problem) -> str | None:
    supply = problem.supply
    return None if supply is None or isinstance(supply, DirectSupply) else supply.vehicle


def numbered(keys: Sequence[Hashable]) -> tuple[list[Any], tuple[int, ...]]:
    """The distinct keys, and each key's position among them."""
    distinct = list(dict.fromkeys(keys))
    return distinct, tuple(map(distinct.index, keys))


def for_fleet(ways: Sequence[Travel], way_numbers: tuple[int, ...]) -> Travel:
    """The rule whose every arc is the least of any type's. All have matrices of the same rows."""
    first = ways[0]
    if isinstance(first.distance_matrix, TiledMatrix):
        walks = np.max([way.roads.walks for way in ways if way.roads], axis=0)
        straight = evolve(
            first,
            kind="haversine",
            speed=np.inf,
            time_factor=1.0,
            slack=walks[first.matrix_rows] + SPOT_ERROR,
        )
        straight = evolve(straight, distance_matrix=None, time_matrix=None, matrix_rows=None)
        return evolve(straight, ways=tuple(ways), way_numbers=way_numbers)
    if len(ways) == 1:
        return first
    whole = [evolve(way, matrix_rows=None) for way in ways]
    rows = np.arange(len(np.asarray(first.distance_matrix)))
    distances = _least([np.asarray(way.distance_matrix) for way in ways])
    times = None
    if any(way.time_matrix is not None for way in ways):
        times = _least([way.times(rows[:, None], rows) for way in whole])
    least = evolve(first, distance_matrix=distances, time_matrix=times, time_factor=1.0)
    return evolve(least, ways=tuple(ways), way_numbers=way_numbers)


def restated(context: BindContext, own: Problem, whole: Travel) -> Travel:
    """The matrices of `whole`, under the speed, scale and time factors of a period's `own`."""
    factors = [way_of(context, name).get("time_factor", 1.0) for name in own.vehicles.ids]
    wanted, way_numbers = numbered([(whole.of(n), factor) for n, factor in enumerate(factors)])
    ways = [evolve(rescaled(own.travel, way), time_factor=factor) for way, factor in wanted]
    return for_fleet(ways, way_numbers)


def rescaled(own: Travel, whole: Travel) -> Travel:
    return evolve(whole, **{name: getattr(own, name) for name in SCALING})


def _least(matrices: Sequence[Floats]) -> Floats:
    least: Floats = reduce(np.minimum, {id(each): each for each in matrices}.values())
    least.flags.writeable = False
    return least
