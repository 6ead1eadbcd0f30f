"""The heuristic back end. Numba is imported only when it runs."""

import numpy as np

from lrpdsl.backends.search.stages import STAGES
from lrpdsl.backends.search.stages.pipelines import PIPELINES, stages_of
from lrpdsl.ir import Construct, Model, Support
from lrpdsl.problem import LeftOutError, Link

__all__ = ["PIPELINES", "STAGES", "SUPPORT", "prepare", "run"]

SUPPORT = Support(exact=frozenset(Construct))


def prepare(link: Link) -> None:
    """Load the kernels, which are the same for every model, or compile them."""
    from lrpdsl.backends.search.kernels.entry import operate
    from lrpdsl.backends.search.kernels.siting import estimate_sets
    from lrpdsl.runtime.compiled import load_kernels

    sets = (0, np.zeros((1, 1), bool), 0.0, np.zeros(1))
    load_kernels([(operate, (0, 0, 0, 0)), (estimate_sets, sets)], link.compiling)


def run(
    model: Model,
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

    chosen = stages_of(model, pipeline)
    if not model.sites.may_open.any():
        raise LeftOutError("every depot is closed")
    prepare(link)
    Search(Layout(model), link, threads, seed, iterations).run(chosen)
