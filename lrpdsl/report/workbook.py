"""A result as a workbook, with real numbers and times, in which text stays text."""

import io
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Any

import xlsxwriter

from lrpdsl.problem import Problem, SpecError
from lrpdsl.problem.values import Quantity, as_text
from lrpdsl.report.layout import clock, money
from lrpdsl.report.result import Result
from lrpdsl.report.sheet_cells import Column, number_cell, text_cell, truth_cell, with_cells
from lrpdsl.report.sheets import Sheet, sheets
from lrpdsl.report.tables import MOMENTS
from lrpdsl.report.workbook_file import AUTHOR, sealed

MOST_ROWS, MOST_COLUMNS = 1_048_575, 16_384  # under a sheet's header
ROWS_MEASURED, WIDEST = 200, 60  # for a column's width, in characters
DAY = 24 * 60  # minutes
DAY_ZERO = date(1899, 12, 30)  # from March 1900 on, as Excel has a 29 February then
SUMMARY = ["item", "value"]
REMEMBERED = 500  # values of a column, many of which repeat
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
    buffer, clock_times = io.BytesIO(), result.itinerary.clock_times
    styles = [[_style(name, sheet, clock_times) for name in sheet.columns] for sheet in contents]
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"author": AUTHOR})
        formats = {name: book.add_format(style) for name, style in FORMATS.items()}
        for sheet, own in zip(contents, styles, strict=True):
            _lay_out(page := book.add_worksheet(sheet.name), sheet, own)
        for column, each in enumerate(formats.values()):  # only one that is used gets a number
            page.write_blank(0, column, None, each)
    numbers = {name: each.xf_index for name, each in formats.items()}
    cells = (
        [
            _cells(sheet, name, style, numbers)
            for name, style in zip(sheet.columns, own, strict=True)
        ]
        for sheet, own in zip(contents, styles, strict=True)
    )
    return sealed(with_cells(buffer, cells))


def _lay_out(page: Any, sheet: Sheet, styles: list[str]) -> None:
    widest = WIDEST * (1 + (sheet.columns == SUMMARY))
    for column, (name, style) in enumerate(zip(sheet.columns, styles, strict=True)):
        shown = (_shown(row.get(name), style) for row in sheet.rows[:ROWS_MEASURED])
        width = max([len(name) + 2, *map(len, shown)])  # the filter's button takes room
        page.set_column(column, column, min(width, widest) + 2)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.columns) - 1)
    page.repeat_rows(0)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # an id such as 007


def _cells(sheet: Sheet, name: str, style: str, formats: dict[str, int]) -> Column:
    is_summary = sheet.columns == SUMMARY

    def cell(value: Any, style: str = style) -> str:
        if isinstance(value, bool):
            return truth_cell(value)
        if isinstance(value, (float, int)) and math.isfinite(value):
            return number_cell(value / DAY if style == "clock" else value, formats[style])
        if isinstance(value, Quantity) and value.unit == "clock":
            return cell(value.amount, "clock")
        if name in sheet.own and (day := _day(value)):
            return number_cell((day - DAY_ZERO).days - (day < date(1900, 3, 1)), formats["date"])
        text = as_text(value)
        return text and text_cell(text, formats["wrapped" if is_summary else "text"])

    values = [row.get(name) for row in sheet.rows]
    cells: Iterable[str] = map(lru_cache(REMEMBERED, typed=True)(cell), values)
    if is_summary:
        cells = map(cell, values, ("share" if x["item"] == "gap" else style for x in sheet.rows))
    return [text_cell(name, formats["header"]), *cells]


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
