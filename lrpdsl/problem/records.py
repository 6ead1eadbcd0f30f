"""Tables as record arrays, which plain Python and Numba read alike."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Records = np.recarray[Any, np.dtype[np.record]]
Columns = Mapping[str, NDArray[Any]]

BLANK_TEXT = -1


def as_records(
    tables: Sequence[Columns], sizes: Iterable[int], further: Columns, whole: Container[str] = ()
) -> Records:
    """The rows of `tables`, one after another, with the `further` columns over them all."""
    sized = list(zip(tables, sizes, strict=True))
    columns = dict(further)
    for name in dict.fromkeys(name for table in tables for name in table):
        sample = next(table[name] for table in tables if name in table)
        textual = sample.dtype.kind in "OU"
        blank = np.array("" if textual else 0, sample.dtype)
        column = np.concatenate([table.get(name, np.full(size, blank)) for table, size in sized])
        if name in whole:
            column = column.astype(np.int64)
        columns[name] = _numbered(column) if textual else column
    layout = np.dtype([(name, column.dtype) for name, column in columns.items()], align=True)
    records = np.zeros(sum(size for _, size in sized), layout)
    for name, column in columns.items():
        records[name] = column
    records.flags.writeable = False
    return records.view(np.recarray)


def whole_fields(variants: Iterable[Any], *tables: str) -> set[str]:
    """The fields of `tables` that are integers in a record, so that they can index an array."""
    own = [each for variant in variants for each in variant.fields if each.table in tables]
    others = {each.name for each in own if each.kind is not int or each.default == math.inf}
    return {each.name for each in own} - others


def _numbered(texts: NDArray[Any]) -> NDArray[np.int64]:
    numbers = {"": BLANK_TEXT}
    return np.array([numbers.setdefault(str(text), len(numbers) - 1) for text in texts], np.int64)
