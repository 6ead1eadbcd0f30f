"""The parts of a Pyomo model, whether it is of one day or of several periods."""

from collections.abc import Iterator
from typing import Any


def days(milp: Any) -> list[Any]:
    """The blocks that have routes."""
    return [milp] if milp.horizon is None else list(milp.periods.values())


def costs(milp: Any) -> Iterator[tuple[Any, float, Any]]:
    """Each block of a construct or an extension, with how often it counts, and its cost."""
    for part in [milp] * (milp.horizon is not None) + days(milp):
        for block in part.variants.values():
            yield block, part.weight, getattr(block, "cost", 0.0)
