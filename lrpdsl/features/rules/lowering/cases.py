"""A grid of the cases in which a rule is judged, and an expression's form over that grid."""

import math
from functools import reduce

import numpy as np
from attrs import define, field

from lrpdsl.features.rules.data import RuleData, amount, evaluate
from lrpdsl.features.rules.lowering.forms import (
    LARGEST,
    Bend,
    Form,
    InexactError,
    Numbers,
    bent,
    constant,
    negation,
)
from lrpdsl.features.rules.magnitudes import Magnitudes
from lrpdsl.features.wording import place
from lrpdsl.ir import Mask
from lrpdsl.problem import Diagnostic, Integers, Problem, SpecError
from lrpdsl.problem.expressions import Binary, Call, Expression, Unary, operation_of
from lrpdsl.problem.rules import Unknown, Variable, columns_in, is_data
from lrpdsl.problem.values import BadValueError, Operand

UNROUNDED = ("+", "-", "*", "/", "min", "max", "abs", "if")
UNDEFINED = "the result is undefined"
ONE = constant(1.0)


def distinct(*keys: Numbers) -> tuple[Integers, Integers]:
    """The first position of each combination of the keys' values, and each position's number."""
    numbers = np.zeros(np.broadcast_shapes(*map(np.shape, keys)), np.int64)
    firsts = np.zeros(1, np.int64)
    for key in keys:
        values, codes = np.unique(key, return_inverse=True)
        joined = numbers * len(values) + codes.reshape(np.shape(key))
        _, firsts, inverse = np.unique(joined, return_index=True, return_inverse=True)
        numbers = inverse.reshape(joined.shape)
    return firsts, numbers


def coded(cells: list[Operand]) -> Integers:
    """A number for each cell, equal for equal cells."""
    numbers: dict[tuple[type, Operand], int] = {}
    return np.array([numbers.setdefault((type(c), c), len(numbers)) for c in cells], np.int64)


