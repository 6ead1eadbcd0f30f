"""What a way of bounding is, and what the two general ones make of each construct."""

from collections.abc import Callable

from attrs import frozen

from lrpdsl.backends.bounds.master.supply import has_tour_arcs
from lrpdsl.backends.bounds.pricing.resources import carried
from lrpdsl.ir import Construct, Model, Support
from lrpdsl.problem import Link

QUICK_SUPPORT = Support(relaxed=frozenset(Construct))


@frozen
class BoundMethod:
    """`run` offers bounds, and any plans found on the way, until it can prove no more in time."""

    summary: str
    support: Callable[[Model], Support]
    run: Callable[[Model, Link], None]
    prepare: Callable[[Model, Link], None] | None = None  # loads or compiles its kernels


def columns_support(model: Model) -> Support:
    """It is exact but for rules in Python, and for tracks and supply tours past their limits."""
    relaxed = {Construct.OPAQUE_RULE, Construct.OPAQUE_BLOCK}
    for resource in carried(model)[1]:
        if resource not in model.resources:
            relaxed.add(Construct.FURTHER_LOAD)
        else:
            relaxed.add(Construct.SUM_LIMIT if resource.is_plain_limit else Construct.RESOURCE)
    if not has_tour_arcs(model):
        relaxed.add(Construct.ROUTED_SUPPLY)
    return Support(exact=frozenset(Construct), relaxed=relaxed)
