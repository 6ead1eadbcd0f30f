"""Errors and warnings that point at the user's own text."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Literal

from attrs import frozen

LONGEST_EXCERPT = 100


@frozen
class Location:
    """A place in a file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    length: int = 1
    text: str = ""  # the whole line

    def __str__(self) -> str:
        return ":".join([self.file, *(str(part) for part in (self.line, self.column) if part)])

    def excerpt(self, remark: str) -> list[str]:
        """The line, shortened around the column, with a marker and `remark` under it."""
        if not self.text:
            return [f"      {remark}"] if remark else []
        column = max(self.column - 1, 0)
        first = max(0, column - LONGEST_EXCERPT // 2) if len(self.text) > LONGEST_EXCERPT else 0
        last = first + LONGEST_EXCERPT
        before, after = "..." * (first > 0), "..." * (last < len(self.text))
        shown = "".join(char if char.isprintable() else " " for char in self.text[first:last])
        marker = " " * (len(before) + column - first) + "^" * max(
            1, min(self.length, last - column)
        )
        return [
            f"{self.line:>5} | {before}{shown}{after}".rstrip(),
            f"{'':>5} | {marker} {remark}".rstrip(),
        ]


@frozen
class Diagnostic:
    """One error or warning: its cause, its place, and what to do about it."""

    message: str
    location: Location | None = None
    suggestion: str = ""
    severity: Literal["error", "warning"] = "error"
    related: tuple[tuple[Location, str], ...] = ()  # other places involved, each with a remark

    def __str__(self) -> str:
        label = "warning: " if self.severity == "warning" else ""
        if self.location is None:
            return label + self.message + (f"; {self.suggestion}" if self.suggestion else "")
        lines = [f"{self.location}: {label}{self.message}", *self.location.excerpt(self.suggestion)]
        for location, remark in self.related:
            lines += [f"{location}: {remark}", *location.excerpt("")]
        return "\n".join(lines)


class SpecError(ValueError):
    """Bad input. `diagnostics` holds every independent error that was found."""

    def __init__(self, *diagnostics: Diagnostic | str) -> None:
        self.diagnostics = tuple(Diagnostic(d) if isinstance(d, str) else d for d in diagnostics)
        super().__init__(*self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A suggestion for a misspelt `word`, or nothing if no choice is close."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    return f"did you mean '{by_lower_case[close[0]]}'?" if close else ""


def show(number: float) -> str:
    """A number as a message gives it: 12, not 12.0."""
    return f"{number:.10g}"
