"""Spreadsheet workbooks."""

import io
import os
import re
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from lrpdsl.io import limits
from lrpdsl.io.cells import Quantity, Value
from lrpdsl.io.files import refusal
from lrpdsl.io.frames import as_value
from lrpdsl.io.grid import Grid, heading
from lrpdsl.io.sheet_xml import failed_cells, sheet_part
from lrpdsl.problem import Location, SpecError, did_you_mean

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_workbook(
    content: bytes, file: str, sheet: str | None, wanted: Collection[str], named_at: Location | None
) -> Grid:
    """The named sheet, or else the one sheet that has the `wanted` headings."""
    from python_calamine import CalamineWorkbook

    with _as_refusal(file):
        _check_size(content, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet is not None:
            return _grid(book, content, file, _sheet_name(book.sheet_names, sheet, file, named_at))
        shown = [s.name for s in book.sheets_metadata if str(s.visible).endswith(".Visible")]
        grids = {name: _grid(book, content, file, name) for name in shown}
    scores = {name: _headings(grid, wanted) for name, grid in grids.items() if grid.cells}
    # A sheet of notes may mention one heading; a rival table has several.
    likely = [name for name, score in scores.items() if score >= min(2, max(scores.values()))]
    if len(likely) > 1:
        message = f"'{file}' has several sheets that could be meant: {', '.join(likely)}"
        raise refusal(message, named_at, f'name one, as in "{os.path.basename(file)}[{likely[0]}]"')
    return grids[likely[0]] if likely else Grid(file, [], [])


@contextmanager
def _as_refusal(file: str) -> Iterator[None]:
    try:
        yield
    except (SpecError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the reader's panics are not Exceptions
        cause = re.sub(r"\s+", " ", str(error))[:100]
        message = f"the workbook is damaged, or needs a password ({cause})"
        raise refusal(message, Location(file), "open it and save it again as .xlsx") from None


def _check_size(content: bytes, file: str) -> None:
    if content.startswith(SIGNATURES[0]):
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        if sum(part.file_size for part in parts) > limits.UNPACKED_WORKBOOK_BYTES:
            limit = limits.UNPACKED_WORKBOOK_BYTES // 1_000_000
            message = f"the workbook unpacks to more than the limit of {limit} MB"
            raise refusal(message, Location(file), "save the sheet as CSV")


def _sheet_name(names: list[str], sheet: str, file: str, named_at: Location | None) -> str:
    for name in names:
        if heading(name) == heading(sheet):
            return name
    remedy = did_you_mean(sheet, names) or f"its sheets are {', '.join(names)}"
    raise refusal(f"'{file}' has no sheet '{sheet}'", named_at, remedy)


def _grid(book: Any, content: bytes, file: str, name: str) -> Grid:
    label = f"{file}[{name}]"
    failed = failed_cells(sheet_part(content, name), label)
    sheet = book.get_sheet_by_name(name)
    rows = [[_cell(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), text in failed.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([None] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    width = max(map(len, rows), default=0)
    filled = [number for number, row in enumerate(rows) if any(cell is not None for cell in row)]
    cells = [rows[number] + [None] * (width - len(rows[number])) for number in filled]
    merged = _fill_merged(cells, filled, sheet.merged_cell_ranges or ())
    return Grid(label, cells, [number + 1 for number in filled], merged=merged)


def _fill_merged(
    cells: list[list[Value]], numbers: list[int], ranges: Iterable[Any]
) -> list[tuple[int, int]]:
    """A cell that is merged down a column is saved in its first row only, but stands in each."""
    merged = []
    for (top, column), (bottom, _) in ranges:
        first, end = bisect_left(numbers, top), bisect_right(numbers, bottom)
        if end - first > 1 and column < len(cells[first]) and cells[first][column] is not None:
            merged.append((first, column))
            for row in cells[first + 1 : end]:
                row[column] = cells[first][column]
    return sorted(merged)


def _cell(cell: Any) -> Value:
    value = as_value(cell)
    # A workbook shows 26:30 by the format of a duration, though it may be a time of day.
    return Quantity(value.amount, "clock") if isinstance(value, Quantity) else value


def _headings(grid: Grid, wanted: Collection[str]) -> int:
    return sum(heading(cell) in wanted for cell in grid.cells[grid.header_row(wanted)])
