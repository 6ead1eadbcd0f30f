"""Rows that Python hands over: data frames, lists of dicts, and a workbook's cells."""

import datetime
import decimal
import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from lrpdsl.io.files import refusal
from lrpdsl.io.grid import Grid, heading
from lrpdsl.io.rows import SourceRows, check_length
from lrpdsl.io.text import plain_text
from lrpdsl.problem import Location
from lrpdsl.problem.values import Quantity, Value

# A workbook counts days from here, so it holds 26:30 as a moment of the first day of 1900.
WORKBOOK_EPOCH = datetime.datetime(1899, 12, 31)
PLAIN_TYPES = frozenset(["str", "int", "float", "date", "datetime", "Timestamp"])
REPEATED_CELLS = 50_000


def as_value(thing: Any) -> Value:
    """A Python object as a cell."""
    if isinstance(thing, str):
        return plain_text(str(thing)).strip() or None
    if isinstance(thing, bool | np.bool_):
        return bool(thing)
    if thing is None or type(thing).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(thing, np.timedelta64):
        return None if np.isnat(thing) else _minutes(thing / np.timedelta64(1, "s"), "duration")
    if isinstance(thing, numbers.Integral) and abs(int(thing)) > 2**53:
        return f"{decimal.Decimal(int(thing)):f}"  # a long id, which a float would round
    if isinstance(thing, numbers.Real | decimal.Decimal):
        return None if math.isnan(thing) else float(thing)
    if isinstance(thing, datetime.timedelta):
        return _minutes(thing.total_seconds(), "duration")
    if isinstance(thing, datetime.time):
        thing = datetime.datetime.combine(WORKBOOK_EPOCH, thing)
    if type(thing) is datetime.date and thing.year == 1900:  # 24:00
        thing = datetime.datetime.combine(thing, datetime.time())
    if isinstance(thing, datetime.datetime) and thing.year in (1899, 1900):
        return _minutes((thing.replace(tzinfo=None) - WORKBOOK_EPOCH).total_seconds(), "clock")
    return str(thing)


def read_cells(rows: Iterable[Iterable[Any]], read: Callable[[Any], Value]) -> list[list[Value]]:
    """Order lines repeat their dates and ids, which are then read once."""
    known = lru_cache(REPEATED_CELLS, typed=True)(read)
    return [[(known if type(c).__name__ in PLAIN_TYPES else read)(c) for c in row] for row in rows]


def frame_rows(frame: Any, name: str) -> SourceRows:
    """The rows of a pandas or polars frame, a list of dicts, or a dict of lists."""
    place = Location(f'tables["{name}"]')
    header, records = _records(frame, place)
    check_length(len(records), place)
    cells = read_cells([header, *records], as_value)
    grid = Grid(place.file, cells, range(len(cells)))
    filled = [row for row in range(1, len(cells)) if any(c is not None for c in cells[row])]
    return SourceRows(grid, 0, filled)


def _minutes(seconds: float, unit: Any) -> Quantity:
    # A workbook's fraction of a day is a little off the second that was typed.
    return Quantity(round(float(seconds), 2) / 60, unit)


def _records(frame: Any, place: Location) -> tuple[Sequence[Any], Sequence[Sequence[Any]]]:
    if hasattr(frame, "itertuples"):  # pandas, where the ids may be a named index
        taken = set(map(heading, map(str, frame.columns)))
        if all(name is not None and heading(str(name)) not in taken for name in frame.index.names):
            frame = frame.reset_index()
        return list(frame.columns), list(frame.itertuples(index=False, name=None))
    if hasattr(frame, "iter_rows") and hasattr(frame, "schema"):  # polars
        return list(frame.columns), list(frame.iter_rows())
    if isinstance(frame, Mapping) and all(map(_is_list, frame.values())):
        columns = [list(column) for column in frame.values()]
        if len(set(map(len, columns))) > 1:
            raise refusal("the columns differ in length", place)
        return list(frame), list(zip(*columns, strict=True))
    if _is_list(frame):
        records = list(frame)
        if all(isinstance(record, Mapping) for record in records):
            header = list(dict.fromkeys(key for record in records for key in record))
            return header, [[record.get(key) for key in header] for record in records]
    message = f"cannot read rows from this {type(frame).__name__}"
    raise refusal(message, place, "give a pandas or polars DataFrame, or a list of dicts")


def _is_list(thing: Any) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes | Mapping)
