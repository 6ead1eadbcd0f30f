"""What the workbook library hides: failed formulas read as blank, which would mean a default."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from lrpdsl.io import limits
from lrpdsl.io.files import refusal
from lrpdsl.problem import Location

# A cell with a value or a formula, as opposed to one with only a style.
FILLED = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>]*+(?<!/)>')
FAILED = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?:[^>]*? t="e"[^>]*+>(?:<f[^>]*+>(?:[^<]*+</f>)?)?<v>([^<]*+)'
    rb'|(?![^>]* t="str")[^>]*+><f[^>]*+>([^<]*+)(?:</f>)?(?:<v ?/>|<v></v>)?</c>)'
)


def sheet_part(content: bytes, name: str) -> bytes:
    """The XML of a sheet of an .xlsx file; nothing for the other kinds of workbook."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
        return archive.read(posixpath.join("/xl", target)[1:])
    except (zipfile.BadZipFile, KeyError, StopIteration):
        return b""


def failed_cells(part: bytes, label: str) -> dict[tuple[int, int], str]:
    """By row and column, the text of each error and of each formula that was never calculated."""
    _check_extent(part, label)
    if b'"e"' not in part and b"<f" not in part:
        return {}
    return {
        (int(row) - 1, _column(letters) - 1): (error or b"=" + formula).decode(errors="replace")
        for letters, row, error, formula in FAILED.findall(part)
    }


def _check_extent(part: bytes, label: str) -> None:
    """The library allocates the whole rectangle, so one stray cell could exhaust the memory."""
    columns, rows = set(), 0
    for cell in FILLED.finditer(part):
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    if rows * max(map(_column, columns), default=0) > limits.SHEET_CELLS:
        message = f"the sheet spans more than the limit of {limits.SHEET_CELLS:,} cells"
        raise refusal(message, Location(label), "delete stray cells far from the table")


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
