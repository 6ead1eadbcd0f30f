"""How well the search chooses depot sizes: 100 customers, 20 sites and 3 sizes.

Each plan is set against the best of all runs on its spec, which include one ten times as long.
"""

import argparse
import random

import lrpdsl

# By spec, the capacities of the sizes. Rent grows with the capacity to the power that follows.
SPECS = [((150, 300, 600), 0.7), ((100, 220, 350), 0.9), ((120, 250, 500), 1.15)]


def spec(number: int) -> lrpdsl.Problem:
    chance, (capacities, power) = random.Random(number), SPECS[number]

    def rows(prefix: str, count: int, least: int, most: int) -> str:
        place, amount = (lambda: chance.randint(0, 100)), (lambda: chance.randint(least, most))
        return "".join(
            f"| {prefix}{n} | {place()} | {place()} | {amount()} |\n" for n in range(count)
        )

    sizes = "".join(
        f"size s{room} {{ capacity = {room}, operating_cost = {(room / 150) ** power} * rent }}\n"
        for room in capacities
    )
    return lrpdsl.loads(
        f"depots {{\n| id | x | y | rent |\n{rows('D', 20, 120, 200)}}}\n"
        f"customers {{\n| id | x | y | demand |\n{rows('c', 100, 5, 20)}}}\n"
        f"vehicle van {{ capacity = 70, fixed_cost = 10 }}\n{sizes}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--iterations", type=int, default=300_000)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    for number in range(len(SPECS)):
        problem, costs = spec(number), []
        for seed, factor in enumerate([1] * given.seeds + [10]):
            effort = {"iterations": factor * given.iterations, "time_limit": 3600}
            result = lrpdsl.solve(problem, method="heuristic", threads=1, seed=seed, **effort)
            costs.append(result.cost)
        excesses = ", ".join(f"{cost / min(costs) - 1:.2%}" for cost in costs[:-1])
        print(f"spec {number}: best {min(costs):.2f}; excess {excesses}")


if __name__ == "__main__":
    main()
