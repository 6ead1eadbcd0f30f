"""The real back ends, set up for one problem."""

from lrpdsl import bounds, milp, search
from lrpdsl.problem import Catalog, Link, Problem
from lrpdsl.run.settings import Settings
from lrpdsl.run.turn import BackEnd


def catalog() -> Catalog:
    default = {"default": ""}
    stages, pipelines = getattr(search, "STAGES", ()), getattr(search, "PIPELINES", default)
    return Catalog(stages, pipelines, milp.FORMULATIONS, getattr(bounds, "BOUNDS", default))


def back_ends(problem: Problem, settings: Settings) -> dict[str, BackEnd]:
    def run_search(link: Link, threads: int, seed: int) -> None:
        pipeline, iterations = settings.pipeline, settings.iterations
        search.run(
            problem, link, pipeline=pipeline, threads=threads, seed=seed, iterations=iterations
        )

    def run_milp(link: Link, threads: int, seed: int) -> None:
        formulation, solver = settings.formulation, settings.solver
        milp.run(problem, link, formulation=formulation, solver=solver, threads=threads, seed=seed)

    def run_bound(link: Link, threads: int, seed: int) -> None:
        bounds.run(problem, link, bound=settings.bound)

    def run_quick_bound(link: Link, threads: int, seed: int) -> None:
        link.offer_bound(bounds.quick_bound(problem))

    return {
        "heuristic": BackEnd(run_search, lambda link: search.prepare(problem, link)),
        "milp": BackEnd(run_milp),
        "bound": BackEnd(run_bound, lambda link: bounds.prepare(problem, link)),
        "quick": BackEnd(run_quick_bound),
    }
