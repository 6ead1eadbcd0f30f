"""Reading the cells and numbers of a bound expression as their use asks: as times, or dates."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TypeGuard

from attrs import define, evolve, field

from lrpdsl.io.dates import read_date
from lrpdsl.io.files import refusal
from lrpdsl.language.bind.expressions.columns import Columns
from lrpdsl.language.bind.expressions.names import constant, typed
from lrpdsl.problem import Location, SpecError
from lrpdsl.problem.expressions import (
    COMPARISONS,
    Binary,
    Call,
    Expression,
    Literal,
    Name,
    Unary,
    is_aggregate,
)
from lrpdsl.problem.values import Cell, as_text, plain, quoted, text_of

TIMED = ("clock", "duration", "rate", "speed")
CONVERSIONS = (60, 1440, 3600)


@define
class CellReader:
    """Reads the expressions of one table or block, whose times of day are all written alike.

    A `use` is the quantity of the field that an expression gives.
    """

    columns: Columns | None = None
    colonless: bool = False  # whether 1700 is 17:00
    _times: list[Expression] = field(factory=list)  # the leaves that stand for a time of day

    def survey(self, uses: Iterable[tuple[Expression, str]]) -> list[tuple[float, Location]]:
        """Settles whether times are written like 0600. If not, gives those that have no unit."""
        for expression, use in uses:
            with suppress(SpecError):  # it is raised again when the expression is read
                self.read(expression, use)
        self.colonless = any(map(self._shows_clock, self._times))
        return [] if self.colonless else [t for leaf in self._times for t in self._bare(leaf)]

    def read(self, node: Expression, use: str | None) -> Expression:
        span = "duration" if use == "clock" else use
        match node:
            case Unary():
                return typed(evolve(node, operand=self.read(node.operand, span)))
            case Binary():
                left, right = self._operands(node, use, span)
                return typed(evolve(node, left=left, right=right))
            case Call(function, arguments):
                special: dict[str, list[str | None]] = {
                    "if": [None, use, use],
                    "round": [span, None],
                    "clock": [None],
                }
                uses = special.get(function, [use] * len(arguments))
                parts = map(self.read, arguments, uses)
                return typed(evolve(node, arguments=tuple(parts)))
        if isinstance(node, Name) and self.columns and use in TIMED:
            unit = self.columns.unit_type(node.name)
            if unit and (unit != "clock" or use == "clock"):
                return evolve(node, type=unit)
        if use != "clock" or node.type not in ("cell", "number"):
            return node
        self._times.append(node)
        if self.colonless and isinstance(node, Literal):
            time = constant(Call("clock", (node,), location=node.location))
            return evolve(node, value=time, type="clock")
        return evolve(node, type="clock") if self.colonless else node

    def _operands(self, node: Binary, use: str | None, span: str | None) -> Iterable[Expression]:
        left, right = node.parts
        uses: list[str | None] = [None, None]
        if node.operator in COMPARISONS:
            if dates := self._as_dates(left, right):
                return dates
            uses = [other.type if other.type in TIMED else None for other in (right, left)]
        elif node.operator in ("+", "-"):  # of a time of day and a duration, in either order
            turned = node.operator == "+" and self._likeness(right) > self._likeness(left)
            uses = [span, use] if turned else [use, span]
        elif node.operator in ("*", "/") and not any(map(_converts, _factors(node))):
            uses = [span, span]
        return [self.read(part, its_use) for part, its_use in zip(node.parts, uses, strict=True)]

    def _likeness(self, node: Expression) -> tuple[bool, bool]:
        """How much like a time of day it is."""
        return node.type == "clock" or any(map(self._shows_clock, node.walk())), node.type == "cell"

    def _shows_clock(self, leaf: Expression) -> bool:
        if isinstance(leaf, Name) and self.columns:
            return self.columns.has_colonless_times(leaf.name)
        return isinstance(leaf, Literal) and isinstance(leaf.value, Cell)

    def _bare(self, leaf: Expression) -> Iterator[tuple[float, Location]]:
        """Each distinct number, with the place of the first."""
        if isinstance(leaf, Literal) and is_bare(amount := plain(leaf.value)):
            yield amount, leaf.location
        elif isinstance(leaf, Name) and self.columns:
            values = self.columns.values(leaf.name)
            if amounts := [amount for amount in values if is_bare(amount)]:
                place = self.columns.rows.locate(values.index(amounts[0]), leaf.name)
                yield from ((amount, place) for amount in set(amounts))

    def _as_dates(self, *sides: Expression) -> list[Expression] | None:
        """Both sides of a comparison as dates, if that is what it compares."""
        columns = self.columns
        names = [side.name for side in sides if isinstance(side, Name)]
        texts = [text_of(side.value) for side in sides if isinstance(side, Literal)]
        if "" in texts:
            return None
        dated = [name for name in names if columns and columns.has_dates(name)]
        # Only its full year sets a date apart from a code such as 1.2.10.
        dates = [d for t in texts if not t.isdecimal() and (d := read_date(t, None))]
        is_sure = any(str(date.moment.year) in date.text for date in dates)
        if not (dated or is_sure):
            return None
        day_first = columns.day_first(names[0]) if columns and names else None
        return [_as_date(side, day_first) for side in sides]


def is_bare(value: object) -> TypeGuard[float]:
    """Whether it is a number that would mean something else with a unit."""
    return isinstance(value, float) and 0 < value < math.inf


def _as_date(side: Expression, day_first: bool | None) -> Expression:
    if isinstance(side, Name):
        return evolve(side, type="date")
    varies = side.names() or any(map(is_aggregate, side.walk()))
    text = str(side) if varies else as_text(constant(side))
    if date := read_date(text, day_first):
        return Literal(date, str(side), location=side.location, type="date")
    message = f"{quoted(str(side).strip(chr(34)))} is compared with a date, but is not one"
    raise refusal(message, side.location, 'write a date in quotes, like "2026-03-31"')


def _factors(node: Expression) -> list[Expression]:
    if isinstance(node, Binary) and node.operator in ("*", "/"):
        return [*_factors(node.left), *_factors(node.right)]
    return [node]


def _converts(factor: Expression) -> bool:
    """Whether a product with it, such as hours * 60, gives its columns their unit by hand."""
    return factor.type in TIMED or (isinstance(factor, Literal) and factor.value in CONVERSIONS)
