"""What a benchmark file says, in the terms of a spec."""

from collections.abc import Mapping, Sequence

from attrs import field, frozen

from lrpdsl.io.grid import Grid
from lrpdsl.io.rows import SourceRows, check_length
from lrpdsl.problem import Location
from lrpdsl.problem.values import Value

ID_LETTERS = {"depots": "D", "customers": "C", "plants": "P"}


@frozen
class FileValue:
    """A value and the place where the file gives it."""

    value: Value
    location: Location


@frozen(eq=False, slots=False)
class _ScatteredGrid(Grid):
    """A table whose cells stand here and there in the file."""

    given: Sequence[Sequence[FileValue]] = ()

    def locate(self, row: int, column: int | None = None) -> Location:
        return (
            self.given[row - 1][max((column or 0) - 1, 0)].location if row else Location(self.file)
        )


@frozen
class BenchmarkFile:
    tables: Mapping[str, SourceRows]
    vehicles: Mapping[str, Mapping[str, FileValue]]
    travel: Mapping[str, Value] = field(factory=dict)
    windows: str | None = None
    supply: Mapping[str, Value] | None = None  # the travel fields of supply routed by `truck`


def tables(
    file: str, **columns_by_table: Mapping[str, Sequence[FileValue]]
) -> dict[str, SourceRows]:
    """Tables from their columns, with ids in the file's order."""
    result = {}
    for name, columns in columns_by_table.items():
        given = list(zip(*columns.values(), strict=True))
        check_length(len(given), Location(file))
        cells: list[list[Value]] = [["id", *columns]]
        cells += [
            [f"{ID_LETTERS[name]}{number}", *(cell.value for cell in row)]
            for number, row in enumerate(given, 1)
        ]
        result[name] = SourceRows(
            _ScatteredGrid(file, cells, (), given=given), 0, range(1, len(cells))
        )
    return result


def columns(rows: Sequence[Sequence[FileValue]], **positions: int) -> dict[str, list[FileValue]]:
    return {name: [row[position] for row in rows] for name, position in positions.items()}
