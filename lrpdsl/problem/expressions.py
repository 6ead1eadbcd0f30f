"""Expressions as trees. `str` of one is its source text, and equal trees say the same."""

import typing
from collections.abc import Iterator, Sequence

from attrs import evolve, field, frozen

from lrpdsl.problem.errors import Location
from lrpdsl.problem.values import Operand, Unit

# A "cell" is whatever a table holds: its use decides whether it is text, a number or a truth.
Type = typing.Literal["number", "text", "truth", "date", "cell"] | Unit

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
# From the loosest binding to the tightest.
LEVELS = (("or",), ("and",), ("not",), COMPARISONS, ("+", "-"), ("*", "/"), ("sign",))
STRENGTH = {operator: level for level, group in enumerate(LEVELS) for operator in group}


@frozen
class Expression:
    location: Location = field(eq=False, kw_only=True)
    type: Type | None = field(default=None, eq=False, kw_only=True)  # None until it is bound

    @property
    def parts(self) -> tuple["Expression", ...]:
        return ()

    def walk(self) -> Iterator["Expression"]:
        """Itself and all its sub-expressions, from left to right."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def names(self) -> list["Name"]:
        return [node for node in self.walk() if isinstance(node, Name)]

    @property
    def word(self) -> str | None:
        """The name, if the expression is nothing else and has no backticks."""
        return self.name if isinstance(self, Name) and str(self) == self.name else None


@frozen
class Literal(Expression):
    """A number with its unit, or text. Binding also puts one in the place of each parameter."""

    value: Operand
    text: str = field(eq=False)  # as it is written

    def __str__(self) -> str:
        return self.text


@frozen
class Name(Expression):
    name: str
    is_column: bool = False  # known from its backticks, or once it is bound
    owner: str = ""  # the `vehicle` of a rule's `vehicle.capacity`

    def __str__(self) -> str:
        name = f"`{self.name}`" if self.is_column else self.name
        return f"{self.owner}.{name}" if self.owner else name


@frozen
class Unary(Expression):
    operator: str
    operand: Expression

    @property
    def parts(self) -> tuple[Expression, ...]:
        return (self.operand,)

    def __str__(self) -> str:
        gap = " " * (self.operator == "not")
        return f"{self.operator}{gap}{_enclosed(self.operand, _strength(self))}"


@frozen
class Binary(Expression):
    operator: str
    left: Expression
    right: Expression

    @property
    def parts(self) -> tuple[Expression, ...]:
        return self.left, self.right

    def __str__(self) -> str:
        strength = _strength(self)
        left = _enclosed(self.left, strength + (self.operator in COMPARISONS))
        return f"{left} {self.operator} {_enclosed(self.right, strength + 1)}"


@frozen
class Call(Expression):
    function: str
    arguments: tuple[Expression, ...]

    @property
    def parts(self) -> tuple[Expression, ...]:
        return self.arguments

    def __str__(self) -> str:
        return f"{self.function}({', '.join(map(str, self.arguments))})"


def with_parts(node: Expression, parts: Sequence[Expression]) -> Expression:
    match node:
        case Unary():
            return evolve(node, operand=parts[0])
        case Binary():
            return evolve(node, left=parts[0], right=parts[1])
        case Call():
            return evolve(node, arguments=tuple(parts))
    return node


def is_aggregate(node: Expression) -> bool:
    """Whether, in a table's braces, it runs over the lines of a group."""
    function = operation_of(node)
    return function in ("sum", "count") or (function in ("min", "max") and len(node.parts) == 1)


def operation_of(node: Expression) -> str:
    """Its operator or function, if it has one."""
    if isinstance(node, Unary | Binary):
        return node.operator
    return node.function if isinstance(node, Call) else ""


def _strength(node: Expression) -> int:
    if isinstance(node, Unary):
        return STRENGTH["not" if node.operator == "not" else "sign"]
    return STRENGTH[node.operator] if isinstance(node, Binary) else len(LEVELS)


def _enclosed(node: Expression, least_strength: int) -> str:
    return str(node) if _strength(node) >= least_strength else f"({node})"
