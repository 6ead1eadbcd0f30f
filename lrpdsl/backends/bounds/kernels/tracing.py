"""Reading routes out of the labels."""

from lrpdsl.backends.bounds.kernels.lists import FINISHER, LAST_FACILITY
from lrpdsl.backends.bounds.kernels.records import NONE, Array
from lrpdsl.runtime.compiled import kernel

# A customer counts 1 on its first route, 1/2 on its second, and so on.
LEAST_NOVELTY = 0.25


@kernel
def trace_routes(
    order: Array,
    labels: Array,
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
        stops[route, 0] = by_node[LAST_FACILITY, order[route]]
        size = int(stops[route, 0] != NONE)
        gain, customers = -finishes[order[route]], 0
        while index:
            label = labels[index]
            stops[route, size] = label.node
            stops[route, size + 1] = label.reload
            size += 1 + (label.reload != NONE)
            novelty += 1 / (1 + uses[label.node])
            gain -= gains[label.node]
            customers += 1
            index = label.parent
        sizes[route] = size if novelty > LEAST_NOVELTY * customers else 0
        for position in range(size):
            gains[stops[route, position]] += max(gain, 0.0) / customers
            uses[stops[route, position]] += sizes[route] > 0
