"""The gaps that `lrpc solve` proves for 100 clustered customers, on routes of several trips.

python benchmarks/reloads.py [--seconds 30] [--seed 0]
"""

import tempfile
from pathlib import Path

import numpy as np
from bounds import solve
from figures import parser_for, record
from generated import table

VAN = "vehicle van { capacity = 80, fixed_cost = 100, max_duration = 400 }\n"
STATEMENTS = "reload at depot", "reload at depots", "reload at facilities", "unload at facilities"


def write_places(seed: int, *, facilities: bool) -> str:
    random = np.random.default_rng(seed)

    def rows(name: str, spots: np.ndarray, **columns: object) -> str:
        own = {key: np.broadcast_to(value, len(spots)) for key, value in columns.items()}
        ids = [f"{name[0]}{row}" for row in range(len(spots))]
        return table(name, {"id": ids, "x": spots[:, 0].round(1), "y": spots[:, 1].round(1)} | own)

    towns = random.uniform(10, 90, (6, 2))
    spots = towns[random.integers(6, size=100)] + random.normal(0, 7, (100, 2))
    text = rows("customers", spots, demand=random.integers(3, 21, 100), service=5)
    sites, rents = random.uniform(0, 100, (8, 2)), random.integers(150, 301, 8)
    text += rows("depots", sites, opening_cost=rents, reload_time=15)
    others = rows("facilities", random.uniform(15, 85, (3, 2)), visit_cost=3, reload_time=10)
    return text + others * facilities


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", default="30")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder) / "trips.lrp"
        for statement in STATEMENTS:
            places = write_places(options.seed, facilities="facilities" in statement)
            spec.write_text(places + VAN + statement)
            run = solve(spec, "--time-limit", options.seconds, "--threads", "2")
            print(f"{statement:22} {run}", flush=True)
            if options.record:
                row = {
                    "time": f"{options.seconds} s",
                    "cost": f"{run.cost:,.0f}",
                    "bound": f"{run.bound:,.0f}",
                }
                record("reloads", {f"`{statement}`": row | {"proved gap": f"{run.gap:.1%}"}})


if __name__ == "__main__":
    main()
