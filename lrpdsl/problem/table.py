"""A table of places or vehicle types, by column."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from lrpdsl.problem.errors import Location
from lrpdsl.problem.values import Operand, Value

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def _read_only(columns: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    arrays = {name: np.array(values) for name, values in columns.items()}
    for array in arrays.values():
        array.flags.writeable = False
    return arrays


@frozen(eq=False, slots=False, repr=False)
class Table:
    """Rows with ids. Every declared field is a read-only array: `customers.demand[row]`.

    Numbers are float64, whole ones too, so that an absent limit can be infinite.
    """

    name: str
    ids: tuple[str, ...]
    columns: dict[str, NDArray[Any]] = field(converter=_read_only)
    # The header, assignment or entry of each field that the spec sets.
    given: Mapping[str, Location] = field(factory=dict)
    row_locations: Sequence[Location] = ()
    # The further columns that rules read.
    cells: Mapping[str, Sequence[Operand]] = field(factory=dict)
    # What describes its rows to people, by heading and by id.
    own_columns: Mapping[str, Mapping[str, Value]] = field(factory=dict)

    def __len__(self) -> int:
        return len(self.ids)

    def __getattr__(self, name: str) -> NDArray[Any]:
        columns: dict[str, NDArray[Any]] = self.__dict__.get("columns", {})
        if name not in columns:
            raise AttributeError(f"the table has no field '{name}'")
        return columns[name]

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, since unpickled arrays are writable.
        return Table, (
            self.name,
            self.ids,
            self.columns,
            self.given,
            self.row_locations,
            self.cells,
            self.own_columns,
        )

    def __repr__(self) -> str:
        return f"<{self.name}: {len(self)} rows>"

    def take(self, rows: Sequence[int]) -> "Table":
        index, places = np.asarray(rows, np.int64), self.row_locations
        return Table(
            self.name,
            tuple(map(self.ids.__getitem__, rows)),
            {name: column[index] for name, column in self.columns.items()},
            self.given,
            places and tuple(map(places.__getitem__, rows)),
            {name: tuple(map(cells.__getitem__, rows)) for name, cells in self.cells.items()},
            self.own_columns,
        )

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.ids)}
