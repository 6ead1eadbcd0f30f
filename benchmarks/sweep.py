"""How a sweep scales with its workers, and what each run costs the client.

    python benchmarks/sweep.py [--iterations N] [--scheduler ADDRESS]

The target: two local workers finish at least 1.7 times as fast as one. The exit status is 1 if
they do not. With a scheduler, the cost of a run is measured on that cluster.
"""

import random
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from figures import parser_for, record

import lrpdsl

SPEC = """
param rent = 0
depots { opening_cost = 100 + rent }
vehicle van { capacity = 100, fixed_cost = 20 }
"""
CUSTOMERS, DEPOTS, RUNS, TINY_RUNS = 100, 10, 8, 60
LEAST_SPEED_UP = 1.7


def timed_sweep(runs: int, **options: Any) -> tuple[float, float, list[float | None]]:
    """The wall time, this process's own CPU time, and the costs."""
    draw = random.Random(1).randint

    def places(count: int) -> list[dict[str, int]]:
        return [{"id": row, "x": draw(0, 99), "y": draw(0, 99)} for row in range(count)]

    customers = [place | {"demand": draw(5, 20)} for place in places(CUSTOMERS)]
    tables = {"depots": places(DEPOTS), "customers": customers}
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "network.lrp")
        spec.write_text(SPEC)
        options |= {"method": "heuristic", "time_limit": 3600, "out": Path(folder, "out")}
        began, worked = time.perf_counter(), time.process_time()
        sweep = lrpdsl.sweep(spec, params={"rent": range(runs)}, tables=tables, **options)
        costs = [run.result.cost for run in sweep.runs]
        return time.perf_counter() - began, time.process_time() - worked, costs


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--iterations", type=int, default=1_000_000, help="of each run")
    parser.add_argument("--scheduler", help="the address of a Dask scheduler")
    arguments = parser.parse_args()
    where = {"scheduler": arguments.scheduler} if arguments.scheduler else {"workers": 1}
    timed_sweep(2, iterations=1, **where)  # so that nothing is compiled or imported later
    each = timed_sweep(TINY_RUNS, iterations=1, **where)[1] / TINY_RUNS
    print(f"a run of {CUSTOMERS} customers costs the client {1000 * each:.0f} ms,")
    print(f"so with runs of 10 s it can feed about {10 / each:.0f} workers")
    one, _, costs = timed_sweep(RUNS, iterations=arguments.iterations, workers=1)
    two, _, again = timed_sweep(RUNS, iterations=arguments.iterations, workers=2)
    print(
        f"{RUNS} runs: {one:.1f} s on one worker, {two:.1f} s on two, {one / two:.2f} times as fast"
    )
    print(f"the costs are {'the same' if costs == again else 'DIFFERENT'}")
    if arguments.record:
        row = {
            "one worker": f"{one:.1f} s",
            "two workers": f"{two:.1f} s",
            "speed-up": f"{one / two:.2f}",
            "the client's time for a run": f"{1000 * each:.0f} ms",
            "workers that it can feed, with runs of 10 s": f"{10 / each:.0f}",
        }
        record("sweeps", {f"{RUNS} runs of fixed iterations": row})
    return 0 if one / two >= LEAST_SPEED_UP and costs == again and None not in costs else 1


if __name__ == "__main__":
    sys.exit(main())
