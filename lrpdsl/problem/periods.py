"""The days or scenarios that share one network."""

from __future__ import annotations

from typing import TYPE_CHECKING

from attrs import frozen

if TYPE_CHECKING:
    from lrpdsl.problem.problem import Problem

Pattern = tuple[int, ...]  # rising numbers of periods


@frozen(eq=False)
class Period:
    """Its `problem` is an ordinary day, and periods that are identical share that object.

    The day's customers are those that are or may be served then. One that has patterns has a
    `skip_cost` of 0 there. All other places, and the vehicle types, have the same ids in the
    same order in every period.
    """

    id: str
    weight: float
    problem: Problem
    parts: tuple[str, ...] = ()  # of an id such as `2026-03-02 peak`: the value, and the listed row

    def goes_by(self, name: str | None) -> bool:
        """Whether what today's network does on `name` is done in it. No name is every period."""
        return name is None or name == self.id or name in self.parts
