"""The matrices of `travel matrix`, checked for every pair that a route could use."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from lrpdsl.io import limits
from lrpdsl.io.cells import SECONDS, as_text
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import Grid
from lrpdsl.io.matrix import Labels, Matrix, read_matrix
from lrpdsl.io.sources import read_grid
from lrpdsl.language.context import Context
from lrpdsl.language.findings import first_few
from lrpdsl.language.settings import Setting
from lrpdsl.language.table_rows import SINGULAR
from lrpdsl.language.travel import FILES
from lrpdsl.problem import (
    Diagnostic,
    DirectSupply,
    Location,
    Problem,
    RoutedSupply,
    SpecError,
    did_you_mean,
)

Pairs = NDArray[np.bool_]


def with_matrices(
    context: Context, problem: Problem, entries: Mapping[str, Setting], time_unit: str | None
) -> tuple[Problem, bool]:
    """Also tells whether the time matrix has numbers in no stated unit."""
    statement = context.origins.get("travel")
    if "distance" not in entries:
        raise refusal(
            "travel matrix needs its distances", statement, 'add { distance = "file.csv" }'
        )
    labels = Labels({SINGULAR[table.name]: table.ids for table in problem.places})
    if len(labels) > limits.MATRIX_PLACES:
        message = f"a matrix cannot cover more than the limit of {limits.MATRIX_PLACES:,} places"
        raise refusal(message, statement, "use coordinates instead")
    grids: dict[Path, Grid] = {}
    read: dict[str, Matrix] = {}
    for measure in [measure for measure in FILES if measure in entries]:
        with context.findings.catching():
            setting = entries[measure]
            path = context.scope.path(setting.value)
            context.note(f"travel.{measure}", str(path), setting.location)
            if path not in grids:
                grids[path] = read_grid(path, labels.headings, None, setting.value_location)
            factor = SECONDS[time_unit or "min"] / 60 if measure == "time" else 1.0
            matrix = read_matrix(grids[path], labels, measure, factor)
            _check_pairs(matrix, _needed(problem, measure), labels, measure, setting.value_location)
            read[measure] = matrix
    if len(read) < len(entries.keys() & FILES):
        raise SpecError
    return _filled(problem, read), "time" in read and read["time"].bare and time_unit is None


def _filled(problem: Problem, read: Mapping[str, Matrix]) -> Problem:
    """An arc that either matrix forbids is forbidden in both."""
    distances = read["distance"].amounts
    times = read["time"].amounts if "time" in read else None
    distances[np.isnan(distances)] = math.inf
    if times is not None:
        distances[np.isinf(times)] = math.inf
        times[np.isnan(times) | np.isinf(distances)] = math.inf
        times.flags.writeable = False
    distances.flags.writeable = False
    travel, supply = (
        evolve(problem.travel, distance_matrix=distances, time_matrix=times),
        problem.supply,
    )
    if supply is not None:
        supply = evolve(supply, travel=evolve(supply.travel, distance_matrix=distances))
    return evolve(problem, travel=travel, supply=supply)


def _needed(problem: Problem, measure: str) -> Pairs:
    reload, closed = problem.reload, problem.opening.forced_closed
    depots = [node for node in problem.depot_nodes if node not in closed]
    customers, plants = list(problem.customer_nodes), list(problem.plant_nodes)
    facilities = list(problem.facility_nodes) * reload.facilities
    stops = customers + facilities
    needed = np.zeros((len(problem.node_ids),) * 2, np.bool_)
    needed[np.ix_(customers, stops)] = needed[np.ix_(stops, customers)] = True
    served_from = problem.eligibility.depots[:, depots]
    needed[np.ix_(depots, customers)] = served_from.T
    if reload.depot or (problem.vehicles.returns.any() and not reload.unloading):
        needed[np.ix_(customers, depots)] = served_from
    needed[np.ix_(facilities, depots)] = reload.unloading
    if measure == "distance" and isinstance(problem.supply, DirectSupply):
        needed[np.ix_(depots, plants) if reload.unloading else np.ix_(plants, depots)] = True
    if measure == "distance" and isinstance(problem.supply, RoutedSupply):
        needed[np.ix_(plants, depots)] = needed[np.ix_(depots, depots + plants)] = True
    np.fill_diagonal(needed, False)
    return needed


def _check_pairs(
    matrix: Matrix, needed: Pairs, labels: Labels, measure: str, named_at: Location
) -> None:
    known = ~np.isnan(matrix.amounts)
    missing = needed & ~known
    if not missing.any():
        return
    written = set(map(as_text, matrix.labels))
    # Only its own diagonal is known of a place that the file never names.
    lonely = np.flatnonzero(known.sum(axis=0) + known.sum(axis=1) == 2).tolist()
    wanted = set(np.flatnonzero(missing.any(axis=0) | missing.any(axis=1)).tolist())
    absent = [n for n in lonely if n in wanted and labels.name(n) not in written]
    missing[absent, :] = missing[:, absent] = False
    strangers = written - set(map(labels.name, range(len(labels))))
    errors = []
    for name in map(labels.name, absent[: limits.ERRORS_PER_COLUMN]):
        near = did_you_mean(name, strangers).replace("did you mean", "is it")
        errors.append(
            Diagnostic(f"the matrix '{matrix.file}' has no place '{name}'", named_at, near)
        )
    for pair in np.flatnonzero(missing)[: limits.ERRORS_PER_COLUMN].tolist():
        origin, destination = divmod(pair, len(labels))
        arc = f"from {labels.name(origin)} to {labels.name(destination)}"
        remedy = "fill it in, or write inf to forbid the arc"
        if known[destination, origin]:
            remedy += "; the way back is not assumed to be the same"
        place = matrix.locate(origin, destination) or named_at
        errors.append(Diagnostic(f"'{matrix.file}' has no {measure} {arc}", place, remedy))
    raise SpecError(*first_few(errors, len(absent) + int(missing.sum())))
