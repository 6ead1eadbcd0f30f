"""Proved lower bounds: column generation with cuts and branching, shares, and a quick bound."""

import math
from functools import partial

import numpy as np

from lrpdsl.backends.bounds.pricing.detours import detour_counts
from lrpdsl.backends.bounds.quick import quick_bound
from lrpdsl.backends.bounds.shares.cases import Case
from lrpdsl.backends.bounds.shares.schedule import Schedule
from lrpdsl.backends.bounds.study import Study, models_of
from lrpdsl.backends.bounds.support import QUICK_SUPPORT, BoundMethod, columns_support
from lrpdsl.ir import Horizon, Model, Support
from lrpdsl.problem import LeftOutError, Link

__all__ = ["BOUNDS", "BoundMethod", "quick_bound"]

MOST_PLACES = 800
MOST_FLEETS = 400
MOST_DETOURS = 10_000  # up to 100 customers; beyond that, fewer by the square of their number
MOST_EDGE_ENDS = 300
MOST_POLISHED = 50_000  # visits, beyond which a longer quick bound takes a core for too little
# From here on column generation may be slow to start, so the shares go first.
MANY_PAIRS = 2500  # of a visit and a depot
MANY_VISITS = 250
MANY_COUPLED_VISITS = 40  # with reloads, or over periods
SHARES_TIME = 0.4
LONG_ROUTES, LONG_ROUTES_TIME = 70, 0.9  # visits from which column generation fails on reloads
# In a stage of the shares: if column generation is likely to better them, and if not.
FEW_STEPS, MANY_STEPS = 50, 250


def _visits(whole: Model | Horizon) -> list[int]:
    return [int(day.places.most_visits[day.customers].sum()) for day in models_of(whole)]


def _excess(whole: Model | Horizon) -> str:
    """Why it is too large for column generation, or nothing."""
    model, visits = models_of(whole)[0], _visits(whole)
    detours = int(MOST_DETOURS / max(max(visits) / 100, 1) ** 2)
    places = (model.routed_count - len(model.customers)) * len(visits) + sum(visits)
    for count, most, what in (
        (places, MOST_PLACES, "places" + " in all periods together" * (len(visits) > 1)),
        (model.kinds.size, MOST_FLEETS, "pairs of a depot and a vehicle type"),
        (detour_counts(model)[1], detours, "ways to call or reload between two customers"),
    ):
        if count > most:
            return f"column generation takes up to {most} {what}, and there are {count}"
    return ""


def _starts_slowly(whole: Model | Horizon) -> bool:
    model, visits = models_of(whole)[0], _visits(whole)
    many = MANY_COUPLED_VISITS if model.reload or len(visits) > 1 else MANY_VISITS
    return sum(visits) >= many or sum(visits) * len(model.depots) >= MANY_PAIRS


def _start_quickly(whole: Model | Horizon, link: Link) -> float | None:
    """Offer a first bound, and return it if there is reason and time to look for a better one."""
    known = quick_bound(whole, remaining=link.remaining)
    link.offer_bound(known)
    return known if known < math.inf and link.remaining() > 0 else None


def _start_well(whole: Model | Horizon, link: Link) -> float | None:
    """The same, by an LP over edges too if many orders are shared, which makes pricing weak."""
    known = _start_quickly(whole, link)
    visits = np.concatenate([day.places.most_visits[day.customers] for day in models_of(whole)])
    if known is None or visits.mean() < 1.25 or len(visits) > MOST_EDGE_ENDS:
        return known
    from lrpdsl.backends.bounds.edges import cut_distance

    by_edges = partial(cut_distance, link)
    known = max(known, quick_bound(whole, remaining=link.remaining, other_distance=by_edges))
    link.offer_bound(known)
    return known


def _finish_quickly(whole: Model | Horizon, link: Link, known: float) -> None:
    if link.remaining() > 0 and sum(_visits(whole)) <= MOST_POLISHED:
        link.offer_bound(max(known, quick_bound(whole, effort=10, remaining=link.remaining)))


def _by_shares(study: Study, link: Link, share: float, *, thorough: bool = True) -> float:
    """Their bound within that share of the time, or minus infinity if they are not worth it."""
    days = Case(study.whole).trips(study)
    if not Schedule(days, share * link.remaining()).is_worthwhile:
        return -math.inf
    from lrpdsl.backends.bounds.shares.loading import load
    from lrpdsl.backends.bounds.shares.tree import branched_bound

    load(link)
    seconds, steps = share * link.remaining(), MANY_STEPS if thorough else FEW_STEPS
    return branched_bound(study, days, link, seconds, steps, branches=thorough)


def _run_quick(whole: Model | Horizon, link: Link) -> None:
    if (known := _start_quickly(whole, link)) is not None:
        _finish_quickly(whole, link, known)


def _run_shares(whole: Model | Horizon, link: Link) -> None:
    if (known := _start_well(whole, link)) is not None:
        by_shares = _by_shares(Study(whole), link, 1.0)
        if by_shares == -math.inf:
            link.note(
                "only the quick bound ran: shares need shorter trips, fewer visits or more time"
            )
        if by_shares < known:
            _finish_quickly(whole, link, known)


def _run_columns(whole: Model | Horizon, link: Link, *, shares_first: bool = False) -> None:
    if excess := _excess(whole):
        raise LeftOutError(excess)
    if (known := _start_well(whole, link)) is not None:
        from lrpdsl.backends.bounds.columns import prove

        study = Study(whole)
        if shares_first:
            reloads = not study.days[0].single_trips
            share = (
                LONG_ROUTES_TIME if reloads and max(_visits(whole)) >= LONG_ROUTES else SHARES_TIME
            )
            known = max(known, _by_shares(study, link, share, thorough=reloads))
        prove(study, link, known)


def _run_default(whole: Model | Horizon, link: Link) -> None:
    if excess := _excess(whole):
        link.note(f"the gap cannot close, since {excess}")
        _run_shares(whole, link)
    else:
        _run_columns(whole, link, shares_first=_starts_slowly(whole))


def _default_support(whole: Model | Horizon) -> Support:
    return QUICK_SUPPORT if _excess(whole) else columns_support(whole)


def _prepare_shares(_: Model | Horizon, link: Link) -> None:
    from lrpdsl.backends.bounds.shares.loading import load

    load(link)


def _prepare_columns(whole: Model | Horizon, link: Link) -> None:
    if not _excess(whole):
        from lrpdsl.backends.bounds.columns import prepare

        prepare(Study(whole), link)


def _prepare_default(whole: Model | Horizon, link: Link) -> None:
    _prepare_columns(whole, link)
    if _excess(whole) or _starts_slowly(whole):
        _prepare_shares(whole, link)


BOUNDS = {
    "default": BoundMethod(
        "shares where they help, and column generation unless the problem is too large for it",
        _default_support,
        _run_default,
        _prepare_default,
    ),
    "columns": BoundMethod(
        "column generation over ng-routes, with capacity cuts and branching",
        columns_support,
        _run_columns,
        _prepare_columns,
    ),
    "shares": BoundMethod(
        "a location problem on shares of each trip's cost, for large problems and for reloads",
        lambda _: QUICK_SUPPORT,
        _run_shares,
        _prepare_shares,
    ),
    "quick": BoundMethod(
        "Lagrangian bounds on location and on distance, in about a second at any size",
        lambda _: QUICK_SUPPORT,
        _run_quick,
    ),
}
