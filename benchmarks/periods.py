"""One network for many days, on invented orders.

    python benchmarks/periods.py week [--seconds 60] [--day-seconds 15] [--seed 0]
    python benchmarks/periods.py year [--days 250] [--seconds 600] [--also "territories fixed"]

`week` has five days of 200 customers and 30 sites. It also finds the best network for each day
alone, by the search, and routes all five days from each of those for as long as the study had.
`year` has 1,000 customers a day and 50 sites. Run it alone, since it reports its own peak memory.
"""

import resource
import tempfile
import time
from pathlib import Path

import numpy as np
from figures import parser_for, record

import lrpdsl

DAYS_A_YEAR = 250
SPEC = """
depots from "sites.csv"
customers from "orders.csv" {where}
periods by Day {{ weight = {weight} }}
vehicle van {{ capacity = 100, fixed_cost = 60 }}
{also}
"""


def write_study(folder: Path, days: int, customers: int, sites: int, seed: int) -> None:
    """Shops lie in towns. Each day about two in three order, more often in one changing region."""
    random, shops = np.random.default_rng(seed), customers * 3 // 2
    side = 7 * np.sqrt(customers)
    towns = random.uniform(0, side, (customers // 15, 2))
    places = (
        towns[random.integers(len(towns), size=shops)] + random.normal(0, 6, (shops, 2))
    ).round(2)
    lines = ["id,x,y,Day,demand"]
    for day in range(days):
        odds = np.exp(-np.hypot(*(places - random.uniform(0, side, 2)).T) / (0.6 * side))
        ordering = np.sort(random.choice(shops, customers, replace=False, p=odds / odds.sum()))
        demands = (random.integers(3, 20, customers) * random.uniform(0.8, 1.2)).round()
        lines += [
            f"S{shop},{places[shop, 0]},{places[shop, 1]},day{day},{demand:g}"
            for shop, demand in zip(ordering, demands, strict=True)
        ]
    (folder / "orders.csv").write_text("\n".join(lines))
    lines = ["id,x,y,opening_cost,capacity"]
    for site, (x, y) in enumerate(random.uniform(0, side, (sites, 2)).round(2)):
        lines.append(f"D{site},{x},{y},{random.integers(25, 45)}000,{random.integers(9, 16)}00")
    (folder / "sites.csv").write_text("\n".join(lines))


def load(folder: Path, days: int, also: str, only: int | None = None) -> lrpdsl.Problem:
    where, count = ("", days) if only is None else (f'where Day == "day{only}"', 1)
    spec = folder / "study.lrp"
    spec.write_text(SPEC.format(where=where, weight=DAYS_A_YEAR / count, also=also))
    return lrpdsl.load(spec)


def solve(problem: lrpdsl.Problem, **options: object) -> lrpdsl.Result:
    result = lrpdsl.solve(problem, threads=2, **options)
    if result.faults or result.plan is None:
        raise SystemExit("\n".join(result.faults or result.reasons))
    return result


def best_daily_network(folder: Path, also: str, day_seconds: float, seconds: float) -> float:
    days = (load(folder, 5, also, day) for day in range(5))
    networks = {
        solve(day, method="heuristic", time_limit=day_seconds).plan.open_depots for day in days
    }
    costs = []
    for network in networks:
        fixed = f"{also}\nopen {', '.join(network)}\nopen at most {len(network)} depots"
        result = lrpdsl.solve(load(folder, 5, fixed), threads=2, time_limit=seconds)
        print(f"  {' '.join(network)}: {result.cost or result.status}", flush=True)
        costs.append(result.cost or np.inf)
    return min(costs)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("trial", choices=["week", "year"])
    parser.add_argument("--days", type=int, default=DAYS_A_YEAR, help="of a year")
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--day-seconds", type=float, default=15, help="0 leaves the days alone")
    parser.add_argument("--seed", type=int, default=0, help="of the orders")
    parser.add_argument("--also", default="", help="further statements")
    options = parser.parse_args()
    is_week = options.trial == "week"
    days, customers, sites = (5, 200, 30) if is_week else (options.days, 1000, 50)
    seconds = options.seconds or (60 if is_week else 2.4 * days)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_study(folder, days, customers, sites, options.seed)
        started, first_plans = time.monotonic(), []

        def listen(progress: lrpdsl.Progress) -> None:
            first_plans.extend([time.monotonic() - started] if progress.cost else [])

        result = solve(load(folder, days, options.also), time_limit=seconds, progress=listen)
        row = {
            "time limit": f"{seconds:g} s",
            "first plan": f"{min(first_plans):.0f} s",
            "in all": f"{time.monotonic() - started:.0f} s",
            "memory": f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:,.0f} MB",
            "cost": f"{result.cost:,.0f}",
            "proved gap": "none" if result.gap is None else f"{result.gap:.2%}",
        }
        print(" ".join(result.plan.open_depots), row, flush=True)
        if is_week and options.day_seconds:
            rival = best_daily_network(folder, options.also, options.day_seconds, seconds)
            row["best one-day network"] = f"{rival:,.0f}"
            print(f"the best one-day network costs {rival / result.cost - 1:+.2%}")
    if options.record:
        record("periods", {f"{days} days of {customers:,} {options.also}".strip(): row})


if __name__ == "__main__":
    main()
