"""The cheapest paths through each node, from the completion bounds of both directions."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import NONE, Array
from lrpdsl.runtime.compiled import helper, kernel


@helper
def _joined(cells: Array, onward: Array, before: int, after: int) -> float:
    """The two halves may not both begin with the same neighbour."""
    if onward[0, before] != onward[1, after] or onward[0, before] == NONE:
        return float(cells[0, before] + cells[1, after])
    return float(min(cells[0, before] + cells[3, after], cells[2, before] + cells[1, after]))


@kernel
def join_paths(
    rises: Array, own: Array, cells: Array, onward: Array, lowest: Array, rates: Array, arcs: Array
) -> None:
    """Get each node's `lowest` cost of a path, and a rate for each level that no path is below.

    `cells[node, :, levels]` has the best ways to it and from it within so many levels, and then
    the second best. `onward` has the best ways' neighbours. Each path also pays the node's `own`.
    `arcs[node, neighbour]` gets the cost of some good paths that join them.
    """
    top = cells.shape[2] - 1
    for node in range(len(rises)):
        room, least, ways, neighbours = top - rises[node], np.inf, cells[node], onward[node]
        for before in range(room + 1):
            cost = own[node] + _joined(ways, neighbours, before, room - before)
            least = min(least, cost)
            for neighbour in neighbours[0, before], neighbours[1, room - before]:
                if neighbour != NONE:
                    arcs[node, neighbour] = min(arcs[node, neighbour], cost)
        rate = least / top
        # A loss that is spread over fewer levels is greater for each.
        for before in range(room * (least < 0)):
            for after in range(room - before):
                cost = own[node] + _joined(ways, neighbours, before, after)
                if cost < rate * (before + after + rises[node]):
                    rate = cost / (before + after + rises[node])
        lowest[node], rates[node] = least, rate
