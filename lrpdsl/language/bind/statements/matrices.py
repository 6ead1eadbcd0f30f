"""The matrices of `travel matrix`, checked for every pair that a route could use."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from lrpdsl.features.depots import loading_depots, usable_depots
from lrpdsl.io import limits
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import Grid
from lrpdsl.io.matrix import Matrix, read_matrix
from lrpdsl.io.matrix_forms import Labels
from lrpdsl.io.sources import read_grid
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.statements.travel import FILES
from lrpdsl.language.bind.tables.candidates import copy_from_hosts
from lrpdsl.language.bind.tables.headers import SINGULAR
from lrpdsl.language.findings import first_few
from lrpdsl.language.syntax.layers import Setting
from lrpdsl.problem import (
    TOLERANCE,
    Diagnostic,
    DirectSupply,
    Location,
    Problem,
    RoutedSupply,
    ShuttledSupply,
    SpecError,
    did_you_mean,
)
from lrpdsl.problem.values import as_text

Pairs = NDArray[np.bool_]


def with_matrices(
    context: BindContext, problem: Problem, entries: Mapping[str, Setting], time_unit: str | None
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
            unit = time_unit or "min" if measure == "time" else problem.travel.distance_unit or "km"
            matrix = read_matrix(grids[path], labels, measure, unit)
            copy_from_hosts(context, problem, matrix.amounts)
            if np.isnan(matrix.amounts).any():
                needed = _needed(problem, measure)
                _check_pairs(matrix, needed, labels, measure, setting.value_location)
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
        barred = ~np.isfinite(times)
        supplying = np.ix_(*[[*problem.depot_nodes, *problem.plant_nodes]] * 2)
        barred[supplying] = np.isinf(times[supplying])  # supply needs no times
        distances[barred] = math.inf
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
    """By node, the arcs that the lists, the limits of a vehicle and the windows leave possible."""
    if problem.periods:
        union = np.zeros((len(problem.node_ids),) * 2, np.bool_)
        for day in {period.problem for period in problem.periods}:
            union[np.ix_(*[problem.nodes_of(day)] * 2)] |= _needed(day, measure)
        return union
    reload, allowed, vehicles = problem.reload, problem.eligibility, problem.vehicles
    depots, customers, plants = (
        slice(nodes.start, nodes.stop)
        for nodes in (problem.depot_nodes, problem.customer_nodes, problem.plant_nodes)
    )
    usable, loading = usable_depots(problem), loading_depots(problem)
    needed = np.zeros((len(problem.node_ids),) * 2, np.bool_)
    for vehicle in np.flatnonzero(vehicles.count > 0).tolist():
        served = allowed.depots & allowed.vehicles[:, [vehicle]] & allowed.bases[vehicle] & usable
        needed[depots, customers] |= served.T
        if reload.depot or (vehicles.returns[vehicle] and not reload.unloading):
            needed[customers, depots] |= served
        if vehicles.max_stops[vehicle] > 1:
            needed[customers, customers] |= _share_a_trip(problem, vehicle, served)
    timing = problem.timing
    ready, last = timing.earliest + timing.service, np.maximum(timing.last, timing.earliest)
    needed[customers, customers] &= ready[customers, None] <= last[customers] + 2 * TOLERANCE
    served, homes = needed[depots, customers].any(axis=0), needed[depots, customers].any(axis=1)
    hosts = [*problem.facility_nodes] * reload.facilities
    hosts += np.flatnonzero(loading & reload.any_depot).tolist()
    needed[hosts, customers] |= served
    needed[customers, hosts] |= np.c_[served]
    needed[hosts, depots] |= homes & reload.unloading
    # A station may lie on any of those arcs.
    stations = list(problem.station_nodes)
    leaving, arriving = needed.any(axis=1, keepdims=True), needed.any(axis=0)
    needed[:, stations], needed[stations] = leaving, arriving
    if measure == "distance" and isinstance(problem.supply, DirectSupply):
        (needed.T if reload.unloading else needed)[plants, depots] = loading
    if measure == "distance" and isinstance(problem.supply, ShuttledSupply):
        needed[plants, depots] = needed.T[plants, depots] = loading
    if measure == "distance" and isinstance(problem.supply, RoutedSupply):
        # A tour may pass an idle depot.
        kept = [node for node in problem.depot_nodes if node not in problem.opening.forced_closed]
        needed[plants, kept] = needed[np.ix_(kept, [*kept, *problem.plant_nodes])] = True
    np.fill_diagonal(needed, False)
    return needed


def _share_a_trip(problem: Problem, vehicle: int, served: Pairs) -> Pairs:
    """By row, the customers who have a depot in common, and fit into `vehicle` together."""
    homes = np.unique(served, axis=1).astype(np.float32)
    shared: Pairs = homes @ homes.T > 0
    columns, is_whole = problem.customers.columns, problem.customers.max_visits == 1
    # What is on board together: before both visits, between them and after both.
    together = [("demand", "demand", "capacity"), *((m, m, f"max_{m}") for m in problem.measures)]
    if columns["pickup"].any():
        together += [("pickup", "demand", "capacity"), ("pickup", "pickup", "capacity")]
    for first, second, limit in together:
        room = problem.vehicles.columns[limit][vehicle] * (1 + TOLERANCE) + 2 * TOLERANCE
        shared &= (columns[first] * is_whole)[:, None] <= room - columns[second] * is_whole
    return shared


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
