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
    None: "",
    "chilled_first": "chilled first",
    "fuel": "fuel { rate = 0.01 }",
    "depot_groups": "one depot per group",
}
ITERATIONS = 300_000
REPEATS = 3


def problem_with(extension: str | None) -> lrpdsl.Problem:
    random = np.random.default_rng(1)

    def place(name: str) -> dict[str, object]:
        return {"id": name, "x": random.uniform(0, 100), "y": random.uniform(0, 100)}

    depots = [place(f"D{row}") | {"opening_cost": 150, "group": f"g{row % 4}"} for row in range(8)]
    customers = [
        place(f"c{row}") | {"demand": int(random.integers(5, 16)), "chilled": row % 3 == 0}
        for row in range(100)
    ]
    return lrpdsl.loads(
        f"vehicle van {{ capacity = 100, fixed_cost = 30 }}\n{STATEMENTS[extension]}",
        tables={"depots": depots, "customers": customers},
        extensions=[EXAMPLES / f"{extension}.py"] if extension else [],
    )


def seconds(problem: lrpdsl.Problem, iterations: int) -> float:
    began = time.process_time()
    lrpdsl.solve(problem, method="heuristic", threads=1, iterations=iterations, time_limit=600)
    return time.process_time() - began


def main() -> None:
    options = parser_for(__doc__).parse_args()
    problems = {extension: problem_with(extension) for extension in STATEMENTS}
    loading = {extension: seconds(problem, 1) for extension, problem in problems.items()}
    rounds = [
        {name: seconds(one, ITERATIONS) for name, one in problems.items()} for _ in range(REPEATS)
    ]
    least = {name: min(times[name] for times in rounds) for name in problems}
    print(f"{'extension':16}{'µs an iteration':>16}{'ratio':>8}{'s to load':>11}")
    rows = {}
    for name, spent in least.items():
        each, ratio = 1e6 * spent / ITERATIONS, spent / least[None]
        print(f"{name or 'none':16}{each:16.2f}{ratio:8.2f}{loading[name]:11.2f}")
        row = {"µs an iteration": f"{each:.1f}", "ratio": f"{ratio:.1f}"}
        rows[f"`{name}`" if name else "no rule"] = row
    if options.record:
        record("extensions", rows)


if __name__ == "__main__":
    main()
