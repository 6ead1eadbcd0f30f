"""A problem's distances and times as a table of pairs, which `travel matrix` can read."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lrpdsl.io import limits
from lrpdsl.io.matrix_forms import Labels
from lrpdsl.problem import Diagnostic, Floats, Integers, Problem, SpecError, Travel, did_you_mean
from lrpdsl.report.geojson import KINDS
from lrpdsl.report.tables import ACTIVE
from lrpdsl.runtime.files import make_writable_folder, replacing

HEADER = "from,to,distance,time"
ROWS_AT_ONCE = 500


def check_target(target: Path) -> None:
    """Only an earlier table of pairs may be replaced: the spec's own data is in such files too."""
    if target.suffix.lower() != ".csv":
        raise SpecError(Diagnostic(f"{target} is no .csv file", suggestion="name one"))
    try:
        make_writable_folder(target.parent)
        with target.open(encoding="utf-8-sig", errors="replace") as file:
            head = file.readline(1000)
    except FileNotFoundError:
        return
    except OSError as error:
        raise SpecError(f"cannot write {target}: {error.strerror}") from None
    if head and re.findall(r"\w+", head) != HEADER.split(","):
        message = f"{target} is no table of pairs, and would be replaced"
        raise SpecError(Diagnostic(message, suggestion="choose another name, or move it"))


def write_pairs(problem: Problem, vehicle: str | None, target: Path) -> int:
    """Returns how many there are. A forbidden arc is `inf`."""
    row, nodes = _chosen(problem, vehicle), np.arange(len(problem.node_ids))
    travel, speed = problem.travel.of(row), problem.vehicles.speed[row]
    if len(nodes) > limits.MATRIX_PLACES:
        raise SpecError(f"a matrix cannot cover more than {limits.MATRIX_PLACES:,} places")
    labels = Labels({kind: table.ids for kind, table in zip(KINDS, problem.places, strict=True)})
    names = [_quoted(labels.name(node)) for node in range(len(labels))]
    encoding = "utf-8" if "".join(names).isascii() else "utf-8-sig"  # Excel needs the mark
    with replacing(target) as draft, draft.open("w", encoding=encoding, newline="") as file:
        file.write(f"{HEADER}\n")
        for node, (distances, times) in enumerate(_rows(travel, nodes, speed)):
            origin = names[node]
            pairs = zip(names, distances.tolist(), times.tolist(), strict=True)
            lines = [
                f"{origin},{end},{distance:.10g},{time:.10g}\n" for end, distance, time in pairs
            ]
            file.writelines(lines[:node] + lines[node + 1 :])
    return len(nodes) * (len(nodes) - 1)


def _rows(travel: Travel, nodes: Integers, speed: float) -> Iterator[tuple[Floats, Floats]]:
    """Many at once, since roads that are not kept whole are measured as they are read."""
    for origins in np.array_split(nodes[:, None], len(nodes) // ROWS_AT_ONCE + 1):
        distances, times = travel.arcs(0, origins, nodes)
        yield from zip(distances, times if np.isinf(speed) else distances / speed, strict=True)


def _chosen(problem: Problem, name: str | None) -> int:
    vehicles = problem.vehicles
    if (
        name is None
        and len({(id(problem.travel.of(n)), s) for n, s in enumerate(vehicles.speed)}) > 1
    ):
        remedy = f"add --vehicle with one of: {', '.join(vehicles.ids)}"
        raise SpecError(Diagnostic("the vehicles travel differently", suggestion=remedy))
    if name is not None and name not in vehicles.ids:
        remedy = did_you_mean(name, vehicles.ids) or f"choose one of: {', '.join(vehicles.ids)}"
        raise SpecError(Diagnostic(f"no vehicle '{name}' serves customers", suggestion=remedy))
    return 0 if name is None else vehicles.row_of[name]


def _quoted(name: str) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(["'" * name.startswith(ACTIVE) + name])
    return line.getvalue().removesuffix("\r\n")
