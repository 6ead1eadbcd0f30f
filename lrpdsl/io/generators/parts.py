"""What the recipes have in common: places, and their text."""

import math
from collections.abc import Sequence
from random import Random
from typing import Any

from lrpdsl.problem import show

Row = dict[str, Any]


def point(chance: Random, side: float) -> Row:
    return {"x": chance.uniform(0, side), "y": chance.uniform(0, side)}


def nearest(place: Row, sites: Sequence[Row]) -> float:
    """The distance to the nearest site, with room for the rounding of coordinates."""
    return min(math.hypot(place["x"] - site["x"], place["y"] - site["y"]) for site in sites) + 0.05


def roomy(capacity: float, sites: int, demands: Sequence[float]) -> int:
    """`capacity`, or else the least with which that many sites are sure to hold all the orders."""
    if capacity >= sum(demands):
        return round(capacity)
    return max(
        round(capacity), math.ceil(sum(demands) / sites) + math.ceil(max(demands)) * (sites > 1)
    )


def table(name: str, rows: Sequence[Row]) -> str:
    """A table whose ids are its initial and the row's number."""
    cells = [["id", *rows[0]]]
    cells += [[f"{name[0].upper()}{n}", *map(_cell, row.values())] for n, row in enumerate(rows, 1)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (f"  | {' | '.join(map(str.ljust, row, widths))} |\n" for row in cells)
    return f"{name} {{\n{''.join(lines)}}}"


def vehicle(name: str, **fields: float) -> str:
    entries = ", ".join(f"{field} = {_cell(value)}" for field, value in fields.items())
    return f"vehicle {name} {{ {entries} }}"


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else show(round(value, 2) + 0.0)
