"""A table whose rows each have a partner in another table."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from attrs import field, frozen

from lrpdsl.io.rows import SourceRows
from lrpdsl.problem import Diagnostic, Location, SpecError
from lrpdsl.problem.values import Value, as_text, folded, quoted


@frozen(eq=False, slots=False)
class JoinedRows(SourceRows):
    """It stands where `left` does, and has the columns of both. A key reads as its partner's."""

    left: SourceRows = field(kw_only=True)
    right: SourceRows = field(kw_only=True)  # row for row
    keys: Mapping[str, str] = field(kw_only=True)  # from left headings to right ones

    @classmethod
    def of(cls, left: SourceRows, right: SourceRows, keys: Mapping[str, str]) -> "JoinedRows":
        return cls(left.grid, left.header, left.body, left=left, right=right, keys=keys)

    @cached_property
    def titles(self) -> dict[str, str]:
        return self.left.titles | self.right.titles

    @property
    def sources(self) -> tuple[SourceRows, ...]:
        return *self.left.sources, self.right

    def holder(self, name: str) -> tuple[SourceRows, str]:
        if name in self.keys:
            return self.right, self.keys[name]
        return (self.left if self.left.has(name) else self.right).holder(name)

    def cells(self, name: str) -> list[Value]:
        if name in self.keys or not self.left.has(name):
            return self.right.cells(self.keys.get(name, name))
        if self.right.has(name):
            self._check_alike(name)
        return self.left.cells(name)

    def take(self, rows: Sequence[int]) -> "JoinedRows":
        return self.of(self.left.take(rows), self.right.take(rows), self.keys)

    def locate(self, row: int, name: str | None = None) -> Location:
        side = self.left if name is None or self.left.has(name) else self.right
        return side.locate(row, name)

    def _check_alike(self, name: str) -> None:
        pairs = list(zip(self.left.values(name), self.right.values(name), strict=True))
        for own, other in dict.fromkeys(pairs):
            if folded(as_text(own)) != folded(as_text(other)):
                row = pairs.index((own, other))
                message = (
                    f"both joined tables have a column '{self.titles[name]}', "
                    f"and here they differ: {quoted(own)} and {quoted(other)}"
                )
                related = ((self.right.locate(row, name), "its partner is here"),)
                remedy = "rename or remove the column that is not meant"
                raise SpecError(
                    Diagnostic(message, self.locate(row, name), remedy, related=related)
                )
