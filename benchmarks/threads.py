"""Two threads for t seconds, against one thread for 1.6 t, or as --speed-up says.

python benchmarks/threads.py FOLDER [--seconds 10] [--every K] [--seeds N]

Each run has the machine to itself.
"""

from pathlib import Path
from statistics import fmean

from figures import parser_for, record
from peers import cost_of, instances, search


def main() -> None:
    parser = parser_for(__doc__, "this set")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--every", type=int, default=1, help="only every K-th instance")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--speed-up", type=float, default=1.6)
    options = parser.parse_args()
    seeds = range(1, options.seeds + 1)
    print(f"{'excess in %':24}{'2 threads':>12}{'1 thread':>12}")
    excesses = []
    for instance, known in list(instances(options.folder).items())[:: options.every]:
        two, one = (
            fmean(cost_of(search(instance, seconds, seed, threads)) for seed in seeds)
            for seconds, threads in [(options.seconds, 2), (options.speed_up * options.seconds, 1)]
        )
        excesses.append([100 * (cost / (known or one) - 1) for cost in (two, one)])
        print(
            f"{instance.name:24}" + "".join(f"{excess:12.3f}" for excess in excesses[-1]),
            flush=True,
        )
    two, one = map(fmean, zip(*excesses, strict=True))
    print(f"{'mean':24}{two:12.3f}{one:12.3f}")
    if options.record:
        row = {"mean excess: two threads": f"{two:.3f}%", "one thread": f"{one:.3f}%"}
        record("threads", {options.record: row})


if __name__ == "__main__":
    main()
