"""The flow on each arc if every path is driven as often as the product of its weights says.

Paths are those of the completion bounds: they fit the levels, and never go i, j, i. A node's arcs
follow each other from its place in `firsts`. They lead into it, and `backs` has each one's reverse.
"""

from typing import Any

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import Array
from lrpdsl.runtime.compiled import kernel, routine

index: Any = np.uint64  # an unsigned index spares a check for a negative one


@routine
def _sweep(
    top: int,
    rises: Array,
    firsts: Array,
    backs: Array,
    arcs: Array,
    nodes: Array,
    starts: Array,
    onward: Array,
    totals: Array,
    terms: Array,
    decay: float,
) -> None:
    """Sum the paths that reach each node at each level.

    `onward[level, arc]` gets those that did not come by the arc, and `totals` all levels, decayed.
    """
    for node in range(len(rises)):
        totals[node] = 0.0
    for level in range(top + 1):
        row = onward[level]
        for node in range(len(rises)):
            first, stop = index(firsts[node] - firsts[0]), index(firsts[node + 1] - firsts[0])
            weight, before = nodes[node], level - rises[node]
            total = starts[node] * (before == 0)
            if before <= 0:
                for arc in range(first, stop):
                    row[arc] = total * weight
            else:
                # A total less one term would lose the others, if that one is far the greatest.
                earlier, later = onward[before], 0.0
                for arc in range(first, stop):
                    terms[arc] = arcs[arc] * earlier[backs[arc]]
                    row[arc] = total
                    total += terms[arc]
                for step in range(stop - first):
                    arc = stop - index(1) - step
                    row[arc] = (row[arc] + later) * weight
                    later += terms[arc]
            totals[node] = totals[node] * decay + total * weight


@kernel
def spread_flows(
    spans: Array,
    tops: Array,
    symmetric: Array,
    decays: Array,
    rises: Array,
    firsts: Array,
    backs: Array,
    arcs: Array,
    nodes: Array,
    ends: Array,
    onward: Array,
    spare: Array,
    end_flows: Array,
    flows: Array,
) -> None:
    """Fill in the `flows`, and the `end_flows` of the paths that start, and end, at each node.

    Each fleet has its `spans` of the nodes, and numbers its `backs` from 0. `arcs`, `nodes` and
    `ends` are weights, and each level that a path leaves unused multiplies by the `decays`.
    """
    for fleet in range(len(tops)):
        low, high, top, decay = spans[fleet], spans[fleet + 1], tops[fleet], decays[fleet]
        first, stop, ways = firsts[low], firsts[high], 2 - symmetric[fleet]
        back, own, sums, found = backs[first:stop], arcs[first:stop], spare[0], flows[first:stop]
        for arc in range(len(own)):
            spare[1, arc] = own[back[arc]]
        for way in range(ways):
            weights = spare[1] if way else own
            graph = rises[low:high], firsts[low : high + 1], back, weights, nodes[low:high]
            totals = end_flows[1 - way, low:high]
            _sweep(top, *graph, ends[way, low:high], onward[way], totals, sums, decay)
        for node in range(low, high):
            end_flows[0, node] = end_flows[2 - ways, node] * ends[0, node]
            end_flows[1, node] *= ends[1, node]
        for arc in range(len(own)):
            sums[arc] = found[arc] = 0.0
        for level in range(top):
            ahead, behind = onward[ways - 1, level], onward[0, top - level]
            for arc in range(len(own)):
                sums[arc] = sums[arc] * decay + ahead[arc]
                found[arc] += behind[back[arc]] * own[arc] * sums[arc]
