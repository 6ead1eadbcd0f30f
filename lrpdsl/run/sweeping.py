"""A sweep: every spec, under every value of its parameters and every number of depots."""

import json
import math
import os
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from lrpdsl.problem import SpecError
from lrpdsl.report import Result, Scenario, Sweep
from lrpdsl.report.comparison import Comparison
from lrpdsl.report.folder import JSON_MARK, PAGE_MARK, check_folder, write_files
from lrpdsl.report.sweep import LEADING_COLUMNS
from lrpdsl.report.tables import as_csv
from lrpdsl.run.api import Extension, SolverFaultWarning
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.batch import Batch, Job
from lrpdsl.run.grid import Grid, Point, neighbour
from lrpdsl.run.settings import settle
from lrpdsl.run.task import failure

Spec = str | os.PathLike[str]
MARKS = {
    "sweep.csv": rf"\A{','.join(LEADING_COLUMNS)}",
    "sweep.html": PAGE_MARK,
    "sweep.json": JSON_MARK,
}


def sweep(
    specs: Spec | Iterable[Spec],
    *,
    params: Mapping[str, Any] | None = None,
    depots: Iterable[int] | None = None,
    tables: Mapping[str, Any] | None = None,
    extensions: Iterable[Extension] = (),
    uses: Iterable[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str, Result, bool], object] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Sweep:
    """Solve each spec for each combination of the values in `params`, and each count in `depots`.

    `options` are those of `solve`, for each run. `progress` is called as each run ends, with its
    label, its result, and whether that was found under `out` from an earlier sweep.
    """
    folder = None if out is None else Path(out)
    batch = Batch(workers, scheduler, folder, progress or (lambda *_: None), stop)
    grid = Grid(specs, params or {}, depots, tables=tables, extensions=extensions, uses=uses)
    outcome = run_sweep(grid, batch, options, lambda warning: None)
    if folder is not None:
        write_sweep(folder, outcome)
    for run in outcome.runs:
        for fault in run.result.faults:
            warnings.warn(f"{run.spec}: {fault}", SolverFaultWarning, stacklevel=2)
    return outcome


def run_sweep(
    grid: Grid, batch: Batch, options: Mapping[str, Any], warn: Callable[[str], object]
) -> Sweep:
    results: dict[Point, Result] = {}
    jobs: dict[Point, Job] = {}
    numbers: dict[Point | None, int] = {}
    remarks: list[str] = []
    for point in grid.points:
        problem = grid.problem(point)
        if isinstance(problem, SpecError):
            results[point] = failure(problem.diagnostics[0].message)
            remarks.append(str(problem))
            continue
        settings = settle(problem, catalog(), usual_threads=1, **options)
        remarks += [*map(str, problem.warnings), *(f"warning: {x}" for x in settings.unused())]
        numbers[point] = len(jobs)
        label = _label(*grid.scenario(point))
        jobs[point] = Job(label, problem, settings, numbers.get(neighbour(point)))
    if batch.out is not None:
        check_folder(batch.out, MARKS)
    for remark in dict.fromkeys(remarks):
        warn(remark)
    results |= zip(jobs, batch.run(list(jobs.values())), strict=True)

    def scenario(point: Point) -> Scenario:
        spec, values, count = grid.scenario(point)
        saved = batch.out is not None and point in jobs and not results[point].stopped
        report = f"{jobs[point].folder}/report.html" if saved else None
        params = {name: _as_number(value) for name, value in values.items()}
        return Scenario(spec, params, count, results[point], report=report)

    return Sweep(tuple(map(scenario, grid.points)))


def write_sweep(folder: Path, outcome: Sweep) -> None:
    from lrpdsl.report.html import sweep_page

    rows = outcome.rows()
    texts = {"sweep.json": outcome.to_json() + "\n", "sweep.csv": as_csv(list(rows[0]), rows)}
    write_files(folder, texts | {"sweep.html": sweep_page(Comparison(outcome.runs))})


def _label(spec: str, params: dict[str, Any], depots: int | None) -> str:
    words = [f"{name}={value}" for name, value in params.items()]
    return ", ".join([spec, *words, *([] if depots is None else [f"{depots} open"])])


def _as_number(value: Any) -> Any:
    """A value as JSON should hold it: the command line gives numbers as text."""
    with suppress(ValueError):
        number = json.loads(str(value))
        if type(number) in (int, float) and math.isfinite(number):
            return number
    return value if isinstance(value, bool) else str(value)
