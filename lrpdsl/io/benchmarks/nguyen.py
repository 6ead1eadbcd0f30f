"""The two-echelon layout of Nguyen, Prins and Prodhon."""

from lrpdsl.io.benchmarks.instance import BenchmarkFile, columns, tables
from lrpdsl.io.benchmarks.numbers import NumberReader


def fits(numbers: NumberReader) -> bool:
    satellites, customers = numbers.leading(2)
    return len(numbers) == 8 + 4 * satellites + 3 * customers


def read(numbers: NumberReader) -> BenchmarkFile:
    satellite_count = numbers.count("the number of satellites")
    customer_count = numbers.count("the number of customers")
    truck_capacity, van_capacity = numbers.several(2, "the vehicles' capacities")
    truck_cost, van_cost = numbers.several(2, "the vehicles' fixed costs")
    plants = numbers.rows(1, 2, "the main depot")
    satellites = numbers.rows(satellite_count, 4, "the satellites")
    customers = numbers.rows(customer_count, 3, "the customers")
    numbers.finish()
    return BenchmarkFile(
        tables(
            numbers.file,
            plants=columns(plants, x=0, y=1),
            depots=columns(satellites, x=0, y=1, capacity=2, opening_cost=3),
            customers=columns(customers, x=0, y=1, demand=2),
        ),
        {
            "van": {"capacity": van_capacity, "fixed_cost": van_cost},
            "truck": {"capacity": truck_capacity, "fixed_cost": truck_cost},
        },
        {"scale": 10.0, "rounding": "up"},
        supply={"scale": 20.0, "rounding": "up"},
    )
