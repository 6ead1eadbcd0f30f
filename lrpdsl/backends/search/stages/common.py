"""What the built-in stages have in common."""

from __future__ import annotations

from operator import attrgetter
from typing import TYPE_CHECKING

from lrpdsl.problem import Field, Integers

if TYPE_CHECKING:
    from lrpdsl.backends.search.engine import Engine
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot

COLDEST = 1e-6
LARGE = 500  # customers; with more, a plan is best improved in parts
FIRM_FROM = 150  # customers; with more, a single run does best if it overloads no vehicle

standing = attrgetter("standing")


def share(default: float) -> Field:
    meaning = "its weight when the time, or the iterations, are shared among the stages"
    return Field("stage", "share", float, default, meaning=meaning)


def temperatures(hot: float, cold: float) -> list[Field]:
    unit = "temperature, in typical costs of an arc between near customers"
    return [
        Field("stage", "hot", float, hot, meaning=f"the first {unit}", minimum=COLDEST),
        Field("stage", "cold", float, cold, meaning=f"the last {unit}", minimum=COLDEST),
    ]


def resited(search: Search, plan: Snapshot, heat: float = 0.0) -> Snapshot:
    """With depots moved to near sites or other sizes, with their routes, where that pays."""
    from lrpdsl.backends.search.kernels.entry import RESITE

    layout = search.layout
    movable = [depot for depot in sorted(plan.open_depots) if not layout.depots["must_open"][depot]]
    if not movable or len(plan.open_depots) == len(layout.usable_depots):
        return plan

    def resite(engine: Engine, order: Integers) -> Snapshot:
        engine.restore(plan)
        engine.sweep(RESITE, order, heat)
        return engine.snapshot()

    (plan,) = search.each(resite, [search.random.permutation(movable)])
    search.offer(plan.open_depots.union(layout.offered.tolist()))
    return plan


def routing_cost(search: Search, plan: Snapshot) -> float:
    """The plan's cost without the opening of its depots: what differences are measured against."""
    return abs(plan.cost - float(search.layout.depots["open_cost"][[*plan.open_depots]].sum()))
