"""Dates as people write them."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from lrpdsl.problem.values import Date

MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DAY, YEAR = r"\d\d?(?:st|nd|rd|th)?", r"(?:\d{4}|\d\d)"
DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    rf"(?:(?P<first>\d\d?)[-./] ?(?P<second>\d\d?)[-./] ?{YEAR}"
    r"|\d{4}[-./]\d\d?[-./]\d\d?|(?:19|20)\d\d[01]\d[0-3]\d"
    rf"|{DAY}\.?[- /]?{MONTH},?[- /]?{YEAR}|{MONTH}[- ]{DAY},?[- ]{YEAR})"
    r"(?P<time>(?:,? |T)\d\d?:\d\d.*)?",
    re.I,
)
SERIAL_ZERO, FIRST, LAST = datetime(1899, 12, 30), 36_526, 73_051  # the years 2000 to 2099


def serial_date(number: object) -> Date | None:
    """The day for which this is a spreadsheet's own number, if it may be one."""
    if not (isinstance(number, float) and FIRST <= number < LAST):
        return None
    moment = SERIAL_ZERO + timedelta(int(number))
    return Date(f"{moment:%Y-%m-%d}", moment, False, False)


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """What a column's dates show. None if they show neither order, or both."""
    orders = {_order(found) for found in map(DATE.fullmatch, texts) if found} - {None}
    return orders.pop() if len(orders) == 1 else None


def read_date(text: str, day_first: bool | None, column: str | None = None) -> Date | None:
    found = DATE.fullmatch(text.strip())
    if not found:
        return None
    from dateutil.parser import parse  # few specs have dates, and it is slow to load

    shown = _order(found)
    either_way = bool(found["first"]) and int(found["first"]) != int(found["second"])
    order = bool(found["first"] and (day_first if shown is None else shown))
    try:
        moment: datetime = parse(
            re.sub(r"(?<=\d\.) (?=\d)", "", text), dayfirst=order, ignoretz=True
        )
    except (ValueError, OverflowError):
        return None
    ambiguous = either_way and shown is None and day_first is None
    return Date(text, moment, bool(found["time"]), ambiguous, column)


def _order(found: re.Match[str]) -> bool | None:
    if not found["first"] or max(int(found["first"]), int(found["second"])) <= 12:
        return None
    return int(found["first"]) > 12
