"""The search of this checkout against that of another, at the same seed and iterations.

    python benchmarks/revisions.py OTHER SPEC... [--iterations N] [--repeats R] [--compile]

OTHER is the other checkout's folder, as `git worktree add OTHER REVISION` makes it. The two take
turns, each run in a new process on one thread. A time is the least of the repeats, less that of
a run of one iteration. A ratio is this checkout's time over the other's. That of CPU times
suffers less from a busy machine, but leaves out what HiGHS does in another process.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parents[1]
# Too large for the MILP's head start, so the bound needs its kernels.
SMALL = HERE / "tests" / "cases" / "hosseinabadi2017" / "15x2.lrp"
RUNS = """
import json, os, sys, time
import lrpdsl

if not os.path.samefile(os.path.dirname(lrpdsl.__file__), "lrpdsl"):
    sys.exit(f"lrpdsl came from {lrpdsl.__file__}")
problem, runs = lrpdsl.load(sys.argv[1]), []
for options in json.loads(sys.argv[2]):
    wall, cpu = time.perf_counter(), time.process_time()
    result = lrpdsl.solve(problem, threads=1, **options)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    if result.faults:
        sys.exit(result.faults[0])
    runs.append({"wall": wall, "cpu": cpu, "cost": result.cost})
print(json.dumps(runs))
"""

Run = dict[str, Any]


def solve(checkout: Path, spec: Path, *runs: Run, **environment: str) -> list[Run]:
    """The wall time, CPU time and cost of each of `runs`, which are options of `lrpdsl.solve`."""
    command = [sys.executable, "-c", RUNS, str(spec.resolve()), json.dumps(runs)]
    environment = os.environ | environment | {"PYTHONPATH": str(checkout)}
    done = subprocess.run(command, cwd=checkout, env=environment, stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"{spec} failed in {checkout}")
    return json.loads(done.stdout)


def searching(iterations: int, seed: int = 0) -> Run:
    return {"method": "heuristic", "iterations": iterations, "seed": seed, "time_limit": 86_400}


def compare(checkouts: list[Path], spec: Path, iterations: int, seed: int, repeats: int) -> str:
    # The first run loads the kernels.
    runs = [searching(count, seed) for count in (1, 1, iterations)]
    sides: list[list[list[Run]]] = [[], []]
    for repeat in range(repeats):
        for side in (0, 1) if repeat % 2 else (1, 0):
            sides[side].append(solve(checkouts[side], spec, *runs))

    def each(side: list[list[Run]], clock: str) -> float:
        start_up, whole = (min(repeat[at][clock] for repeat in side) for at in (1, 2))
        return 1e6 * (whole - start_up) / iterations

    ours, theirs = (each(side, "wall") for side in sides)
    cpu = each(sides[0], "cpu") / each(sides[1], "cpu")
    costs = [{repeat[2]["cost"] for repeat in side} for side in sides]
    shown = ["/".join("none" if c is None else f"{c:.2f}" for c in side) for side in costs]
    return f"{ours:10.2f}{theirs:10.2f}{ours / theirs:7.2f}{cpu:7.2f} {shown[0]:>13} {shown[1]:>13}"


def compiling(checkout: Path) -> list[float]:
    """The seconds that an empty cache adds to the search, and then to the bound."""
    runs = searching(1), {"method": "bound", "time_limit": 2}
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (solve(checkout, SMALL, *runs, LRPDSL_CACHE=cache) for _ in range(2))
    return [first["wall"] - later["wall"] for first, later in zip(cold, warm, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("other", type=Path)
    parser.add_argument("specs", type=Path, nargs="*", help="specs or benchmark files")
    parser.add_argument("--iterations", type=int, default=300_000)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--compile", action="store_true", help="also time the first compilation")
    options = parser.parse_args()
    checkouts = [HERE, options.other.resolve()]
    if not (options.other / "lrpdsl").is_dir():
        parser.error(f"{options.other} is not a checkout of lrpdsl")
    print(
        f"{'µs an iteration':26}{'seed':>5}{'this':>10}{'other':>10}{'ratio':>7}{'CPU':>7}", end=""
    )
    print(f"{'this cost':>14}{'other cost':>14}")
    for spec in options.specs:
        for seed in options.seeds:
            figures = compare(checkouts, spec, options.iterations, seed, options.repeats)
            print(f"{spec.name:26}{seed:5}{figures}", flush=True)
    if options.compile:
        times = zip(("search", "bound"), *map(compiling, checkouts), strict=True)
        for name, ours, theirs in times:
            print(f"{f's to compile the {name}':31}{ours:10.2f}{theirs:10.2f}{ours / theirs:7.2f}")


if __name__ == "__main__":
    main()
