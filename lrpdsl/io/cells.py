"""What a cell may hold: numbers as people write them, times, and yes or no."""

import math
import re
from collections.abc import Iterable
from typing import Literal
from unicodedata import normalize

from attrs import frozen

Unit = Literal["clock", "duration", "rate", "speed"]
Mark = Literal[".", ","]

SECONDS = {"s": 1, "min": 60, "h": 3600}
YES = frozenset({"true", "yes", "y", "t", "x", "1", "ja", "wahr", "oui", "vrai", "sí", "verdadero"})
NO = frozenset({"false", "no", "n", "f", "0", "nein", "falsch", "non", "faux", "falso"})
MISSING = frozenset({"na", "n/a", "null"})

CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.I)
WHOLE_HOUR = re.compile(r"(\d\d?) ?([ap])\.?m\.?", re.I)
HOURS_AND_MINUTES = re.compile(r"(\d{1,6}) ?h ?([0-5]\d|\d(?= ?min))( ?min)?", re.I)
UNIT = re.compile(r"(km/h|/h|/min|min|h|s)$", re.I)
CURRENCY = "$€£¥₹"
SPACING = str.maketrans({"'": " ", "\u2019": " ", "\u2212": "-"})
# Digits in groups of three (or of two, in India), then a fraction and an exponent.
NUMBER = (
    r"[-+]?(?:(?:[1-9]\d?\d?(?:(?:{group}\d\d\d)+|(?: \d\d\d)+)"
    r"|[1-9]\d?(?:{group}\d\d)+{group}\d\d\d"
    r"|\d+)(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?"
)
NUMBERS: dict[Mark, re.Pattern[str]] = {
    ".": re.compile(NUMBER.format(mark=r"\.", group=",")),
    ",": re.compile(NUMBER.format(mark=",", group=r"\.")),
}


@frozen
class Quantity:
    """A number that was written with a unit. Its amount is in minutes, or per minute."""

    amount: float
    unit: Unit


@frozen
class Ambiguous:
    """A number such as 1,234, which depends on what the decimal mark is."""

    text: str


Value = float | bool | str | Quantity | Ambiguous | None


def read_cell(text: str, mark: Mark) -> Value:
    """The number, time or rate in `text` if its decimal mark is `mark`; else None."""
    if clock := CLOCK.fullmatch(text):
        return _clock(*clock.groups())
    if clock := WHOLE_HOUR.fullmatch(text):
        return _clock(clock[1], "0", None, clock[2])
    if both := HOURS_AND_MINUTES.fullmatch(text):
        return Quantity(60.0 * int(both[1]) + int(both[2]), "duration" if both[3] else "clock")
    found = UNIT.search(text[-4:])
    unit = found[0].lower() if found else ""
    amount = _number(text[: len(text) - len(unit)], mark)
    if amount is None or not unit:
        return amount
    if unit in SECONDS:
        return Quantity(amount * SECONDS[unit] / 60, "duration")
    return Quantity(amount if unit == "/min" else amount / 60, "speed" if "km" in unit else "rate")


def marks_shown(cells: Iterable[Value]) -> set[Mark]:
    """The decimal marks that some cell cannot be read without."""
    marks: set[Mark] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            readable = [mark for mark in NUMBERS if read_cell(cell, mark) is not None]
            if len(readable) == 1:
                marks.update(readable)
    return marks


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
    return f"{value:.0f}" if value.is_integer() and abs(value) < 1e16 else f"{value:.15g}"


def quoted(value: Value) -> str:
    """A value for a message, shortened if it is long."""
    text = " ".join(as_text(value)[:200].split())
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def _clock(hours: str, minutes: str, seconds: str | None, half: str | None) -> Quantity | None:
    hour = int(hours)
    if half:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (half.lower() == "p")
    return Quantity(60 * hour + int(minutes) + float(seconds or 0) / 60, "clock")


def _number(text: str, mark: Mark) -> float | None:
    if not text.isascii():  # thin spaces and full-width digits, but not the 2 of a square metre
        text = "".join(
            c if c.isnumeric() and not c.isdecimal() else normalize("NFKC", c) for c in text
        )
    text = text.translate(SPACING).strip(" " + CURRENCY)
    if text[-1:] == "-":  # as some business systems export it
        text = "-" + text[:-1]
    if text[:1] == "(" and text[-1:] == ")":  # an accountant's minus
        text = "-" + text[1:-1]
    if text[:1] == "-":
        text = "-" + text[1:].strip(" " + CURRENCY)
    if text.lower() in ("inf", "+inf", "infinity", "∞"):
        return math.inf
    if not NUMBERS[mark].fullmatch(text):
        return None
    grouping = "," if mark == "." else "."
    return float(text.replace(" ", "").replace(grouping, "").replace(mark, "."))
