"""The bound by column generation. Importing this imports Numba and highspy."""

import numpy as np

from lrpdsl.backends.bounds.master.cuts import growth_arguments
from lrpdsl.backends.bounds.master.kernels.capacity import grow_sets
from lrpdsl.backends.bounds.master.kernels.matrix import count_arcs, count_pairs, price_arcs
from lrpdsl.backends.bounds.pricing.kernels.appraisal import appraise
from lrpdsl.backends.bounds.pricing.narrowing import listing_call
from lrpdsl.backends.bounds.pricing.pricer import Pricer
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.study import Study
from lrpdsl.backends.bounds.tree.best_first import BranchingTree
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.problem import Link
from lrpdsl.runtime.compiled import load_kernels


def _load(space: RouteSpace, link: Link) -> None:
    """Get every kernel ready."""
    vector, matrix = np.zeros(2), np.zeros((2, 2))
    indices, masks = vector.astype(np.int64), [matrix.astype(np.uint8)] * 3
    routes = vector.astype(np.int32), indices, indices
    pricer = Pricer(space)
    calls = [
        *pricer.calls(),
        listing_call(pricer),
        (appraise, (*space.appraisal(*routes), matrix)),
        (count_arcs, (*routes, vector.astype(np.uint8), *masks, matrix.astype(np.int16))),
        (count_pairs, (*routes[:2], *masks[:2], vector.astype(np.uint8), matrix.astype(np.int16))),
        (price_arcs, (vector, *masks[:2], matrix)),
        (grow_sets, growth_arguments(matrix, vector, vector, vector, indices)),
    ]
    load_kernels(calls, link.compiling)


def prepare(study: Study, link: Link) -> None:
    _load(RouteSpace(study.days[0]), link)


def prove(study: Study, link: Link, known: float) -> None:
    """Raise the bound from `known` for as long as the link allows."""
    spaces = [RouteSpace(day) for day in study.days]
    _load(spaces[0], link)
    BranchingTree(TreeContext(study, spaces, link), known).search()
