"""Where the figures of `travel roads` come from, so that a report can draw the same ways."""

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from lrpdsl.problem.constants import NO_WAY, TENTHS_IN_A_KM, TENTHS_IN_A_MINUTE
from lrpdsl.problem.errors import Location
from lrpdsl.problem.table import Floats

# Along the last axis, a length in tenths of a metre and a time in tenths of a second.
Tenths = NDArray[np.int32]
TENTHS = (TENTHS_IN_A_KM, TENTHS_IN_A_MINUTE)
SPOT_ERROR = 2e-4  # kilometres, by which rounding may move a spot


def in_units(pairs: Tenths, measure: int) -> Floats:
    """Kilometres for the measure 0, and minutes for 1."""
    amounts = np.asarray(pairs[..., measure] / TENTHS[measure])
    amounts[pairs[..., measure] >= NO_WAY] = np.inf
    return amounts


@frozen
class Extract:
    path: str
    digest: str  # of its content
    location: Location | None = field(default=None, eq=False)


@frozen
class Profile:
    name: str
    sizes: tuple[tuple[str, float], ...] = ()  # of a truck, in metres and tonnes


@frozen(eq=False)
class Roads:
    extract: Extract | None  # a server has none
    profile: Profile
    spots: Floats  # by row of the matrices, the point on a road where its legs start and end
    walks: Floats  # from the place to that spot, in kilometres
    seconds: float = 0.0  # that all of the spec's roads took, which a time limit does not count
