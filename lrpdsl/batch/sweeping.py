"""A sweep: every spec, under every value of its parameters and every number of depots."""

import json
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from lrpdsl.batch.grid import Point, ScenarioGrid, neighbour
from lrpdsl.batch.running import Batch, PlannedRun
from lrpdsl.batch.task import failure
from lrpdsl.problem import SpecError
from lrpdsl.report import Result, Scenario, Sweep
from lrpdsl.report.comparison import Comparison
from lrpdsl.report.folder import JSON_MARK, PAGE_MARK, check_folder, write_files
from lrpdsl.report.sweep import LEADING_COLUMNS
from lrpdsl.report.tables import as_csv
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.settings import settle

MARKS = {
    "sweep.csv": rf"\A{','.join(LEADING_COLUMNS)}",
    "sweep.html": PAGE_MARK,
    "sweep.json": JSON_MARK,
}


def run_sweep(
    grid: ScenarioGrid, batch: Batch, options: Mapping[str, Any], warn: Callable[[str], object]
) -> Sweep:
    results: dict[Point, Result] = {}
    jobs: dict[Point, PlannedRun] = {}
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
        jobs[point] = PlannedRun(label, problem, settings, numbers.get(neighbour(point)))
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
