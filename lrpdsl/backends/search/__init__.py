"""The heuristic back end. Numba is imported only when it runs."""

from lrpdsl.backends.search import papers, stages
from lrpdsl.backends.search.pipelines import PIPELINES, stages_of
from lrpdsl.problem import LeftOutError, Link, Problem

__all__ = ["PIPELINES", "STAGES", "prepare", "run"]

STAGES = (*stages.STAGES, *papers.STAGES)


def prepare(problem: Problem, link: Link) -> None:
    """Load the kernels, which are the same for every problem, or compile them."""
    import numpy as np

    from lrpdsl.backends.search.kernels.entry import operate
    from lrpdsl.backends.search.kernels.siting import estimate_sets
    from lrpdsl.runtime.compiled import load_kernels

    sets = (0, np.zeros((1, 1), bool), 0.0, np.zeros(1))
    load_kernels([(operate, (0, 0, 0, 0)), (estimate_sets, sets)], link.compiling)


def run(
    problem: Problem,
    link: Link,
    *,
    pipeline: str = "default",
    threads: int = 1,
    seed: int = 0,
    iterations: int | None = None,
) -> None:
    """Search until the link's time, or `iterations` over all threads, is spent."""
    from lrpdsl.backends.search.layout import Layout
    from lrpdsl.backends.search.search import Search

    chosen = stages_of(problem, pipeline)
    if len(problem.opening.forced_closed) == len(problem.depots):
        raise LeftOutError("every depot is closed")
    prepare(problem, link)
    Search(Layout(problem), link, threads, seed, iterations).run(chosen)
