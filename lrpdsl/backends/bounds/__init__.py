"""Proved lower bounds: column generation with cuts and branching, and a quick bound."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from lrpdsl.backends.bounds.pricing.detours import detour_counts
from lrpdsl.backends.bounds.quick import quick_bound
from lrpdsl.backends.bounds.study import Study, models_of
from lrpdsl.backends.bounds.support import QUICK_SUPPORT, BoundMethod, columns_support
from lrpdsl.ir import Horizon, Model, Support
from lrpdsl.problem import LeftOutError, Link

__all__ = ["BOUNDS", "BoundMethod", "quick_bound"]

Start = Callable[[Model | Horizon, Link], float | None]

MOST_PLACES = 800
MOST_FLEETS = 400
MOST_DETOURS = 10_000  # up to 100 customers; beyond that, fewer by the square of their number
MOST_EDGE_ENDS = 300


def _excess(whole: Model | Horizon) -> str:
    """Why it is too large for column generation, or nothing."""
    models = models_of(whole)
    model, visits = models[0], [int(day.places.most_visits[day.customers].sum()) for day in models]
    detours = int(MOST_DETOURS / max(max(visits) / 100, 1) ** 2)
    places = (model.routed_count - len(model.customers)) * len(models) + sum(visits)
    for count, most, what in (
        (places, MOST_PLACES, "places" + " in all periods together" * (len(models) > 1)),
        (model.kinds.size, MOST_FLEETS, "pairs of a depot and a vehicle type"),
        (detour_counts(model)[1], detours, "ways to call or reload between two customers"),
    ):
        if count > most:
            return f"column generation takes up to {most} {what}, and there are {count}"
    return ""


def _start_quickly(model: Model | Horizon, link: Link) -> float | None:
    """Offer a first bound, and return it if there is reason and time to look for a better one."""
    known = quick_bound(model, remaining=link.remaining)
    link.offer_bound(known)
    return known if known < math.inf and link.remaining() > 0 else None


def _start_well(model: Model | Horizon, link: Link) -> float | None:
    """The same, by an LP over edges too if many orders are shared, which makes pricing weak."""
    known = _start_quickly(model, link)
    visits = np.concatenate([day.places.most_visits[day.customers] for day in models_of(model)])
    if known is None or visits.mean() < 1.25 or len(visits) > MOST_EDGE_ENDS:
        return known
    from lrpdsl.backends.bounds.edges import cut_distance

    by_edges = partial(cut_distance, link)
    known = max(known, quick_bound(model, remaining=link.remaining, other_distance=by_edges))
    link.offer_bound(known)
    return known


def _run_quick(model: Model | Horizon, link: Link, start: Start = _start_quickly) -> None:
    if (known := start(model, link)) is not None:
        link.offer_bound(max(known, quick_bound(model, effort=10, remaining=link.remaining)))


def _run_columns(model: Model | Horizon, link: Link) -> None:
    if excess := _excess(model):
        raise LeftOutError(excess)
    if (known := _start_well(model, link)) is not None:
        from lrpdsl.backends.bounds.columns import prove

        prove(Study(model), link, known)


def _run_default(model: Model | Horizon, link: Link) -> None:
    if excess := _excess(model):
        link.note(f"only the quick bound ran: {excess}")
        _run_quick(model, link, _start_well)
    else:
        _run_columns(model, link)


def _default_support(model: Model | Horizon) -> Support:
    return QUICK_SUPPORT if _excess(model) else columns_support(model)


def _prepare(model: Model | Horizon, link: Link) -> None:
    if not _excess(model):
        from lrpdsl.backends.bounds.columns import prepare

        prepare(Study(model), link)


BOUNDS = {
    "default": BoundMethod(
        "column generation, or the quick bound alone where the problem is too large for it",
        _default_support,
        _run_default,
        _prepare,
    ),
    "columns": BoundMethod(
        "column generation over ng-routes, with capacity cuts and branching",
        columns_support,
        _run_columns,
        _prepare,
    ),
    "quick": BoundMethod(
        "Lagrangian bounds on location and on distance, in about a second at any size",
        lambda _: QUICK_SUPPORT,
        _run_quick,
    ),
}
