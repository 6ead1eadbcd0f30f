"""The values of those parts of a rule that the tables settle. Meaning and lowering share them."""

import math
from collections.abc import Callable, Mapping
from itertools import chain
from typing import Any

from lrpdsl.problem import Problem, Table
from lrpdsl.problem.expressions import COMPARISONS, Binary, Call, Expression, Literal, Unary
from lrpdsl.problem.operations import ARITHMETIC, FUNCTIONS, clock, compare
from lrpdsl.problem.rules import MARKS, Column, Rule
from lrpdsl.problem.values import (
    BadValueError,
    Cell,
    Date,
    Operand,
    Quantity,
    folded,
    measure,
    plain,
    quoted,
    text_of,
    truth,
    truth_of,
)


class RuleData:
    def __init__(self, problem: Problem) -> None:
        self._places, self._vehicles = problem.places, problem.vehicles
        self._nodes = {"depots": problem.depot_nodes, "customers": problem.customer_nodes}
        self._cells: dict[Column, list[Operand]] = {}

    def cells(self, column: Column) -> list[Operand]:
        """By node or, for a vehicle's column, by type."""
        if column.subject == "state":
            return [False, True]
        if column not in self._cells:
            tables = [self._vehicles] if column.subject == "vehicle" else self._places
            self._cells[column] = list(chain(*(_cells(table, column.name) for table in tables)))
        return self._cells[column]

    def value(self, node: Expression, rows: Mapping[str, Any]) -> Operand:
        """`rows` gives each subject's row. A value that cannot be used raises `BadValueError`."""
        return evaluate(node, lambda column: self.cells(column)[rows[column.subject]])

    def groups(self, rule: Rule) -> list[list[int]]:
        """The nodes of each group."""
        assert rule.group is not None
        cells, groups = self.cells(rule.group), dict[str, list[int]]()
        for node in self._nodes[rule.grouped]:
            if plain(cells[node]) not in (None, ""):
                groups.setdefault(folded(text_of(cells[node])), []).append(node)
        return list(groups.values())


def _cells(table: Table, name: str) -> list[Operand]:
    if name in MARKS:
        return [table.name == MARKS[name]] * len(table)
    if name == "id":
        return list(table.cells.get("id", table.ids))  # an option goes by its site's id
    if name in table.columns:
        return list(table.columns[name].tolist())
    return list(table.cells.get(name, [None] * len(table)))


def evaluate(node: Expression, read: Callable[[Column], Operand]) -> Operand:
    """As in a table's assignment, except that a blank is 0, false or "", and a yes is 1."""
    match node:
        case Literal():
            return node.value
        case Column():
            return read(node)
        case Binary("and", left, right):
            return holds(evaluate(left, read)) and holds(evaluate(right, read))
        case Binary("or", left, right):
            return holds(evaluate(left, read)) or holds(evaluate(right, read))
        case Unary("not", operand):
            return not holds(evaluate(operand, read))
        case Call("if", (condition, then, otherwise)):
            return evaluate(then if holds(evaluate(condition, read)) else otherwise, read)
    operands = [evaluate(part, read) for part in node.parts]
    if isinstance(node, Binary) and node.operator in COMPARISONS:
        first, second = operands
        return compare(node.operator, _beside(first, second), _beside(second, first))
    if node.type == "text":
        return "".join(map(text_of, operands))
    amounts = list(map(amount, operands))
    if isinstance(node, Binary):
        return calculate(node.operator, *amounts)
    if isinstance(node, Unary):
        return -amounts[0] if node.operator == "-" else amounts[0]
    assert isinstance(node, Call)
    if node.function == "clock":
        return clock(operands[0] if amounts[0] else 0.0)
    rounds = node.function not in ("min", "max", "abs")
    if rounds and abs(amounts[0]) >= 2**53:
        return amounts[0]
    return float(FUNCTIONS[node.function](*amounts))


def amount(operand: Operand) -> float:
    value = plain(operand)
    if value is None and isinstance(operand, Cell) and operand.text:
        message = f"{quoted(operand.text)} is not a number"
        raise BadValueError(message, "fill it in, or leave it blank for 0", operand.column)
    if value is None or value == "":
        return 0.0
    if isinstance(value, str) and (answer := truth_of(value)) is not None:
        return float(answer)
    return measure(operand)[0]


def holds(operand: Operand) -> bool:
    return amount(operand) != 0 if isinstance(plain(operand), float | Quantity) else truth(operand)


def calculate(symbol: str, first: float, second: float) -> float:
    """Nothing times infinity is nothing, so that a condition can switch off an absent limit."""
    if symbol == "*" and not (first and second):
        return 0.0
    if symbol == "/" and not second:
        raise BadValueError("division by zero")
    if math.isnan(result := ARITHMETIC[symbol](first, second)):
        raise BadValueError("the result is undefined")
    return float(result)


def _beside(operand: Operand, other: Operand) -> Operand:
    """An operand as it is compared with `other`. A lone N or Y is more likely a code."""
    value = plain(operand)
    if isinstance(other, str | Date):
        return operand
    if isinstance(operand, Cell) and isinstance(value, str) and len(value) > 1:
        return operand if (answer := truth_of(value)) is None else answer
    is_text = isinstance(plain(other), str) and truth_of(text_of(other)) is None
    return 0.0 if value is None and not is_text else operand
