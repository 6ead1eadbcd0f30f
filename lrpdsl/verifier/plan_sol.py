"""A plan from a VRPLIB solution, which numbers the customers from 1."""

import os
import re

from lrpdsl.io.files import read_bytes, refusal
from lrpdsl.io.text import decode
from lrpdsl.problem import Location, Plan, Problem, Route, Stop

ROUTE = re.compile(r"^[ \t]*Route\s*#?\s*\d+\s*:", re.I)


def read_solution(path: str | os.PathLike[str], problem: Problem) -> Plan | None:
    """None if the file is of another kind."""
    file = os.fspath(path)
    content = read_bytes(file) if os.path.isfile(file) else b""
    if not re.search(rb"(?i)Route\s*#\s*1\s*:", content[:2000]):
        return None
    from vrplib.parse import parse_solution

    if len(problem.depots) != 1 or len(problem.vehicles) != 1 or problem.periods:
        message = "a VRPLIB solution needs a spec with one depot, one vehicle type and no periods"
        raise refusal(message, Location(file), "give the plan as JSON, or as a table of stops")
    (depot,), (vehicle,), ids = problem.depots.ids, problem.vehicles.ids, problem.customers.ids
    routes = []
    for number, line in enumerate(decode(content, file)[0].splitlines(), 1):
        if not ROUTE.match(line):
            continue
        place = Location(file, number, 1, len(line.rstrip()), line)
        try:
            (stops,) = parse_solution(" ".join(line.split()).capitalize())["routes"]
        except ValueError:
            stops = [0]
        if not all(1 <= stop <= len(ids) for stop in stops):
            raise refusal(f"a route's stops must be whole numbers from 1 to {len(ids)}", place)
        if stops:
            routes.append(Route(depot, vehicle, tuple(Stop("customer", ids[n - 1]) for n in stops)))
    return Plan((depot,), tuple(routes))
