"""The cells of a plan's table, and the sizes that they give to depots."""

import re
from collections.abc import Iterable, Iterator, Sequence

from lrpdsl.io import SourceRows
from lrpdsl.io.cells import FAILED_FORMULA
from lrpdsl.io.files import refusal
from lrpdsl.problem import Problem
from lrpdsl.problem.values import folded, quoted

# The apostrophe that keeps a spreadsheet from taking an id for a formula.
GUARD = re.compile(r"^'(?=[-=+@'])")


def continued(cells: Iterable[str]) -> list[str]:
    """A blank continues the cell above, as under a merged one."""
    above = ""
    return [above := cell or above for cell in cells]


def size_heading(rows: SourceRows, problem: Problem) -> str | None:
    """A column that is just called size may be that of the orders."""
    names, own = {folded(size.name) for size in problem.sizes}, rows.find("size")
    is_meant = own and names.intersection(map(folded, rows.texts(own)))
    return rows.find("depot_size") or (own if is_meant else None)


def sizes_in(rows: SourceRows, problem: Problem, depots: Sequence[str | None]) -> dict[str, str]:
    """Any of a depot's rows may give its size. `depots` has None for a row that cannot."""
    sizes, column = dict[str, str](), size_heading(rows, problem)
    for row, size in enumerate(plan_texts(rows, column, problem) if column else ()):
        if size and (depot := depots[row]) is not None:
            if not depot:
                raise refusal("this row has a size, but no depot", rows.locate(row, column))
            if folded(sizes.setdefault(depot, size)) != folded(size):
                message = f"depot {depot} has two sizes, '{sizes[depot]}' and '{size}'"
                raise refusal(message, rows.locate(row, column))
    return sizes


def plan_texts(rows: SourceRows, column: str, problem: Problem) -> Iterator[str]:
    for row, text in enumerate(rows.texts(column)):
        uncalculated = text[:1] == "=" and not rows.grid.texts  # in a workbook
        if (uncalculated or FAILED_FORMULA.fullmatch(text)) and text not in problem.node_ids:
            message = f"{quoted(text)} is a formula that failed, or was never calculated"
            raise refusal(message, rows.locate(row, column))
        guarded = GUARD.match(text) and (rows.grid.texts or text not in problem.node_ids)
        yield text[1:] if guarded else text
