"""A sweep: every spec, under every value of its parameters and every number of depots."""

import json
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve

from lrpdsl.batch.grid import Point, ScenarioGrid, neighbour
from lrpdsl.batch.remote_run import failure
from lrpdsl.batch.repricing import with_cheapest
from lrpdsl.batch.running import BatchRunner, PlannedRun
from lrpdsl.problem import SpecError
from lrpdsl.report import Result, Scenario, Sweep
from lrpdsl.report.comparison import Comparison
from lrpdsl.report.files import replace_files
from lrpdsl.report.folder import JSON_MARK, PAGE_MARK, check_folder
from lrpdsl.report.sweep import LEADING_COLUMNS
from lrpdsl.report.tables import as_csv
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.settings import settle
from lrpdsl.run.signals import catching_signals

NOT_REPRICED = "the sweep was stopped before the other scenarios' plans were priced for this one"
MARKS = {
    "sweep.csv": r"\W+".join(LEADING_COLUMNS),
    "sweep.html": PAGE_MARK,
    "sweep.json": JSON_MARK,
}


def run_sweep(
    grid: ScenarioGrid,
    batch: BatchRunner,
    options: Mapping[str, Any],
    warn: Callable[[str], object],
) -> Sweep:
    results: dict[Point, Result] = {}
    runs: dict[Point, PlannedRun] = {}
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
        numbers[point] = len(runs)
        label = _label(*grid.scenario(point))
        runs[point] = PlannedRun(label, problem, settings, numbers.get(neighbour(point)))
    if batch.out is not None:
        check_folder(batch.out, MARKS)
    for remark in dict.fromkeys(remarks):
        warn(remark)

    def scenario(point: Point) -> Scenario:
        spec, values, count = grid.scenario(point)
        saved = batch.out is not None and point in runs and not results[point].stopped
        report = f"{runs[point].folder}/report.html" if saved else None
        params = {name: _as_number(value) for name, value in values.items()}
        return Scenario(spec, params, count, results[point], report=report)

    with catching_signals() as signals:
        results |= zip(runs, batch.run(list(runs.values())), strict=True)
        plans = {plan: run.label for point, run in runs.items() if (plan := results[point].plan)}
        earlier_signals = len(signals)
        for point, run in runs.items():
            if (result := results[point]).failed or result.stopped:
                continue
            if len(signals) > earlier_signals:
                results[point] = evolve(result, notes=(*result.notes, NOT_REPRICED), stopped=True)
            elif (better := with_cheapest(run.problem, result, plans)) is not result:
                results[point] = better
                batch.save(run, better)
        outcome = Sweep(tuple(map(scenario, grid.points)))
        batch.write(lambda folder: _write_sweep(folder, outcome))
    return outcome


def _write_sweep(folder: Path, outcome: Sweep) -> list[str]:
    from lrpdsl.report.html import sweep_page

    rows = outcome.rows()
    texts = {"sweep.json": outcome.to_json() + "\n", "sweep.csv": as_csv(list(rows[0]), rows)}
    comparison = Comparison(outcome.runs)
    texts["sweep.html"] = sweep_page(comparison)
    return replace_files(folder, texts, plans=len(comparison.ranking))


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
