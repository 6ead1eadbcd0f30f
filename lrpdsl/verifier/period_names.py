"""A plan file's periods: which column names them, in whatever spelling."""

import re
from collections.abc import Collection, Iterable
from datetime import datetime, time

from lrpdsl.io import SourceRows
from lrpdsl.io.dates import DATE, day_comes_first, read_date, serial_date
from lrpdsl.io.files import refusal
from lrpdsl.problem import Location, Problem, SpecError
from lrpdsl.problem.values import folded
from lrpdsl.verifier.plan_cells import GUARD, continued

Dated = tuple[str, list[str]]  # a heading, and each row's period

PERIOD_HEADINGS = ("period", "period id", "day", "date", "scenario")
PERIOD_WORDS = re.compile(r"period|scenario|day|date|week|month|datum|tag\b")
SERIAL = re.compile(r"\d{5}(\.\d+)?")
SAMPLE = 20  # distinct cells that tell whether a column is worth reading


def period_column(rows: SourceRows, problem: Problem, taken: Collection[str]) -> Dated | None:
    """The one whose cells name the most periods. `taken` are the headings of other things."""
    if own := rows.find("period"):
        return own, _periods_in(rows, problem, own)
    known, usual = _names(problem), [*filter(None, map(rows.find, PERIOD_HEADINGS))]
    spellings, found = set(map(folded, known)), dict[str, list[str]]()
    for title in dict.fromkeys([*usual, *(each for each in rows.titles if each not in taken)]):
        is_likely = title in usual or PERIOD_WORDS.search(title)
        try:
            cells = list(filter(None, rows.texts(title)))
            if not is_likely and any(cell.isdecimal() for cell in cells):  # any column may count
                continue
            sample = [GUARD.sub("", cell) for cell in dict.fromkeys(cells)][:SAMPLE]
            if is_likely or any(folded(x) in spellings or DATE.fullmatch(x) for x in sample):
                found[title] = _periods_in(rows, problem, title)
        except SpecError:  # a spare column may have a twin
            if is_likely:
                raise
    hits = {title: sum(name in known for name in names) for title, names in found.items()}
    hits = {x: n for x, n in hits.items() if n > (0 if PERIOD_WORDS.search(x) else len(rows) / 2)}
    best = [title for title in hits if hits[title] == max(hits.values())]
    for rival in [title for title in best if found[title] != found[best[0]]][:1]:
        whole = {frozenset(period.parts): period.id for period in problem.periods}
        pairs = [frozenset(pair) for pair in zip(found[best[0]], found[rival], strict=True)]
        if whole.keys() >= {*pairs}:  # a date and a scenario
            return best[0], [whole[pair] for pair in pairs]
        message = f"the columns '{rows.titles[best[0]]}' and '{rows.titles[rival]}'"
        place = rows.locate_header(rival)
        raise refusal(f"{message} could both be the period", place, "head the right one 'period'")
    # One date on all rows is that of an export. Several are days that the spec does not have.
    several = (title for title in usual if len({*rows.texts(title)} - {""}) > 1)
    return next(((title, found[title]) for title in best or several), None)


def _periods_in(rows: SourceRows, problem: Problem, column: str) -> list[str]:
    """By row."""
    names = [GUARD.sub("", text) for text in rows.texts(column)]
    ids = period_ids(problem, filter(None, names), rows.locate_header(column))
    return continued(ids.get(name, "") for name in names)


def _names(problem: Problem) -> dict[str, None]:
    return dict.fromkeys(name for period in problem.periods for name in (period.id, *period.parts))


def period_ids(problem: Problem, names: Iterable[str], location: Location) -> dict[str, str]:
    """By each name, the spec's id; or the name itself, for the verifier to report."""
    names, ids = list(dict.fromkeys(names)), list(_names(problem))
    spellings = {folded(name): name for name in ids} | {name: name for name in ids}
    dated = {date.moment: name for name in ids if (date := read_date(name, day_comes_first(ids)))}

    def reading(day_first: bool | None) -> dict[str, str]:
        def meant(name: str) -> str:
            date = (
                serial_date(float(name)) if SERIAL.fullmatch(name) else read_date(name, day_first)
            )
            moments = (date.moment, datetime.combine(date.moment, time())) if date else ()
            as_date = next(filter(None, map(dated.get, moments)), name)
            return spellings.get(name) or spellings.get(folded(name)) or as_date

        return {name: meant(name) for name in names}

    if (order := day_comes_first(names)) is not None:
        return reading(order)
    first, second = reading(True), reading(False)
    known = [len({*each.values()} & {*ids}) for each in (first, second)]
    for name in names if known[0] == known[1] else ():
        if first[name] != second[name]:
            message = f"the period '{name}' may be {first[name]} or {second[name]}"
            raise refusal(message, location, "write dates with the year first")
    return first if known[0] >= known[1] else second
