"""The search on one thread, side by side with another solver.

    python benchmarks/peers.py FOLDER --seconds 10 [--peer SCRIPT] [--every K] [--seeds N]

FOLDER holds instances and their best_known.csv; without that list, each .lrp and .dat in it is
compared with the peer alone. The peer is any Python script that takes `FILE SECONDS SEED` and
prints a cost, such as pyvrp_peer.py. The two run at the same time, so the machine needs two idle
cores. Our time is that of the whole `lrpc solve` command, start-up included.
"""

import json
import math
import subprocess
import sys
from pathlib import Path
from statistics import fmean

from figures import parser_for, record

from lrpdsl.io.best_known import BEST_KNOWN, read_best_known

PEER_NAMES = {"pyvrp_peer": "PyVRP", "two_step_peer": "two-step"}


def instances(folder: Path) -> dict[Path, float | None]:
    if not (folder / BEST_KNOWN).exists():
        return dict.fromkeys(sorted([*folder.glob("*.lrp"), *folder.glob("*.dat")]))
    return {folder / name: cost for name, cost in read_best_known(folder).items()}


def start(*command: object, stderr: int | None = subprocess.DEVNULL) -> subprocess.Popen[str]:
    words = [sys.executable, *map(str, command)]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=stderr, text=True)


def search(instance: Path, seconds: float, seed: int, threads: int = 1) -> subprocess.Popen[str]:
    limits = "--time-limit", seconds, "--seed", seed, "--threads", threads
    return start("-m", "lrpdsl", "solve", instance, "--json", "--method", "heuristic", *limits)


def cost_of(run: subprocess.Popen[str]) -> float:
    cost = json.loads(run.communicate()[0])["cost"]
    return math.inf if cost is None else cost


def compare(instance: Path, seconds: float, seed: int, peer: Path | None) -> tuple[float, float]:
    other = start(peer, instance, seconds, seed, stderr=None) if peer else None
    ours = cost_of(search(instance, seconds, seed))
    theirs = other.communicate()[0] if other else "nan"
    if other and other.returncode:
        sys.exit(f"the peer failed on {instance.name}")
    return ours, float(theirs)


def main() -> None:
    parser = parser_for(__doc__, "this set")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--peer", type=Path)
    parser.add_argument("--every", type=int, default=1, help="only every K-th instance")
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    chosen = list(instances(options.folder).items())[:: options.every]
    cost_of(search(chosen[0][0], 0.1, 0))  # compiles the kernels, if need be
    print(f"{'instance':24}{'ours':>14}{'peer':>14}{'ours %':>9}{'peer %':>9}")
    excesses = []
    for instance, known in chosen:
        for seed in range(1, options.seeds + 1):
            ours, theirs = compare(instance, options.seconds, seed, options.peer)
            excesses.append([100 * (cost / (known or theirs) - 1) for cost in (ours, theirs)])
            shown = "".join(f"{excess:9.3f}" for excess in excesses[-1])
            print(f"{instance.name:24}{ours:14.2f}{theirs:14.2f}{shown}", flush=True)
    for name, summary in ("mean", fmean), ("worst", max):
        print(
            f"{name:52}" + "".join(f"{summary(side):9.3f}" for side in zip(*excesses, strict=True))
        )
    if options.record:
        ours, theirs = zip(*excesses, strict=True)
        row = {"instances": str(len(chosen)), "time": f"{options.seconds:g} s"}
        if chosen[0][1] is None:
            row["our cost against PyVRP's: mean"] = f"{fmean(ours):+.1f}%"
            record("fixed depots", {options.record: row | {"least gain": f"{max(ours):+.2f}%"}})
            return
        row["mean excess over the best known"] = f"{fmean(ours):z.2f}%"
        row["worst"] = f"{max(ours):z.2f}%"
        if options.peer:
            row["peer"] = PEER_NAMES.get(options.peer.stem, options.peer.stem)
            row["its mean"] = f"{fmean(theirs):z.2f}%"
        record("plans", {options.record: row})


if __name__ == "__main__":
    main()
