"""A plan file's names of periods, which a spreadsheet may have respelt as dates."""

from collections.abc import Iterable

from lrpdsl.io.dates import day_comes_first, read_date
from lrpdsl.io.files import refusal
from lrpdsl.problem import Location, Problem
from lrpdsl.problem.values import folded


def period_ids(problem: Problem, names: Iterable[str], location: Location) -> dict[str, str]:
    """By each name, the spec's id; or the name itself, for the verifier to report."""
    names, ids = list(dict.fromkeys(names)), [period.id for period in problem.periods]
    spellings = {folded(name): name for name in ids} | {name: name for name in ids}
    dated = {date.moment: name for name in ids if (date := read_date(name, day_comes_first(ids)))}

    def reading(day_first: bool | None) -> dict[str, str]:
        def meant(name: str) -> str:
            date = read_date(name, day_first)
            as_date = dated.get(date.moment, name) if date else name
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
