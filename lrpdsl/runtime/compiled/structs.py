"""Mutable structures that Python lays out and kernels reach through one pointer.

A tuple of arrays is passed word by word, which is slow to compile and to call. A `Struct` is
declared by annotations, so mypy checks the kernels' field names too. Only tests check an index.
"""

from typing import Annotated, Any, ClassVar, Generic, TypeVar, get_args

import numpy as np
from numba import types
from numpy.typing import NDArray

from lrpdsl.runtime.compiled.lowering import ADDRESS_BITS, CHECKED, Member, RowsType, StructType

Item = TypeVar("Item")
Index = Annotated[int, "stored in 32 bits"]

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class Rows(Generic[Item]):
    """In a kernel, the items of a NumPy array. In Python, the field holds the array's address."""

    def __getitem__(self, index: int) -> Item:
        raise NotImplementedError("only kernels can index Rows")

    def __setitem__(self, index: int, item: Item) -> None:
        raise NotImplementedError("only kernels can index Rows")


class Struct:
    """Subclasses annotate fields as int, Index, float, bool, another Struct, or Rows of these."""

    dtype: ClassVar[np.dtype[Any]]
    numba_type: ClassVar[Any]
    row_dtypes: ClassVar[dict[str, np.dtype[Any]]]

    def __init_subclass__(cls) -> None:
        fields = cls.__annotations__
        cls.dtype = np.dtype([(name, _dtype(kind)) for name, kind in fields.items()], align=True)
        offsets: Any = cls.dtype.fields
        members = {name: Member(_numba_type(fields[name]), offsets[name][1]) for name in fields}
        cls.numba_type = StructType(f"{cls.__module__}.{cls.__name__}", members, cls.dtype.itemsize)
        cls.row_dtypes = {
            name: _dtype(get_args(kind)[0]) for name, kind in fields.items() if _is_rows(kind)
        }


class Instance:
    """The memory of one Struct. It keeps alive the arrays that its Rows point to."""

    def __init__(self, struct: type[Struct], memory: NDArray[Any] | None = None) -> None:
        self._struct, self._parts = struct, dict[str, Instance]()
        self.memory = np.zeros(1, struct.dtype) if memory is None else memory
        self.fields: Any = self.memory[0]
        self.rows: dict[str, NDArray[Any]] = {}
        self.address: int = self.memory.ctypes.data

    def part(self, name: str) -> "Instance":
        """A field that is a Struct itself."""
        if name not in self._parts:
            self._parts[name] = Instance(self._struct.__annotations__[name], self.memory[name])
        return self._parts[name]

    def set(self, **values: Any) -> None:
        for name, value in values.items():
            self.fields[name] = value

    def point(self, **arrays: NDArray[Any]) -> None:
        """Make Rows fields point to arrays, which are copied only if their layout needs it."""
        for name, array in arrays.items():
            self.rows[name] = np.ascontiguousarray(array, self._struct.row_dtypes[name])
            self.fields[name] = address_of(self.rows[name])

    def allocate(self, **sizes: int) -> None:
        """Make Rows fields point to new arrays of zeros."""
        for name, size in sizes.items():
            self.point(**{name: np.zeros(size, self._struct.row_dtypes[name])})


def address_of(array: NDArray[Any]) -> int:
    """What a field of Rows holds."""
    counted = CHECKED and array.size + 1 < 2 ** (63 - ADDRESS_BITS)
    return int(array.ctypes.data + ((array.size + 1) << ADDRESS_BITS) * counted)


def filled(struct: type[Struct], size: int, **columns: Any) -> NDArray[Any]:
    """An array of `struct` with the given columns, and zero elsewhere."""
    rows = np.zeros(size, struct.dtype)
    for name, column in columns.items():
        rows[name] = column
    return rows


def _is_rows(kind: Any) -> bool:
    return getattr(kind, "__origin__", None) is Rows


def _dtype(kind: Any) -> np.dtype[Any]:
    if _is_rows(kind):
        return np.dtype(np.int64)
    if kind is Index:
        return np.dtype(np.int32)
    return np.dtype(str(_SCALARS[kind]) if kind in _SCALARS else kind.dtype)


def _numba_type(kind: Any) -> Any:
    if _is_rows(kind):
        return RowsType(_numba_type(get_args(kind)[0]))
    return types.int32 if kind is Index else _SCALARS.get(kind) or kind.numba_type
