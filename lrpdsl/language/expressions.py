"""Expressions. A tree becomes a function of the row; nothing reaches `eval`."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from attrs import define, field, frozen

from lrpdsl.io import Rows, limits
from lrpdsl.io.cells import Value, read_cell
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import heading
from lrpdsl.language import operations
from lrpdsl.language.findings import BadValueError, listed
from lrpdsl.language.operations import Cell, Operand, truth
from lrpdsl.language.source import Node, Snippet
from lrpdsl.problem import Location, SpecError, did_you_mean

Formula = Callable[[int], Operand]
CONSTANTS: dict[str, Value] = {"true": True, "false": False, "inf": float("inf")}


@frozen
class Expression:
    tree: Node
    snippet: Snippet

    def __attrs_post_init__(self) -> None:
        level, depth = [self.tree], 0
        while level and depth <= limits.NESTING:
            level = [part for node in level for part in node.children if not isinstance(part, str)]
            depth += 1
        if level:
            message = f"the expression is nested more deeply than the limit of {limits.NESTING}"
            raise refusal(message, self.location, "split it up with parameters")

    def __str__(self) -> str:
        return " ".join(self.snippet.written(self.tree).split())

    @property
    def location(self) -> Location:
        return self.snippet.locate(self.tree)

    @property
    def word(self) -> str | None:
        """The name, if the expression is nothing else."""
        return str(self.tree.children[0]) if self.tree.data == "name" else None

    @property
    def headings(self) -> set[str]:
        """The columns that it would read, if a table had them."""
        return set(map(heading, self.names("name", "column")))

    def names(self, *kinds: str) -> Iterator[str]:
        """The names of the `kinds` "name" and "column" (in backticks) that it holds."""
        for node in self.tree.iter_subtrees():
            if node.data in kinds:
                yield str(node.children[0]).strip("`")


@define
class Scope:
    """The parameters. A path in one is relative to its folder."""

    values: dict[str, Value] = field(factory=dict)
    folders: dict[str, Path] = field(factory=dict)
    failed: set[str] = field(factory=set)
    replaced: set[str] = field(factory=set)  # by the caller
    read: set[str] = field(factory=set)
    partial: bool = False  # whether a statement that could not be read may have declared more

    def evaluate(self, expression: Expression) -> Value:
        try:
            return operations.plain(Compiler(self, expression).compile()(0))
        except BadValueError as error:
            raise refusal(error.message, expression.location, error.suggestion) from None

    def folder_of(self, expression: Expression) -> Path:
        return self.folders.get(expression.word or "", expression.snippet.source.folder)

    def path(self, expression: Expression) -> Path:
        if (
            expression.word
            and expression.word not in {*self.values, *self.failed}
            and not self.partial
        ):
            message = f"there is no parameter '{expression.word}'"
            raise refusal(message, expression.location, "put a path in double quotes")
        text = self.evaluate(expression)
        if not isinstance(text, str) or not text.strip():
            raise refusal("expected a file's path here", expression.location, 'like "shops.csv"')
        return self.folder_of(expression) / text.replace("\\", "/")


@frozen
class Compiler:
    """Checks an expression's names against the parameters and the columns of `rows`."""

    scope: Scope
    expression: Expression
    rows: Rows | None = None
    small: bool = False  # as for `Rows.values`

    def compile(self) -> Formula:
        return self._formula(self.expression.tree)

    def _formula(self, node: Any) -> Formula:
        formula: Formula = getattr(self, f"_{node.data}")(*node.children)
        return formula

    def _refusal(self, message: str, part: Any, suggestion: str = "") -> SpecError:
        return refusal(message, self.expression.snippet.locate(part), suggestion)

    def _group(self, inner: Node) -> Formula:
        return self._formula(inner)

    def _number(self, token: str) -> Formula:
        value = read_cell(token.replace("\t", " "), ".")
        if value is None:
            raise self._refusal(f"'{token}' is not a time of day", token, "write it like 08:30")
        if operations.measure(value)[0] == CONSTANTS["inf"]:
            raise self._refusal("the number is too large", token)
        return lambda row: value

    def _text(self, token: str) -> Formula:
        text = token[1:-1]
        return lambda row: text

    def _name(self, token: str) -> Formula:
        name = str(token)
        is_column = self.rows is not None and self.rows.has(heading(name))
        if name in self.scope.failed:
            raise SpecError
        if name in self.scope.values and is_column:
            message = f"'{name}' is both a parameter and a column"
            raise self._refusal(message, token, "rename the parameter")
        if name == "h" and name not in self.scope.values:
            remedy = (
                "a column named h needs backticks" if is_column else "write 24/h, or rate * 1/h"
            )
            raise self._refusal("the unit /h goes right after a number", token, remedy)
        if is_column:
            return self._column(token)
        self.scope.read.add(name)
        value = self.scope.values.get(name, CONSTANTS.get(name.lower()))
        if value is not None:
            return lambda row: value
        raise SpecError() if self.scope.partial else self._unknown(token, "parameter or column")

    def _column(self, token: str) -> Formula:
        name = heading(token.strip("`"))
        if self.rows is None:
            raise self._refusal("only a table's expressions can read a column", token)
        if not self.rows.has(name):
            raise self._unknown(token, "column")
        cells = zip(self.rows.cells(name), self.rows.values(name, self.small), strict=True)
        operands = [Cell(c, value, name) if isinstance(c, str) else value for c, value in cells]
        return operands.__getitem__

    def _unknown(self, token: str, what: str) -> SpecError:
        name, titles = token.strip("`"), list(self.rows.titles.values()) if self.rows else []
        remedy = did_you_mean(name, [*self.scope.values, *titles])
        if self.rows is None:
            what, remedy = "parameter", remedy or "declare it with param, or put text in quotes"
        if self.rows is None and name.lower() in ("yes", "no"):
            remedy = "write true or false"
        remedy = (
            remedy
            or f"the columns are {listed(titles[:20] or ['none'], 'and')}; text goes in quotes"
        )
        return self._refusal(f"there is no {what} '{name}'", token, remedy)

    def _arithmetic(self, left: Node, sign: Node, right: Node) -> Formula:
        first, symbol, second = self._formula(left), str(sign.children[0]), self._formula(right)
        return lambda row: operations.calculate(symbol, first(row), second(row))

    def _unary(self, sign: Node, inner: Node) -> Formula:
        factor, operand = -1.0 if sign.children[0] == "-" else 1.0, self._formula(inner)
        return lambda row: operations.calculate("*", factor, operand(row))

    def _compare(self, left: Node, sign: Node, right: Node) -> Formula:
        first, symbol, second = self._formula(left), str(sign.children[0]), self._formula(right)
        return lambda row: operations.compare(symbol, first(row), second(row))

    def _either(self, left: Node, right: Node) -> Formula:
        first, second = self._formula(left), self._formula(right)
        return lambda row: truth(first(row)) or truth(second(row))

    def _both(self, left: Node, right: Node) -> Formula:
        first, second = self._formula(left), self._formula(right)
        return lambda row: truth(first(row)) and truth(second(row))

    def _negate(self, inner: Node) -> Formula:
        operand = self._formula(inner)
        return lambda row: not truth(operand(row))

    def _call(self, token: str, *nodes: Node) -> Formula:
        name, arguments = token.lower(), list(map(self._formula, nodes))
        if name == "if":
            if len(arguments) != 3:
                raise self._refusal("'if' takes three values", token, "write if(condition, a, b)")
            condition, then, otherwise = arguments
            return lambda row: (then if truth(condition(row)) else otherwise)(row)
        if name not in operations.FUNCTIONS:
            known = ["if", *operations.FUNCTIONS]
            remedy = did_you_mean(name, known) or f"the functions are {listed(known, 'and')}"
            raise self._refusal(f"there is no function '{token}'", token, remedy)
        function, least, most = operations.FUNCTIONS[name]
        if not least <= len(arguments) <= most:
            count = (
                "one value"
                if most == 1
                else "one or two values"
                if most == 2
                else "two or more values"
            )
            raise self._refusal(f"'{name}' takes {count}", token)
        return lambda row: operations.apply(function, [argument(row) for argument in arguments])
