"""Plots the search's mean excess over the best known costs against its time limit.

    python benchmarks/curve.py FOLDER PICTURE [--every K] [--seconds 2 4 8]

Each point comes from separate runs, since annealing plans for its whole time. Two run at once.
"""

import argparse
from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure
from peers import cost_of, instances, search

SEEDS = (1, 2)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--every", type=int, default=1, help="only every K-th instance")
    parser.add_argument("--seconds", type=float, nargs="+", default=[2, 4, 8])
    options = parser.parse_args()
    chosen = list(instances(options.folder).items())[:: options.every]
    means = []
    for seconds in options.seconds:
        excesses = []
        for instance, known in chosen:
            runs = [search(instance, seconds, seed) for seed in SEEDS]
            excesses += [100 * (cost_of(run) / known - 1) for run in runs]
        means.append(fmean(excesses))
        print(f"{seconds:6g} s {means[-1]:8.3f}%", flush=True)
    figure = Figure(figsize=(6, 3), layout="constrained")
    axes = figure.subplots()
    axes.semilogx(options.seconds, means, marker="o")
    axes.set_xticks(options.seconds, [f"{seconds:g}" for seconds in options.seconds])
    axes.minorticks_off()
    axes.set(xlabel="time limit, in seconds", ylabel="mean excess, in %", ylim=(0, None))
    axes.set_title(f"{options.folder.name}: {len(chosen)} instances, {len(SEEDS)} seeds")
    axes.grid(alpha=0.3)
    figure.savefig(options.picture, dpi=110)


if __name__ == "__main__":
    main()
