"""Between routes and the master's rows: coefficients one way, and prices the other."""

from lrpdsl.backends.bounds.pricing.kernels.records import Array
from lrpdsl.runtime.compiled import kernel


@kernel
def count_arcs(
    nodes: Array,
    starts: Array,
    fleet_of: Array,
    is_station: Array,
    tails: Array,
    heads: Array,
    fleets: Array,
    out: Array,
) -> None:
    """Add to `out[route, row]` how many of the route's arcs the row counts.

    `tails` and `heads` are by node and row, and `fleets` is by fleet and row. The arc that a
    call at a station bypasses counts too.
    """
    for route in range(len(fleet_of)):
        counts, concerned = out[route], fleets[fleet_of[route]]
        for position in range(starts[route] + 1, starts[route + 1]):
            for back in range(1, 2 + is_station[nodes[position - 1]]):
                tail, head = tails[nodes[position - back]], heads[nodes[position]]
                for row in range(len(counts)):
                    counts[row] += tail[row] & head[row] & concerned[row]


@kernel
def price_arcs(duals: Array, tails: Array, heads: Array, prices: Array) -> None:
    """Add each row's dual to the `prices` of the arcs that it counts. Masks are by row and node."""
    for row in range(len(duals)):
        dual, head = duals[row], heads[row]
        for origin in range(len(prices)):
            if tails[row, origin]:
                for node in range(len(prices)):
                    prices[origin, node] += dual * head[node]


@kernel
def count_pairs(
    nodes: Array, starts: Array, members: Array, memory: Array, odd: Array, out: Array
) -> None:
    """Add to `out[route, row]` the route's pairs in each subset. Masks are by node and row."""
    for route in range(len(out)):
        counts = out[route]
        for row in range(len(counts)):
            odd[row] = 0
        for position in range(starts[route] + 1, starts[route + 1] - 1):
            member, kept = members[nodes[position]], memory[nodes[position]]
            for row in range(len(counts)):
                counts[row] += odd[row] & member[row]
                odd[row] = odd[row] & kept[row] ^ member[row]
