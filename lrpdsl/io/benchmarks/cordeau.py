"""Cordeau's layout for several depots, with or without time windows."""

from lrpdsl.io.benchmarks.instance import BenchmarkFile, FileValue, columns, tables
from lrpdsl.io.benchmarks.numbers import NumberReader
from lrpdsl.io.files import refusal

SEVERAL_DEPOTS, WITH_WINDOWS = 2, 6


def fits(numbers: NumberReader) -> bool:
    _, _, customers, depots = numbers.leading(4)
    return customers > 0 and depots > 0 and len(numbers) >= 4 + 5 * (customers + depots)


def read(numbers: NumberReader) -> BenchmarkFile:
    kind = numbers.one("the type of problem")
    if kind.value not in (SEVERAL_DEPOTS, WITH_WINDOWS):
        message = "of Cordeau's types of problem, only those with several depots are read"
        raise refusal(message, kind.location, "they are types 2 and 6")
    vehicles = numbers.one("the number of vehicles at each depot")
    customer_count = numbers.count("the number of customers")
    depot_count = numbers.count("the number of depots")
    van = _vehicle([numbers.line(2, "a duration and a capacity", 2) for _ in range(depot_count)])
    windows = {"earliest": -2, "latest": -1} if kind.value == WITH_WINDOWS else {}
    customers = [numbers.line(5 + len(windows), "a customer") for _ in range(customer_count)]
    depots = [numbers.line(3 + len(windows), "a depot") for _ in range(depot_count)]
    numbers.finish()
    return BenchmarkFile(
        tables(
            numbers.file,
            depots=columns(depots, x=1, y=2, **windows)
            | {"max_vehicles": [vehicles] * depot_count},
            customers=columns(customers, x=1, y=2, service=3, demand=4, **windows),
        ),
        {"van": van},
        windows="hard" if windows else None,
    )


def _vehicle(limits: list[list[FileValue]]) -> dict[str, FileValue]:
    duration, capacity = limits[0]
    for other in limits:
        if (other[0].value, other[1].value) != (duration.value, capacity.value):
            message = "every depot's vehicles must have the same duration and capacity"
            raise refusal(message, other[0].location)
    return {"capacity": capacity} | ({"max_duration": duration} if duration.value else {})
