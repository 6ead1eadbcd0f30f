"""Limits and costs on sums over a whole plan."""

import math
from collections.abc import Mapping

from attrs import field, frozen

from lrpdsl.ir.costs import PiecewiseCost
from lrpdsl.ir.resources import Track
from lrpdsl.problem import TOLERANCE


@frozen(eq=False)
class PlanRow:
    """A weighted sum, which must lie between two limits and may have a cost."""

    name: str
    lower: float = -math.inf
    upper: float = math.inf
    opens: Mapping[int, float] = field(factory=dict)  # by depot, if it is open
    loads: Mapping[int, float] = field(factory=dict)  # by depot, for each unit of its load
    routes: Mapping[tuple[int, int], float] = field(factory=dict)  # by depot and type, for each
    served: Mapping[int, float] = field(factory=dict)  # by a customer's node, if it is visited
    driven: Track | None = None  # a sum, for its value at the end of each route
    cost: PiecewiseCost | None = None  # with one owner
    tolerance: float = TOLERANCE

    @property
    def reads_only_openings(self) -> bool:
        return not (self.loads or self.routes or self.served or self.driven)

    def counts(self, part: str) -> bool:
        """Whether it just counts what one of the four mappings lists."""
        used = [name for name in ("opens", "loads", "routes", "served") if getattr(self, name)]
        bare = self.driven is None and self.cost is None
        return bare and used == [part] and set(getattr(self, part).values()) == {1}


@frozen
class Order:
    """A need that any one of several visits meets, and at most one may.

    A customer that is in no order is its own. A visit that is not made pays its `skip_cost`.

    A `shared` order is met by any of its visits together, on different trips, which each take a
    share of every load. Its first visit is made whenever any is.
    """

    name: str
    visits: tuple[int, ...]  # nodes
    required: bool
    shared: bool = False

    def as_row(self) -> PlanRow:
        return PlanRow(self.name, float(self.required), 1.0, served=dict.fromkeys(self.visits, 1.0))
