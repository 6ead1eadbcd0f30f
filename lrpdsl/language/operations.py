"""What the operators and functions of an expression do. None is a blank."""

import math
import operator
from collections.abc import Callable, Sequence

from attrs import frozen

from lrpdsl.io.cells import Ambiguous, Quantity, Unit, Value, as_text, quoted, truth_of
from lrpdsl.language.findings import BadValueError

GRACE = 1e-9  # ceil(1.1 * 10) is 11, though the product is a little more
LONGEST_TEXT = 10_000
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
POWERS_OF_TIME: dict[Unit | None, int] = {
    None: 0,
    "clock": 1,
    "duration": 1,
    "rate": -1,
    "speed": -1,
}
AMBIGUITY = "save the file without thousands marks, or with another number of decimals"


@frozen
class Cell:
    """Text from a table, which is a number only where one is needed: 007 stays an id."""

    text: str
    value: Value
    column: str


Operand = Value | Cell


def plain(operand: Operand) -> Value:
    return operand.value if isinstance(operand, Cell) else operand


def text_of(operand: Operand) -> str:
    return operand.text if isinstance(operand, Cell) else as_text(operand)


def measure(operand: Operand) -> tuple[float, Unit | None]:
    """The amount and unit of an operand that is not blank."""
    value = plain(operand)
    if isinstance(value, float | bool):
        return float(value), None
    if isinstance(value, Quantity):
        return value.amount, value.unit
    column = operand.column if isinstance(operand, Cell) else None
    if isinstance(value, Ambiguous):
        message = f"{quoted(value)} is ambiguous: its mark may be for decimals or for thousands"
        raise BadValueError(message, AMBIGUITY, column)
    digits = as_text(value).replace(",", "").replace(".", "")
    remedy = "write a number like 1250.5" if digits.isdecimal() else ""
    raise BadValueError(f"{quoted(value)} is not a number", remedy, column)


def truth(operand: Operand) -> bool:
    value = plain(operand)
    if value is None or isinstance(value, bool):
        return bool(value)
    answer = truth_of(as_text(value))
    if answer is None:
        column = operand.column if isinstance(operand, Cell) else None
        raise BadValueError(f"{quoted(text_of(operand))} is neither true nor false", "", column)
    return answer


def calculate(symbol: str, left: Operand, right: Operand) -> Value:
    if symbol == "+" and (isinstance(left, str) or isinstance(right, str)):
        return None if left is None or right is None else _joined(text_of(left), text_of(right))
    if plain(left) is None or plain(right) is None:
        return None
    (first, first_unit), (second, second_unit) = measure(left), measure(right)
    if symbol == "/" and second == 0:
        raise BadValueError("division by zero")
    amount = ARITHMETIC[symbol](first, second)
    if math.isnan(amount) or (
        math.isinf(amount) and math.isfinite(first) and math.isfinite(second)
    ):
        raise BadValueError("the result is too large, or undefined")
    if first_unit is None and second_unit is None:
        return float(amount)
    if symbol == "-" and first_unit == second_unit == "clock":
        return Quantity(amount, "duration")
    if symbol in "+-":
        return _with_unit(amount, _shared_unit([first_unit, second_unit]))
    return _with_unit(amount, _product_unit(first_unit, second_unit, 1 if symbol == "*" else -1))


def compare(symbol: str, left: Operand, right: Operand) -> bool:
    """A blank equals only a blank, and is neither less nor more than anything."""
    if symbol in ("==", "!="):
        return _equal(left, right) == (symbol == "==")
    if plain(left) is None or plain(right) is None:
        return False
    if isinstance(left, str) or isinstance(right, str):
        if isinstance(plain(left), str) and isinstance(plain(right), str):
            return bool(ORDERINGS[symbol](text_of(left), text_of(right)))
        raise BadValueError("text cannot be compared with a number", "drop the quotes")
    first, second = measure(left)[0], measure(right)[0]
    return bool(ORDERINGS[symbol](first, first if _close(first, second) else second))


def apply(function: Callable[..., float], arguments: Sequence[Operand]) -> Value:
    if any(plain(argument) is None for argument in arguments):
        return None
    amounts, units = zip(*map(measure, arguments), strict=True)
    try:
        return _with_unit(float(function(*amounts)), _shared_unit(units))
    except OverflowError:
        raise BadValueError("the number is too large to round") from None


def _round(amount: float, decimals: float = 0.0) -> float:
    """Halves go away from zero, as in a spreadsheet."""
    if not decimals.is_integer() or abs(decimals) > 15:
        raise BadValueError("the number of decimals must be whole, from -15 to 15")
    return math.copysign(
        math.floor(abs(amount) * 10**decimals + 0.5 + GRACE) / 10**decimals, amount
    )


# Each function, with the least and the most arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., float], int, float]] = {
    "min": (min, 2, math.inf),
    "max": (max, 2, math.inf),
    "abs": (abs, 1, 1),
    "ceil": (lambda amount: math.ceil(amount - GRACE), 1, 1),
    "floor": (lambda amount: math.floor(amount + GRACE), 1, 1),
    "round": (_round, 1, 2),
}


def _joined(first: str, second: str) -> str:
    if len(first) + len(second) > LONGEST_TEXT:
        raise BadValueError(f"the text is longer than the limit of {LONGEST_TEXT:,} characters")
    return first + second


def _equal(left: Operand, right: Operand) -> bool:
    first, second = plain(left), plain(right)
    if isinstance(first, bool) or isinstance(second, bool):
        blank = first is None or second is None
        answers = [False if blank and v is None else truth_of(as_text(v)) for v in (first, second)]
        return answers[0] == answers[1]
    if first is None or second is None or isinstance(first, str) or isinstance(second, str):
        return text_of(left) == text_of(right)
    return _close(measure(left)[0], measure(right)[0])


def _close(first: float, second: float) -> bool:
    """So that 0.1 + 0.2 == 0.3, while long numeric ids stay apart."""
    return math.isclose(first, second, rel_tol=4e-16, abs_tol=1e-12)


def _with_unit(amount: float, unit: Unit | None) -> Value:
    return amount if unit is None else Quantity(amount, unit)


def _shared_unit(units: Sequence[Unit | None]) -> Unit | None:
    """A plain number takes the unit of its neighbours."""
    given = {unit for unit in units if unit}
    if given == {"clock", "duration"}:
        return "clock"
    if len(given) > 1:
        raise BadValueError(f"a {' and a '.join(sorted(given))} cannot be combined")
    return next(iter(given), None)


def _product_unit(first: Unit | None, second: Unit | None, exponent: int) -> Unit | None:
    power = POWERS_OF_TIME[first] + exponent * POWERS_OF_TIME[second]
    if abs(power) > 1:
        raise BadValueError("the result would be in a unit of time squared", "drop one unit")
    if power < 0:
        return "speed" if "speed" in (first, second) else "rate"
    return "duration" if power else None
