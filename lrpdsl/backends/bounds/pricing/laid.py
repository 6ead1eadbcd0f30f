"""Many routes in a few arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrpdsl.problem import Floats, Integers


class LaidRoutes(NamedTuple):
    """Routes laid end to end, each with both its ends, and what they come to."""

    nodes: NDArray[np.int32]
    starts: Integers
    fleets: Integers
    costs: Floats  # all but the fixed costs; infinite where the route is not allowed
    loads: Floats  # what is loaded at the depot
    faults: Integers
    durations: Floats
    sums: Floats  # by route and driven sum

    def joined(self, other: "LaidRoutes") -> "LaidRoutes":
        other = other._replace(starts=other.starts[1:] + len(self.nodes))
        return LaidRoutes._make(map(np.concatenate, zip(self, other, strict=True)))  # type: ignore[arg-type]
