"""The `travel` statement."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lrpdsl.language.context import Context
from lrpdsl.language.settings import Setting
from lrpdsl.language.table_rows import GLOBE, PLANE
from lrpdsl.problem import Field, Table, Travel

ARC_FIELDS = (
    Field("statement", "scale", float, 1.0, minimum=1e-12),
    Field("statement", "rounding", str, "none", choices=("up", "down", "nearest", "none")),
    Field("statement", "decimals", int, 0, minimum=-9, maximum=9),
)
SPEED = Field("statement", "speed", float, 1.0, minimum=1e-12, quantity="speed")
TIME_UNIT = Field("statement", "time_unit", str, "min", choices=("s", "min", "h"))
FILES = ("distance", "time")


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
