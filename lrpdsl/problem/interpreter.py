"""The value of a bound expression. Nothing reaches `eval`."""

from collections.abc import Callable

from lrpdsl.problem.expressions import COMPARISONS, Binary, Call, Expression, Literal, Name, Unary
from lrpdsl.problem.operations import calculate, call, compare
from lrpdsl.problem.values import Operand, truth


def evaluate(node: Expression, read: Callable[[Name], Operand]) -> Operand:
    """`read` gives each name's value. A value that cannot be used raises `BadValueError`."""
    if isinstance(node, Literal):
        return node.value
    if isinstance(node, Name):
        return read(node)
    if isinstance(node, Binary):
        operator, left = node.operator, evaluate(node.left, read)
        if operator == "and":
            return truth(left) and truth(evaluate(node.right, read))
        if operator == "or":
            return truth(left) or truth(evaluate(node.right, read))
        operation = compare if operator in COMPARISONS else calculate
        return operation(operator, left, evaluate(node.right, read))
    if isinstance(node, Unary):
        operand = evaluate(node.operand, read)
        if node.operator == "not":
            return not truth(operand)
        return calculate("*", -1.0 if node.operator == "-" else 1.0, operand)
    assert isinstance(node, Call)
    if node.function == "if":
        condition, then, otherwise = node.arguments
        return evaluate(then if truth(evaluate(condition, read)) else otherwise, read)
    return call(node.function, [evaluate(argument, read) for argument in node.arguments])
