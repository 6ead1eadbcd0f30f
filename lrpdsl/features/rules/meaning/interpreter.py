"""The value of a rule's expression at one leg, stop, route, depot, customer, group or plan."""

import math
from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter
from typing import Any
from weakref import WeakKeyDictionary

from lrpdsl.features.rules.data import RuleData, amount, calculate
from lrpdsl.features.rules.magnitudes import Magnitudes
from lrpdsl.problem import Problem
from lrpdsl.problem.expressions import COMPARISONS, Binary, Call, Expression, Unary
from lrpdsl.problem.rules import Sum, TrackValue, Variable, columns_in, is_data

# An item has each subject's row, each variable's value, its "tracks", and the items of its sums.
Item = dict[str, Any]
Reading = tuple[float, float]  # a value, and its tolerance
Reader = Callable[[Item], Reading]

REMEMBERED = 2**15
# Each comparison, from the difference of its sides and their tolerance.
HOLDS: dict[str, Callable[[float, float], bool]] = {
    "<=": lambda gap, slack: gap <= slack,
    ">=": lambda gap, slack: gap >= -slack,
    "<": lambda gap, slack: gap < -slack,
    ">": lambda gap, slack: gap > slack,
    "==": lambda gap, slack: abs(gap) <= slack,
    "!=": lambda gap, slack: abs(gap) > slack,
}


class Interpreter:
    """Each tree becomes nested functions once, since a plan may have many thousands of stops."""

    def __init__(self, problem: Problem) -> None:
        self.data = RuleData(problem)
        self._magnitudes = Magnitudes(problem, self.data)
        self._readers: dict[int, tuple[Expression, Reader]] = {}

    def reader(self, node: Expression) -> Reader:
        if id(node) not in self._readers:
            self._readers[id(node)] = node, self._reader(node)
        return self._readers[id(node)][1]

    def test(self, node: Expression) -> Callable[[Item], bool]:
        """Whether it holds, as a condition."""
        read = self.reader(node)
        return lambda item: HOLDS["!="](*read(item))

    def _reader(self, node: Expression) -> Reader:
        if is_data(node):
            return self._looked_up(node)
        if isinstance(node, Variable | TrackValue | Sum):
            return self._quantity(node)
        match node:
            case Binary("and" | "or" as word, left, right):
                first, second = self.test(left), self.test(right)
                if word == "and":
                    return lambda item: (float(first(item) and second(item)), 0.0)
                return lambda item: (float(first(item) or second(item)), 0.0)
            case Binary(symbol, left, right):
                return _operation(symbol, self.reader(left), self.reader(right))
            case Unary("not", operand):
                holds = self.test(operand)
                return lambda item: (float(not holds(item)), 0.0)
            case Unary(sign, operand):
                return _operation(sign, lambda _: (0.0, 0.0), self.reader(operand))
            case Call("if", (condition, *branches)):
                chosen, (then, otherwise) = self.test(condition), map(self.reader, branches)
                return lambda item: then(item) if chosen(item) else otherwise(item)
        assert isinstance(node, Call)
        readers = list(map(self.reader, node.arguments))
        return lambda item: _call(node.function, [read(item) for read in readers])

    def _quantity(self, node: Variable | TrackValue | Sum) -> Reader:
        slack = self._magnitudes.tolerance(node)
        if isinstance(node, Sum):
            term, key = self.reader(node.term), f"all {node.over}"
            return lambda item: (sum(term(each)[0] for each in item[key]), slack)
        name = node.name
        if isinstance(node, TrackValue):
            return lambda item: (item["tracks"][name], slack)
        return lambda item: (item[name], slack)

    def _looked_up(self, node: Expression) -> Reader:
        subjects = sorted({column.subject for column in columns_in(node)})

        @lru_cache(REMEMBERED)
        def reading(rows: Any) -> Reading:
            named = dict(zip(subjects, rows if len(subjects) != 1 else [rows], strict=True))
            return amount(self.data.value(node, named)), 0.0

        rows_of: Callable[[Item], Any] = itemgetter(*subjects) if subjects else lambda _: ()
        return lambda item: reading(rows_of(item))


def _operation(symbol: str, left: Reader, right: Reader) -> Reader:
    def compared(item: Item) -> Reading:
        (first, slack), (second, other) = left(item), right(item)
        gap = 0.0 if first == second else first - second
        return float(HOLDS[symbol](gap, max(slack, other))), 0.0

    def calculated(item: Item) -> Reading:
        (first, slack), (second, other) = left(item), right(item)
        value = calculate(symbol, first, second)
        if symbol == "*":
            slack, other = slack and slack * abs(second), other and other * abs(first)
        elif symbol == "/":
            slack, other = slack / abs(second), 0.0
        return value, max(slack, other) if math.isfinite(value) else 0.0

    return compared if symbol in COMPARISONS else calculated


def _call(function: str, readings: list[Reading]) -> Reading:
    values, slacks = zip(*readings, strict=True)
    value, slack = values[0], max(slacks)
    if function in ("min", "max"):
        return min(values) if function == "min" else max(values), slack
    if function == "abs" or abs(value) >= 2**53:
        return abs(value) if function == "abs" else value, slack
    if function == "round":
        unit = 10.0 ** values[1] if values[1:] else 1.0
        return math.copysign(math.floor((abs(value) + slack) * unit + 0.5) / unit, value), 0.0
    return float(math.ceil(value - slack) if function == "ceil" else math.floor(value + slack)), 0.0


_INTERPRETERS: WeakKeyDictionary[Problem, Interpreter] = WeakKeyDictionary()


def interpreter_of(problem: Problem) -> Interpreter:
    if problem not in _INTERPRETERS:
        _INTERPRETERS[problem] = Interpreter(problem)
    return _INTERPRETERS[problem]
