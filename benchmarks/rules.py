"""What a rule in the spec costs, beside the same thing built in or as an extension.

    python benchmarks/rules.py [--iterations N] [--repeats K] [--seconds 30]

Iterations are timed on one thread, and gaps are proved by the default method on two.
"""

from extensions import EXAMPLES, ITERATIONS, REPEATS, iteration_times, random_problem
from figures import parser_for, record

import lrpdsl

# By field: a limit that binds, and the same as a rule.
LIMITS = {
    "max_distance": (100, "require distance <= 100 per route"),
    "max_stops": (7, "require sum(stops, is_customer) <= 7 per route"),
}
FUEL = "cost fuel = 0.01 * load * distance per leg"


def proved_gap(problem: lrpdsl.Problem, seconds: float) -> str:
    result = lrpdsl.solve(problem, time_limit=seconds, threads=2)
    if result.faults:
        raise SystemExit("\n".join(result.faults))
    return "none" if result.gap is None else f"{result.gap:.2%}"


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--iterations", type=int, default=ITERATIONS)
    parser.add_argument("--repeats", type=int, default=REPEATS)
    parser.add_argument("--seconds", type=float, default=30, help="for each proved gap")
    options = parser.parse_args()
    timed, baselines = {}, {}
    for field, (limit, rule) in LIMITS.items():
        built_in, stated = f"`{field}`, built in", f"`{field}`, as a rule"
        timed[built_in] = random_problem(vehicle=f"{field} = {limit}")
        timed[stated] = random_problem(rule)
        baselines |= dict.fromkeys((built_in, stated), built_in)
    proved = timed | {"fuel as a rule, 50 customers": random_problem(FUEL, customers=50)}
    timed["no rule"] = random_problem()
    timed["fuel as a rule"] = random_problem(FUEL)
    timed["fuel as an extension"] = random_problem("fuel { rate = 0.01 }", EXAMPLES / "fuel.py")
    times = iteration_times(timed, options.iterations, options.repeats)
    rows = {
        name: {
            "µs an iteration": f"{each:.1f}",
            "ratio": f"{each / times[baselines.get(name, 'no rule')]:.2f}",
        }
        for name, each in times.items()
    }
    for name, problem in proved.items():
        gap = proved_gap(problem, options.seconds)
        rows.setdefault(name, {})[f"proved gap at {options.seconds:g} s"] = gap
    for name, row in rows.items():
        print(f"{name:32}", "   ".join(f"{heading}: {cell}" for heading, cell in row.items()))
    if options.record:
        record("rules", rows)


if __name__ == "__main__":
    main()
