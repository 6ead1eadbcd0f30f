"""The `travel` statement."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.tables.headers import GLOBE, PLANE
from lrpdsl.language.syntax.layers import Setting
from lrpdsl.problem import Field, Table, Travel
from lrpdsl.problem.values import MILE

ARC_FIELDS = (
    Field("statement", "scale", float, 1.0, meaning="multiplies each distance", minimum=1e-12),
    Field(
        "statement",
        "rounding",
        str,
        "none",
        meaning="how each distance is rounded, after scale",
        choices=("up", "down", "nearest", "none"),
    ),
    Field(
        "statement",
        "decimals",
        int,
        0,
        meaning="the decimals that rounding keeps",
        minimum=-9,
        maximum=9,
    ),
)
SPEED = Field(
    "statement",
    "speed",
    float,
    1.0,
    meaning="divides a distance to give its time",
    minimum=1e-12,
    quantity="speed",
)
TIME_UNIT = Field(
    "statement",
    "time_unit",
    str,
    "min",
    meaning="the unit of the file of times",
    choices=("s", "min", "h"),
)
DISTANCE_UNIT = Field(
    "statement",
    "distance_unit",
    str,
    None,
    meaning="what haversine gives, by default km, or what other distances are in after scale",
    choices=("km", "mi"),
)
FILE_FIELDS = (
    Field("statement", "distance", str, None, meaning="the file of distances, under matrix"),
    Field(
        "statement", "time", str, None, meaning="a file of times in place of a speed, under matrix"
    ),
)
FILES = tuple(entry.name for entry in FILE_FIELDS)
MAP = Field("statement", "map", str, None, meaning="an OpenStreetMap extract, under roads")
SNAP = Field(
    "statement",
    "snap",
    float,
    1.0,
    meaning="how far a place may lie from its road, by default 1 km",
    unit="distance",
    minimum=1e-3,
)
TRUCK_SIZES = tuple(
    Field(
        "statement",
        f"truck_{name}",
        float,
        usual,
        meaning=f"the {name} in {unit} that the truck profile sets against a road's limit",
        minimum=0.1,
        maximum=most,
    )
    for name, usual, most, unit in (
        ("height", 4.0, 6.0, "metres"),
        ("width", 2.55, 6.0, "metres"),
        ("length", 12.0, 60.0, "metres"),
        ("weight", 26.0, 200.0, "tonnes"),
    )
)
PROFILE_FIELDS = (
    Field(
        "statement",
        "profile",
        str,
        "car",
        meaning="which ways may be used and how fast, under roads",
        choices=("car", "truck", "bicycle", "foot"),
    ),
    Field(
        "statement",
        "time_factor",
        float,
        1.0,
        meaning="multiplies each time on roads",
        minimum=0.01,
    ),
    *TRUCK_SIZES,
)
OWN_FIELDS = {"matrix": FILE_FIELDS, "roads": PROFILE_FIELDS}  # which a vehicle may set too
ROAD_FIELDS = (MAP, SNAP, *PROFILE_FIELDS)
WAY_NAMES = tuple(entry.name for entry in (*FILE_FIELDS, *ROAD_FIELDS))
BLOCK_FIELDS = {
    "travel": (*ARC_FIELDS, SPEED, TIME_UNIT, DISTANCE_UNIT, *FILE_FIELDS, *ROAD_FIELDS),
    "vehicle": (*FILE_FIELDS, *PROFILE_FIELDS),
}


def travel_entries(context: BindContext, kind: str | None) -> dict[str, Setting]:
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
    if kind == "roads":
        message = "on roads, times come from the map: in place of '{}', write time_factor = 1.2"
        drop(("speed",), settings.get("travel"), message)
    else:
        names = tuple(entry.name for entry in ROAD_FIELDS)
        drop(names, settings.get("travel"), "'{}' goes only with travel roads")
    if "speed" in entries and "time" in entries:
        message = "travel cannot have both 'speed' and 'time'"
        if settings.overrides(entries["speed"], entries["time"]):
            drop(("time", "time_unit"), entries["speed"], message)
        else:
            drop(("speed",), entries["time"], message)
    vehicles = [group for group in settings.groups if group.startswith("vehicle ")]
    if "time" not in entries and not any(settings.get(group, "time") for group in vehicles):
        drop(("time_unit",), None, "'{}' is the unit of a time matrix, and there is none")
    return entries


def read_travel(
    context: BindContext, kind: Any, entries: Mapping[str, Setting], tables: Mapping[str, Table]
) -> tuple[Travel, str | None]:
    """The rule without its matrices, and the unit of the time matrix."""
    axes = next((pair for pair in (PLANE, GLOBE) if pair[0] in tables["depots"].columns), ())
    context.travel_kind = kind
    if kind == "roads" or context.server:  # straight lines stand in until the roads are measured
        entries = {n: s for n, s in entries.items() if kind == "roads" or n == "distance_unit"}
        kind = "haversine"
    kind = kind or ("haversine" if axes == GLOBE else "euclidean")
    unit: Any = "km" if kind == "haversine" else None
    if stated := entries.get("distance_unit"):
        with context.findings.catching():
            unit = context.value("travel.distance_unit", stated, DISTANCE_UNIT)
    context.distance_unit = unit
    read_way(context, "travel", {n: setting for n, setting in entries.items() if n in WAY_NAMES})
    plain = {n: s for n, s in entries.items() if n not in (*WAY_NAMES, "distance_unit")}
    values = context.bind("travel", plain, BLOCK_FIELDS["travel"], "travel")
    values["scale"] = values.get("scale", 1.0) * unit_scale(kind, unit)
    time_unit = values.pop("time_unit", None)
    context.origins |= {f"travel.{name}": setting.location for name, setting in entries.items()}
    columns = [np.concatenate([table.columns[axis] for table in tables.values()]) for axis in axes]
    coordinates = np.column_stack(columns) if axes else None
    if coordinates is not None:
        coordinates.flags.writeable = False
    if axes == GLOBE and kind in ("euclidean", "manhattan") and "scale" not in entries:
        message = f"the places have lat and lon, so {kind} distances would be in degrees"
        context.findings.error(message, context.origins["travel"], "write: travel haversine")
    travel = Travel(kind, coordinates, axes == GLOBE, distance_unit=unit, **values)
    check_rounding(context, entries, travel)
    return travel, time_unit


def read_way(context: BindContext, group: str, entries: Mapping[str, Setting]) -> None:
    """Note the files and road settings of `travel`, or of a vehicle. A file has its place too."""
    files = {name: entries[name] for name in (*FILES, MAP.name) if name in entries}
    others = {name: setting for name, setting in entries.items() if name not in files}
    way = context.ways[group] = context.bind(group, others, ROAD_FIELDS, group)
    for name, setting in files.items():
        with context.findings.catching(unread="travel"):
            way[name] = context.scope.path(setting.value), setting.value_location
            context.note(f"{group}.{name}", str(way[name][0]), setting.location)


def unit_scale(kind: str, unit: str | None) -> float:
    """Only haversine has a unit of its own to convert from."""
    return 1 / MILE if (kind, unit) == ("haversine", "mi") else 1.0


def check_rounding(context: BindContext, entries: Mapping[str, Setting], travel: Travel) -> None:
    if "decimals" in entries and "rounding" not in entries and travel.rounding == "none":
        message = "'decimals' has no effect without 'rounding'"
        context.findings.error(message, entries["decimals"].location, "add rounding = nearest")
