"""A file of numbers, read from start to end."""

import math
import re

from lrpdsl.io import limits
from lrpdsl.io.benchmarks.instance import FileValue
from lrpdsl.io.files import refusal
from lrpdsl.problem import Location
from lrpdsl.problem.values import quoted

WORD = re.compile(r"\S+")
MOST_NUMBERS = 8 * limits.TABLE_ROWS


class NumberReader:
    """Each `what` names the numbers asked for, in the error if they are not there."""

    def __init__(self, text: str, file: str, first_line: int = 1) -> None:
        if len(text.split(maxsplit=MOST_NUMBERS)) > MOST_NUMBERS:
            message = f"the file has more than the limit of {MOST_NUMBERS:,} numbers"
            raise refusal(message, Location(file))
        self.file = file
        self._next = 0
        self._words = [
            (word[0], number, word.start() + 1, line)
            for number, line in enumerate(text.split("\n"), first_line)
            for word in WORD.finditer(line)
        ]

    def __len__(self) -> int:
        return len(self._words)

    @property
    def ended(self) -> bool:
        return self._next >= len(self._words)

    def leading(self, count: int) -> list[int]:
        """The file's first whole numbers, with 0 for anything else."""
        words = ([word for word, *_ in self._words[:count]] + ["0"] * count)[:count]
        return [int(word) if word.isdecimal() and len(word) < 10 else 0 for word in words]

    def left_on_line(self) -> int:
        end = self._next
        while end < len(self._words) and self._words[end][1] == self._words[self._next][1]:
            end += 1
        return end - self._next

    def one(self, what: str) -> FileValue:
        if self.ended:
            _, line, _, text = self._words[-1] if self._words else ("", 0, 0, "")
            place = Location(self.file, line, len(text.rstrip()) + 1, 1, text)
            raise refusal(f"the file ends before {what}", place, "is it cut short?")
        word, line, column, text = self._words[self._next]
        self._next += 1
        try:
            value = math.nan if "_" in word else float(word)
        except ValueError:
            value = math.nan
        given = FileValue(value, Location(self.file, line, column, len(word), text))
        if not math.isfinite(value):
            raise refusal(f"expected a number for {what}, not {quoted(word)}", given.location)
        return given

    def count(self, what: str) -> int:
        given = self.one(what)
        if not (isinstance(given.value, float) and given.value.is_integer() and given.value > 0):
            raise refusal(f"{what} must be a whole number above 0", given.location)
        return int(given.value)

    def several(self, count: int, what: str) -> list[FileValue]:
        return [self.one(what) for _ in range(count)]

    def rows(self, count: int, width: int, what: str) -> list[list[FileValue]]:
        return [self.several(width, what) for _ in range(count)]

    def line(self, least: int, what: str, most: float = math.inf) -> list[FileValue]:
        row = self.several(max(self.left_on_line(), 1), what)
        if not least <= len(row) <= most:
            message = f"expected {least} numbers for {what}, but the line has {len(row)}"
            raise refusal(message, row[-1].location)
        return row

    def finish(self) -> None:
        if not self.ended:
            word, line, column, text = self._words[self._next]
            place = Location(self.file, line, column, len(word), text)
            remedy = "check the numbers of customers and depots at the top"
            raise refusal("the file goes on after its last expected number", place, remedy)
