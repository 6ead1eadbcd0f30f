"""A matrix's cells once they are read, in a form that holds millions."""

from collections.abc import Sequence

import numpy as np
from attrs import field, frozen

from lrpdsl.problem import Floats, Integers
from lrpdsl.problem.values import Value


@frozen(eq=False)
class Numbers:
    """Cells as read. Those that are no plain numbers are NaN, and listed apart."""

    plain: Floats
    odd_at: Integers = field(factory=lambda: np.zeros(0, np.int64))
    odd: Sequence[Value] = ()

    @staticmethod
    def of(values: Sequence[Value]) -> "Numbers":
        plain = np.array([value if type(value) is float else np.nan for value in values], float)
        odd_at = np.flatnonzero(np.isnan(plain))
        return Numbers(plain, odd_at, [values[at] for at in odd_at.tolist()])

    @staticmethod
    def joined(parts: Sequence["Numbers"]) -> "Numbers":
        firsts = np.cumsum([0, *(len(part.plain) for part in parts)])
        return Numbers(
            np.concatenate([part.plain for part in parts]),
            np.concatenate([part.odd_at + at for part, at in zip(parts, firsts, strict=False)]),
            [value for part in parts for value in part.odd],
        )

    def value(self, entry: int) -> Value:
        found = np.flatnonzero(self.odd_at == entry)
        return self.odd[found[0]] if len(found) else float(self.plain[entry])
