"""Each paper's method beside the default search, on that paper's own instances.

    python benchmarks/papers.py FOLDER [TRIAL ...] [--seconds S] [--every K] [--gaps]

FOLDER holds the sets perl, prodhon and tuzun, each with its best_known.csv. Two pipelines run at
a time, each on one thread. The exit status is 1 if a paper's method misses its target, or if the
default is worse on average. With --gaps, it measures instead the gaps that a default run proves.
"""

import argparse
import math
import re
import statistics
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import lrpdsl
from lrpdsl import Problem
from lrpdsl.io.best_known import read_best_known
from lrpdsl.io.generators import generate

TABLE_3 = Path(__file__).parents[1] / "tests" / "cases" / "hosseinabadi2017"
WU_COSTS = {"12x2.lrp": 355.58, "55x15.lrp": 5532.28, "85x7.lrp": 7781.21}
ROUNDING = 2e-5  # of a published cost
SEEDS = 6

# A name, the problem, and a cost to compare with; None stands for the default's.
Case = tuple[str, Problem, float | None]


class Trial(NamedTuple):
    pipelines: tuple[str, ...]
    cases: Callable[[Path], Iterator[Case]]
    seconds: float
    summary: Callable[[list[float]], float]  # of the excesses
    target: float
    proved: bool = False  # whether to compare with the optimum


def published(name: str, model: str, most_customers: int, folder: Path) -> Iterator[Case]:
    for file, cost in read_best_known(folder / name).items():
        problem = lrpdsl.load(folder / name / file, uses=[model])
        if len(problem.customers) <= most_customers:
            yield file, problem, WU_COSTS.get(file, cost)


def table_3(_: Path) -> Iterator[Case]:
    for path in sorted(TABLE_3.glob("*.lrp")):
        (cost,) = re.findall(r"expect: cost ([\d.]+)", path.read_text(encoding="utf-8"))
        yield path.name, lrpdsl.load(path, uses=["hosseinabadi2017"]), float(cost)


def generated(model: str, sizes: tuple[int, ...], _: Path) -> Iterator[Case]:
    for customers in sizes:
        for seed in range(SEEDS):
            problem = lrpdsl.loads(generate(model, seed, customers=customers), uses=[model])
            yield f"{customers} customers, seed {seed}", problem, None


def optimum(problem: Problem) -> float:
    result = lrpdsl.solve(problem, pipeline="default", formulation="default")
    if result.status != "optimal":
        sys.exit(f"no optimum was proved for {problem.title}")
    return result.cost


mean, HOSSEINABADI = statistics.mean, "hosseinabadi2017"
TRIALS = {
    "perl": Trial(("wu2002",), partial(published, "perl", "wu2002", 85), 60, max, ROUNDING),
    "table3": Trial((HOSSEINABADI,), table_3, 10, max, ROUNDING),
    "prodhon": Trial(
        (HOSSEINABADI,), partial(published, "prodhon", HOSSEINABADI, 100), 60, mean, 0.015
    ),
    "tuzun": Trial(("ozyurt2007",), partial(published, "tuzun", "ozyurt2007", 200), 60, mean, 0.04),
    "ozyurt": Trial(
        ("ozyurt2007",), partial(generated, "ozyurt2007", (25, 100)), 10, mean, math.inf
    ),
    "setak": Trial(
        ("setak2014_ga", "setak2014_ts"),
        partial(generated, "setak2014", (6, 8, 10)),
        2,
        mean,
        0.01,
        proved=True,
    ),
    "nikbakhsh": Trial(
        ("nikbakhsh2010",), partial(generated, "nikbakhsh2010", (25,)), 10, mean, 0.05
    ),
}
# The papers' own (upper - lower) / lower. bounds.py measures Tuzun and Burke's set.
GAPS = {
    "ozyurt2007, 15-35": (partial(generated, "ozyurt2007", (15, 25, 35)), 0.043),
    "ozyurt2007, 40-100": (partial(generated, "ozyurt2007", (40, 70, 100)), 0.163),
    "nikbakhsh2010, 25": (partial(generated, "nikbakhsh2010", (25,)), 0.058),
    "nikbakhsh2010, 50": (partial(generated, "nikbakhsh2010", (50,)), 0.087),
    "nikbakhsh2010, 100": (partial(generated, "nikbakhsh2010", (100,)), 0.112),
}


