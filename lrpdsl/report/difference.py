"""Plans with their prices, and what differs between two of them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from attrs import frozen

from lrpdsl.problem import Plan
from lrpdsl.report.itinerary import Costs, Itinerary

NOISE = 1e-12  # of two amounts: a smaller difference is from rounding


@frozen(repr=False)
class PricedPlan:
    """A plan as it is, valid or not, with whatever had to be added to give it a price."""

    plan: Plan
    cost: float
    costs: Costs
    totals: dict[str, float]
    itinerary: Itinerary
    violations: tuple[str, ...] = ()
    completed: tuple[str, ...] = ()  # sentences on what it lacked

    @property
    def valid(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "cost": self.cost,
            "costs": dict(self.costs),
            "totals": dict(self.totals),
            "open_depots": list(self.plan.open_depots),
            "depot_sizes": dict(self.plan.depot_sizes),
            "violations": list(self.violations),
            "completed": list(self.completed),
        }

    def __repr__(self) -> str:
        return f"<PricedPlan: cost {self.cost}, {len(self.violations)} violations>"


class Move(NamedTuple):
    """A customer's depot or a depot's size, in two plans. None is unserved, or no size."""

    id: str
    before: str | None
    after: str | None


@frozen
class NetworkChange:
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    kept: tuple[str, ...]

    @staticmethod
    def between(before: tuple[str, ...], after: tuple[str, ...]) -> "NetworkChange":
        return NetworkChange(
            tuple(name for name in after if name not in before),
            tuple(name for name in before if name not in after),
            tuple(name for name in after if name in before),
        )


@frozen
class Difference(NetworkChange):
    """Amounts are the second plan's less the first's."""

    first: PricedPlan
    second: PricedPlan
    cost: float
    costs: Costs
    totals: dict[str, float]
    resized: tuple[Move, ...]
    moved: tuple[Move, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "cost": self.cost,
            "costs": dict(self.costs),
            "totals": dict(self.totals),
            "opened": list(self.opened),
            "closed": list(self.closed),
            "kept": list(self.kept),
            "resized": [{"depot": x.id, "from": x.before, "to": x.after} for x in self.resized],
            "moved": [{"customer": x.id, "from": x.before, "to": x.after} for x in self.moved],
        }


def difference(first: PricedPlan, second: PricedPlan) -> Difference:
    """Of two plans for one problem."""
    change = NetworkChange.between(first.plan.open_depots, second.plan.open_depots)
    depots = zip(first.itinerary.depots, second.itinerary.depots, strict=True)
    customers = zip(first.itinerary.customers, second.itinerary.customers, strict=True)
    return Difference(
        change.opened,
        change.closed,
        change.kept,
        first,
        second,
        _less(second.cost, first.cost),
        _changes(first.costs, second.costs),
        _changes(first.totals, second.totals),
        tuple(
            Move(old.depot, old.size, new.size)
            for old, new in depots
            if old.open and new.open and old.size != new.size
        ),
        tuple(
            Move(old.customer, old.depot, new.depot)
            for old, new in customers
            if old.depot != new.depot
        ),
    )


def _changes(first: Mapping[str, float], second: Mapping[str, float]) -> dict[str, float]:
    return {name: _less(second.get(name, 0.0), first.get(name, 0.0)) for name in (*second, *first)}


def _less(amount: float, other: float) -> float:
    return 0.0 if abs(amount - other) <= NOISE * abs(amount) else float(amount - other)
