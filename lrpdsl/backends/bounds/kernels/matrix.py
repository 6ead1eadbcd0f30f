"""Between routes and the master's rows: coefficients one way, and prices the other."""

from lrpdsl.backends.bounds.kernels.records import Array
from lrpdsl.runtime.compiled import kernel


@kernel
def count_arcs(
    nodes: Array, starts: Array, job_of: Array, tails: Array, heads: Array, jobs: Array, out: Array
) -> None:
    """Add to `out[route, row]` how many of the route's arcs the row counts.

    `tails` and `heads` are by node and row, and `jobs` is by job and row.
    """
    for route in range(len(job_of)):
        counts, concerned = out[route], jobs[job_of[route]]
        for position in range(starts[route] + 1, starts[route + 1]):
            tail, head = tails[nodes[position - 1]], heads[nodes[position]]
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