def load_kernels() -> None:
    """So that no timed run has to."""
    problem = lrpdsl.loads(generate("wu2002", 0, customers=10), uses=["wu2002"])
    lrpdsl.solve(problem, method="heuristic", iterations=1)


def cost_of(problem: Problem, pipeline: str, seconds: float) -> float:
    limits = {"threads": 1, "time_limit": seconds}
    return lrpdsl.solve(problem, method="heuristic", pipeline=pipeline, **limits).cost or math.inf


def compare(trial: Trial, cases: list[Case], seconds: float) -> bool:
    excesses: dict[str, list[float]] = {name: [] for name in (*trial.pipelines, "default")}
    optima = {name: optimum(problem) for name, problem, _ in cases if trial.proved}
    with ProcessPoolExecutor(2, get_context("spawn"), load_kernels) as pool:
        runs = [
            {each: pool.submit(cost_of, problem, each, seconds) for each in excesses}
            for _, problem, _ in cases
        ]
        for (name, _, known), futures in zip(cases, runs, strict=True):
            costs = {each: future.result() for each, future in futures.items()}
            reference = optima.get(name) or known or costs["default"]
            for pipeline, cost in costs.items():
                excesses[pipeline].append(cost / reference - 1)
            cells = (f"{each} {costs[each]:.2f} ({excesses[each][-1]:+.2%})" for each in costs)
            print(f"  {name:24}", *cells, sep="  ", flush=True)
    default, passed = mean(excesses.pop("default")), True
    for pipeline, own in excesses.items():
        met, matched = trial.summary(own) <= trial.target, default <= mean(own) + 1e-9
        print(f"  {pipeline}: mean {mean(own):+.2%}, worst {max(own):+.2%},", end=" ")
        print(f"target {'met' if met else 'MISSED'};", end=" ")
        print(f"default: mean {default:+.2%}{'' if matched else ', WORSE'}")
        passed &= met and matched
    return passed


def prove(cases: list[Case], seconds: float, reported: float) -> bool:
    gaps = []
    defaults = dict.fromkeys(("pipeline", "formulation", "bound"), "default")
    for _, problem, _ in cases:
        result = lrpdsl.solve(problem, time_limit=seconds, **defaults)
        bounded = result.cost and result.lower_bound
        gaps.append(result.cost / result.lower_bound - 1 if bounded else math.inf)
    print(f"  mean gap {mean(gaps):.2%} on {len(gaps)} instances; the paper's {reported:.1%}")
    return mean(gaps) < reported


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("trials", nargs="*", metavar="TRIAL", help=f"of {', '.join(TRIALS)}")
    parser.add_argument("--seconds", type=float, help="the time limit, in place of each trial's")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="each K-th instance only")
    parser.add_argument("--gaps", action="store_true")
    arguments, passed = parser.parse_args(), True
    if unknown := set(arguments.trials) - (set() if arguments.gaps else set(TRIALS)):
        parser.error(f"there is no such trial here: {', '.join(sorted(unknown))}")
    for name in GAPS if arguments.gaps else arguments.trials or TRIALS:
        print(name, flush=True)
        if arguments.gaps:
            cases = [*GAPS[name][0](arguments.folder)][:: arguments.every]
            passed &= prove(cases, arguments.seconds or 10, GAPS[name][1])
        else:
            cases = [*TRIALS[name].cases(arguments.folder)][:: arguments.every]
            passed &= compare(TRIALS[name], cases, arguments.seconds or TRIALS[name].seconds)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
