"""What the operators and functions of an expression do."""

import math
import operator
from collections.abc import Callable, Sequence

from attrs import evolve

from lrpdsl.problem.values import (
    BadValueError,
    Cell,
    Date,
    Operand,
    Quantity,
    Unit,
    Value,
    as_text,
    folded,
    measure,
    plain,
    quoted,
    text_of,
    truth_of,
)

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


def calculate(symbol: str, left: Operand, right: Operand) -> Operand:
    joins = symbol == "+" and (isinstance(left, str) or isinstance(right, str))
    if joins and all(isinstance(part, str) or text_of(part) for part in (left, right)):
        return _joined(text_of(left), text_of(right))
    if plain(left) is None or plain(right) is None:
        return _blank([left, right], symbol in "+-")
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
    return _with_unit(amount, result_unit(symbol, first_unit, second_unit))


def result_unit(symbol: str, first: Unit | None, second: Unit | None) -> Unit | None:
    if symbol in "+-":
        between_clocks = symbol == "-" and first == second == "clock"
        return "duration" if between_clocks else shared_unit([first, second])
    power = POWERS_OF_TIME[first] + POWERS_OF_TIME[second] * (1 if symbol == "*" else -1)
    if abs(power) > 1:
        raise BadValueError("the result would be in a unit of time squared", "drop one unit")
    if power < 0:
        return "speed" if "speed" in (first, second) else "rate"
    return "duration" if power else None


def compare(symbol: str, left: Operand, right: Operand) -> bool:
    """A blank equals only a blank, and is neither less nor more than anything."""
    if isinstance(left, Date) and isinstance(right, Date):
        return _compare_dates(symbol, left, right)
    if symbol in ("==", "!="):
        return _equal(left, right) == (symbol == "==")
    if plain(left) is None or plain(right) is None:
        return False
    if isinstance(left, str) or isinstance(right, str):
        if isinstance(plain(left), str) and isinstance(plain(right), str):
            return bool(ORDERINGS[symbol](folded(text_of(left)), folded(text_of(right))))
        raise BadValueError("text cannot be compared with a number", "drop the quotes")
    first, second = measure(left)[0], measure(right)[0]
    return bool(ORDERINGS[symbol](first, first if _close(first, second) else second))


def call(function: str, arguments: Sequence[Operand]) -> Operand:
    if any(plain(argument) is None for argument in arguments):
        return _blank(arguments, function in ("min", "max"))
    if function == "clock":
        return clock(arguments[0])
    amounts, units = zip(*map(measure, arguments), strict=True)
    try:
        return _with_unit(float(FUNCTIONS[function](*amounts)), shared_unit(units))
    except OverflowError:
        raise BadValueError("the number is too large to round") from None


def clock(operand: Operand) -> Value:
    """The time of day that 8, 8.30, 830 or 083000 stands for."""
    (amount, unit), text = measure(operand), text_of(operand)
    if unit or amount == math.inf:
        return plain(operand)
    digits = len(text if text.isdecimal() else f"{amount:.0f}")
    in_hours = digits < 3 and (amount <= 24 or not amount.is_integer())
    packed = round(amount * 100, 6) * 100 if in_hours else amount * (100 if digits < 5 else 1)
    hours, minutes, seconds = packed // 10_000, packed // 100 % 100, packed % 100
    if not (0 <= hours < 48 and minutes < 60 and seconds < 60) or (seconds and digits < 5):
        column = operand.column if isinstance(operand, Cell) else None
        raise BadValueError(f"{quoted(text)} is not a time of day", "write it like 08:30", column)
    return Quantity(60 * hours + minutes + seconds / 60, "clock")


def _round(amount: float, decimals: float = 0.0) -> float:
    """Halves go away from zero, as in a spreadsheet."""
    if not decimals.is_integer() or abs(decimals) > 15:
        raise BadValueError("the number of decimals must be whole, from -15 to 15")
    return math.copysign(
        math.floor(abs(amount) * 10**decimals + 0.5 + GRACE) / 10**decimals, amount
    )


FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "abs": abs,
    "ceil": lambda amount: math.ceil(amount - GRACE),
    "floor": lambda amount: math.floor(amount + GRACE),
    "round": _round,
}


def _blank(operands: Sequence[Operand], is_sum: bool) -> Operand:
    """The result where some operand is blank, which remembers the cell that caused it."""
    blanks = [part for part in operands if isinstance(part, Cell) and part.value is None]
    if not blanks:
        return None
    cause = max(blanks, key=lambda blank: (bool(blank.text), blank.hides_terms))
    return evolve(cause, hides_terms=True) if is_sum and len(blanks) < len(operands) else cause


def _compare_dates(symbol: str, left: Date, right: Date) -> bool:
    """A date without a time stands for its whole day."""
    unsure = [date for date in (left, right) if date.ambiguous]
    if unsure and (symbol in ORDERINGS or len(unsure) == 1):
        message = f"{quoted(unsure[0].text)} is ambiguous: the day or the month may come first"
        raise BadValueError(message, "write the date like 2026-03-31", unsure[0].column)
    timed = left.has_time and right.has_time
    first, second = (date.moment if timed else date.moment.date() for date in (left, right))
    if symbol in ORDERINGS:
        return bool(ORDERINGS[symbol](first, second))
    return (first == second) == (symbol == "==")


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
        return folded(text_of(left)).rstrip(".") == folded(text_of(right)).rstrip(".")
    return _close(measure(left)[0], measure(right)[0])


def _close(first: float, second: float) -> bool:
    """So that 0.1 + 0.2 == 0.3, while long numeric ids stay apart."""
    return math.isclose(first, second, rel_tol=4e-16, abs_tol=1e-12)


def _with_unit(amount: float, unit: Unit | None) -> Value:
    return amount if unit is None else Quantity(amount, unit)


def shared_unit(units: Sequence[Unit | None]) -> Unit | None:
    """A plain number takes the unit of its neighbours."""
    given = {unit for unit in units if unit}
    if given == {"clock", "duration"}:
        return "clock"
    if len(given) > 1:
        raise BadValueError(f"a {' and a '.join(sorted(given))} cannot be combined")
    return next(iter(given), None)
