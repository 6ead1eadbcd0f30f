"""How the parts of a lowered model are written."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lrpdsl.ir import PiecewiseCost
from lrpdsl.problem import Floats, show
from lrpdsl.report.layout import TextTable

LIMITS = ("capacity", "most_routes", "skip_cost", "distance_cost")  # where 0 is worth saying


def limit_table(title: str, names: Sequence[str], columns: Mapping[str, Any]) -> TextTable:
    """Without the columns that say nothing."""
    cells = {name: [*map(_cell, column)] for name, column in columns.items() if column is not None}
    kept = {
        name: column
        for name, column in cells.items()
        if set(column) - {"", "0"} or ("0" in column and name in LIMITS)
    }
    return TextTable(
        [title, *kept], "l" + "r" * len(kept), [*zip(names, *kept.values(), strict=True)]
    )


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, np.bool_):
        return "yes" if value else ""
    return show(value) if math.isfinite(value) else ""


def kinks_text(cost: PiecewiseCost, owner: int) -> str:
    def charge(jump: float, slope: float) -> str:
        return " and ".join(
            [f"{show(jump)} once"] * bool(jump) + [f"{show(slope)} each"] * bool(slope)
        )

    return ", ".join(
        f"{charge(jump, slope)} beyond {show(at)}" for at, jump, slope in cost.kinks(owner)
    )


def _sum(*terms: tuple[float, str]) -> str:
    parts = (
        f"{show(factor)} * {name}".removesuffix(" * ").removeprefix("1 * ")
        for factor, name in terms
        if factor
    )
    return " + ".join(parts).replace("+ -", "- ") or "0"


def step_text(
    keeps: float,
    adds: float,
    per_distance: float,
    floor: float,
    limit: float,
    price: float,
    price_per_distance: float,
    free: float,
) -> str:
    value = _sum((keeps, "x"), (adds, ""), (per_distance, "distance"))
    value = f"max({value}, {show(floor)})" if math.isfinite(floor) else value
    parts = [f"x = {value}"] * (value != "x") + [f"x <= {show(limit)}"] * math.isfinite(limit)
    if price or price_per_distance:
        rate = _sum((price, ""), (price_per_distance, "distance"))
        parts.append(f"pays {rate} for each of x beyond {show(free)}")
    return "; ".join(parts)


def gaps_text(gaps: Floats) -> str:
    return ", ".join(f"{show(start)}-{show(end)}" for start, end in gaps if start < math.inf)
