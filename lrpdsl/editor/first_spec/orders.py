"""Customers that come as order lines: joined to their places, and summed by day."""

import re
from collections.abc import Sequence
from itertools import chain, compress, product

from attrs import define, field

from lrpdsl.editor.first_spec import headings
from lrpdsl.editor.first_spec.roles import Part, loads_in
from lrpdsl.editor.first_spec.sheets import Column, Sheet, best
from lrpdsl.language.bind.expressions.keys import read_dates

MOST = 0.9  # real lists have a few wrong rows, which the spec's errors then show
REPEATED = 1.25  # rows for each id, above which they are no slips


@define
class Source:
    """Where a table's rows come from."""

    sheet: Sheet
    key: Column | None  # gives the id
    conditions: list[str] = field(factory=list)
    partner: Sheet | None = None
    partner_key: Column | None = None
    groups: list[Column] = field(factory=list)
    day: Column | None = None
    days: int = 0

    @property
    def axes(self) -> dict[str, Column]:
        return (self.partner or self.sheet).axes

    @property
    def columns(self) -> list[Column]:
        """Of a heading that both sheets have, the column of the first."""
        others = self.partner.columns if self.partner else []
        return [*self.sheet.columns, *(c for c in others if not self.sheet.rows.has(c.name))]

    def clauses(self) -> list[str]:
        found = [f"from {self.sheet}"]
        if self.key and self.partner_key:
            keys = {column.name: str(column) for column in (self.partner_key, self.key)}
            found.append(f"join {self.partner} on {' == '.join(reversed(keys.values()))}")
        if self.conditions:
            found.append(f"where {' and '.join(self.conditions)}")
        return found + [f"group by {', '.join(map(str, self.groups))}"] * bool(self.groups)


def plain_source(part: Part) -> Source:
    sheet = part.sheet
    named = [c for c in best(sheet.columns, headings.ids(part.role)) if _names_places(c, sheet)]
    used = [
        *sheet.axes.values(),
        *best(sheet.columns, [*chain(*headings.FIELDS[part.role].values())]),
    ]
    unique = [column for column in sheet.columns if column not in used and column.is_unique]
    others = [c for c in unique if c is sheet.columns[0] or str in map(type, c.sample[:1])]
    # Order lines may name their place by something else, such as a postcode.
    others += [
        column
        for column in sheet.columns
        if sheet.axes
        and column not in used
        and str in map(type, column.sample[:1])
        and _names_places(column, sheet)
        and column.follows_from(*sheet.axes.values())
    ]
    return Source(sheet, next(iter([*named, *others]), None), [part.where] * bool(part.where))


def customers_source(parts: Sequence[Part]) -> Source | None:
    sources = [_joined(part, parts) for part in parts if part.role == "customers"]
    source = max(
        sources,
        key=lambda s: (bool(s.axes), bool(loads_in(s.columns)), bool(s.partner), len(s.sheet.rows)),
        default=None,
    )
    if source and source.key:
        repeats = len(source.key.keys) >= REPEATED * len(set(source.key.keys))
        if repeats or re.fullmatch(headings.having(headings.ORDERS), source.sheet.words):
            _as_lines(source, source.key)
    return source


def _names_places(column: Column, sheet: Sheet) -> bool:
    is_filled = column.keys.count("") <= (1 - MOST) * len(column.keys)
    return is_filled and all(axis.follows_from(column, share=MOST) for axis in sheet.axes.values())


def _joined(part: Part, parts: Sequence[Part]) -> Source:
    """With the list that has its coordinates, if it has none. A lone list of depots is not that."""
    source, has_spare = plain_source(part), sum(p.role == "depots" for p in parts) > 1
    roles = ["customers", "", *["depots"] * has_spare]
    lists = [p for p in parts if p.role in roles and p.sheet.axes and not part.sheet.axes]
    for other in sorted(lists, key=lambda p: (roles.index(p.role), -len(p.sheet.rows))):
        if pair := _keys(part.sheet, other.sheet):
            source.partner, (source.key, source.partner_key) = other.sheet, pair
            break
    return source


def _keys(lines: Sheet, places: Sheet) -> tuple[Column, Column] | None:
    """Small numbers are found in any list of numbered places, so a heading must speak for them."""
    named, found = best(lines.columns, headings.ids("customers")[1:]), {}
    distinct = [c for c in places.columns if len(set(c.keys)) >= MOST * len(c.keys)]
    for own, other in product(lines.columns, distinct):
        keys = set(own.keys) - {""}
        share = len(keys.intersection(other.keys)) / max(len(keys), 1)
        evidence = (own in named, own.name == other.name, not all(map(str.isdecimal, keys)))
        if share >= 0.5 and any(evidence):
            found[own, other] = (share >= MOST, evidence, share)
    return max(found, key=found.__getitem__, default=None)


def _as_lines(source: Source, key: Column) -> None:
    sheet = source.sheet
    kept = [True] * len(sheet.rows)
    for status in best(sheet.columns, headings.STATUS):
        texts = dict(zip(status.keys, sheet.rows.texts(status.name), strict=True))
        dropped = [each for each in texts if re.fullmatch(headings.CANCELLED, each)]
        source.conditions += [f'{status} != "{texts[each]}"' for each in dropped]
        kept = [keep and each not in dropped for keep, each in zip(kept, status.keys, strict=True)]
    dated = [
        c for c in sheet.columns if c is not key and read_dates(set(c.rows.cells(c.name)[:50]))
    ]
    for column in [c for c in (*best(sheet.columns, headings.DAYS), *dated) if c.sample][:1]:
        dates = read_dates(set(compress(sheet.rows.cells(column.name), kept)))
        days = {date.moment.date() for date in dates.values()}
        source.days = len(days or set(compress(column.keys, kept)))
        source.day = column if source.days > 1 else None
    if not key.is_unique:
        source.groups = [key, *filter(None, [source.day])]
