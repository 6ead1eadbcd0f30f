"""A result as a workbook, with real numbers and times, in which text stays text."""

import io
import math
import re
from contextlib import suppress
from datetime import date
from typing import Any

import xlsxwriter

from lrpdsl.problem import Problem, SpecError
from lrpdsl.problem.values import Quantity, as_text
from lrpdsl.report.layout import clock, money
from lrpdsl.report.result import Result
from lrpdsl.report.sheets import Sheet, sheets
from lrpdsl.report.tables import MOMENTS
from lrpdsl.report.workbook_file import AUTHOR, sealed

MOST_ROWS, MOST_COLUMNS = 1_048_575, 16_384  # under a sheet's header
ROWS_IN_MEMORY = 50_000  # with more, the library keeps them in temporary files
ROWS_MEASURED, WIDEST = 200, 60  # for a column's width, in characters
DAY = 24 * 60  # minutes
ISO_DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d")
FORMATS = {
    "header": {"bold": True, "bottom": 1, "bg_color": "#EEF1F5"},
    "text": {"num_format": "@"},
    "wrapped": {"num_format": "@", "text_wrap": True, "valign": "top"},
    "clock": {"num_format": "[hh]:mm"},
    "date": {"num_format": "yyyy-mm-dd"},
    "figure": {"num_format": "#,##0.00"},
    "share": {"num_format": "0.00%"},
    "plain": {},
}


def workbook(problem: Problem, result: Result) -> bytes:
    contents = list(sheets(problem, result))
    for sheet in contents:
        if len(sheet.rows) > MOST_ROWS or len(sheet.columns) > MOST_COLUMNS:
            size = f"{len(sheet.rows):,} rows and {len(sheet.columns):,} columns"
            raise SpecError(f"a workbook cannot hold the sheet '{sheet.name}', which has {size}")
    buffer, is_large = io.BytesIO(), sum(len(each.rows) for each in contents) > ROWS_IN_MEMORY
    with xlsxwriter.Workbook(
        buffer, {"constant_memory" if is_large else "in_memory": True}
    ) as book:
        book.set_properties({"author": AUTHOR})
        formats = {name: book.add_format(style) for name, style in FORMATS.items()}
        for sheet in contents:
            _fill(book.add_worksheet(sheet.name), sheet, formats, result.itinerary.clock_times)
    return sealed(buffer)


def _fill(page: Any, sheet: Sheet, formats: dict[str, Any], clock_times: bool) -> None:
    is_summary = sheet.columns == ["item", "value"]
    styles = [_style(name, sheet, clock_times) for name in sheet.columns]
    for column, (name, style) in enumerate(zip(sheet.columns, styles, strict=True)):
        shown = (_shown(row.get(name), style) for row in sheet.rows[:ROWS_MEASURED])
        width = max([len(name) + 2, *map(len, shown)])  # the filter's button takes room
        page.set_column(column, column, min(width, WIDEST * (1 + is_summary)) + 2)
        _write_text(page, 0, column, name, formats["header"])
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.columns) - 1)
    page.repeat_rows(0)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # an id such as 007
    for number, row in enumerate(sheet.rows, 1):
        for column, (name, style) in enumerate(zip(sheet.columns, styles, strict=True)):
            value = row.get(name)
            if isinstance(value, Quantity) and value.unit == "clock":
                value, style = value.amount, "clock"
            if isinstance(value, bool):
                page.write_boolean(number, column, value)
            elif isinstance(value, int | float) and math.isfinite(value):
                style = "share" if is_summary and row["item"] == "gap" else style
                page.write_number(
                    number, column, value / (DAY if style == "clock" else 1), formats[style]
                )
            elif name in sheet.own and (day := _day(value)):
                page.write_datetime(number, column, day, formats["date"])
            elif text := as_text(value):
                _write_text(
                    page, number, column, text, formats["wrapped" if is_summary else "text"]
                )


def _style(name: str, sheet: Sheet, clock_times: bool) -> str:
    """Two decimals, unless the column is whole, or so small that they would hide it."""
    if name in MOMENTS and clock_times and name not in sheet.own:
        return "clock"
    numbers = [abs(x) for row in sheet.rows if isinstance(x := row.get(name), float)]
    is_money = "cost" in name.split("_")
    is_whole = not is_money and all(number.is_integer() for number in numbers)
    return (
        "plain" if is_whole or name in sheet.own or 0 < max(numbers, default=0) < 0.1 else "figure"
    )


def _day(value: object) -> date | None:
    """Of a date as a workbook's are read. Any other spelling stays the user's text."""
    with suppress(ValueError):
        if isinstance(value, str) and ISO_DATE.fullmatch(value):
            return date.fromisoformat(value)
    return None


def _shown(value: Any, style: str) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return as_text(value)
    return (
        clock(value) if style == "clock" else money(value) if style == "figure" else f"{value:.11g}"
    )


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    text = text.encode(errors="replace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):  # the library would take it for its XML
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        page.write_string(row, column, text, style)