@define(eq=False)
class Cases:
    problem: Problem
    data: RuleData
    magnitudes: Magnitudes
    rows: dict[str, Numbers]  # of each subject
    live: Mask  # the cases that some plan may have; it has the grid's shape
    given: dict[str, Form] = field(factory=dict)  # variables that follow from the case
    _faults: list[tuple[Mask, BadValueError, Expression]] = field(factory=list, init=False)

    def values(self, node: Expression) -> Numbers:
        """Of an expression that the tables settle. Cases that read the same are worked out once."""
        columns = columns_in(node)
        cells = [self.data.cells(column) for column in columns]
        rows = [np.asarray(self.rows[column.subject]) for column in columns]
        firsts, numbers = distinct(*(coded(c)[at] for c, at in zip(cells, rows, strict=True)))
        read = [
            [each[row] for row in np.broadcast_to(at, numbers.shape).flat[firsts].tolist()]
            for each, at in zip(cells, rows, strict=True)
        ]
        values, errors = np.full(len(firsts), math.nan), dict[str, list[int]]()
        faults: dict[str, BadValueError] = {}
        for case, operands in enumerate(zip(*read, strict=True) if read else [()]):
            try:
                named = dict(zip(columns, operands, strict=True))
                values[case] = amount(evaluate(node, named.__getitem__))
            except BadValueError as error:
                if len(errors) < 20 or error.message in errors:
                    faults[error.message] = error.with_traceback(None)
                    errors.setdefault(error.message, []).append(case)
        self._faults += [(np.isin(numbers, errors[key]), faults[key], node) for key in errors]
        return values[numbers]

    def form(self, node: Expression) -> Form:
        # Arithmetic on both ends of a leg has too many cases to take one by one.
        ends = {"from", "to"} <= {column.subject for column in columns_in(node)}
        if is_data(node) and not (ends and operation_of(node) in UNROUNDED and node.type != "text"):
            return constant(self.values(node))
        if isinstance(node, Variable) and node.name in self.given:
            return self.given[node.name]
        if isinstance(node, Unknown):
            return Form({(node,): 1.0}, self.magnitudes.tolerance(node))
        match node:
            case Unary("not", operand):
                return negation(self.truth(operand))
            case Unary(sign, operand):
                return self.form(operand).times(-1.0 if sign == "-" else 1.0)
            case Binary("and", left, right):
                return self.choice(self.truth(left), self.truth(right), constant(0.0), node)
            case Binary("or", left, right):
                return self.choice(self.truth(left), ONE, self.truth(right), node)
            case Binary(symbol, left, right):
                return _operation(symbol, self.form(left), self.form(right), node)
            case Call("if", (condition, then, otherwise)):
                forms = self.form(then), self.form(otherwise)
                return self.choice(self.truth(condition), *forms, node)
        assert isinstance(node, Call)
        return _call(node, [self.form(argument) for argument in node.arguments])

    def truth(self, node: Expression) -> Form:
        form = self.form(node)
        return form if node.type == "truth" else _operation("!=", form, constant(0.0), node)

    @staticmethod
    def choice(condition: Form, then: Form, otherwise: Form, node: Expression) -> Form:
        if condition.varying:
            return condition.multiplied(then, node) + negation(condition).multiplied(
                otherwise, node
            )
        holds = condition.constant
        return then.only(holds == 1) + otherwise.only(holds == 0) + constant(0.0 * holds)

    def checked(self, form: Form, mask: Numbers, node: Expression) -> Form:
        """The form in the live cases of `mask`, where the tables must give it a value."""
        form = form.only(self.live & mask)
        for product, weight in form.terms.items():
            self.refuse_unless(~np.isnan(weight), node, UNDEFINED)
            if product:
                self.refuse_unless(
                    np.abs(weight) < LARGEST, node, f"the factor of '{product[0]}' is too large"
                )
            for bend in (factor for factor in product if isinstance(factor, Bend)):
                self.checked(bend.argument, weight != 0, node)
        return form

    def refuse_unless(
        self, is_right: Numbers, node: Expression, message: str, remedy: str = ""
    ) -> None:
        wrong = self.live & ~is_right
        if not wrong.any():
            return
        for mask, error, part in self._faults if message == UNDEFINED else ():
            if (wrong & mask).any():
                wrong, node, message, remedy = wrong & mask, part, error.message, error.suggestion
                break
        raise SpecError(Diagnostic(message + self.example(wrong, node), node.location, remedy))

    def example(self, mask: Mask, node: Expression) -> str:
        """The end of a sentence, with the rows that `node` reads in one of the cases."""
        problem, first, names = self.problem, int(np.argmax(self.live & mask)), []
        for subject in dict.fromkeys(column.subject for column in columns_in(node)):
            row = int(np.broadcast_to(self.rows[subject], self.live.shape).flat[first])
            if subject == "vehicle":
                names.append(f"vehicle {problem.vehicles.ids[row]}")
            elif subject != "state":
                names.append(place(problem, row))
        return f", for {' and '.join(names)}" if names else ""


def _operation(symbol: str, left: Form, right: Form, node: Expression) -> Form:
    if symbol in ("+", "-"):
        return left + right if symbol == "+" else left - right
    if symbol == "*":
        return left.multiplied(right, node)
    if symbol == "/":
        if right.varying:
            raise InexactError(node, f"it divides by '{node.parts[1]}'", "multiply by it instead")
        return left.over(right.constant)
    above, below = bent("step", left - right, node), bent("step", right - left, node)
    unequal = {">": above, "<=": above, "<": below, ">=": below}.get(symbol) or above + below
    return unequal if symbol in (">", "<", "!=") else negation(unequal)


def _call(node: Call, forms: list[Form]) -> Form:
    def greater(first: Form, second: Form) -> Form:
        if not (first.varying or second.varying):
            slack = np.maximum(first.slack, second.slack)
            return constant(np.maximum(first.constant, second.constant), slack)
        if not first.varying and np.isinf(first.constant).any():
            first, second = second, first
        return first + bent("hinge", second - first, node)

    first, function = forms[0], node.function
    if function in ("max", "min", "abs"):
        sign = -1.0 if function == "min" else 1.0
        forms = [first, -first] if function == "abs" else [form.times(sign) for form in forms]
        return reduce(greater, sorted(forms, key=lambda form: bool(form.varying))).times(sign)
    if function != "round":
        return bent("stair", first, node) if function == "ceil" else -bent("stair", -first, node)
    unit = 10.0 ** forms[1].constant if forms[1:] else 1.0
    up, down = (
        bent("stair", -bent("hinge", first.times(sign * unit), node) - constant(0.5), node)
        for sign in (1.0, -1.0)
    )
    return (down - up).over(unit)
