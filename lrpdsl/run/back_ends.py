"""The real back ends, set up for one problem."""

import math
from functools import cache

from lrpdsl.backends import bounds, milp, search
from lrpdsl.features import lower, lower_horizon
from lrpdsl.ir import Horizon, Model, uses
from lrpdsl.papers import bounds as paper_bounds
from lrpdsl.papers import stages
from lrpdsl.papers.formulations import FORMULATIONS
from lrpdsl.passes import LiftingLink, Rewrite, copy_visits, in_each_block, rewrite, rewrite_horizon
from lrpdsl.problem import Catalog, Link, Problem
from lrpdsl.run.call import BackEnd
from lrpdsl.run.effort import SHORTEST_CALL, Assisting, Need, Proving, Searching
from lrpdsl.run.settings import RunSettings
from lrpdsl.runtime.libraries import load_library

# Sizes, in customers.
TINY = 12  # the MILP may prove it before Numba has loaded
SMALL = 30  # the search needs only a moment, so every core can work on the proof
MEDIUM = 50  # the largest at which the MILP may better the bound back end
LARGE = 100  # the largest at which the MILP may find what the others cannot
HUGE = 800  # above it the bound back end has no use for plans
LONG = 5000  # over all periods: setting up takes so long that the search runs only once

CLOSE = 0.025  # a gap within which branching may gain more from a core than the search
GROWTH = 3.0  # of the search's calls
AMPLE = 2500  # the squared size over this is seconds in which the search does nearly all it can

BOUNDS = bounds.BOUNDS | paper_bounds.BOUNDS


def catalog() -> Catalog:
    formulations = {name: each.line for name, each in FORMULATIONS.items()}
    summaries = {name: each.summary for name, each in BOUNDS.items()}
    return Catalog((*search.STAGES, *stages.STAGES), search.PIPELINES, formulations, summaries)


def lowered(problem: Problem) -> Rewrite[Model] | Rewrite[Horizon]:
    """The problem as the back ends take it."""
    return rewrite_horizon(lower_horizon(problem)) if problem.periods else rewrite(lower(problem))


def with_copied_visits(
    rewritten: Rewrite[Model] | Rewrite[Horizon],
) -> Rewrite[Model] | Rewrite[Horizon]:
    if isinstance(rewritten.model, Horizon):
        return rewritten.then(in_each_block(copy_visits))
    return rewritten.then(copy_visits)


def support_table(problem: Problem) -> dict[str, dict[str, str]]:
    """What the spec's own methods make of each construct in its model."""
    model = lower_horizon(problem) if problem.periods else lower(problem)
    chosen = problem.defaults
    methods = {
        "heuristic": search.SUPPORT,
        "milp": FORMULATIONS[chosen.formulation or "default"].support,
        "bound": BOUNDS[chosen.bound or "default"].support(model),
    }
    return {
        use.words: {name: support.level(use.construct) for name, support in methods.items()}
        for use in uses(model)
    }


def back_ends(
    problem: Problem, settings: RunSettings, cluster: search.Cluster | None = None
) -> dict[str, BackEnd]:
    rewritten, bound = lowered(problem), BOUNDS[settings.bound]

    with_visits = cache(lambda: with_copied_visits(rewritten))

    def prepare_search(link: Link) -> None:
        load_library("numba")
        search.prepare(link, rewritten.model)

    def run_search(link: Link, threads: int, seed: int) -> None:
        pipeline, iterations = settings.pipeline, settings.iterations
        visits = with_visits()
        search.run(
            visits.model,
            LiftingLink(link, visits),
            pipeline=pipeline,
            threads=threads,
            seed=seed,
            iterations=iterations,
            cluster=cluster,
        )

    def run_milp(link: Link, threads: int, seed: int) -> None:
        visits = with_visits()
        milp.run(
            visits.model,
            LiftingLink(link, visits),
            formulation=FORMULATIONS[settings.formulation],
            solver=settings.solver,
            threads=threads,
            seed=seed,
        )

    def prepare_bound(link: Link) -> None:
        if bound.prepare:
            load_library("numba")
            bound.prepare(rewritten.model, link)

    def run_bound(link: Link, threads: int, seed: int) -> None:
        bound.run(rewritten.model, LiftingLink(link, rewritten))

    def run_quick_bound(link: Link, threads: int, seed: int) -> None:
        known = bounds.quick_bound(rewritten.model, remaining=link.remaining)
        LiftingLink(link, rewritten).offer_bound(known)

    whole = rewritten.model
    days = [whole] if isinstance(whole, Model) else [block.model for block in whole.blocks]
    size, extended = sum(len(day.customers) for day in days), bool(days[0].opaque)
    milp_effort = _milp_effort(size, extended, settings)
    is_long = len(days) > 1 and size > LONG
    # A huge problem's bound is brief, and its search does best in one call on all cores.
    in_one_call = size > HUGE and not (is_long or settings.iterations or settings.is_named("bound"))
    bound_share = 1.0 if settings.gap else 0.15 if settings.threads == 1 else 0.4
    beside = in_one_call * bound_share * settings.time_limit
    borrows_below = CLOSE * (settings.bound in ("default", "columns"))
    bound_effort = Proving(
        lambda _: Need.CORE, rank=1, beside=beside, borrows_below=borrows_below, warms_up=True
    )
    share = 1.0 if in_one_call else 0.88 if is_long else 0.5 if settings.iterations else None
    ends = {
        "heuristic": BackEnd(run_search, _search_effort(size, share, settings), prepare_search),
        "milp": BackEnd(run_milp, milp_effort, lambda link: load_library("pyomo.core")),
        "bound": BackEnd(run_bound, bound_effort, prepare_bound),
    }
    # On a huge problem the default bound begins with the quick one. A named one stands alone.
    if settings.method == "all" if settings.is_named("bound") else size <= HUGE:
        ends["quick"] = BackEnd(
            run_quick_bound, Assisting("bound"), lambda link: load_library("scipy")
        )
    return ends


def _search_effort(size: int, share: float | None, settings: RunSettings) -> Searching:
    """Given a `share` of the time, it gets just one call."""

    def need(has_plan: bool) -> Need:
        return Need.SPARE_CORE if size <= TINY and has_plan else Need.CORE

    if share:
        return Searching(need, share * settings.time_limit, growth=0, keeps_a_core=False)
    first_seconds = min(0.1 * settings.time_limit, max(SHORTEST_CALL, size**2 / 800))
    # One long call gives the best plan, but only at its end. Calls that grow give good plans
    # early too, which pays if a proof may end the run, or if the search has time to spare.
    has_time = size <= LARGE or GROWTH * first_seconds >= size**2 / AMPLE
    growth = GROWTH if has_time or settings.gap > 0 else math.inf
    return Searching(need, first_seconds, growth, keeps_a_core=size > SMALL)


def _milp_effort(size: int, extended: bool, settings: RunSettings) -> Proving:
    def need(has_plan: bool) -> Need:
        largest = (MEDIUM if extended else SMALL) if has_plan else LARGE
        if size <= largest or settings.asks_for("milp"):
            return Need.CORE
        return Need.SPARE_CORE if size <= MEDIUM else Need.NO_CORE

    goes_first = size <= TINY and not extended and not settings.asks_for("heuristic")
    # The bound back end drops an extension's rules, so only the MILP can close that gap.
    rank = 0 if extended and size <= SMALL else 2
    return Proving(need, rank, head_start=min(1.5, settings.time_limit / 3) if goes_first else 0)
