"""Getting the kernels of the ascent ready."""

import numpy as np

from lrpdsl.backends.bounds.master.cuts import growth_arguments
from lrpdsl.backends.bounds.master.kernels.capacity import grow_sets
from lrpdsl.backends.bounds.pricing.kernels.completion import complete
from lrpdsl.backends.bounds.shares.exact import completion_arguments
from lrpdsl.backends.bounds.shares.kernels.flows import spread_flows
from lrpdsl.backends.bounds.shares.kernels.joining import join_paths
from lrpdsl.problem import Link
from lrpdsl.runtime.compiled import load_kernels


def load(link: Link) -> None:
    row, table, cube = np.zeros(2), np.zeros((2, 2)), np.zeros((2, 2, 2))
    whole = row.astype(np.int64)
    graph = whole, whole, whole, row, whole, whole, row.astype(np.uint32)
    calls = [
        (complete, completion_arguments(2, whole, row, table)),
        (join_paths, (whole, row, cube, cube.astype(np.int64), row, row, table)),
        (spread_flows, (*graph, row, row, table, cube, table, table, row)),
        (grow_sets, growth_arguments(table, row, row, row, whole)),
    ]
    load_kernels(calls, link.compiling)
