"""The rows of the page's tables, which are too many for a template. All text is escaped."""

import json
from collections.abc import Sequence
from html import escape

from markupsafe import Markup

from lrpdsl.report.html.grids import Cell, Column, Grid
from lrpdsl.report.html.study import Keys

_compact = json.JSONEncoder(separators=(",", ":")).encode


def keyed(keys: Keys) -> Markup:
    """The attribute by which lists.js and map.js filter an element. It holds only numbers."""
    return Markup(f" data-keys='{_compact(keys)}'" if keys else "")


def content(cell: Cell) -> Markup:
    return Markup(_content(cell))


def rows(grid: Grid, columns: Sequence[Column], numbers: range) -> Markup:
    lines = [
        [f"<tr{_class(grid.tones[row]) if grid.tones else ''}" for row in numbers],
        [f"{keyed(grid.keys[row])}>" if grid.keys else ">" for row in numbers],
    ]
    for column in columns:
        start = f'<td{_class(column.style)} data-label="{escape(column.heading)}">'
        lines.append([f"{start}{_content(column.cells[row])}</td>" for row in numbers])
    return Markup("".join(f"{''.join(line)}</tr>\n" for line in zip(*lines, strict=True)))


def _class(name: str) -> str:
    return name and f' class="{escape(name)}"'


def _content(cell: Cell) -> str:
    text = escape(cell.text)
    if cell.share is not None:
        return f'<span class="meter" style="--share:{round(cell.share, 3)}">{text}</span>'
    if cell.link:
        key = cell.colour and f'<span class="key" style="background:{escape(cell.colour)}"></span>'
        return f'<a href="{escape(cell.link)}">{key}{text}</a>'
    return f"<span{_class(cell.tone)}>{text}</span>" if cell.tone else text
