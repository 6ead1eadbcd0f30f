"""Opening hours as people write them, such as 08:00-12:00, 14:00-18:00."""

import math
import re
from typing import NamedTuple
from unicodedata import normalize

from lrpdsl.features.opening_hours import HOURS
from lrpdsl.io import limits
from lrpdsl.io.cells import MISSING, read_cell
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.columns import COLONLESS_TIME
from lrpdsl.language.findings import first_few
from lrpdsl.problem import Diagnostic, Location, Problem, Spans
from lrpdsl.problem.operations import clock
from lrpdsl.problem.values import BadValueError, Cell, Quantity, measure, quoted

MOST_SPANS = 50  # of one customer
DAY, NOON, DAWN = 1440, 720, 420
TIME = r"\d{1,15}(?:[:.h]\d{1,15}){0,3}(?: ?(?:[ap]\.?m\.?|min|h))?"
SPAN = re.compile(
    rf"({TIME}) ?(?:[-~\u2010-\u2015\u2212]|to|until) ?({TIME})(?:(?:[ ,;/|&+]|and)+|$)"
)
ALWAYS = {"", "always", "24/7", "24h", "24 h", *MISSING}
EXAMPLE = "write it like 08:00-12:00, 14:00-18:00, or leave it blank for always"


class _Time(NamedTuple):
    amount: float
    is_bare: bool
    may_be_afternoon: bool  # like 5:00, but not 05:00 or 5:00 am
    is_pm: bool


def read_opening_hours(context: BindContext, problem: Problem) -> dict[int, Spans]:
    """By node, for the customers that are not always open."""
    cells = problem.customers.opening_hours.tolist()
    texts = {cell: " ".join(normalize("NFKC", cell).lower().split()) for cell in cells}
    times = (time for text in texts.values() for time in re.findall(TIME, text))
    colonless = any(map(COLONLESS_TIME.fullmatch, times))
    read: dict[str, Spans] = {}
    bare, errors = list[tuple[float, Location]](), list[Diagnostic]()
    for row, cell in enumerate(cells):
        if cell in read or texts[cell] in ALWAYS:
            continue
        place = _place(context, row)
        try:
            ends = _ends(texts[cell], colonless)
            read[cell] = _merged(ends)
        except BadValueError as error:
            read[cell], message = (), f"in '{HOURS.name}', {quoted(cell)} {error.message}"
            errors.append(Diagnostic(message, place, error.suggestion))
            continue
        bare += [(end.amount, place) for pair in ends for end in pair if end.is_bare and end.amount]
        if not (all(start.is_bare for start, _ in ends) or context.has_unit(HOURS)):
            context.timed.append((HOURS, place))
            context.clock_times = True
    context.findings.add(*first_few(errors[: limits.ERRORS_PER_COLUMN], len(errors)))
    context.bare_clocks.append(({HOURS.name}, bare))
    return {
        node: read[c] for node, c in zip(problem.customer_nodes, cells, strict=True) if read.get(c)
    }


def _place(context: BindContext, row: int) -> Location:
    rows, assigned = context.rows["customers"], context.settings.get("customers", HOURS.name)
    if assigned and not assigned.value.names():
        return assigned.value_location
    return rows.locate(row, None if assigned else rows.find(HOURS.name))


def _ends(text: str, colonless: bool) -> list[tuple[_Time, _Time]]:
    ends, position = [], 0
    while position < len(text):
        if not (span := SPAN.match(text, position)):
            raise BadValueError("is not a list of spans", EXAMPLE)
        ends.append((_time(span[1], colonless), _time(span[2], colonless)))
        position = span.end()
        if len(ends) > MOST_SPANS:
            raise BadValueError(f"has more than the limit of {MOST_SPANS} spans")
    return ends


def _time(text: str, colonless: bool) -> _Time:
    value = read_cell(text, ".")
    try:
        value = clock(Cell(text, value)) if colonless and value is not None else value
        amount = measure(value)[0]
    except BadValueError:
        raise BadValueError(f"has {quoted(text)}, which is not a time of day", EXAMPLE) from None
    unclear = bool(re.fullmatch(r"[1-9]\d?:[\d:]+", text)) and amount < NOON
    return _Time(amount, not isinstance(value, Quantity), unclear, "p" in text)


def _merged(ends: list[tuple[_Time, _Time]]) -> Spans:
    """A span past midnight also covers the small hours of the first day."""
    spans, morning = list[tuple[float, float]](), math.inf
    for start, end in ends:
        if start.is_bare != end.is_bare and start.amount and end.amount:
            raise BadValueError("has a span with only one end written as a time", EXAMPLE)
        after_lunch = (
            start.may_be_afternoon and start.amount < min(morning, DAWN) and morning < NOON
        )
        # As in 1:00-5:00 pm.
        shares_pm = (
            start.may_be_afternoon and end.is_pm and start.amount < min(end.amount - NOON, DAWN)
        )
        until_evening = end.may_be_afternoon and end.amount < start.amount < NOON + 60
        if after_lunch or shares_pm or until_evening:
            remedy = "write 17:00 or 5 pm for the afternoon, and 05:00 or 5 am for the morning"
            raise BadValueError("has a time that may be before or after noon", remedy)
        morning = start.amount
        if start.is_bare and end.is_bare and end.amount < start.amount:
            raise BadValueError("has a span that ends before it starts", EXAMPLE)
        if end.amount >= start.amount and (end.amount or end.is_bare):
            spans.append((start.amount, end.amount))
            continue
        spans.append((start.amount, end.amount % DAY + (start.amount // DAY + 1) * DAY))
        spans += [(0.0, end.amount)] * (end.amount > 0 and start.amount < DAY)
    merged: list[tuple[float, float]] = []
    for opens, closes in sorted(spans):
        if merged and opens <= merged[-1][1]:
            opens, closes = merged[-1][0], max(closes, merged.pop()[1])
        merged.append((opens, closes))
    return tuple(merged)
