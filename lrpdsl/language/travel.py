"""The `travel` statement, and the rule that times with units need a speed with one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lrpdsl.language.context import Context
from lrpdsl.language.settings import Setting
from lrpdsl.language.table_rows import GLOBE, PLANE
from lrpdsl.problem import Diagnostic, Field, Location, Problem, Table, Travel

ARC_FIELDS = (
    Field("statement", "scale", float, 1.0, minimum=1e-12),
    Field("statement", "rounding", str, "none", choices=("up", "down", "nearest", "none")),
    Field("statement", "decimals", int, 0, minimum=-9, maximum=9),
)
SPEED = Field("statement", "speed", float, 1.0, minimum=1e-12, quantity="rate")
TIME_UNIT = Field("statement", "time_unit", str, "min", choices=("s", "min", "h"))
FILES = ("distance", "time")
WINDOW_FIELDS = {
    "hard": {"earliest", "latest"},
    "soft": {"earliest", "latest", "deadline", "late_cost"},
}


def travel_entries(context: Context, kind: str) -> dict[str, Setting]:
    """The entries in force. Those of a rule that another file has replaced go with it."""
    settings = context.settings
    entries = settings.entries("travel")

    def drop(names: tuple[str, ...], rival: Setting | None, message: str) -> None:
        for name in [name for name in names if name in entries]:
            setting = entries.pop(name)
            if not settings.overrides(rival, setting):
                context.findings.error(message.format(name), setting.location)

    if kind != "matrix":
        drop((*FILES, "time_unit"), settings.get("travel"), "'{}' goes only with travel matrix")
    if "speed" in entries and "time" in entries:
        message = "travel cannot have both 'speed' and 'time'"
        if settings.overrides(entries["speed"], entries["time"]):
            drop(("time", "time_unit"), entries["speed"], message)
        else:
            drop(("speed",), entries["time"], message)
    if "time" not in entries:
        drop(("time_unit",), None, "'{}' is the unit of a time matrix, and there is none")
    return entries


def read_travel(
    context: Context, kind: Any, entries: Mapping[str, Setting], tables: Mapping[str, Table]
) -> tuple[Travel, str | None]:
    """The rule without its matrices, and the unit of the time matrix."""
    fields = [*ARC_FIELDS, SPEED, TIME_UNIT, *(Field("statement", name, str) for name in FILES)]
    plain = {name: setting for name, setting in entries.items() if name not in FILES}
    values = context.bind("travel", plain, fields, "travel")
    time_unit = values.pop("time_unit", None)
    if "speed" in entries and "speed" not in values:  # its error is enough
        context.timed.append((SPEED, entries["speed"].location))
    context.origins |= {f"travel.{name}": setting.location for name, setting in entries.items()}
    axes = next((pair for pair in (PLANE, GLOBE) if pair[0] in tables["depots"].columns), ())
    columns = [np.concatenate([table.columns[axis] for table in tables.values()]) for axis in axes]
    coordinates = np.column_stack(columns) if axes else None
    if coordinates is not None:
        coordinates.flags.writeable = False
    if axes == GLOBE and kind in ("euclidean", "manhattan"):
        place = context.origins.get("travel") or tables["depots"].given.get("lat")
        message = f"the places have lat and lon, so {kind} distances are in degrees"
        context.findings.warn(message, place, "for kilometres, write: travel haversine")
    travel = Travel(kind, coordinates, axes == GLOBE, **values)
    check_rounding(context, entries, travel)
    return travel, time_unit


def check_rounding(context: Context, entries: Mapping[str, Setting], travel: Travel) -> None:
    if "decimals" in entries and "rounding" not in entries and travel.rounding == "none":
        message = "'decimals' has no effect without 'rounding'"
        context.findings.warn(message, entries["decimals"].location, "add rounding = nearest")


def check_time_units(context: Context, problem: Problem, bare_times: bool) -> None:
    """`bare_times` says that the time matrix has numbers in no stated unit."""
    timed = _timed_setting(context, problem)
    origins = context.origins
    if timed is None or context.has_unit(SPEED):
        return
    if "travel.time" in origins:
        if not bare_times:
            return
        place, cause = origins["travel.time"], "the time matrix has none"
        remedy = "add time_unit = s, min or h"
    elif "travel.speed" in origins:
        place, cause = origins["travel.speed"], "the speed has none"
        remedy = f"write it like {problem.travel.speed:g} km/h"
    else:
        place, cause = origins.get("travel", timed), "there is no speed"
        remedy = f"write: travel {problem.travel.kind} {{ speed = 45 km/h }}"
    related = () if place is timed else ((timed, "this time has a unit"),)
    message = f"the spec's times have units, but {cause}"
    context.findings.add(Diagnostic(message, place, remedy, related=related))


def _timed_setting(context: Context, problem: Problem) -> Location | None:
    """The first value with a unit of time that takes effect."""
    extended = [entry for variant in problem.variants for entry in variant.fields]
    limited = bool(np.isfinite(problem.vehicles.max_duration).any())
    reloading = {"depots": problem.reload.depot, "facilities": problem.reload.facilities}
    clocked = limited or problem.windows != "none"
    for entry, place in context.timed:
        spent = entry.name == "service" or (
            entry.name == "reload_time" and reloading.get(entry.table)
        )
        if (
            entry in extended
            or entry.name == "max_duration"
            or entry.name in WINDOW_FIELDS.get(problem.windows, ())
            or (spent and clocked)
        ):
            return place
    return None
