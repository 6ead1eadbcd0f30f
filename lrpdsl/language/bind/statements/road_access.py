"""Places that are off the map, or on a piece of road that leads nowhere."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from lrpdsl.io import limits
from lrpdsl.io.roads.snapping import Snapped
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.statements.travel import unit_scale
from lrpdsl.language.bind.tables.headers import SINGULAR
from lrpdsl.language.findings import first_few
from lrpdsl.problem import Diagnostic, Integers, Problem, SpecError, show
from lrpdsl.problem.roads import Profile

Network = tuple[Profile, Snapped]


def check_fleet_access(
    context: BindContext, problem: Problem, by_type: Sequence[Network], rows: Integers, snap: float
) -> None:
    """One of the types that may go to a place must reach it. The others are kept away from it."""
    reaches = np.array([places.usable[rows] for _, places in by_type])
    may_go = np.ones_like(reaches)
    if len(problem.vehicles):
        may_go[:, problem.depot_nodes] = problem.eligibility.bases
        may_go[:, problem.customer_nodes] = problem.eligibility.vehicles.T
    may_go[:, [*problem.plant_nodes, *problem.opening.forced_closed]] = False
    lost = may_go.any(axis=0) & ~(may_go & reaches).any(axis=0)
    errors = []
    for vehicle, network in enumerate(by_type):
        nodes = np.flatnonzero(lost & (may_go.argmax(axis=0) == vehicle))
        errors += _faults(context, problem, network, nodes, rows, snap)
    if errors:
        raise SpecError(*errors)
    for name, network, barred in zip(
        problem.vehicles.ids, by_type, may_go & ~reaches, strict=False
    ):
        context.findings.add(
            *_faults(context, problem, network, np.flatnonzero(barred), rows, snap, name)
        )


def check_supply_access(
    context: BindContext, problem: Problem, network: Network, rows: Integers, snap: float
) -> None:
    nodes = np.setdiff1d(
        [*problem.depot_nodes, *problem.plant_nodes], [*problem.opening.forced_closed]
    )
    lost = nodes[~network[1].usable[rows[nodes]]]
    if len(lost):
        raise SpecError(*_faults(context, problem, network, lost, rows, snap))


def _faults(
    context: BindContext,
    problem: Problem,
    network: Network,
    nodes: Integers,
    rows: Integers,
    snap: float,
    vehicle: str = "",
) -> list[Diagnostic]:
    """Errors, or warnings that this `vehicle` must leave the places to others."""
    (profile, places), unit = network, context.distance_unit or "km"
    per_km, faults = unit_scale("haversine", unit), []
    where = [(table, row) for table in problem.places for row in range(len(table))]
    roads = f"for the {profile.name} profile"
    severity: Literal["error", "warning"] = "warning" if vehicle else "error"
    for node in nodes[: limits.ERRORS_PER_COLUMN].tolist():
        (table, row), point = where[node], rows[node]
        gap, moved = (
            f"{show(round(km[point] * per_km, 2))} {unit}" for km in (places.gaps, places.moved)
        )
        if places.gaps[point] > snap:
            fault = f"is {gap} from the nearest road {roads}"
            limit = f"{show(round(snap * per_km, 3))} {unit}"
            remedy = f"check its lat and lon, use a larger map, or raise snap from {limit}"
        else:
            fault = f"is on a piece of road that is cut off from the other places {roads}"
            remedy = "move it to a road that leads there, or use a map that has the link"
            if places.joined[point]:
                spot = "{:.5f}, {:.5f}".format(*places.spots[point])
                remedy = (
                    f"move it to a road that leads there: the nearest is {moved} away, at {spot}"
                )
        message = f"{SINGULAR[table.name]} {table.ids[row]} {fault}"
        if vehicle:
            message, remedy = f"vehicle {vehicle} is kept away: {message}", ""
        faults.append(Diagnostic(message, table.row_locations[row], remedy, severity))
    return first_few(faults, len(nodes))
