"""CSV and its relatives."""

import csv
import re
from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from attrs import evolve

from lrpdsl.io import limits
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import Grid, heading
from lrpdsl.io.memory import remembered
from lrpdsl.problem import Location, SpecError
from lrpdsl.problem.values import Value

# Of separators that fit equally well the first wins: commas may be decimal marks.
SEPARATORS = "\t;|, "
DECLARATION = re.compile(r'"?sep=([^"\w])"?[,;\t ]*', re.I)
SAMPLE_CHARACTERS = 200_000
SHARED_TEXTS = 50_000

Record = tuple[int, tuple[Value, ...]]  # the line where it starts, and its cells


def read_delimited(text: str, file: str, wanted: Collection[str], code_page: str = "") -> Grid:
    """`wanted` headings help to tell the separator."""
    start = text.rfind("\n", 0, len(text) - len(text.lstrip())) + 1
    sample = text[start : start + SAMPLE_CHARACTERS].split("\n")
    if declared := DECLARATION.fullmatch(sample[0]):
        return _split(file, text, declared[1], code_page, text.count("\n", 0, start))
    separator = max(SEPARATORS, key=lambda candidate: _fit(sample, candidate, wanted))
    return _split(file, text, separator, code_page, None)


@remembered
def _split(file: str, text: str, separator: str, code_page: str, declaration: int | None) -> Grid:
    lines = text.split("\n")
    if declaration is not None:
        lines[declaration] = ""
    if lines[-1].strip() == "```":  # as text is copied from a chat; the first fence is a title
        lines[-1] = ""
    grid = _grid(file, lines, separator, _records(lines, separator, file))
    return evolve(grid, code_page=code_page)


def _grid(file: str, lines: Sequence[str], separator: str, records: Iterable[Record]) -> Grid:
    numbers, rows = array("q"), []
    for number, cells in records:
        numbers.append(number)
        rows.append(cells)
    texts = [lines[number - 1] for number in numbers]
    return Grid(file, rows, numbers, texts, separator)


def _fit(lines: Sequence[str], separator: str, wanted: Collection[str]) -> tuple[int, bool, int]:
    """How many headings a separator reveals, and how many rows it makes as wide as the header."""
    sample = lines[: 2 * limits.TITLE_ROWS]
    records: list[Record] = []
    with suppress(SpecError):
        records.extend(_records(sample, separator, ""))
    if not records:
        return 0, False, 0
    grid = _grid("", sample, separator, records)
    row = grid.header_row(wanted)
    header = grid.cells[row]
    headings = sum(name in wanted for name in set(map(heading, header)))
    regular = sum(len(cells) == len(header) for cells in grid.cells[row:])
    if separator == " " and (
        len(set(map(len, grid.cells[row + 1 :]))) != 1 or len(grid.cells[-1]) < 2
    ):
        return 0, False, 0  # words in a title, more likely
    return headings, len(header) > 1 and separator != " ", regular


def _records(lines: Sequence[str], separator: str, file: str) -> Iterator[Record]:
    # The last line is a sentinel: only a quote that is never closed can swallow it.
    ended = (f"{line}\n" for part in (lines, [""]) for line in part)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    # A matrix repeats its ids a million times, so equal cells share one text. The garbage
    # collector also stops walking a tuple of texts, though never a list.
    cell_of = lru_cache(SHARED_TEXTS)(lambda text: text.strip() or None)
    start = 1
    with suppress(csv.Error):
        for record in reader:
            if record and reader.line_num > len(lines):
                break
            if reader.line_num > start:
                _check_quotes(lines[start - 1 : reader.line_num], separator)
            cells = tuple(map(cell_of, record))
            if any(cells):
                yield start, cells
            start = reader.line_num + 1
    if start <= len(lines):
        line = lines[start - 1]
        place = Location(file, start, line.rfind('"') + 1, 1, line)
        if '"' not in line:
            raise refusal(f"a cell has more than {csv.field_size_limit():,} characters", place)
        raise refusal("this quote is never closed", place, 'close it, or write "" inside quotes')


def _check_quotes(lines: Sequence[str], separator: str) -> None:
    """A quote left open runs on to the next one, and would swallow the rows between."""
    list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
