"""Spreadsheet workbooks."""

import io
import os
import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, CellError, SheetVisibleEnum

from lrpdsl.io import limits
from lrpdsl.io.cells import FAILED_FORMULA, UNCALCULATED
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import refusal
from lrpdsl.io.frames import as_value, read_cells
from lrpdsl.io.grid import Grid, heading
from lrpdsl.io.memory import remembered
from lrpdsl.io.sheet_xml import Position, SheetDetails, ods_details, xlsx_details
from lrpdsl.problem import Location, SpecError, did_you_mean
from lrpdsl.problem.values import Quantity, Value

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
ODS_TIME = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")  # the library leaves 24:00 and later as text


def read_workbook(
    content: bytes, file: str, sheet: str | None, wanted: Collection[str], named_at: Location | None
) -> Grid:
    """The named sheet, or else the one sheet that has the `wanted` headings."""
    if sheet is not None:
        with _as_refusal(file):
            book, archive = _open(file, content)
            return _grid(file, book, archive, _sheet_name(book.sheet_names, sheet, file, named_at))
    grids = visible_sheets(content, file)
    scores = {name: _headings(grid, wanted) for name, grid in grids.items() if grid.cells}
    # A sheet of notes may mention one heading; a rival table has several.
    likely = [name for name, score in scores.items() if score >= min(2, max(scores.values()))]
    if len(likely) > 1:
        message = f"'{file}' has several sheets that could be meant: {', '.join(likely)}"
        raise refusal(message, named_at, f'name one, as in "{os.path.basename(file)}[{likely[0]}]"')
    return grids[likely[0]] if likely else Grid(file, [], [])


def visible_sheets(content: bytes, file: str) -> dict[str, Grid]:
    with _as_refusal(file):
        book, archive = _open(file, content)
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        return {name: _grid(file, book, archive, name) for name in shown}


@remembered
def _open(file: str, content: bytes) -> tuple[CalamineWorkbook, ZipFile | None]:
    archive = _archive(content, file)
    return CalamineWorkbook.from_filelike(io.BytesIO(content)), archive


@contextmanager
def _as_refusal(file: str) -> Iterator[None]:
    try:
        yield
    except (SpecError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the reader's panics are not Exceptions
        cause = re.sub(r"\s+", " ", str(error))[:100]
        if "Cell limit" in cause:
            raise _too_wide(file) from None
        message = f"the workbook is damaged, or needs a password ({cause})"
        raise refusal(message, Location(file), "open it and save it again as .xlsx") from None


def _too_wide(label: str) -> SpecError:
    message = f"the sheet spans more than the limit of {limits.SHEET_CELLS:,} cells"
    return refusal(message, Location(label), "delete stray cells far from the table")


def _archive(content: bytes, file: str) -> ZipFile | None:
    """Every format but .xls is one."""
    if not content.startswith(SIGNATURES[0]):
        return None
    archive = ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
        limit = limits.UNPACKED_WORKBOOK_BYTES // 1_000_000
        message = f"the workbook unpacks to more than the limit of {limit} MB"
        raise refusal(message, Location(file), "save the sheet as CSV")
    return archive


def _sheet_name(names: list[str], sheet: str, file: str, named_at: Location | None) -> str:
    for name in names:
        if heading(name) == heading(sheet):
            return name
    remedy = did_you_mean(sheet, names) or f"its sheets are {', '.join(names)}"
    raise refusal(f"'{file}' has no sheet '{sheet}'", named_at, remedy)


@remembered
def _grid(file: str, book: CalamineWorkbook, archive: ZipFile | None, name: str) -> Grid:
    label, parts = f"{file}[{name}]", archive.namelist() if archive else []
    is_ods, details = "content.xml" in parts, SheetDetails()
    sheet = book.get_sheet_by_name(name, load_merged_cells=not is_ods)
    if archive and (is_ods or "xl/workbook.xml" in parts):
        details = (ods_details if is_ods else xlsx_details)(archive, name)
    last_rows, last_columns = zip(sheet.end or (0, 0), *details.uncalculated, strict=True)
    if (max(last_rows) + 1) * (max(last_columns) + 1) > limits.SHEET_CELLS:
        raise _too_wide(label)
    saved = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    rows = read_cells(saved, _cell)
    for (row, column), formula in details.uncalculated.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([None] * (column + 1 - len(rows[row])))
        rows[row][column] = UNCALCULATED + formula
    width = max(map(len, rows), default=0)
    filled = [number for number, row in enumerate(rows) if any(cell is not None for cell in row)]
    cells = [rows[number] + [None] * (width - len(rows[number])) for number in filled]
    merged = _fill_merged(cells, filled, details.merged if is_ods else sheet.merged_cell_ranges)
    return Grid(label, cells, [number + 1 for number in filled], merged=merged)


def _fill_merged(
    cells: list[list[Value]], numbers: list[int], ranges: Iterable[tuple[Position, Position]]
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


def _cell(cell: object) -> Value:
    if isinstance(cell, CellError):
        return cell.value if FAILED_FORMULA.fullmatch(cell.value) else "#ERROR!"
    if isinstance(cell, str) and (time := ODS_TIME.fullmatch(cell)):
        return Quantity(60 * int(time[1]) + int(time[2]) + float(time[3]) / 60, "clock")
    value = as_value(cell)
    # A workbook shows 26:30 by the format of a duration, though it may be a time of day.
    return Quantity(value.amount, "clock") if isinstance(value, Quantity) else value


def _headings(grid: Grid, wanted: Collection[str]) -> int:
    titles = {stem(heading(cell)) for cell in grid.cells[grid.header_row(wanted)] if cell}
    return len(titles.intersection(map(stem, wanted)))
