"""The real back ends, set up for one problem."""

import threading
from importlib import import_module

from lrpdsl.backends import bounds, milp, search
from lrpdsl.problem import Catalog, Link, Problem
from lrpdsl.run.call import BackEnd
from lrpdsl.run.settings import Settings

# Pyomo hooks into the import of SciPy, so importing both at once can leave either half loaded.
_IMPORTING = threading.Lock()


def catalog() -> Catalog:
    return Catalog(search.STAGES, search.PIPELINES, milp.FORMULATIONS, bounds.BOUNDS)


def back_ends(problem: Problem, settings: Settings) -> dict[str, BackEnd]:
    def prepare_search(link: Link) -> None:
        _import("numba")
        search.prepare(problem, link)

    def run_search(link: Link, threads: int, seed: int) -> None:
        pipeline, iterations = settings.pipeline, settings.iterations
        search.run(
            problem, link, pipeline=pipeline, threads=threads, seed=seed, iterations=iterations
        )

    def run_milp(link: Link, threads: int, seed: int) -> None:
        formulation, solver = settings.formulation, settings.solver
        milp.run(problem, link, formulation=formulation, solver=solver, threads=threads, seed=seed)

    def prepare_bound(link: Link) -> None:
        if settings.bound != "quick":
            _import("numba")
            bounds.prepare(problem, link, bound=settings.bound)

    def run_bound(link: Link, threads: int, seed: int) -> None:
        bounds.run(problem, link, bound=settings.bound)

    def run_quick_bound(link: Link, threads: int, seed: int) -> None:
        link.offer_bound(bounds.quick_bound(problem, remaining=link.remaining))

    return {
        "heuristic": BackEnd(run_search, prepare_search),
        "milp": BackEnd(run_milp, lambda link: _import("pyomo.core")),
        "bound": BackEnd(run_bound, prepare_bound),
        "quick": BackEnd(run_quick_bound, lambda link: _import("scipy")),
    }


def _import(library: str) -> None:
    with _IMPORTING:
        import_module(library)
