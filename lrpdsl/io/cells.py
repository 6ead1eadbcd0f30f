"""What a cell may hold: numbers as people write them, times, and yes or no."""

import math
import re
from collections.abc import Iterable
from typing import Literal
from unicodedata import normalize

from lrpdsl.problem.values import MILE, Quantity, Value

Mark = Literal[".", ","]

SECONDS = {"s": 1, "min": 60, "h": 3600}
MISSING = frozenset({"na", "n/a", "null"})

CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.I)
WHOLE_HOUR = re.compile(r"(\d\d?) ?([ap])\.?m\.?", re.I)
HOURS_AND_MINUTES = re.compile(r"(\d{1,6}) ?h ?([0-5]\d|\d(?= ?min))( ?min)?", re.I)
UNIT = re.compile(r"(km/h|mph|/h|/min|min|h|s)$", re.I)
UNCALCULATED = "#UNCALCULATED ="  # stands before a formula that has no result, to tell it from text
FAILED_FORMULA = re.compile(
    r"#(N/?[AVD]|N/B|DIV/0!|NAME\?|NOM\?|[¡¿]?(NULL|NUM|REF|VALUE|SPILL|CALC|ERROR|WERT|BEZUG|ZAHL"
    r"|VALEUR|VALOR|NOMBRE)[!?]|GETTING_DATA|#{3,})|Err:\d{3}"
    rf"|{UNCALCULATED}(?s:.*)"
)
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
    return with_unit(amount, unit) if amount is not None and unit else amount


def with_unit(amount: float, unit: str) -> Quantity:
    if unit in SECONDS:
        return Quantity(amount * SECONDS[unit] / 60, "duration")
    if unit[0] == "/":
        return Quantity(amount if unit == "/min" else amount / 60, "rate")
    return Quantity(amount * (MILE if unit == "mph" else 1) / 60, "speed")


def marks_shown(cells: Iterable[Value]) -> set[Mark]:
    """The decimal marks that some cell cannot be read without."""
    marks: set[Mark] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            readable = [mark for mark in NUMBERS if read_cell(cell, mark) is not None]
            if len(readable) == 1:
                marks.update(readable)
    return marks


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
