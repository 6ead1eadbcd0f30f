"""The bound by column generation. Importing this imports Numba and highspy."""

import numpy as np

from lrpdsl.backends.bounds.master.cuts import growth_arguments
from lrpdsl.backends.bounds.master.kernels.capacity import grow_sets
from lrpdsl.backends.bounds.master.kernels.matrix import count_arcs, price_arcs
from lrpdsl.backends.bounds.pricing.kernels.appraisal import appraise
from lrpdsl.backends.bounds.pricing.pricer import Pricer
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.backends.bounds.tree.best_first import BranchingTree
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.ir import Model
from lrpdsl.passes import LiftingLink
from lrpdsl.problem import Link
from lrpdsl.runtime.compiled import load_kernels


def load(model: Model, link: Link) -> RouteSpace:
    """The model's routes, with every kernel ready for them."""
    space = RouteSpace(VisitFacts(model))
    vector, matrix = np.zeros(2), np.zeros((2, 2))
    indices, masks = vector.astype(np.int64), [matrix.astype(np.uint8)] * 3
    routes = vector.astype(np.int32), indices, indices
    calls = [
        *Pricer(space).calls(),
        (appraise, (*space.appraisal(*routes), matrix)),
        (count_arcs, (*routes, vector.astype(np.uint8), *masks, matrix.astype(np.int16))),
        (price_arcs, (vector, *masks[:2], matrix)),
        (grow_sets, growth_arguments(matrix, vector, vector, vector, indices)),
    ]
    load_kernels(calls, link.compiling)
    return space


def prove(model: Model, link: Link, known: float) -> None:
    """Raise the bound from `known` for as long as the link allows."""
    space = load(model, link)
    if space.model.copied_from is not None:
        link = LiftingLink(link, space.facts.copies)
    BranchingTree(TreeContext(space, link), known).search()
