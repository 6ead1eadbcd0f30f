"""Numbers and tables as people read them, in a terminal or in a notebook."""

import html
import unicodedata
from collections.abc import Sequence

from attrs import frozen

UNKNOWN = "-"


@frozen
class TextTable:
    """A table of text. `align` has a letter for each column: l for left, r for right."""

    header: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]

    def as_text(self) -> str:
        lines = [[printable(cell) for cell in row] for row in (self.header, *self.rows) if row]
        widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
        return "\n".join(
            "  ".join(map(_padded, line, widths, self.align)).rstrip() for line in lines
        )

    def as_html(self) -> str:
        def line(tag: str, row: Sequence[str]) -> str:
            sides = ["left" if letter == "l" else "right" for letter in self.align]
            cells = [
                f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
                for cell, side in zip(row, sides, strict=False)
            ]
            return f"<tr>{''.join(cells)}</tr>"

        body = "".join(line("td", row) for row in self.rows)
        return f"<table><thead>{line('th', self.header)}</thead><tbody>{body}</tbody></table>"


def printable(text: str) -> str:
    """`text` without the control characters that would command a terminal."""
    return "".join(" " if unicodedata.category(char) == "Cc" else char for char in text)


def money(amount: float | None) -> str:
    if amount is None:
        return UNKNOWN
    return f"{amount:.3g}" if 0 < abs(amount) < 0.1 else f"{amount + 0.0:,.2f}"


def quantity(amount: float | None) -> str:
    return money(amount).removesuffix(".00")


def percent(fraction: float | None) -> str:
    if fraction is None:
        return UNKNOWN
    return "<0.01%" if 0 < fraction < 1e-4 else f"{fraction:z.2%}"


def clock(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02}:{rest:02}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(unicodedata.combining(char) > 0 for char in text)


def _padded(text: str, width: int, align: str) -> str:
    padding = " " * (width - _width(text))
    return text + padding if align == "l" else padding + text
