"""`periods by COLUMN`: a period for each value that the customers have there."""

from collections.abc import Collection, Sequence

import numpy as np
from attrs import evolve

from lrpdsl.io.files import refusal
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.aggregates import GroupedColumns
from lrpdsl.language.bind.expressions.groups import GroupedRows
from lrpdsl.language.bind.expressions.keys import Keys, ambiguity, keys_of, plain_key, read_dates
from lrpdsl.language.bind.periods.parameters import scopes_of
from lrpdsl.language.bind.periods.table import MIDNIGHT, WEIGHT, PeriodRow, check_count
from lrpdsl.language.bind.tables.field_values import read_fields
from lrpdsl.language.bind.tables.raw import column_named
from lrpdsl.problem import Location
from lrpdsl.problem.expressions import Name
from lrpdsl.problem.values import Value, as_text, quoted


def periods_by(context: BindContext, column: Name, listed: Sequence[PeriodRow]) -> list[PeriodRow]:
    """Each value occurs in each of the `listed` periods, unless those are the values themselves."""
    rows = GroupedRows.singly(context.rows["customers"])
    name, columns = column_named(rows, column), GroupedColumns(rows)
    columns.check_agreement(name)
    cells, keys = columns.cells(name), keys_of(columns, name)
    _check_cells(context, rows, name, keys)
    ids = _ids(keys)
    calendar = _calendar(listed, keys, ids)
    check_count(len(ids) * (1 if calendar else max(1, len(listed))), column.location)
    number_of = {key: number for number, key in enumerate(ids)}
    numbers = np.array([number_of[keys.of[cell]] for cell in cells])
    ends = np.cumsum(np.bincount(numbers))[:-1]
    served = [part.tolist() for part in np.split(np.argsort(numbers, kind="stable"), ends)]
    if calendar:
        for key in [key for key in ids if key not in calendar][:1]:
            message = f"the table of periods lists other values of '{rows.titles[name]}'"
            remedy = "add a row for it; or, if the rows are scenarios, give them other ids"
            place = rows.locate(served[number_of[key]][0], name)
            raise refusal(f"{message}, but not {quoted(ids[key])}", place, remedy)
        return [
            evolve(row, id=ids.get(key, row.id), rows=served[number_of[key]] if key in ids else [])
            for key, row in calendar.items()
        ]
    if listed:
        return [
            PeriodRow(
                f"{day} {case.id}", case.weight, case.scope, case.location, own, (day, case.id)
            )
            for case in listed
            for day, own in zip(ids.values(), served, strict=True)
        ]
    days = rows.merged(numbers, (name,))
    weights = read_fields(context, "periods", days, [WEIGHT], context.settings.entries("periods"))[
        0
    ]["weight"]
    scopes = scopes_of(context, days, by_name=False)
    places = [days.locate(day, name) for day in range(len(days))]
    return list(map(PeriodRow, ids.values(), weights, scopes, places, served))


def _calendar(
    listed: Sequence[PeriodRow], keys: Keys, ids: Collection[str]
) -> dict[str, PeriodRow]:
    """The listed periods by their keys, if any of them is a value of the column."""
    dates, rows = read_dates([row.id for row in listed]), dict[str, PeriodRow]()
    for row in listed:
        date = dates.get(row.id)
        key = keys.of.get(row.id) or (date.moment.date().isoformat() if date else plain_key(row.id))
        if date and date.ambiguous and keys.dates and not keys.unsure and row.id not in keys.of:
            error = ambiguity(row.id)
            raise refusal(error.message, row.location, error.suggestion)
        if rows.setdefault(key, row) is not row:
            raise refusal(f"two periods are both {quoted(key)}", row.location)
    return {} if rows.keys().isdisjoint(ids) else rows


def _ids(keys: Keys) -> dict[str, str]:
    """By key. Dates and numbers are in their order, and other values as they first appear."""
    if keys.dates and not keys.unsure:
        return {day: day for day in sorted(set(keys.of.values()))}
    ids: dict[str, str] = {}
    for cell, key in keys.of.items():
        text = keys.dates[cell].text if keys.dates else as_text(cell).removesuffix(MIDNIGHT)
        ids.setdefault(key, key if key.isdecimal() else text)
    if all(map(str.isdecimal, ids)):
        return dict(sorted(ids.items(), key=lambda pair: (len(pair[0]), pair[0])))
    return ids


def _check_cells(context: BindContext, rows: GroupedRows, name: str, keys: Keys) -> None:
    def place(cell: Value) -> Location:
        return rows.locate(rows.cells(name).index(cell), name)

    if None in keys.of:
        message = f"'{rows.titles[name]}' is blank, so this row is in no period"
        raise refusal(message, place(None), "fill it in, or leave such rows out with 'where'")
    for cell in [cell for cell in keys.of if keys.dates and cell not in keys.dates]:
        message = f"{quoted(cell)} is not a date, as the other periods are"
        raise refusal(message, place(cell), "write it like 2026-03-31")
    for cell in keys.unsure[:1]:
        message = f"in {quoted(cell)} the day or the month may come first"
        message += ", so the periods keep the file's spelling and order"
        context.findings.warn(message, place(cell), "write the dates like 2026-03-31")
