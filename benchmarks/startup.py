"""How long `lrpc` takes to start, against what importing its libraries takes.

    python benchmarks/startup.py [--repeats N] [--first-run]

The targets: a tiny spec is proved optimal within 2.5 times the imports, and a first run, which
compiles the kernels, takes under 45 s. The exit status is 1 if one is missed.
"""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from figures import parser_for, record

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"
TINY = str(CASES / "core" / "tight_depots.lrp")
# Too large for the MILP's head start, so it needs the kernels of the search and of the bound.
SMALL = str(CASES / "hosseinabadi2017" / "15x2.lrp")
LRPC = [sys.executable, "-m", "lrpdsl"]
COMMANDS = {
    "imports": [sys.executable, "-c", "import lark, numba, highspy, pyomo.environ"],
    "lrpc --help": [*LRPC, "--help"],
    "lrpc check": [*LRPC, "check", TINY],
    "lrpc solve": [*LRPC, "solve", TINY, "--json"],
}
MOST_TIMES_THE_IMPORTS = 2.5
LONGEST_FIRST_RUN = 45.0


def timed(command: list[str], **environment: str) -> tuple[float, subprocess.CompletedProcess[str]]:
    began = time.perf_counter()
    run = subprocess.run(
        command, capture_output=True, text=True, check=True, env=os.environ | environment
    )
    return time.perf_counter() - began, run


def warm_runs(repeats: int) -> tuple[bool, dict[str, float]]:
    status = json.loads(timed(COMMANDS["lrpc solve"])[1].stdout)["status"]
    # In rounds, so that a change in the machine's load touches every command alike.
    rounds = [[timed(command)[0] for command in COMMANDS.values()] for _ in range(repeats)]
    medians = dict(zip(COMMANDS, map(statistics.median, zip(*rounds, strict=True)), strict=True))
    for name, seconds in medians.items():
        print(f"{name:12} {seconds:6.2f} s  {seconds / medians['imports']:5.2f} x the imports")
    quick = medians["lrpc solve"] <= MOST_TIMES_THE_IMPORTS * medians["imports"]
    return quick and status == "optimal", medians


def first_run() -> tuple[bool, dict[str, float]]:
    with tempfile.TemporaryDirectory() as cache:
        seconds, run = timed([*LRPC, "solve", SMALL, "--time-limit", "3"], LRPDSL_CACHE=cache)
    announced = "compiling" in run.stderr
    print(f"{'first run':12} {seconds:6.2f} s  compilation {'' if announced else 'not '}announced")
    return announced and seconds < LONGEST_FIRST_RUN, {"first run": seconds}


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--first-run", action="store_true", help="also time a run with no cache")
    arguments = parser.parse_args()
    # As an installation does. Under PYTHONDONTWRITEBYTECODE each run would parse the source.
    compileall.compile_dir(CASES.parents[1] / "lrpdsl", quiet=1)
    parts = [warm_runs(arguments.repeats), *([first_run()] if arguments.first_run else [])]
    if arguments.record:
        times = (entry for _, part in parts for entry in part.items())
        record("start-up", {name: {"seconds": f"{seconds:.2f}"} for name, seconds in times})
    return 0 if all(met for met, _ in parts) else 1


if __name__ == "__main__":
    sys.exit(main())
