"""Which rows of the customers are, or may be, served in which period."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, product

import numpy as np
from attrs import evolve

from lrpdsl.io import limits
from lrpdsl.io.files import refusal
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.keys import plain_key, read_dates
from lrpdsl.language.bind.periods.table import MIDNIGHT, PeriodRow
from lrpdsl.language.bind.tables.rows import kept_by
from lrpdsl.language.findings import first_few, listed
from lrpdsl.language.syntax.layers import BY, WHERE
from lrpdsl.problem import Diagnostic, Field, Integers, Location, SpecError, Table, did_you_mean
from lrpdsl.problem.eligibility import listed_names
from lrpdsl.problem.periods import Pattern
from lrpdsl.problem.values import BadValueError, quoted

PERIODS = Field("customers", "periods", str, "", meaning="the periods in which it is served")
PATTERNS = Field(
    "customers", "patterns", str, "", meaning="sets of periods, of which the solver chooses one"
)
BLOCK_FIELDS = {"customers": (PERIODS, PATTERNS)}

Choices = tuple[Pattern, ...]


class Visits:
    """`rows` has those of each period. `patterns` is by a customer's id."""

    def __init__(self, context: BindContext, table: Table, periods: Sequence[PeriodRow]) -> None:
        self._context, self._table, self._periods = context, table, periods
        self._numbers = {plain_key(period.id): number for number, period in enumerate(periods)}
        self._dates = read_dates([period.id for period in periods])
        self.patterns: dict[str, Choices] = {}
        if by := context.settings.get("periods", BY):
            self._refuse_lists(by.value.name)
            rows = [np.array(period.rows, np.int64) for period in periods]
        else:
            rows = self._from_lists()
        self.rows = self._filtered(rows)

    def place(self, field: str, row: int) -> Location:
        rows, setting = (
            self._context.rows["customers"],
            self._context.settings.get("customers", field),
        )
        if setting and not setting.value.names():
            return setting.value_location
        return rows.locate(row, None if setting else rows.find(field))

    def _refuse_lists(self, column: str) -> None:
        for name in (PERIODS.name, PATTERNS.name):
            filled = np.flatnonzero(self._table.columns[name] != "")
            if len(filled) and name != column.casefold():
                message = f"'{name}' cannot go with 'periods by', which gives each row its period"
                remedy = f'to leave the column out, write {{ {name} = "" }}'
                raise refusal(message, self.place(name, filled[0]), remedy)

    def _from_lists(self) -> list[Integers]:
        table, alike = self._table, defaultdict[tuple[str, str], list[int]](list)
        for row, texts in enumerate(
            zip(table.periods.tolist(), table.patterns.tolist(), strict=True)
        ):
            alike[texts].append(row)
        choices, errors = dict[tuple[str, str], Choices](), []
        for texts, rows in alike.items():
            try:
                choices[texts] = self._choices(*texts)
            except BadValueError as error:
                place = self.place(PATTERNS.name if texts[1] else PERIODS.name, rows[0])
                errors.append(Diagnostic(error.message, place, error.suggestion))
        if errors:
            raise SpecError(*first_few(errors[: limits.ERRORS_PER_COLUMN], len(errors)))
        served: list[list[list[int]]] = [[] for _ in self._periods]
        for texts, rows in alike.items():
            for period in set(chain(*choices[texts])):
                served[period].append(rows)
        self._check_size(sum(map(len, chain(*served))))
        free = {table.ids[row] for (_, patterns), rows in alike.items() if patterns for row in rows}
        for row in [row for row, name in enumerate(table.ids) if name in free]:
            self._add_patterns(row, choices[table.periods[row], table.patterns[row]])
        return [np.sort(np.fromiter(chain(*parts), np.int64)) for parts in served]

    def _choices(self, periods: str, patterns: str) -> Choices:
        if periods and patterns:
            message = "this row has both 'periods' and 'patterns'"
            raise BadValueError(
                message, "keep 'periods' for fixed days, or 'patterns' for a choice"
            )
        if not patterns:
            return (self._pattern(self._split(periods, ",")) or tuple(range(len(self._periods))),)
        found = (self._pattern(self._split(part, "+")) for part in self._split(patterns, ","))
        if choices := tuple(dict.fromkeys(filter(None, found))):
            return choices
        raise BadValueError(f"{quoted(patterns)} names no period", "write it like Mon+Thu, Tue+Fri")

    def _split(self, text: str, mark: str) -> list[str]:
        """An id may hold the mark itself."""
        if plain_key(text) in self._numbers:
            return [text]
        return (
            listed_names(text)
            if mark == ","
            else [n.strip() for n in text.split(mark) if n.strip()]
        )

    def _pattern(self, names: Sequence[str]) -> Pattern:
        return tuple(sorted(set(map(self._number, names))))

    def _number(self, name: str) -> int:
        if (number := self._numbers.get(plain_key(name.removesuffix(MIDNIGHT)))) is not None:
            return number
        if (date := read_dates([name]).get(name)) and not date.ambiguous:
            for other, own in self._dates.items():
                if own.moment == date.moment and not own.ambiguous:
                    return self._numbers[plain_key(other)]
        ids = [period.id for period in self._periods]
        remedy = did_you_mean(name, ids) or f"choose from {listed(ids[:10], 'and')}"
        if all(plain_key(part) in self._numbers for part in re.split(r"[-;/|&+. ]+", name)):
            remedy = "write 'periods' like Mon, Thu, and 'patterns' like Mon+Thu, Tue+Fri"
        elif name.casefold() in ("all", "any", "daily", "*"):
            remedy = "leave it blank for every period"
        raise BadValueError(f"there is no period {quoted(name)}", remedy)

    def _add_patterns(self, row: int, own: Choices) -> None:
        """A customer with several rows is served in one pattern of each."""
        name = self._table.ids[row]
        if self._table.skip_cost[row] < math.inf:
            message = f"customer {name} has 'patterns', so it cannot have a 'skip_cost'"
            raise refusal(message, self.place("skip_cost", row), "leave one of them blank")
        others = self.patterns.get(name, ((),))
        if len(others) * len(own) > limits.PATTERNS:
            message = f"customer {name} has more than the limit of {limits.PATTERNS:,} patterns"
            raise refusal(message, self.place(PATTERNS.name, row))
        self.patterns[name] = tuple(tuple(sorted(a + b)) for a, b in product(others, own))

    def _check_size(self, visits: int) -> None:
        if visits > limits.VISITS:
            message = (
                f"the periods have {visits:,} customers in all, and the limit is {limits.VISITS:,}"
            )
            raise refusal(message, self._context.origins["periods"])

    def _filtered(self, rows: list[Integers]) -> list[Integers]:
        """A `where` that reads a period's parameter has kept the rows that any period keeps."""
        self._check_size(sum(map(len, rows)))
        context, where = self._context, self._context.settings.get("customers", WHERE)
        if not (where and (varying := context.varying_in(where.value))):
            return rows
        lines = context.rows["customers"]
        if self.patterns or lines.is_grouped or not context.period_scopes:
            other = (
                "'patterns'"
                if self.patterns
                else "'group by'"
                if lines.is_grouped
                else "this 'periods by'"
            )
            message = f"with {other}, 'where' cannot read '{varying[0]}', which differs by period"
            raise refusal(message, varying[0].location)
        kept = {
            scope: kept_by(evolve(context, scope=scope), "customers", lines, where.value)
            for scope in context.period_scopes
        }
        return [own[kept[p.scope][own]] for p, own in zip(self._periods, rows, strict=True)]
