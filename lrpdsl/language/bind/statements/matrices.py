"""The matrices of `travel matrix`, checked for every pair that a route could use."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve

from lrpdsl.io import limits
from lrpdsl.io.files import refusal
from lrpdsl.io.matrix import Matrix, MatrixFile
from lrpdsl.io.matrix_forms import Labels
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.statements.needed_pairs import Pairs, needed_pairs
from lrpdsl.language.bind.statements.own_travel import for_fleet, numbered, supply_truck, way_of
from lrpdsl.language.bind.statements.travel import FILES
from lrpdsl.language.bind.tables.candidates import copy_from_hosts
from lrpdsl.language.bind.tables.headers import SINGULAR
from lrpdsl.language.findings import first_few
from lrpdsl.problem import Diagnostic, Floats, Location, Problem, SpecError, did_you_mean
from lrpdsl.problem.values import as_text

Files = Mapping[str, tuple[Path, Location]]  # by measure, with where it is named
Read = Mapping[tuple[Path, str], Matrix]  # by file and measure


def with_matrices(context: BindContext, problem: Problem) -> tuple[Problem, Location | None]:
    """Also tells where a time matrix is named that has numbers in no stated unit."""
    statement, supply = context.origins.get("travel"), problem.supply
    fleet = [_files(context, name) for name in problem.vehicles.ids or [None]]
    truck = supply_truck(problem)  # the fleet's times forbid nothing to one with its own file
    supplying = (context.ways.get(f"vehicle {truck}") or _files(context, truck)) if supply else {}
    labels = Labels({SINGULAR[table.name]: table.ids for table in problem.places})
    if len(labels) > limits.MATRIX_PLACES:
        message = f"a matrix cannot cover more than the limit of {limits.MATRIX_PLACES:,} places"
        raise refusal(message, statement, "use travel roads, or coordinates alone")
    read = _read(context, problem, labels, fleet, supplying)
    wanted, way_numbers = numbered([_paths(files) for files in fleet])
    filled = {p: _filled(problem, read, *p) for p in {*wanted, *[_paths(supplying)] * bool(supply)}}
    ways = [
        evolve(problem.travel, distance_matrix=filled[p][0], time_matrix=filled[p][1])
        for p in wanted
    ]
    if supply is not None:
        distances, _ = filled[_paths(supplying)]
        supply = evolve(supply, travel=evolve(supply.travel, distance_matrix=distances))
    timed = (files["time"] for files in fleet if "time" in files and not context.time_unit)
    bare = next((place for path, place in timed if read[path, "time"].bare), None)
    return evolve(problem, travel=for_fleet(ways, way_numbers), supply=supply), bare


def _files(context: BindContext, vehicle: str | None) -> Files:
    files = way_of(context, vehicle)
    if "distance" not in files:
        whose = f" for '{vehicle}'" * bool(vehicle and any(context.ways.values()))
        message = f"travel matrix needs its distances{whose}"
        raise refusal(message, context.origins.get("travel"), 'add { distance = "file.csv" }')
    return files


def _paths(files: Files) -> tuple[Path | None, ...]:
    return tuple(files[measure][0] if measure in files else None for measure in FILES)


def _read(
    context: BindContext,
    problem: Problem,
    labels: Labels,
    fleet: Sequence[Files],
    supplying: Files,
) -> Read:
    """Each file must have the pairs of the vehicles that go by it."""
    units = {"distance": problem.travel.distance_unit or "km", "time": context.time_unit or "min"}
    named = {(path, m): at for files in (supplying, *fleet) for m, (path, at) in files.items()}
    opened: dict[Path, MatrixFile] = {}
    read = {}
    for (path, measure), named_at in named.items():
        with context.findings.catching():
            if path not in opened:
                measures = [each for each in FILES if (path, each) in named]
                opened[path] = MatrixFile(path, labels, measures, named_at)
            matrix = opened[path].read(measure, units[measure])
            copy_from_hosts(context, problem, matrix.amounts)
            own = FILES.index(measure)
            types = [n for n in range(len(problem.vehicles)) if _paths(fleet[n])[own] == path]
            supplies = measure == "distance" and _paths(supplying)[own] == path
            if np.isnan(matrix.amounts).any():
                needed = needed_pairs(problem, types, supplies)
                _check_pairs(matrix, needed, labels, measure, named_at)
            read[path, measure] = matrix
    if len(read) < len(named):
        raise SpecError
    return read


def _filled(
    problem: Problem, read: Read, distance: Path | None, time: Path | None
) -> tuple[Floats, Floats | None]:
    """An arc that either matrix forbids is forbidden in both."""
    assert distance is not None
    distances, times = read[distance, "distance"].amounts.copy(), None
    distances[np.isnan(distances)] = math.inf
    if time is not None:
        times = read[time, "time"].amounts.copy()
        barred = ~np.isfinite(times)
        supplying = np.ix_(*[[*problem.depot_nodes, *problem.plant_nodes]] * 2)
        barred[supplying] = np.isinf(times[supplying])  # supply needs no times
        distances[barred] = math.inf
        times[np.isnan(times) | np.isinf(distances)] = math.inf
        times.flags.writeable = False
    distances.flags.writeable = False
    return distances, times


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
