"""A sheet's cells as XML. The library, which does all the rest, takes five times as long."""

import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

LONGEST_TEXT = 32_767
# What XML cannot hold, and what would be read as the code for such a character.
CODED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
CELLS = re.compile(r"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)
EXTENT = re.compile(r'(?<=<dimension ref=")[^"]*')

Column = Sequence[str]  # each cell's XML from after its address, or nothing if it is empty


def number_cell(number: float, style: int) -> str:
    return f' s="{style}"><v>{number:.16G}</v></c>'


def truth_cell(truth: bool) -> str:
    return f' t="b"><v>{truth:d}</v></c>'


def text_cell(text: str, style: int) -> str:
    text = text[:LONGEST_TEXT].encode(errors="replace").decode()
    text = escape(CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def with_cells(book: io.BytesIO, sheets: Iterable[Sequence[Column]]) -> io.BytesIO:
    """The workbook, with these cells in place of its sheets' own."""
    filled = io.BytesIO()
    with ZipFile(book) as old, ZipFile(filled, "w", ZIP_DEFLATED, compresslevel=1) as new:
        pages = [name for name in old.namelist() if name.startswith("xl/worksheets/sheet")]
        for name in (name for name in old.namelist() if name not in pages):
            new.writestr(name, old.read(name))
        for number, columns in enumerate(sheets, 1):
            name = f"xl/worksheets/sheet{number}.xml"
            extent = f"A1:{xl_col_to_name(len(columns) - 1)}{len(columns[0])}"
            before, after = CELLS.split(EXTENT.sub(extent, old.read(name).decode()))
            parts = chain([before, "<sheetData>"], _rows(columns), ["</sheetData>", after])
            new.writestr(name, "".join(parts))
    return filled


def _rows(columns: Sequence[Column]) -> Iterable[str]:
    starts = [f'<c r="{xl_col_to_name(column)}' for column in range(len(columns))]
    for number, cells in enumerate(zip(*columns, strict=True), 1):
        line = f'{number}"'
        parts = [f"{start}{line}{cell}" for start, cell in zip(starts, cells, strict=True) if cell]
        yield f'<row r="{line}>{"".join(parts)}</row>'
