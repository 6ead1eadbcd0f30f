"""Solomon's layout: one depot and hard time windows."""

import re

from lrpdsl.io.benchmarks.instance import BenchmarkFile, columns, tables
from lrpdsl.io.benchmarks.numbers import NumberReader
from lrpdsl.io.files import refusal
from lrpdsl.problem import Location

FLEET_HEADING = re.compile(r"^[ \t]*NUMBER\s+CAPACITY[ \t]*$", re.I | re.M)
PLACES_HEADING = re.compile(r"^[ \t]*(?:CUSTOMER\s+)?CUST\.? *NO\..*$", re.I | re.M)
HEAD_CHARACTERS = 2000


def recognises(text: str) -> bool:
    head = text[:HEAD_CHARACTERS]
    return bool(FLEET_HEADING.search(head) or PLACES_HEADING.search(head))


def read(text: str, file: str) -> BenchmarkFile:
    head = text[:HEAD_CHARACTERS]
    fleet_heading, places_heading = FLEET_HEADING.search(head), PLACES_HEADING.search(head)
    if not fleet_heading or not places_heading or places_heading.start() < fleet_heading.end():
        message = "Solomon's layout needs the heading NUMBER CAPACITY, and then CUST NO. ..."
        raise refusal(message, Location(file, 1))

    def section(start: int, end: int) -> NumberReader:
        return NumberReader(text[start:end], file, text.count("\n", 0, start) + 1)

    fleet = section(fleet_heading.end(), places_heading.start())
    count, capacity = fleet.several(2, "the number of vehicles and their capacity")
    fleet.finish()
    places = section(places_heading.end(), len(text))
    rows = [places.line(7, "the depot", 7), places.line(7, "a customer", 7)]
    while not places.ended:
        rows.append(places.line(7, "a customer", 7))
    if rows[0][3].value:
        raise refusal("the first row is the depot, whose demand must be 0", rows[0][3].location)
    return BenchmarkFile(
        tables(
            file,
            depots=columns(rows[:1], x=1, y=2, earliest=4, latest=5),
            customers=columns(rows[1:], x=1, y=2, demand=3, earliest=4, latest=5, service=6),
        ),
        {"van": {"capacity": capacity, "count": count}},
        {"rounding": "down", "decimals": 1.0},
        windows="hard",
    )
