"""A sweep: every spec, under every value of its parameters and every number of depots."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from lrpdsl.batch.grid import Point, ScenarioGrid, as_numbers, label_of, neighbour
from lrpdsl.batch.range_lines import lines_of
from lrpdsl.batch.remote_run import failure
from lrpdsl.batch.repricing import with_cheapest
from lrpdsl.batch.running import BatchRunner, PlannedRun
from lrpdsl.problem import Plan, SpecError
from lrpdsl.report import Result, Scenario, Sweep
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
    runs = _Runs(grid, batch, options, warn)
    planned = runs.plan(grid.points)
    if batch.out is not None:
        check_folder(batch.out, MARKS)
    runs.give_warnings()
    lines = list(lines_of(grid))
    with catching_signals() as signals:
        with batch.session() as run_all:
            while planned:
                runs.runs |= planned
                runs.results |= zip(planned, run_all([*planned.values()]), strict=True)
                if signals or (batch.stop and batch.stop.is_set()):
                    break
                starts = {x: plan for line in lines for x, plan in line.next(runs.results)}
                planned = runs.plan(list(starts), starts)
                runs.give_warnings()
        runs.reprice(signals)
        points = [point for line in lines for _, point in sorted(line.points.items())]
        findings = tuple(line.findings(runs.results, len(lines) > 1) for line in lines)
        outcome = Sweep(tuple(map(runs.scenario, points or grid.points)), findings)
        batch.write(lambda folder: _write_sweep(folder, outcome))
    return outcome


class _Runs:
    def __init__(
        self,
        grid: ScenarioGrid,
        batch: BatchRunner,
        options: Mapping[str, Any],
        warn: Callable[[str], object],
    ) -> None:
        self.grid, self.batch, self.options, self.warn = grid, batch, options, warn
        self.results: dict[Point, Result] = {}
        self.runs: dict[Point, PlannedRun] = {}
        self._remarks: dict[str, bool] = {}  # whether each has been given

    def plan(
        self, points: Sequence[Point], starts: Mapping[Point, Plan | None] | None = None
    ) -> dict[Point, PlannedRun]:
        """Without `starts`, some start from their neighbours."""
        planned, numbers = dict[Point, PlannedRun](), dict[Point | None, int]()
        for point in points:
            if isinstance(problem := self.grid.problem(point), SpecError):
                self.results[point] = failure(problem.diagnostics[0].message)
                self._remarks.setdefault(str(problem), False)
                continue
            settings = settle(problem, catalog(), usual_threads=1, **self.options)
            remarks = [*map(str, problem.warnings), *(f"warning: {x}" for x in settings.unused())]
            self._remarks |= {remark: self._remarks.get(remark, False) for remark in remarks}
            warm = (None, starts[point]) if starts else (numbers.get(neighbour(point)), None)
            numbers[point] = len(planned)
            planned[point] = PlannedRun(
                label_of(*self.grid.scenario(point)), problem, settings, *warm
            )
        return planned

    def give_warnings(self) -> None:
        for remark in [remark for remark, is_given in self._remarks.items() if not is_given]:
            self._remarks[remark] = True
            self.warn(remark)

    def reprice(self, signals: list[int]) -> None:
        results, earlier_signals = self.results, len(signals)
        plans = {plan: run.label for x, run in self.runs.items() if (plan := results[x].plan)}
        for point, run in self.runs.items():
            if (result := results[point]).failed or result.stopped:
                continue
            if len(signals) > earlier_signals:
                results[point] = evolve(result, notes=(*result.notes, NOT_REPRICED), stopped=True)
            elif (better := with_cheapest(run.problem, result, plans)) is not result:
                results[point] = better
                self.batch.save(run, better)

    def scenario(self, point: Point) -> Scenario:
        spec, values, count = self.grid.scenario(point)
        saved = (
            self.batch.out is not None and point in self.runs and not self.results[point].stopped
        )
        report = f"{self.runs[point].folder}/report.html" if saved else None
        return Scenario(spec, as_numbers(values), count, self.results[point], report=report)


def _write_sweep(folder: Path, outcome: Sweep) -> list[str]:
    from lrpdsl.report.html import sweep_page

    rows = outcome.rows()
    texts = {"sweep.json": outcome.to_json() + "\n", "sweep.csv": as_csv(list(rows[0]), rows)}
    comparison = outcome.comparison
    texts["sweep.html"] = sweep_page(comparison)
    return replace_files(folder, texts, plans=len(comparison.ranking))
