"""The values of cells and expressions. None is a blank."""

import math
from datetime import datetime
from typing import Literal
from unicodedata import normalize

from attrs import frozen

Unit = Literal["clock", "duration", "rate", "speed"]

MILE = 1.609344  # kilometres
YES = frozenset({"true", "yes", "y", "t", "x", "1", "ja", "wahr", "oui", "vrai", "sí", "verdadero"})
NO = frozenset({"false", "no", "n", "f", "0", "nein", "falsch", "non", "faux", "falso"})
AMBIGUITY = "save the file without thousands marks, or with another number of decimals"


class BadValueError(Exception):
    """A value that cannot be used. Whoever catches it knows the place."""

    def __init__(self, message: str, suggestion: str = "", column: str | None = None) -> None:
        super().__init__(message)
        self.message, self.suggestion, self.column = message, suggestion, column


@frozen
class Quantity:
    """A number with a unit. Its amount is in minutes, per minute, or in kilometres a minute."""

    amount: float
    unit: Unit


@frozen
class Ambiguous:
    """A number such as 1,234, which depends on what the decimal mark is."""

    text: str


@frozen
class Cell:
    """Text from a table, which is a number only where one is needed: 007 stays an id."""

    text: str
    value: "Value"
    column: str | None = None
    hides_terms: bool = False  # whether it is a blank that made a whole sum blank


@frozen
class Date:
    text: str
    moment: datetime
    has_time: bool
    ambiguous: bool  # whether its day and month could be the other way round
    column: str | None = None


Value = float | bool | str | Quantity | Ambiguous | None
Operand = Value | Cell | Date
CONSTANTS: dict[str, Value] = {"true": True, "false": False, "inf": math.inf}


def plain(operand: Operand) -> Value:
    if isinstance(operand, Cell):
        return operand.value
    return operand.text if isinstance(operand, Date) else operand


def text_of(operand: Operand) -> str:
    return operand.text if isinstance(operand, Cell) else as_text(plain(operand))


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


def truth_of(text: str) -> bool | None:
    word = text.casefold()
    return True if word in YES else False if word in NO else None


def as_text(value: Value) -> str:
    """A value as the user would write it. A workbook's 7.0 is the id 7."""
    match value:
        case str():
            return value
        case None:
            return ""
        case bool():
            return str(value).lower()
        case Ambiguous():
            return value.text
        case Quantity(amount, "clock") if 0 <= amount < math.inf:
            minutes, seconds = divmod(round(amount * 60), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
        case Quantity(amount, "rate" | "speed"):
            return as_text(amount * 60) + ("/h" if value.unit == "rate" else " km/h")
        case Quantity(amount):
            return f"{as_text(amount)} min"
    return f"{value:.0f}" if value % 1 == 0 and abs(value) < 1e16 else f"{value:.15g}"


def quoted(value: Value) -> str:
    """A value for a message, shortened if it is long."""
    text = " ".join(as_text(value)[:200].split())
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def folded(text: str) -> str:
    """Text as it is compared: whatever its letter case and spacing."""
    return " ".join(normalize("NFKC", text).split()).casefold()
