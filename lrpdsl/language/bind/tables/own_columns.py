"""The columns that describe a place to people, such as its name and town, for the results."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from operator import eq

import numpy as np

from lrpdsl.io import SourceRows
from lrpdsl.io.column_titles import stem
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.groups import GroupedRows
from lrpdsl.problem import SpecError
from lrpdsl.problem.values import Quantity, Value, as_text

# Digits that a number would not keep, as those of a postcode or a telephone.
CODE = re.compile(r"0\d.*|\+.*|\d{12,}|.*\d[ eE]\d.*")
SAMPLE = 100  # cells that tell text from numbers, before a whole column is read


def own_columns(
    context: BindContext, table: str, rows: SourceRows, ids: Sequence[str], fields: Collection[str]
) -> dict[str, dict[str, Value]]:
    """By heading and id, less the figures that the spec reads and what differs within an id."""
    if table not in ("depots", "customers"):
        return {}
    assigned = context.settings.entries(table)
    own = {stem(heading(name)) for name in fields if name not in assigned}
    read = {stem(heading(name.name)) for each in assigned.values() for name in each.value.names()}
    first = dict(zip(reversed(ids), range(len(ids) - 1, -1, -1), strict=True))
    names, places, lines, owners = list(first), rows.take(list(first.values())), rows, ids
    if isinstance(rows, GroupedRows) and rows.is_grouped:
        lines, owners = rows.each_line(), np.repeat(np.array(ids, object), rows.sizes).tolist()
    found = {}
    for name, title in rows.titles.items():
        with suppress(SpecError):  # a spare column may have a twin
            cells = dict(zip(names, places.cells(name), strict=True))
            if stem(name) in own or all(map(eq, map(as_text, cells.values()), names)):
                continue
            agrees = map(eq, map(cells.get, owners), lines.cells(name))
            if len(owners) > len(names) and not all(agrees):
                continue
            figures = _figures(places, name, list(cells.values()))
            if figures is None or stem(name) not in read:
                found[title] = cells if figures is None else dict(zip(names, figures, strict=True))
    return found


def _figures(rows: SourceRows, name: str, cells: list[Value]) -> list[Value] | None:
    """The column as numbers and times, if it holds nothing else."""
    if not (texts := {cell for cell in cells if isinstance(cell, str)}):
        return cells
    if any(map(CODE.fullmatch, (text for text in texts if ":" not in text))):
        return None
    for part in (rows.take(range(min(SAMPLE, len(rows)))), rows):
        values = part.values(name)
        if not all(x is None or isinstance(x, float | Quantity) for x in values):
            return None
    return values
