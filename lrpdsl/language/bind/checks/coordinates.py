"""Places whose lat and lon cannot be what was meant."""

import numpy as np

from lrpdsl.io import limits
from lrpdsl.language.bind.tables.headers import SINGULAR
from lrpdsl.language.findings import Findings, first_few
from lrpdsl.problem import Diagnostic, Floats, Integers, Problem, Travel, show

FAR = 300  # kilometres. Nearer than this, two real towns may mirror each other.
NEAR = 100


def check_coordinates(problem: Problem, findings: Findings) -> None:
    points = problem.travel.coordinates
    if points is None or not problem.travel.geographic:
        return
    rows = [(table, row) for table in problem.places for row in range(len(table))]
    at_zero = ~points.any(axis=1)
    found = np.flatnonzero(~at_zero)
    for nodes, fault, remedy in (
        (np.flatnonzero(at_zero), "in the open sea", "its address may not have been found"),
        (found[_swapped(points[found])], "far from all other places", "swap its lat and lon"),
    ):
        errors = []
        for node in nodes[: limits.ERRORS_PER_COLUMN]:
            table, row = rows[node]
            where = ", ".join(map(show, points[node]))
            message = f"{SINGULAR[table.name]} {table.ids[row]} is at {where}, {fault}"
            errors.append(Diagnostic(message, table.row_locations[row], remedy))
        findings.add(*first_few(errors, len(nodes)))


def _swapped(points: Floats) -> Integers:
    """Those far from the others, that would lie among them the other way round."""
    count = len(points)
    if count < 3:
        return np.zeros(0, np.int64)
    # The places, then their mirror images, then the middle of them all.
    globe = Travel("haversine", np.vstack([points, points[:, ::-1], np.median(points, axis=0)]))
    away, mirrored = globe.distances(np.arange(2 * count), 2 * count).reshape(2, count)
    suspect = (away > FAR) & (away > 3 * mirrored) & (np.abs(points[:, 1]) <= 90)
    others = np.flatnonzero(~suspect)
    if not len(others):
        return others
    radius = away[others].max()
    among = np.flatnonzero(suspect & (mirrored <= radius + NEAR))[:100]
    lonely = [node for node in among if globe.distances(node, others).min() > FAR]
    return np.array(lonely, np.int64)
