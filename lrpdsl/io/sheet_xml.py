"""What the workbook library does not tell: formulas without a result, and an .ods file's merges."""

import io
import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from attrs import field, frozen

Position = tuple[int, int]  # a row and a column, from 0

FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
ADDRESS = re.compile(r"([A-Z]+)(\d+)")
ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
ODS_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


@frozen
class SheetDetails:
    uncalculated: dict[Position, str] = field(factory=dict)  # each formula's text
    merged: list[tuple[Position, Position]] = field(factory=list)  # its first and its last cell


def xlsx_details(archive: ZipFile, name: str) -> SheetDetails:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
    part = archive.read(posixpath.join("/xl", target)[1:])
    # A program that cannot calculate saves 0 or nothing, and asks the next one to do it.
    asks = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    details = SheetDetails()
    for position, cell in _xlsx_cells(part) if FORMULA.search(part) else ():
        formula, value = cell.findtext("{*}f"), cell.findtext("{*}v")
        blank = not value and (value is None or cell.get("t") != "str")
        if formula is not None and (blank or (asks and value == "0")):
            details.uncalculated[position] = formula
    return details


def _xlsx_cells(part: bytes) -> Iterator[tuple[Position, ElementTree.Element]]:
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(part)):
        if element.tag.endswith("}row"):
            row, column = int(element.get("r", row + 1)), 0
            for cell in element:
                column += 1
                if address := ADDRESS.fullmatch(cell.get("r", "")):
                    column = sum((ord(c) - 64) * 26**at for at, c in enumerate(address[1][::-1]))
                yield (row - 1, column - 1), cell
            element.clear()


def ods_details(archive: ZipFile, name: str) -> SheetDetails:
    details, part, row = SheetDetails(), archive.read("content.xml"), 0
    if b"rows-spanned" not in part and b":formula" not in part:
        return details
    tables = ElementTree.fromstring(part).iter(f"{ODS_TABLE}table")
    table = next(each for each in tables if each.get(f"{ODS_TABLE}name") == name)
    for line in table.iter(f"{ODS_TABLE}table-row"):
        column = 0
        for cell in line:
            if (height := _count(cell, "rows-spanned")) > 1:
                details.merged.append(((row, column), (row + height - 1, column)))
            formula = cell.get(f"{ODS_TABLE}formula")
            if formula and ODS_TYPE not in cell.attrib and not len(cell):
                details.uncalculated[row, column] = formula.partition("=")[2]
            column += _count(cell, "columns-repeated")
        row += _count(line, "rows-repeated")
    return details


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{ODS_TABLE}number-{what}", 1))
