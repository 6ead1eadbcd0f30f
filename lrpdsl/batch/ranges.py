"""A parameter's range, as in `--set rent=100000..400000` or `shift=8h..10h`."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from lrpdsl.io.cells import UNIT, read_cell
from lrpdsl.problem import Diagnostic, SpecError, show
from lrpdsl.problem.values import Quantity, as_text

CLOCK = "clock"


class ParamRange(NamedTuple):
    name: str
    low: float
    high: float
    unit: str  # as it was typed, or `CLOCK` for minutes from midnight

    def rounded(self, value: float) -> float:
        """To what its text can say."""
        return round(value * 60) / 60 if self.unit == CLOCK else float(show(value))

    def text(self, value: float) -> str:
        if self.unit == CLOCK:
            return as_text(Quantity(value, "clock"))
        return show(value) + " " * self.unit[:1].isalpha() + self.unit

    def near(self, value: float, part: float) -> float:
        """The plainest value within this part of the range."""
        leeway = part * (self.high - self.low)
        return self.plainest(value - leeway, value + leeway)

    def plainest(self, low: float, high: float) -> float:
        """The value between these that has the fewest digits."""
        middle = (low + high) / 2
        values = (float(f"{middle:.{digits}g}") for digits in range(1, 11))
        return self.rounded(next((value for value in values if low <= value <= high), middle))


def find_range(params: Mapping[str, list[Any]]) -> ParamRange | None:
    """The one among the values of a sweep's parameters, if there is one."""
    found = [each for name, own in params.items() for x in own if (each := _read(name, x))]
    if len(found) > 1 or (found and len(params[found[0].name]) > 1):
        remedy = "give one parameter a range alone, and the others lists, as in growth=1,1.2"
        raise SpecError(Diagnostic("a sweep can follow only one range", suggestion=remedy))
    return found[0] if found else None


def _read(name: str, value: Any) -> ParamRange | None:
    """Other text with two points, such as a path, is no range."""
    texts = re.split(r"\s*\.\.+\s*", value.strip()) if isinstance(value, str) else []
    ends = [end for text in texts if (end := _end(text))]
    if not len(texts) == len(ends) == 2:
        return None
    (low, unit), (high, other_unit) = ends
    if unit != other_unit:
        message = f"the ends of the range {name}={value} have different units"
        raise SpecError(Diagnostic(message, suggestion="give both the same, as in 8h..10h"))
    if not -math.inf < low < high < math.inf:
        raise SpecError(f"the range {name}={value} must rise, from one finite value to another")
    return ParamRange(name, low, high, unit)


def _end(text: str) -> tuple[float, str] | None:
    value = None if "," in text else read_cell(text, ".")
    if isinstance(value, float):
        return value, ""
    if not isinstance(value, Quantity):
        return None
    if value.unit == "clock":
        return value.amount, CLOCK
    unit = UNIT.search(text)
    number = read_cell(text[: unit.start()].strip(), ".") if unit else None
    return (
        (number, unit[0].lower()) if unit and isinstance(number, float) else (value.amount, "min")
    )
