"""What an iteration of the search costs at 100 customers, with no extension and with each example.

python benchmarks/extensions.py
"""

import time
from pathlib import Path

import numpy as np
from figures import parser_for, record

import lrpdsl

EXAMPLES = Path(__file__).parents[1] / "examples" / "extensions"
STATEMENTS = {
    "chilled_first": "chilled first",
    "fuel": "fuel { rate = 0.01 }",
    "depot_groups": "one depot per group",
}
ITERATIONS = 300_000
REPEATS = 3


def random_problem(
    statement: str = "", *extensions: Path, vehicle: str = "", customers: int = 100
) -> lrpdsl.Problem:
    random = np.random.default_rng(1)

    def place(name: str) -> dict[str, object]:
        return {"id": name, "x": random.uniform(0, 100), "y": random.uniform(0, 100)}

    depots = [place(f"D{row}") | {"opening_cost": 150, "group": f"g{row % 4}"} for row in range(8)]
    orders = [
        place(f"c{row}") | {"demand": int(random.integers(5, 16)), "chilled": row % 3 == 0}
        for row in range(customers)
    ]
    return lrpdsl.loads(
        f"vehicle van {{ capacity = 100, fixed_cost = 30\n{vehicle} }}\n{statement}",
        tables={"depots": depots, "customers": orders},
        extensions=extensions,
    )


def seconds(problem: lrpdsl.Problem, iterations: int) -> float:
    began = time.process_time()
    lrpdsl.solve(problem, method="heuristic", threads=1, iterations=iterations, time_limit=600)
    return time.process_time() - began


def iteration_times(
    problems: dict[str, lrpdsl.Problem], iterations: int = ITERATIONS, repeats: int = REPEATS
) -> dict[str, float]:
    """In microseconds. The problems take turns, so that all meet the same noise."""
    for name, problem in problems.items():
        print(f"{name}: {seconds(problem, 1):.2f} s to load")
    rounds = [
        {name: seconds(each, iterations) for name, each in problems.items()} for _ in range(repeats)
    ]
    return {name: 1e6 * min(times[name] for times in rounds) / iterations for name in problems}


def main() -> None:
    options = parser_for(__doc__).parse_args()
    problems = {"no rule": random_problem()}
    for name, statement in STATEMENTS.items():
        problems[f"`{name}`"] = random_problem(statement, EXAMPLES / f"{name}.py")
    times = iteration_times(problems)
    print(f"{'extension':16}{'µs an iteration':>16}{'ratio':>8}")
    rows = {}
    for name, each in times.items():
        ratio = each / times["no rule"]
        print(f"{name:16}{each:16.2f}{ratio:8.2f}")
        rows[name] = {"µs an iteration": f"{each:.1f}", "ratio": f"{ratio:.1f}"}
    if options.record:
        record("extensions", rows)


if __name__ == "__main__":
    main()
