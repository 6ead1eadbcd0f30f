"""The one way into a table's or a matrix's file, whatever its format."""

import os
from collections.abc import Collection

from attrs import evolve

from lrpdsl.io.delimited import read_delimited
from lrpdsl.io.files import read_bytes, refusal, split_sheet
from lrpdsl.io.grid import Grid
from lrpdsl.io.memory import remembered
from lrpdsl.io.rows import SourceRows, check_length, table_rows
from lrpdsl.io.text import decode
from lrpdsl.io.workbook import SIGNATURES, read_workbook
from lrpdsl.problem import Location


def read_grid(
    path: str | os.PathLike[str],
    wanted: Collection[str],
    sheet: str | None = None,
    named_at: Location | None = None,
    *,
    table: bool = False,
) -> Grid:
    """`wanted` holds the headings to expect, in lower case. A `table` has a limit on its rows."""
    file, in_path = split_sheet(path)
    if in_path and sheet is not None:
        raise refusal(f"the path names the sheet '{in_path}' already", named_at, "drop 'sheet'")
    sheet = in_path or sheet
    content = read_bytes(file, named_at)
    if content.startswith(SIGNATURES):
        grid = read_workbook(content, file, sheet, wanted, named_at)
    elif sheet is not None:
        raise refusal(f"'{file}' is not a workbook, so it has no sheets", named_at, "drop 'sheet'")
    else:
        text, code_page = _decoded(file, content, table)
        grid = read_delimited(text, file, wanted, code_page)
    if not grid.cells:
        raise refusal(f"'{grid.file}' is empty", named_at)
    return grid


@remembered
def _decoded(file: str, content: bytes, table: bool) -> tuple[str, str]:
    text, code_page = decode(content, file)
    text = text.rstrip("\n")
    if table:
        check_length(text.count("\n"), Location(file))
    return text, code_page


def read_rows(
    path: str | os.PathLike[str],
    wanted: Collection[str],
    sheet: str | None = None,
    named_at: Location | None = None,
) -> SourceRows:
    """The table in a CSV, TSV or workbook file, under the header that has the `wanted` names."""
    return table_rows(read_grid(path, wanted, sheet, named_at, table=True), wanted)


def without_total(rows: SourceRows) -> SourceRows:
    return evolve(rows, body=rows.body[:-1]) if len(rows) and rows.ends_in_total() else rows
