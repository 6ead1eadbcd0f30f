"""The `|` rows of a spec."""

import re
from collections.abc import Sequence

from lark import Token

from lrpdsl.io import SourceRows, limits
from lrpdsl.io.grid import Grid
from lrpdsl.io.rows import check_length
from lrpdsl.language.syntax.snippets import Snippet
from lrpdsl.problem import Diagnostic, SpecError
from lrpdsl.problem.values import Value

RULE = re.compile(r"(\|\s*:?-{2,}:?\s*)+\|?\s*")  # as under the header of a Markdown table


def inline_rows(runs: Sequence[Token], snippet: Snippet) -> SourceRows:
    """`runs` are the stretches of rows between comments, empty lines and assignments."""
    check_length(sum(run.count("\n") + 1 for run in runs) - 1, snippet.locate(runs[0]))
    rows: list[list[Value]] = []
    numbers: list[int] = []
    for run in runs:
        for number, line in enumerate(run.split("\n"), snippet.locate(run).line):
            written = line.strip()
            cells: list[Value] = [
                c.strip() or None for c in written[1:].removesuffix("|").split("|")
            ]
            if not rows or (any(cells) and not RULE.fullmatch(written)):
                rows.append(cells)
                numbers.append(number)
    texts = [snippet.source.lines[number - 1] for number in numbers]
    grid = Grid(snippet.source.name, rows, numbers, texts, "|", inline=True)
    ragged = [row for row, cells in enumerate(rows) if len(cells) != len(rows[0])]
    if ragged:
        raise SpecError(*(_ragged(grid, row) for row in ragged[: limits.ERRORS_PER_COLUMN]))
    return SourceRows(grid, 0, range(1, len(rows)))


def _ragged(grid: Grid, row: int) -> Diagnostic:
    cells, width = grid.cells[row], len(grid.cells[0])
    remedy = "a cell cannot hold |" if len(cells) > width else "a blank cell still needs its |"
    if str(cells[-1]).startswith("#"):
        remedy = "a row runs to the end of its line, so put the comment on its own line"
    message = f"the header has {width} cell{'s' * (width > 1)}, but this row has {len(cells)}"
    return Diagnostic(message, grid.locate(row, width), remedy)
