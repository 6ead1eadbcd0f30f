"""Reading routes out of the labels."""

from lrpdsl.backends.bounds.pricing.kernels.lists import FINISHER, LAST_DETOUR
from lrpdsl.backends.bounds.pricing.kernels.records import NONE, Array
from lrpdsl.runtime.compiled import kernel

# A customer counts 1 on its first route, 1/2 on its second, and so on.
LEAST_NOVELTY = 0.25


@kernel
def trace_routes(
    order: Array,
    labels: Array,
    detours: Array,
    by_node: Array,
    finishes: Array,
    uses: Array,
    gains: Array,
    stops: Array,
    sizes: Array,
) -> None:
    """Write out, backwards, the routes that end with the customers in `order`.

    A route gets the size 0 if it adds too little to those before it. Each route's gain is shared
    among its customers, as far as the `gains` that they already have do not cover it.
    """
    for route in range(len(order)):
        index, novelty = by_node[FINISHER, order[route]], 0.0
        detour, size = by_node[LAST_DETOUR, order[route]], 0
        gain, customers = -finishes[order[route]], 0
        while True:
            for column in range(detours.shape[1] - 1, -1, -1):
                stops[route, size] = detours[detour, column]
                size += detours[detour, column] != NONE
            if not index:
                break
            label = labels[index]
            stops[route, size] = label.node
            novelty += 1 / (1 + uses[label.node])
            gain -= gains[label.node]
            size, customers = size + 1, customers + 1
            index, detour = label.parent, label.detour
        sizes[route] = size if novelty > LEAST_NOVELTY * customers else 0
        for position in range(size):
            gains[stops[route, position]] += max(gain, 0.0) / customers
            uses[stops[route, position]] += sizes[route] > 0
