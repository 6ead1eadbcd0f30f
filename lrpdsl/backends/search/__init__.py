"""The heuristic back end. Numba is imported only when it runs."""

from importlib import import_module

import numpy as np

from lrpdsl.backends.search.cluster import Cluster
from lrpdsl.backends.search.stages import STAGES
from lrpdsl.backends.search.stages.pipelines import PIPELINES, stages_of
from lrpdsl.ir import Construct, Horizon, Model, Support
from lrpdsl.problem import LeftOutError, Link

__all__ = ["PIPELINES", "STAGES", "SUPPORT", "Cluster", "prepare", "run"]

SUPPORT = Support(exact=frozenset(Construct))


def prepare(link: Link, model: Model | Horizon | None = None) -> None:
    """Load the kernels, which are the same for every model, or compile them."""
    from lrpdsl.backends.search.kernels.entry import operate
    from lrpdsl.backends.search.kernels.siting import estimate_sets
    from lrpdsl.runtime.compiled import load_kernels

    # Now, so that a brief call does not spend its time on it.
    import_module(f"{__name__}.{'horizon.search' if isinstance(model, Horizon) else 'search'}")
    sets = (0, np.zeros((1, 1), bool), 0.0, np.zeros(1))
    load_kernels([(operate, (0, 0, 0, 0)), (estimate_sets, sets)], link.compiling)
    if isinstance(model, Horizon) and (model.patterns or model.fixed_territories):
        from lrpdsl.backends.search.horizon.kernels.anneal import anneal_jointly

        load_kernels([(anneal_jointly, (0, 0))], link.compiling)


def run(
    model: Model | Horizon,
    link: Link,
    *,
    pipeline: str = "default",
    threads: int = 1,
    seed: int = 0,
    iterations: int | None = None,
    cluster: Cluster | None = None,
) -> None:
    """Search until the link's time, or `iterations` over all threads, is spent.

    The blocks of a horizon are routed on the `cluster`, if there is one.
    """
    from lrpdsl.backends.search.layout import Layout
    from lrpdsl.backends.search.search import Search

    if isinstance(model, Horizon):
        from lrpdsl.backends.search.horizon.search import HorizonSearch, as_one_day

        model, link = as_one_day(model, link) or (model, link)
    chosen = stages_of(model if isinstance(model, Model) else model.blocks[0].model, pipeline)
    if not (model.sites if isinstance(model, Model) else model).may_open.any():
        raise LeftOutError("every depot is closed")
    prepare(link, model)
    if isinstance(model, Horizon):
        HorizonSearch(model, link, pipeline, threads, seed, iterations, cluster).run()
    else:
        Search(Layout(model), link, threads, seed, iterations).run(chosen)
