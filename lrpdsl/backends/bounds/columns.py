"""The bound by column generation. Importing this imports Numba and highspy."""

import numpy as np

from lrpdsl.backends.bounds.context import Context
from lrpdsl.backends.bounds.cuts import growth_arguments
from lrpdsl.backends.bounds.facts import Facts
from lrpdsl.backends.bounds.kernels.appraisal import appraise
from lrpdsl.backends.bounds.kernels.capacity import grow_sets
from lrpdsl.backends.bounds.kernels.matrix import count_arcs, price_arcs
from lrpdsl.backends.bounds.network import Network
from lrpdsl.backends.bounds.pricing import Pricer
from lrpdsl.backends.bounds.tree import Tree
from lrpdsl.problem import Link, Problem
from lrpdsl.runtime.compiled import load_kernels


def load(problem: Problem, link: Link) -> Network:
    """The problem's network, with every kernel ready for it."""
    network = Network(Facts(problem))
    vector, matrix = np.zeros(2), np.zeros((2, 2))
    indices, masks = vector.astype(np.int64), [matrix.astype(np.uint8)] * 3
    routes = vector.astype(np.int32), indices, indices
    calls = [
        *Pricer(network).calls(),
        (appraise, (*network.appraisal(*routes), matrix)),
        (count_arcs, (*routes, *masks, matrix.astype(np.int16))),
        (price_arcs, (vector, *masks[:2], matrix)),
        (grow_sets, growth_arguments(matrix, vector, vector, indices)),
    ]
    load_kernels(calls, link.compiling)
    return network


def prove(problem: Problem, link: Link, known: float) -> None:
    """Raise the bound from `known` for as long as the link allows."""
    Tree(Context(load(problem, link), link), known).search()
