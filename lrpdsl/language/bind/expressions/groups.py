"""Rows that each stand for a group of a table's lines."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import count

import numpy as np
from attrs import field, frozen

from lrpdsl.io import SourceRows
from lrpdsl.language.bind.expressions.columns import Columns
from lrpdsl.problem import Integers, Location
from lrpdsl.problem.values import Value


def numbered(things: Iterable[Hashable]) -> Integers:
    """Equal things get one number, in the order in which they first appear."""
    listed = list(things)
    numbers = dict(zip(dict.fromkeys(listed), count()))
    return np.fromiter(map(numbers.__getitem__, listed), np.int64, len(listed))


@frozen(eq=False, slots=False)
class GroupedRows(SourceRows):
    """Each stands where its first line does. Cells are read as the whole column suggests."""

    lines: Columns = field(kw_only=True)
    members: Integers = field(kw_only=True)  # lines, group after group
    sizes: Integers = field(kw_only=True)
    keys: tuple[str, ...] = field(kw_only=True)  # the headings that made the groups

    @classmethod
    def of(
        cls, lines: Columns, members: Integers, sizes: Integers, keys: tuple[str, ...] = ()
    ) -> "GroupedRows":
        rows, firsts = lines.rows, members[np.cumsum(sizes) - sizes].tolist()
        body = list(map(rows.body.__getitem__, firsts))
        return cls(
            rows.grid, rows.header, body, lines=lines, members=members, sizes=sizes, keys=keys
        )

    @classmethod
    def singly(cls, rows: SourceRows) -> "GroupedRows":
        """The same rows, of which a few can then be taken and read without reading all again."""
        if isinstance(rows, GroupedRows):
            return rows
        return cls.of(Columns(rows), np.arange(len(rows)), np.ones(len(rows), np.int64))

    @cached_property
    def starts(self) -> Integers:
        """By group, where it starts among the members."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def firsts(self) -> list[int]:
        return list(self.members[self.starts].tolist())

    @cached_property
    def titles(self) -> dict[str, str]:
        return self.lines.rows.titles

    @property
    def sources(self) -> tuple[SourceRows, ...]:
        return self.lines.rows.sources

    @property
    def is_grouped(self) -> bool:
        return bool(self.keys)

    def holder(self, name: str) -> tuple[SourceRows, str]:
        rows, heading = self.lines.rows.holder(name)
        return rows.take(self.firsts), heading

    def distinct(self, name: str) -> set[Value]:
        return self.lines.rows.distinct(name)

    def unit(self, name: str) -> str:
        return self.lines.rows.unit(name)

    def cells(self, name: str) -> list[Value]:
        return list(map(self.lines.cells(name).__getitem__, self.firsts))

    def values(self, name: str, small: bool = False, cells: Sequence[Value] = ()) -> list[Value]:
        lines = self.lines.in_degrees if small else self.lines
        return list(map(lines.values(name).__getitem__, self.firsts))

    def take(self, rows: Sequence[int]) -> "GroupedRows":
        index = np.asarray(rows, np.int64)
        sizes = self.sizes[index]
        shifts = np.repeat(self.starts[index] - (np.cumsum(sizes) - sizes), sizes)
        return self.of(self.lines, self.members[np.arange(len(shifts)) + shifts], sizes, self.keys)

    def merged(self, numbers: Integers, keys: tuple[str, ...]) -> "GroupedRows":
        """With a group for each number. `numbers` has one for each row, and skips none."""
        by_member = np.repeat(numbers, self.sizes)
        members = self.members[np.argsort(by_member, kind="stable")]
        return self.of(self.lines, members, np.bincount(by_member), keys)

    def each_line(self) -> "GroupedRows":
        return self.of(self.lines, self.members, np.ones(len(self.members), np.int64))

    def locate(self, row: int, name: str | None = None) -> Location:
        return self.lines.rows.locate(self.firsts[row], name)

    def locate_header(self, name: str | None = None) -> Location:
        return self.lines.rows.locate_header(name)
