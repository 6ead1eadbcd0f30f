"""The pieces that the variants' sentences and warnings are made of."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lrpdsl.problem import Diagnostic, Location, NodeRoute, NodeShipment, Problem, Table, show

MOST_NAMED = 5
UNTIMED = "on the plan without windows, wages or a max_duration"
SHUTTLE = "; to bring a depot several truckloads, write 'supply shuttled by'"


def listed(names: Sequence[str]) -> str:
    """Names in a sentence, the first few only."""
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def counted(number: float, noun: str) -> str:
    return f"{show(number)} {noun}{'' if number == 1 else 's'}"


def place(problem: Problem, node: int) -> str:
    """A node with its kind, since an id is unique within its table only."""
    kinds = {
        "depot": problem.depot_nodes,
        "customer": problem.customer_nodes,
        "facility": problem.facility_nodes,
        "station": problem.station_nodes,
        "plant": problem.plant_nodes,
    }
    kind = next(kind for kind, nodes in kinds.items() if node in nodes)
    return f"{kind} {problem.node_ids[node]}"


def the_route(problem: Problem, route: NodeRoute) -> str:
    ids = problem.node_ids
    stops = f" through {listed([ids[stop] for stop in route.stops])}" if route.stops else ""
    return f"the {problem.vehicles.ids[route.vehicle]} route from {ids[route.depot]}{stops}"


def the_shipment(problem: Problem, shipment: NodeShipment) -> str:
    return f"the shipment from {place(problem, shipment.plant)} to {place(problem, shipment.depot)}"


def moment(problem: Problem, time: float) -> str:
    """A point in time, on the clock if the spec uses one."""
    if not (problem.clock_times and np.isfinite(time)):
        return show(time)
    minutes, seconds = divmod(round(time * 60), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def span(problem: Problem, time: float) -> str:
    """A length of time."""
    return show(time) + " min" * (problem.clock_times or problem.in_minutes)


def for_each(marked: NDArray[np.bool_], sentence: Callable[[int], str]) -> Iterator[str]:
    """The sentence for the first few marked positions, and a count of the rest."""
    positions = np.flatnonzero(marked).tolist()
    for position in positions[:MOST_NAMED]:
        last = position == positions[:MOST_NAMED][-1] and len(positions) > MOST_NAMED
        yield sentence(position) + (f" (and {len(positions) - MOST_NAMED} more alike)" * last)


def warning(message: str, location: Location | None, suggestion: str = "") -> Diagnostic:
    return Diagnostic(message, location, suggestion, "warning")


def row_location(table: Table, row: int, field: str) -> Location | None:
    """The row's line, or else where `field` is set."""
    return table.row_locations[row] if row < len(table.row_locations) else table.given.get(field)


def vehicle_location(problem: Problem, vehicle: int, field: str) -> Location | None:
    key = f"vehicle.{problem.vehicles.ids[vehicle]}"
    return problem.origins.get(f"{key}.{field}") or problem.origins.get(key)


def about_rows(
    table: Table, marked: NDArray[Any], field: str, sentence: Callable[[int], str]
) -> Iterator[tuple[str, Location | None]]:
    """As `for_each`, with each row's location."""
    rows = np.flatnonzero(marked).tolist()
    for row, message in zip(rows, for_each(marked, sentence), strict=False):
        yield message, row_location(table, row, field)


def no_effect(table: Table, field: str, reason: str, suggestion: str = "") -> Diagnostic:
    message = f"the {table.name}' '{field}' has no effect {reason}"
    return warning(message, table.given.get(field), suggestion)


def half_settings(problem: Problem, threshold: str, amount: str) -> Iterator[Diagnostic]:
    """For each vehicle that has just one of two fields that work together."""
    vehicles = problem.vehicles
    starts, counts = np.isfinite(vehicles.columns[threshold]), vehicles.columns[amount] > 0
    for vehicle in np.flatnonzero(starts != counts).tolist():
        given, lacking = (threshold, amount)[:: 1 if starts[vehicle] else -1]
        message = f"'{given}' has no effect without '{lacking}'"
        location = vehicle_location(problem, vehicle, given)
        # A scenario may switch one of the two off, but leaving it out is an oversight.
        if f"vehicle.{vehicles.ids[vehicle]}.{lacking}" in problem.origins:
            yield warning(message, location)
        else:
            yield Diagnostic(message, location, f"set '{lacking}' too")


def on_no_route(problem: Problem, customer: int) -> str:
    return f"{place(problem, customer)} is on no route"
