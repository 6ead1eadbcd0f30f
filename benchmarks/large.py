"""One run of `lrpc solve` on a large problem: its cost, its times and its memory.

    python benchmarks/large.py SPEC --seconds S [--method M] [--threads N] [--peer SCRIPT]

The peer runs afterwards, for the same time.
"""

from pathlib import Path

from bounds import solve
from figures import parser_for, record
from peers import start


def main() -> None:
    parser = parser_for(__doc__, "this run")
    parser.add_argument("spec", type=Path)
    parser.add_argument("--seconds", default="60")
    parser.add_argument("--method", default="all")
    parser.add_argument("--threads", default="2")
    parser.add_argument("--peer", type=Path)
    options = parser.parse_args()
    limits = "--time-limit", options.seconds, "--threads", options.threads
    run = solve(options.spec, "--method", options.method, *limits)
    row = {
        "time": f"{options.seconds} s",
        "cost": f"{run.cost:,.0f}",
        "first plan": f"{run.first_plan:.1f} s",
        "gap": f"{run.gap:.2%}" if run.gap < 1 else "",
        "ended after": f"{run.seconds:.1f} s",
        "memory": f"{run.megabytes:.0f} MB",
    }
    if options.peer:
        printed = start(options.peer, options.spec, options.seconds, 1).communicate()[0]
        row["the peer's cost"] = f"{float(printed or 'inf'):,.0f}"
    print(*(f"{name}: {figure}" for name, figure in row.items() if figure), sep="\n")
    if options.record:
        record("large", {options.record: row})


if __name__ == "__main__":
    main()
