"""Whether a value suits a field, and what it is as the field's kind."""

import math
from typing import Any

from lrpdsl.io.limits import LARGEST_NUMBER
from lrpdsl.language.findings import listed
from lrpdsl.problem import REQUIRED, Field, did_you_mean, show
from lrpdsl.problem.values import (
    BadValueError,
    Cell,
    Operand,
    measure,
    plain,
    quoted,
    text_of,
    truth,
)

UNITS_TAKEN: dict[str, set[str | None]] = {
    "plain": {None},
    "clock": {None, "clock", "duration"},
    "duration": {None, "clock", "duration"},
    "rate": {None, "rate"},
    "speed": {None, "speed", "rate"},  # 30/h, where distances are not kilometres
}
EXAMPLES = {
    "plain": "a plain number",
    "clock": "a time, such as 08:30",
    "duration": "a duration, such as 10 min",
    "rate": "a rate, such as 90/h",
    "speed": "a speed, such as 45 km/h",
}


def convert(operand: Operand, field: Field) -> Any:
    """A blank takes the field's default."""
    value = text_of(operand) if field.kind is str else plain(operand)
    if value is None or value == "":
        if field.default is REQUIRED:
            raise BadValueError(f"'{field.name}' is blank", "it has no default, so fill it in")
        if isinstance(operand, Cell):
            _check_blank(operand, field)
        return field.default
    if field.kind is str:
        return _choice(text_of(operand), field)
    try:
        if field.kind is bool:
            return truth(operand)
        amount, unit = measure(operand)
    except BadValueError as error:
        error.message = f"in '{field.name}', {error.message}"
        if not error.suggestion:
            wanted = "true or false" if field.kind is bool else EXAMPLES[field.quantity]
            error.suggestion = f"it takes {wanted}"
        raise
    if unit not in UNITS_TAKEN[field.quantity]:
        raise BadValueError(f"'{field.name}' takes {EXAMPLES[field.quantity]}, not {quoted(value)}")
    return _number(amount, field)


def stand_in(field: Field) -> Any:
    """What takes the place of a wrong value, so that the other checks can go on."""
    return field.kind() if field.default is REQUIRED else field.default


def _check_blank(cell: Cell, field: Field) -> None:
    if cell.text and field.name.endswith(("cost", "fee")):
        message = f"'{field.name}' is not known: the cell says {quoted(cell.text)}"
        raise BadValueError(message, "fill it in, or leave it blank if there is none", cell.column)
    if cell.hides_terms and field.kind in (int, float) and field.default == 0:
        name = cell.column if str(cell.column).isidentifier() else f"`{cell.column}`"
        message = f"'{cell.column}' is blank in this row, which would make all of '{field.name}' 0"
        raise BadValueError(
            message, f'fill it in, or write if({name} == "", 0, {name})', cell.column
        )


def _choice(text: str, field: Field) -> str:
    if not field.choices or text in field.choices:
        return text
    for choice in field.choices:
        if choice.casefold() == text.casefold():
            return choice
    remedy = did_you_mean(text, field.choices) or f"choose {listed(field.choices)}"
    raise BadValueError(f"'{field.name}' cannot be {quoted(text)}", remedy)


def _number(amount: float, field: Field) -> float | int:
    name = field.name
    if not field.minimum <= amount <= field.maximum:
        if field.minimum == 0 and amount < 0:
            rule = "cannot be negative"
        elif math.isinf(field.maximum):
            rule = f"must be at least {show(field.minimum)}"
        else:
            rule = f"must be from {show(field.minimum)} to {show(field.maximum)}"
        remedy = "are lat and lon swapped, or not in degrees?" if name in ("lat", "lon") else ""
        raise BadValueError(f"'{name}' {rule}, but is {show(amount)}", remedy)
    if abs(amount) >= LARGEST_NUMBER:
        if field.default == math.inf and amount > 0:
            return math.inf
        raise BadValueError(f"'{name}' must be below {show(LARGEST_NUMBER)}, but is {show(amount)}")
    if field.kind is int:
        if abs(amount - round(amount)) > 1e-9:
            raise BadValueError(f"'{name}' must be a whole number, but is {show(amount)}")
        return round(amount)
    return amount + 0.0  # never -0.0
