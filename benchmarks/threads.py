"""Two threads for t seconds, against one thread for 1.6 t.

python benchmarks/threads.py FOLDER [--seconds 10] [--every K]
"""

import argparse
from pathlib import Path
from statistics import fmean

from peers import cost_of, instances, search

SPEED_UP = 1.6


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--every", type=int, default=1, help="only every K-th instance")
    options = parser.parse_args()
    print(f"{'excess in %':24}{'2 threads':>12}{'1 thread':>12}")
    excesses = []
    for instance, known in list(instances(options.folder).items())[:: options.every]:
        two = fmean(cost_of(search(instance, options.seconds, seed, threads=2)) for seed in (1, 2))
        one = fmean(
            map(cost_of, [search(instance, SPEED_UP * options.seconds, seed) for seed in (1, 2)])
        )
        excesses.append([100 * (cost / (known or one) - 1) for cost in (two, one)])
        print(
            f"{instance.name:24}" + "".join(f"{excess:12.3f}" for excess in excesses[-1]),
            flush=True,
        )
    print(f"{'mean':24}" + "".join(f"{fmean(side):12.3f}" for side in zip(*excesses, strict=True)))


if __name__ == "__main__":
    main()
