"""The layout of Prins, Prodhon and Wolfler Calvo; also of the Tuzun and Barreto sets."""

from lrpdsl.io.benchmarks.instance import BenchmarkFile, columns, tables
from lrpdsl.io.benchmarks.numbers import NumberReader
from lrpdsl.io.files import refusal
from lrpdsl.problem.values import Value

HUNDREDFOLD: dict[str, Value] = {"scale": 100.0, "rounding": "up"}


def fits(numbers: NumberReader) -> bool:
    customers, depots = numbers.leading(2)
    return len(numbers) == 5 + 3 * customers + 4 * depots


def read(numbers: NumberReader) -> BenchmarkFile:
    customers = numbers.count("the number of customers")
    depots = numbers.count("the number of depots")
    # One file in circulation has two more numbers on each depot's line.
    padded = numbers.left_on_line() == 4 and len(numbers) == 5 + 3 * customers + 6 * depots
    sites = numbers.rows(depots, 4 if padded else 2, "the depots' coordinates")
    places = numbers.rows(customers, 2, "the customers' coordinates")
    capacity = numbers.one("the vehicle's capacity")
    capacities = numbers.several(depots, "the depots' capacities")
    demands = numbers.several(customers, "the demands")
    opening_costs = numbers.several(depots, "the opening costs")
    route_cost = numbers.one("the cost of a route")
    flag = numbers.one("the last number, 0 or 1, which says how distances are rounded")
    numbers.finish()
    if flag.value not in (0, 1):
        remedy = "0 is 100 times the distance rounded up, and 1 is the distance itself"
        raise refusal("the last number must be 0 or 1", flag.location, remedy)
    return BenchmarkFile(
        tables(
            numbers.file,
            depots=columns(sites, x=0, y=1)
            | {"capacity": capacities, "opening_cost": opening_costs},
            customers=columns(places, x=0, y=1) | {"demand": demands},
        ),
        {"van": {"capacity": capacity, "fixed_cost": route_cost}},
        {} if flag.value else HUNDREDFOLD,
    )
