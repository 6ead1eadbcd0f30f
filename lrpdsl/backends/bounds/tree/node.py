"""The work at one node of the tree: routes, cuts and a tighter relaxation, in turns."""

import math
from collections.abc import Callable

from lrpdsl.backends.bounds.master.covers import depot_covers
from lrpdsl.backends.bounds.master.cuts import ArcFlows, capacity_cuts
from lrpdsl.backends.bounds.master.day_routes import USED, DatedRoute
from lrpdsl.backends.bounds.master.linear import BranchRank
from lrpdsl.backends.bounds.master.overflows import overflow_cuts
from lrpdsl.backends.bounds.master.subsets import subset_rows
from lrpdsl.backends.bounds.pricing.kernels.records import (
    MOST_NEIGHBOURS,
    MOST_PATH_NEIGHBOURS,
    RESOURCES,
)
from lrpdsl.backends.bounds.pricing.subsets import MOST_SUBSETS
from lrpdsl.backends.bounds.tree.branching import NEARLY, WHOLE, fractional_rank
from lrpdsl.backends.bounds.tree.fixing import narrow
from lrpdsl.backends.bounds.tree.generation import ColumnGeneration

# Shares of the node's gap.
ROUGHLY, CLOSELY = 0.15, 0.04
WORTHWHILE = 0.04
STALLED = 0.08  # a branch whose master gains less on its parent's
HEAVY = 0.02  # of the cost: so much of it may not wait to be charged
# The gap to assume, as a share of the cost, until a plan shows a smaller one.
WIDEST_GAP = 0.04
# Above this work in a search, no resource is added to it; and above this, no memory.
CHEAP, AFFORDABLE = 5e6, 5e7
MEMORY_STEP = 3  # how far memories grow at a time, once a search is not cheap
SUBSET_EFFORT = 6e7  # above this, no subset-row cut is


def strengthen(
    generation: ColumnGeneration, turning_point: Callable[[], float], parent_value: float
) -> bool:
    """Raise the node's bound until branching promises more, or it reaches the cutoff.

    False if it stops before that, for being past the `turning_point()`.
    """
    context, previous, slow_rounds = generation.context, -math.inf, 0
    is_stalled = None
    while generation.bound < context.cutoff:
        share = CLOSELY if generation.closing else ROUGHLY
        generation.converge(lambda: share * _gap(generation))  # noqa: B023
        master = generation.master
        if generation.bound >= context.cutoff:
            break
        if not generation.closing and generation.is_past(turning_point(), share * _gap(generation)):
            return False
        if _charge_heavy_costs(generation):
            continue
        if is_stalled is None:
            is_stalled = master.objective - parent_value < STALLED * _gap(generation)
        whole = _is_whole(generation)
        if whole:
            context.offer(master.values, master.days[0].used()[0])
        elif generation.exact and narrow(generation):
            continue
        slow = master.objective - previous < WORTHWHILE * _gap(generation)
        slow_rounds, previous = slow_rounds + 1 if slow else 0, master.objective
        eager = whole or slow_rounds < (1 if fractional_rank(master) <= BranchRank.SITE else 2)
        cut = eager and _cut(generation, is_stalled)
        # Other heuristic pricing says little about which cycles and faults matter.
        is_telling = generation.is_sure or (eager and _is_plain(generation))
        if (is_telling and _tighten(generation, eager)) or cut:
            continue
        if generation.closing or _is_passed_through(generation):
            break
        if not generation.is_sure:
            slow_rounds, previous = 0, -math.inf
        generation.closing = generation.is_sure
        generation.be_exact()
    return True


def _is_passed_through(generation: ColumnGeneration) -> bool:
    """A node that splits on its sites needs no close bound, if there is time to go further."""
    master, context = generation.master, generation.context
    if not (_is_plain(generation) and context.age < context.link.remaining()):
        return False
    gap = _gap(generation)
    if fractional_rank(master) > BranchRank.SITE or gap <= 0:
        return False
    return generation.is_past(master.objective - 2 * ROUGHLY * gap, ROUGHLY * gap)


def _charge_heavy_costs(generation: ColumnGeneration) -> bool:
    """A cost on a route's resources slows pricing a lot, so a light one is a last resort."""
    master = generation.master
    used = [(day.space, *day.used()) for day in master.days]
    unpaid = sum(space.unpaid(routes) @ weights for space, routes, weights in used)
    if unpaid <= HEAVY * abs(master.objective - master.layout.constant):
        return False
    for day in master.days:
        day.space.charge_costs()
    generation.rebuild()
    return True


def _cut(generation: ColumnGeneration, is_stalled: bool) -> bool:
    master, cuts = generation.master, []
    for day in master.days:
        cuts += depot_covers(day) + capacity_cuts(day, ArcFlows(day), generation.context.random)
        cuts += overflow_cuts(day)
    wants_subsets = _wants_subsets(generation, is_stalled)
    master.purge(generation.most_routes)
    for day, rows, pricer in zip(
        master.days, master.table.days, generation.context.pricers, strict=True
    ):
        if day.is_listed or (wants_subsets and pricer.effort < SUBSET_EFFORT):
            cuts += subset_rows(day, MOST_SUBSETS - len(rows.subsets))
    return generation.add_cuts(list({each.key: each for each in cuts}.values()))


def _wants_subsets(generation: ColumnGeneration, is_stalled: bool) -> bool:
    """They slow pricing, so they wait while branching on the sites and counts still gains."""
    is_cheap = all(pricer.effort < CHEAP for pricer in generation.context.pricers)
    exact = generation.is_sure or (_is_plain(generation) and is_cheap)
    settled = fractional_rank(generation.master, NEARLY) > BranchRank.ROUTE_COUNT
    settled &= fractional_rank(generation.master) > BranchRank.SITE
    return generation.context.takes_subsets and exact and (settled or is_stalled)


def _tighten(generation: ColumnGeneration, eager: bool) -> bool:
    """Rule out the faults of the routes in use, and if `eager`, their cycles too."""
    repaired = []
    for number, day in enumerate(generation.master.days):
        space, effort = day.space, generation.context.pricers[number].effort
        routes, cheap = day.used()[0], effort < CHEAP or _is_whole(generation)
        resources = cheap * (RESOURCES if generation.closing else RESOURCES & ~space.last_resorts)
        affordable = AFFORDABLE * (4 if space.is_plain else 1)
        wanted = space.broken(routes) & resources or (eager and (cheap or effort < affordable))
        most = max(MOST_NEIGHBOURS, space.memories.largest + MEMORY_STEP * generation.closing)
        most = MOST_PATH_NEIGHBOURS if cheap else most
        if wanted and space.tighten(routes, resources, most):
            repaired += [DatedRoute(number, space.without_repeats(route)) for route in routes]
    if repaired:
        generation.rebuild()
        generation.master.add_routes(repaired)
    return bool(repaired)


def _is_plain(generation: ColumnGeneration) -> bool:
    """Then even heuristic pricing finds nearly all that matters."""
    return all(space.is_plain for space in generation.context.spaces)


def _is_whole(generation: ColumnGeneration) -> bool:
    master = generation.master
    weights = master.weights[master.weights > USED]
    return fractional_rank(master) == BranchRank.CONTINUOUS and bool((weights > 1 - WHOLE).all())


def _gap(generation: ColumnGeneration) -> float:
    """What is at stake at this node. It is nothing where only an exact bound can close it."""
    master, context = generation.master, generation.context
    if generation.closing and _is_whole(generation):
        return 0.0
    size = abs(master.objective - context.layout.constant)
    return max(min(context.cutoff - master.objective, WIDEST_GAP * size), 0.0)
