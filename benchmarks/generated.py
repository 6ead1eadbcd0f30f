"""Writes random specs with fixed depots, which PyVRP can state too, for peers.py.

    python benchmarks/generated.py FOLDER

FOLDER/fleet holds fleet mixes, FOLDER/windows several depots with windows and duration limits,
and FOLDER/rules one spec for each operating rule.
"""

import sys
from pathlib import Path

import numpy as np

TRAVEL = "travel euclidean { rounding = nearest, decimals = 1 }\n"
VAN = "capacity = 100, fixed_cost = 50"
HARD = "windows hard\n"

# By rule: the further columns of the customers, and the statements.
RULES = {
    "measure": ("weight", f"measure weight\nvehicle van {{ {VAN}, max_weight = 480 }}"),
    "wages": ("service earliest latest", f"{HARD}vehicle van {{ {VAN}, time_cost = 0.5 }}"),
    "overtime": (
        "service",
        f"vehicle van {{ {VAN}, overtime_after = 130, overtime_cost = 2, max_duration = 220 }}",
    ),
    "shifts": (
        "service earliest latest",
        f"{HARD}vehicle early {{ {VAN}, latest = 420 }}\nvehicle late {{ {VAN}, earliest = 200 }}",
    ),
    "speeds": (
        "service",
        f"vehicle van {{ {VAN}, max_duration = 220 }}\n"
        "vehicle cart { capacity = 70, fixed_cost = 25, distance_cost = 0.7, speed = 0.6,"
        " max_duration = 200 }",
    ),
    "stops": ("", f"vehicle van {{ {VAN}, max_stops = 9 }}"),
    "distance": ("", f"vehicle van {{ {VAN}, max_distance = 140 }}"),
    "no_return": ("", f"vehicle van {{ {VAN}, returns = false }}"),
    "vehicles": (
        "vehicles",
        f"vehicle van {{ {VAN} }}\n"
        "vehicle lorry { capacity = 220, fixed_cost = 70, distance_cost = 1.2 }",
    ),
    "depots": ("depots", f"vehicle van {{ {VAN} }}"),
    "optional": ("skip_cost", f"vehicle van {{ {VAN} }}"),
    "trips": ("service", f"reload at depot\nvehicle van {{ {VAN}, max_duration = 480 }}"),
}


def table(name: str, columns: dict[str, object]) -> str:
    rows = [tuple(columns), *zip(*columns.values(), strict=True)]
    lines = "".join(f"  | {' | '.join(map(str, row))} |\n" for row in rows)
    return f"{name} {{\n{lines}}}\n"


def places(seed: int, count: int, depots: int, further: str = "") -> str:
    """Depots and customers on a square of side 100, with the named further columns."""
    random = np.random.default_rng(seed)
    names = [f"D{number + 1}" for number in range(depots)]
    sites = {
        "id": names,
        "x": random.integers(30, 71, depots),
        "y": random.integers(30, 71, depots),
    }
    opens = random.integers(80, 420, count)
    columns = {
        "id": [f"c{number + 1}" for number in range(count)],
        "x": random.integers(0, 101, count),
        "y": random.integers(0, 101, count),
        "demand": random.integers(1, 20, count),
        "service": np.full(count, 5),
        "earliest": opens,
        "latest": opens + random.integers(40, 160, count),
        "weight": random.integers(5, 100, count),
        "skip_cost": random.integers(4, 30, count),
        "vehicles": random.choice(["van", ""], count, p=[0.25, 0.75]),
        "depots": random.choice([*names, *[""] * 3 * depots], count),
    }
    wanted = ["id", "x", "y", "demand", *further.split()]
    return (
        TRAVEL
        + table("depots", sites)
        + table("customers", {name: columns[name] for name in wanted})
    )


def fleet(customers: int, types: int, limited: bool) -> str:
    """Larger types are cheaper per unit. Limited counts hold a quarter more than the demand."""
    lines = []
    for number, capacity in enumerate(np.geomspace(40, 220, types).round()):
        costs = f"fixed_cost = {2 * capacity**0.8:.0f}, distance_cost = {0.6 + capacity / 160:.1f}"
        count = f", count = {np.ceil(12.5 * customers / types / capacity):.0f}" if limited else ""
        lines.append(f"vehicle type{number + 1} {{ capacity = {capacity}, {costs}{count} }}\n")
    return places(customers + types, customers, 1) + "".join(lines)


def specs() -> dict[str, str]:
    found = {}
    for customers, types in (100, 3), (150, 6), (200, 9):
        for kind in "limited", "unlimited":
            found[f"fleet/{customers}-{types}-{kind}"] = fleet(customers, types, kind == "limited")
    for customers, depots in (300, 3), (400, 4), (500, 6):
        van = f"{HARD}vehicle van {{ capacity = 150, fixed_cost = 50, max_duration = 300 }}\n"
        timed = places(customers, customers, depots, "service earliest latest")
        found[f"windows/{customers}-{depots}"] = timed + van
    for seed, (rule, (columns, statements)) in enumerate(RULES.items()):
        found[f"rules/{rule}"] = f"{places(seed, 200, 2, columns)}{statements}\n"
    return found


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for name, text in specs().items():
        path = Path(sys.argv[1], f"{name}.lrp")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
