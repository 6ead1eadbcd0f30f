"""Lining up a table's `|` rows."""

from collections.abc import Sequence

from rich.cells import cell_len

from lrpdsl.language.syntax.inline_rows import RULE


def aligned(rows: Sequence[str]) -> list[str]:
    """The rows with each column as wide as its widest cell, as a terminal shows it."""
    rows = [row.strip() for row in rows]
    table = [[cell.strip() for cell in row[1:].removesuffix("|").split("|")] for row in rows]
    rules = {number for number, row in enumerate(rows) if number and RULE.fullmatch(row)}
    widths: dict[int, int] = {}
    for number, cells in enumerate(table):
        for column, cell in enumerate(cells):
            width = len(_dashes(cell, 0)) if number in rules else cell_len(cell)
            widths[column] = max(widths.get(column, 0), width)
    return [
        f"| {' | '.join(map(_dashes if number in rules else padded, cells, widths.values()))} |"
        for number, cells in enumerate(table)
    ]


def padded(cell: str, width: int) -> str:
    return cell + " " * (width - cell_len(cell))


def _dashes(cell: str, width: int) -> str:
    """A cell of the rule under a Markdown table's header."""
    return cell[0] + "-" * max(width - 2, cell.count(":")) + cell[-1]
