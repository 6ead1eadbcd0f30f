"""The gaps that `lrpc solve` proves on a set of benchmark instances.

    python benchmarks/bounds.py FOLDER [--seconds 30] [--every K] [--most-customers N] [--milp]

FOLDER holds the instances and their best_known.csv. Each runs in its own process, by the default
method on two threads. The exit status is 1 if a bound is above a best known cost by more than that
cost's rounding, or if a run needs over 2 GB.
"""

import json
import math
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from figures import parser_for, record

import lrpdsl
from lrpdsl.io.best_known import read_best_known

MOST_MEGABYTES = 2000


class Run(NamedTuple):
    cost: float
    bound: float
    gap: float  # 1 where there is no plan or no bound
    seconds: float
    megabytes: float  # the peak of the largest process
    first_plan: float  # seconds

    def __str__(self) -> str:
        usage = f"{self.seconds:6.1f} {self.megabytes:5.0f}"
        return f"{self.cost:12.2f} {self.bound:12.2f} {self.gap:7.2%} {usage}"


def solve(instance: Path, *options: str) -> Run:
    command = [sys.executable, "-m", "lrpdsl", "solve", str(instance), "--json", *options]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        result = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss
    for fault in result.get("faults", ()):
        print(f"{instance.name}: {fault}", file=sys.stderr)
    cost, bound, gap = (result[key] for key in ("cost", "lower_bound", "gap"))
    return Run(
        math.nan if cost is None else cost,
        math.nan if bound is None else bound,
        1.0 if gap is None else min(gap, 1.0),
        time.perf_counter() - began,
        peak / (1e6 if sys.platform == "darwin" else 1e3),
        next((seconds for seconds, cost, _ in result["history"] if cost is not None), math.nan),
    )


def instances(folder: Path, most_customers: float) -> dict[Path, str]:
    known = {
        folder / name: f"{cost:.15g}" for name, cost in read_best_known(folder).items() if cost
    }
    small = [path for path in known if len(lrpdsl.load(path).customers) <= most_customers]
    return {path: known[path] for path in small}


def is_sound(run: Run, known: str) -> bool:
    rounding = 0.5 * 10.0 ** -len(known.partition(".")[2])
    return not run.bound > float(known) + rounding and run.megabytes <= MOST_MEGABYTES


def main() -> int:
    parser = parser_for(__doc__, "this set")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", default="30", help="the time limit of each run")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="each K-th instance only")
    parser.add_argument("--most-customers", type=int, default=math.inf, metavar="N")
    parser.add_argument("--milp", action="store_true", help="run --method milp as well")
    parser.add_argument("--bound", help="a bound other than the default")
    arguments = parser.parse_args()
    limits = ["--time-limit", arguments.seconds, "--threads", "2"]
    options = {"all": ["--bound", arguments.bound] if arguments.bound else []}
    if arguments.milp:
        options["milp"] = ["--method", "milp"]
    chosen = list(instances(arguments.folder, arguments.most_customers).items())[:: arguments.every]
    runs: dict[str, list[Run]] = {method: [] for method in options}
    sound = True
    print(f"{'instance':22} {'method':6} {'best known':>12} {'cost':>12} {'bound':>12}", end="")
    print(f" {'gap':>7} {'s':>6} {'MB':>5}")
    for path, known in chosen:
        for method, results in runs.items():
            results.append(run := solve(path, *limits, *options[method]))
            remark = "" if is_sound(run, known) else "  FAILED"
            sound &= not remark
            print(f"{path.name:22} {method:6} {known:>12} {run}{remark}", flush=True)
    for method, results in runs.items():
        gaps = [run.gap for run in results]
        print(
            f"{method}: mean gap {statistics.mean(gaps):.2%}, worst {max(gaps):.2%}, "
            f"{gaps.count(0)} of {len(gaps)} proved optimal, "
            f"at most {max(run.megabytes for run in results):.0f} MB"
        )
        if arguments.record:
            row = {
                "instances": str(len(gaps)),
                "time": f"{arguments.seconds} s",
                "mean gap": f"{statistics.mean(gaps):.2%}",
                "worst": f"{max(gaps):.2%}",
                "proved optimal": str(gaps.count(0)),
            }
            record("gaps", {arguments.record + ", the MILP alone" * (method == "milp"): row})
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
