"""What a way of bounding is, and what the two general ones make of each construct."""

from collections.abc import Callable

from attrs import frozen

from lrpdsl.backends.bounds.master.supply import has_tour_arcs
from lrpdsl.backends.bounds.pricing.kernels.records import MOST_GAPS
from lrpdsl.backends.bounds.pricing.resources import OnBoard, carried
from lrpdsl.backends.bounds.study import models_of
from lrpdsl.ir import Construct, Horizon, Model, Support
from lrpdsl.problem import Link

QUICK_SUPPORT = Support(relaxed=frozenset(Construct))
ALWAYS_RELAXED = (
    Construct.OPAQUE_RULE,
    Construct.OPAQUE_BLOCK,
    Construct.SHARED_ORDERS,
    Construct.OTHER_DEPOTS,
)


@frozen
class BoundMethod:
    """`run` offers bounds, and any plans found on the way, until it can prove no more in time."""

    summary: str
    support: Callable[[Model | Horizon], Support]
    run: Callable[[Model | Horizon, Link], None]
    prepare: Callable[[Model | Horizon, Link], None] | None = None  # loads or compiles its kernels


def columns_support(whole: Model | Horizon) -> Support:
    relaxed = set[Construct]().union(*map(_relaxed, models_of(whole)))
    return Support(exact=frozenset(Construct), relaxed=relaxed)


def _relaxed(model: Model) -> set[Construct]:
    """Some constructs are exact only within a limit, or only without certain others."""
    relaxed, clock = set(ALWAYS_RELAXED), model.clock
    if clock.has_windows:
        relaxed.add(Construct.BREAKS)
    if clock.gaps is not None and (clock.departures_matter or clock.gaps.shape[1] > MOST_GAPS):
        relaxed.add(Construct.GAPS)
    for resource in carried(model)[1]:
        if isinstance(resource, OnBoard):
            relaxed.add(Construct.PICKUPS)
        elif resource not in model.resources:
            relaxed.add(Construct.FURTHER_LOAD)
        else:
            relaxed.add(Construct.SUM_LIMIT if resource.is_plain_limit else Construct.RESOURCE)
    if not has_tour_arcs(model):
        relaxed.add(Construct.ROUTED_SUPPLY)
    return relaxed
