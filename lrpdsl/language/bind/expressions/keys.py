"""Which cells of a column name the same thing, however they were saved."""

import re
from collections.abc import Collection, Mapping

from attrs import frozen

from lrpdsl.io.dates import DATE, day_comes_first, read_date, serial_date
from lrpdsl.language.bind.expressions.columns import Columns
from lrpdsl.problem import Diagnostic, SpecError
from lrpdsl.problem.values import BadValueError, Date, Value, as_text, folded, quoted

WHOLE = re.compile(r"(\d+)[.,]00?")  # as a data frame saves 23
FULL_YEAR = re.compile(r"\d{4}|[a-z]{3}", re.I)  # or a month's name
DATE_HEADING = re.compile(r"date|datum|fecha|\b(day|tag|jour)\b")


@frozen
class Keys:
    """By distinct cell. The key of a blank is "", and that of a date is its day, as 2026-03-31."""

    of: Mapping[Value, str]
    dates: Mapping[Value, Date]

    @property
    def unsure(self) -> list[Value]:
        """The dates whose day or month may come first."""
        return [cell for cell, date in self.dates.items() if date.ambiguous]


def plain_key(cell: Value) -> str:
    text = folded(as_text(cell))
    return whole[1] if (whole := WHOLE.fullmatch(text)) else text


def keys_of(columns: Columns, name: str) -> Keys:
    cells = columns.cells(name)
    distinct = dict.fromkeys(cells)
    for cell in distinct:
        if failure := columns.failure(cell, name):
            raise _at(columns, name, cell, failure)
    dates = read_dates(distinct) or _serial_dates(columns, name)
    days = {date: date.moment.date().isoformat() for date in set(dates.values())}
    keys = Keys({c: days[dates[c]] if c in dates else plain_key(c) for c in distinct}, dates)
    # Dates that are all as doubtful are told apart alike, whichever comes first.
    if keys.unsure and not all(_is_doubtful(date.text) for date in days):
        raise _at(columns, name, keys.unsure[0], ambiguity(keys.unsure[0]))
    return keys


def read_dates(cells: Collection[Value]) -> dict[Value, Date]:
    """Their days, if most of them are dates. With points, as in 02.03.2026, the day is first."""
    matches = ((cell, DATE.fullmatch(as_text(cell).removesuffix(".0"))) for cell in cells)
    days = {cell: m[0].removesuffix(m["time"] or "") for cell, m in matches if m}
    if 2 * len(days) <= len(cells) - (None in cells):
        return {}
    distinct = set(days.values())
    order = day_comes_first(distinct)
    read = {
        day: read_date(day, True if order is None and "." in day else order) for day in distinct
    }
    dates = {cell: date for cell, day in days.items() if (date := read[day])}
    # Without a full year, codes such as 12-03-20 look like dates too.
    is_sure = all(map(FULL_YEAR.search, distinct)) or (
        len(dates) == len(cells) - (None in cells)
        and (order is not None or all(day_comes_first([day]) is None for day in distinct))
    )
    return dates if is_sure else {}


def _serial_dates(columns: Columns, name: str) -> dict[Value, Date]:
    """A spreadsheet's own numbers for days, in a column that says it holds dates."""
    if not DATE_HEADING.search(name):
        return {}
    values = dict(zip(columns.cells(name), columns.values(name), strict=True))
    values.pop(None, None)
    dates = {cell: date for cell, value in values.items() if (date := serial_date(value))}
    return dates if len(dates) == len(values) else {}


def ambiguity(cell: Value) -> BadValueError:
    message = f"{quoted(cell)} is ambiguous: the day or the month may come first"
    return BadValueError(message, "write the date like 2026-03-31")


def _is_doubtful(text: str) -> bool:
    found = DATE.fullmatch(text)
    if not (found and found["first"]) or "." in text:
        return False
    return max(int(found["first"]), int(found["second"])) <= 12


def _at(columns: Columns, name: str, cell: Value, error: BadValueError) -> SpecError:
    place = columns.rows.locate(columns.cells(name).index(cell), name)
    return SpecError(Diagnostic(error.message, place, error.suggestion))
