"""Pairs of runs on large invented problems, each with the ratio of their costs.

    python benchmarks/scale.py [TRIAL...] [--pace P]

--pace multiplies every time limit. Without it, all trials together take about 32 minutes,
of which `huge` takes 22.
"""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bounds import Run, solve
from figures import parser_for, record


class Side(NamedTuple):
    customers: int
    sites: int
    seconds: float
    threads: int = 1
    method: str = "heuristic"
    writes: bool = False


TRIALS = {
    "sites": ("2,000 sites, against 100 of them", Side(2000, 2000, 30), Side(2000, 100, 30)),
    "time": (
        "10,000 customers: 20 s, against 200 s",
        Side(10_000, 500, 20),
        Side(10_000, 500, 200),
    ),
    "method": (
        "10,000 customers: the default method, against the heuristic",
        Side(10_000, 500, 20, method="all"),
        Side(10_000, 500, 20),
    ),
    "out": (
        "10,000 customers: with `--out`, against without",
        Side(10_000, 500, 20, writes=True),
        Side(10_000, 500, 20),
    ),
    "ending": (
        "100,000 customers in 60 s: with `--out`, against without",
        Side(100_000, 2000, 60, writes=True),
        Side(100_000, 2000, 60),
    ),
    "threads": (
        "5,000 customers: two threads, against one for 1.7 times as long",
        Side(5000, 250, 20, threads=2),
        Side(5000, 250, 34),
    ),
    "huge": (
        "100,000 customers on two threads: 120 s, against 1,200 s",
        Side(100_000, 2000, 120, threads=2),
        Side(100_000, 2000, 1200, threads=2),
    ),
}
MOST_SITES = 2000


def instance(customers: int, sites: int) -> str:
    """In Prodhon's layout. Fewer sites are the first of more. A van serves about ten."""
    random, size = np.random.default_rng(customers), 1 if customers <= 10_000 else 3
    places, spots = (random.integers(1000 * size, size=(n, 2)) for n in (customers, MOST_SITES))
    demands, costs = random.integers(10, 21, customers), random.integers(200, 401, MOST_SITES)
    parts = [customers, sites], spots[:sites], places, [150], [600 * size] * sites, demands
    numbers = np.concatenate([*map(np.ravel, parts), size * costs[:sites], [0, 1]])
    return "\n".join(map(str, numbers))


def run(side: Side, pace: float) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "instance.dat"
        file.write_text(instance(side.customers, side.sites))
        options = f"--time-limit={side.seconds * pace}", f"--threads={side.threads}"
        out = [f"--out={folder}/out"] * side.writes
        return solve(file, *options, f"--method={side.method}", *out)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("trials", nargs="*", help=", ".join(TRIALS))
    parser.add_argument("--pace", type=float, default=1.0)
    options = parser.parse_args()
    for name in set(options.trials) - set(TRIALS):
        parser.error(f"there is no trial '{name}'")
    for title, *sides in map(TRIALS.__getitem__, options.trials or TRIALS):
        first, second = (run(side, options.pace) for side in sides)
        row = {
            "cost": f"{first.cost:,.0f}",
            "against the other": f"{first.cost / second.cost - 1:+.2%}",
            "first plan": f"{first.first_plan:.1f} s",
            "ended after": f"{first.seconds:.1f} s",
            "memory": f"{first.megabytes:.0f} MB",
        }
        print(title, *(f"  {key}: {figure}" for key, figure in row.items()), sep="\n", flush=True)
        if options.record:
            record("scale", {title: row})


if __name__ == "__main__":
    main()
