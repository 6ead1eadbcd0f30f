"""Numbers and tables as people read them, in a terminal or in a notebook."""

import html
import json
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from attrs import frozen

UNKNOWN = "-"
MOST_ROWS = 30
LONGEST_LIST = 60  # characters


@frozen
class TextTable:
    """A table of text. `align` has a letter for each column: l for left, r for right."""

    header: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]

    def shortened(self, most: int = MOST_ROWS) -> "TextTable":
        if len(self.rows) <= most:
            return self
        rest = ["...", *[""] * (len(self.header) - 2), counted(len(self.rows) - most, "more row")]
        return TextTable(self.header, self.align, [*self.rows[:most], rest])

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


Block = TextTable | list[str]  # a table, or the lines of a paragraph


def blocks_as_text(blocks: Sequence[Block]) -> str:
    return "\n\n".join(
        block.as_text() if isinstance(block, TextTable) else "\n".join(map(printable, block))
        for block in blocks
        if block
    )


def blocks_as_html(blocks: Sequence[Block]) -> str:
    parts = [
        block.as_html()
        if isinstance(block, TextTable)
        else f"<p>{'<br>'.join(map(html.escape, block))}</p>"
        for block in blocks
        if block
    ]
    return f"<div>{''.join(parts)}</div>"


class Printable:
    """It shows its blocks as text in a terminal, and as tables in a notebook."""

    __slots__ = ()

    def __str__(self) -> str:
        return blocks_as_text(list(self._blocks()))

    def _repr_html_(self) -> str:
        return blocks_as_html(list(self._blocks()))

    def _blocks(self) -> Iterable[Block]:
        raise NotImplementedError


def joined(pieces: Iterator[str]) -> str:
    """Without holding them all at once, which for a large plan takes ten times the memory."""
    return "".join(map("".join, iter(lambda: list(islice(pieces, 10_000)), [])))


def json_text(document: Mapping[str, Any]) -> str:
    return joined(json.JSONEncoder(indent=2, allow_nan=False).iterencode(document))


def some_of(names: Sequence[str]) -> str:
    """As many of `names` as fit in a table's cell."""
    shown = 1
    while shown < len(names) and len(", ".join(names[: shown + 1])) <= LONGEST_LIST:
        shown += 1
    rest = len(names) - shown
    return ", ".join(names[:shown]) + (f" and {rest} more" if rest > 0 else "")


def table_of(columns: Mapping[str, Sequence[str] | None], names: int = 1) -> TextTable:
    """Of the columns that are not None. The first `names` of those are set to the left."""
    shown = {title: cells for title, cells in columns.items() if cells is not None}
    rows = list(zip(*shown.values(), strict=True))
    return TextTable(list(shown), ("l" * names).ljust(len(shown), "r"), rows)


def printable(text: str) -> str:
    """`text` without the control characters that would command a terminal."""
    return "".join(" " if unicodedata.category(char) == "Cc" else char for char in text)


def money(amount: float | None) -> str:
    if amount is None:
        return UNKNOWN
    return f"{amount:.3g}" if 0 < abs(amount) < 0.1 else f"{amount + 0.0:,.2f}"


def quantity(amount: float | None) -> str:
    return money(amount).removesuffix(".00")


def signed(change: float, show: Callable[[float], str] = money) -> str:
    return "+" * (change > 0) + show(change)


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
