"""Reading routes out of the labels, and sharing out what they gain."""

from lrpdsl.backends.bounds.pricing.kernels.lists import FINISHER, LAST_DETOUR
from lrpdsl.backends.bounds.pricing.kernels.records import NONE, Array, wide
from lrpdsl.runtime.compiled import kernel, routine

# A customer counts 1 on its first route, 1/2 on its second, and so on.
LEAST_NOVELTY = 0.25


@routine
def reverse(stops: Array, size: int) -> None:
    for position in range(size // 2):
        stops[position], stops[size - 1 - position] = stops[size - 1 - position], stops[position]


@kernel
def trace_routes(labels: Array, detours: Array, by_node: Array, stops: Array, sizes: Array) -> None:
    """Write out the best route that ends with each node."""
    for route in range(len(sizes)):
        index, detour, size = by_node[FINISHER, route], by_node[LAST_DETOUR, route], wide(0)
        while index != NONE:
            for column in range(detours.shape[1] - 1, -1, -1):
                stops[route, size] = detours[detour, column]
                size += detours[detour, column] != NONE
            label = labels[index]
            stops[route, size] = label.node
            size += index > 0
            index, detour = label.parent, label.detour
        sizes[route] = size
        reverse(stops[route], size)


@kernel
def share_gains(
    fleets: Array, order: Array, costs: Array, stops: Array, sizes: Array, uses: Array, gains: Array
) -> None:
    """Share each route's gain among its customers, as far as their `gains` do not yet cover it.

    A route gets the size 0 if it adds too little to those before it in `order`.
    """
    for route in order:
        own, gain, novelty, customers = stops[route, : sizes[route]], -costs[route], 0.0, 0
        for node in own:
            if fleets[0].first <= node < fleets[0].stop:
                novelty += 1 / (1 + uses[node])
                gain, customers = gain - gains[node], customers + 1
        sizes[route] *= novelty > LEAST_NOVELTY * customers
        for node in own:
            gains[node] += max(gain, 0.0) / customers
            uses[node] += sizes[route] > 0
