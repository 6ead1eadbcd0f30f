"""Binding an expression: each name to a parameter's value or a column, each node to its type."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import define, evolve, field, frozen

from lrpdsl.io import SourceRows
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.expressions.columns import COLONLESS_TIME
from lrpdsl.language.findings import listed
from lrpdsl.problem import Location, SpecError, did_you_mean
from lrpdsl.problem.expressions import (
    Binary,
    Call,
    Expression,
    Literal,
    Name,
    Type,
    Unary,
    is_aggregate,
)
from lrpdsl.problem.interpreter import evaluate
from lrpdsl.problem.operations import ARITHMETIC, POWERS_OF_TIME, result_unit, shared_unit
from lrpdsl.problem.values import CONSTANTS, BadValueError, Cell, Quantity, Value, plain

ONE = (1, 1, "one value")
# The least and the most arguments of each function.
ARGUMENTS: dict[str, tuple[int, float, str]] = {
    "if": (3, 3, "three values, as in if(condition, a, b)"),
    **dict.fromkeys(("min", "max"), (2, math.inf, "two or more values")),
    **dict.fromkeys(("abs", "ceil", "floor", "clock"), ONE),
    "round": (1, 2, "one or two values"),
}


@define(eq=False)
class Parameters:
    """The parameters. A path in one is relative to its folder."""

    values: dict[str, Value] = field(factory=dict)
    texts: dict[str, str] = field(factory=dict)  # each value as it was written
    folders: dict[str, Path] = field(factory=dict)
    failed: set[str] = field(factory=set)
    given: Mapping[str, Any] = field(factory=dict)  # by the caller
    replaced: set[str] = field(factory=set)  # those of them that were taken
    read: set[str] = field(factory=set)
    partial: bool = False  # whether a statement that could not be read may have declared more

    def bind(self, expression: Expression, rows: SourceRows | None = None) -> Expression:
        return _Binder(self, rows).bind(expression)

    def evaluate(self, expression: Expression) -> Value:
        return constant(self.bind(expression))

    def folder_of(self, expression: Expression) -> Path:
        return self.folders.get(expression.word or "", Path(expression.location.file).parent)

    def path(self, expression: Expression) -> Path:
        word = expression.word
        if word and word not in {*self.values, *self.failed} and not self.partial:
            message = f"there is no parameter '{word}'"
            raise refusal(message, expression.location, "put a path in double quotes")
        text = self.evaluate(expression)
        if not isinstance(text, str) or not text.strip():
            raise refusal("expected a file's path here", expression.location, 'like "shops.csv"')
        return self.folder_of(expression) / text.replace("\\", "/")


def constant(bound: Expression) -> Value:
    """The value of an expression that reads no column."""
    try:
        return plain(evaluate(bound, lambda name: None))
    except BadValueError as error:
        raise refusal(error.message, bound.location, error.suggestion) from None


def typed(node: Expression) -> Expression:
    """The node with the type that follows from those of its parts."""
    kind: Type = "truth"
    if isinstance(node, Unary) and node.operator != "not":
        kind = _number_type("*", ["number", node.operand.type])
    elif isinstance(node, Binary) and node.operator in ARITHMETIC:
        types = [node.left.type, node.right.type]
        joins = node.operator == "+" and "text" in types
        kind = "text" if joins else _number_type(node.operator, types)
    elif isinstance(node, Call) and node.function == "if":
        first, second = (branch.type for branch in node.arguments[1:])
        kind = first if first and first == second else "cell"
    elif isinstance(node, Call):
        types = [argument.type for argument in node.arguments]
        kind = "clock" if node.function == "clock" else _number_type(None, types)
    return evolve(node, type=kind)


def _number_type(operator: str | None, types: Sequence[Any]) -> Type:
    """A cell may bring a unit of its own. Units that clash are found if they are evaluated."""
    units = [kind if kind in POWERS_OF_TIME else None for kind in types]
    with suppress(BadValueError):
        if unit := result_unit(operator, *units) if operator else shared_unit(units):
            return unit
    return "cell" if "cell" in types else "number"


def literal(value: Value, text: str, location: Location) -> Literal:
    types: dict[type, Type] = {str: "text", bool: "truth"}
    kind = value.unit if isinstance(value, Quantity) else types.get(type(value), "number")
    if kind == "number" and COLONLESS_TIME.fullmatch(text):  # 600 or 06:00, as its use decides
        return Literal(Cell(text, value), text, location=location, type=kind)
    return Literal(value, text, location=location, type=kind)


def check_call(node: Call, known: Collection[str]) -> None:
    name = node.function
    place = evolve(node.location, length=len(name))
    if name not in ARGUMENTS:
        remedy = did_you_mean(name, known) or f"the functions are {listed(known, 'and')}"
        raise refusal(f"there is no function '{name}'", place, remedy)
    least, most, wanted = ARGUMENTS[name]
    if not least <= len(node.arguments) <= most:
        raise refusal(f"'{name}' takes {wanted}", place)


def _check_aggregate(node: Call, is_grouped: bool) -> None:
    name = node.function
    place = evolve(node.location, length=len(name))
    if not is_grouped:
        several = f"'{name}' takes two or more values" * (name in ARGUMENTS)
        message = several or f"'{name}' runs over the rows of a group, and here is none"
        raise refusal(message, place, "for a group's, add 'group by', and put it in the braces")
    if len(node.arguments) != (name != "count"):
        remedy = 'to count some, write sum(Status == "late")' if name == "count" else ""
        raise refusal(f"'{name}' takes {'no' if name == 'count' else 'one'} value", place, remedy)
    for inner in (each for part in node.parts for each in part.walk() if is_aggregate(each)):
        raise refusal(f"'{inner}' cannot stand inside '{name}'", inner.location)


@frozen
class _Binder:
    scope: Parameters
    rows: SourceRows | None

    def bind(self, node: Expression) -> Expression:
        match node:
            case Literal():
                return literal(plain(node.value), node.text, node.location)
            case Name() if node.owner:
                remedy = "put a path in double quotes" if self.rows is None else ""
                raise refusal(f"only a rule can read '{node}'", node.location, remedy)
            case Name():
                return self._column(node, "column") if node.is_column else self._name(node)
            case Unary():
                return typed(evolve(node, operand=self.bind(node.operand)))
            case Binary():
                return typed(evolve(node, left=self.bind(node.left), right=self.bind(node.right)))
        assert isinstance(node, Call)
        arguments = tuple(map(self.bind, node.arguments))
        if self.rows is not None and is_aggregate(node):
            _check_aggregate(node, self.rows.is_grouped)
        else:
            check_call(node, [*ARGUMENTS, *("sum", "count") * (self.rows is not None)])
        return typed(evolve(node, arguments=arguments))

    def _name(self, node: Name) -> Expression:
        name, scope = node.name, self.scope
        is_column = self.rows is not None and self.rows.has(heading(name))
        if name in scope.failed:
            raise SpecError
        if name in scope.values and is_column:
            message = f"'{name}' is both a parameter and a column"
            raise refusal(message, node.location, "rename the parameter")
        if name == "h" and name not in scope.values:
            remedy = (
                "a column named h needs backticks" if is_column else "write 24/h, or rate * 1/h"
            )
            raise refusal("the unit /h goes right after a number", node.location, remedy)
        value = scope.values.get(name, CONSTANTS.get(name.lower()))
        if value is not None and not is_column:
            scope.read.add(name)
            return literal(value, scope.texts.get(name, name), node.location)
        if scope.partial and not (self.rows and self.rows.find(name)):
            raise SpecError
        return self._column(node, "parameter or column")

    def _column(self, node: Name, what: str) -> Expression:
        name, rows = node.name, self.rows
        if rows is not None and (found := rows.find(name)):
            return Name(found, True, location=node.location, type="cell")
        if rows is None and node.is_column:
            raise refusal("only a table's expressions can read a column", node.location)
        titles = list(rows.titles.values()) if rows is not None else []
        remedy = did_you_mean(name, [*self.scope.values, *titles])
        if rows is not None:
            known = listed(titles[:20] or ["none"], "and")
            remedy = remedy or f"the columns are {known}; text goes in quotes"
        else:
            what, remedy = "parameter", remedy or "declare it with param, or put text in quotes"
            remedy = "write true or false" if name.lower() in ("yes", "no") else remedy
        raise refusal(f"there is no {what} '{name}'", node.location, remedy)
