"""Proved lower bounds: column generation with cuts and branching, and a quick bound."""

import math

from lrpdsl.backends.bounds import papers
from lrpdsl.backends.bounds.quick import quick_bound
from lrpdsl.problem import LeftOutError, Link, Problem, SpecError, did_you_mean

__all__ = ["BOUNDS", "prepare", "quick_bound", "run"]

BOUNDS = {
    "default": "column generation, or the quick bound alone where the problem is too large for it",
    "columns": "column generation over ng-routes, with capacity cuts and branching",
    "quick": "Lagrangian bounds on location and on distance, in about a second at any size",
    "ozyurt2007": "Lagrangian: facility location, and a spanning forest with capacity cuts",
    "nikbakhsh2010": "a location problem with supply, plus a Lagrangian spanning forest",
}

MOST_PLACES = 800
MOST_JOBS = 400


def run(problem: Problem, link: Link, *, bound: str = "default") -> None:
    """Offer bounds, and any plans found on the way, until no more can be proved in the time."""
    if bound not in BOUNDS:
        suggestion = did_you_mean(bound, BOUNDS) or f"choose from {', '.join(BOUNDS)}"
        raise SpecError(f"there is no bound '{bound}'; {suggestion}")
    if bound in papers.PAPERS:
        papers.run(bound, problem, link)
        return
    excess = _excess(problem)
    if excess and bound == "columns":
        raise LeftOutError(excess)
    known = quick_bound(problem, remaining=link.remaining)
    link.offer_bound(known)
    if known == math.inf or link.remaining() <= 0:
        return
    if bound == "quick" or excess:
        if bound != "quick":
            link.note(f"only the quick bound ran: {excess}")
        link.offer_bound(max(known, quick_bound(problem, effort=10, remaining=link.remaining)))
    else:
        from lrpdsl.backends.bounds.columns import prove

        prove(problem, link, known)


def prepare(problem: Problem, link: Link, *, bound: str = "default") -> None:
    """Load or compile the kernels that `run` will need."""
    if bound in ("default", "columns") and not _excess(problem):
        from lrpdsl.backends.bounds.columns import load

        load(problem, link)


def _excess(problem: Problem) -> str:
    """Why the problem is too large for column generation, or nothing."""
    places = problem.customer_nodes.stop + len(problem.facilities) * problem.reload.facilities
    jobs = len(problem.depots) * len(problem.vehicles)
    if places > MOST_PLACES:
        return f"column generation takes up to {MOST_PLACES} places, and there are {places}"
    if jobs > MOST_JOBS:
        pairs = "pairs of a depot and a vehicle type"
        return f"column generation takes up to {MOST_JOBS} {pairs}, and there are {jobs}"
    return ""
