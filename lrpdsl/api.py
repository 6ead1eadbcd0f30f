"""The functions that `lrpdsl` offers."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from attrs import evolve

from lrpdsl import language
from lrpdsl.answers.explaining import explain_from
from lrpdsl.answers.rounds import Question
from lrpdsl.answers.side_runs import SideRuns
from lrpdsl.answers.solving import compare_plans, solve_from
from lrpdsl.answers.starts import PlanSource, check_is_plan, read_start
from lrpdsl.batch.grid import ScenarioGrid
from lrpdsl.batch.running import BatchRunner
from lrpdsl.batch.spreading import all_back_ends
from lrpdsl.batch.sweeping import run_sweep
from lrpdsl.problem import Plan, Problem, SpecError, Stage, Variant, Verdict
from lrpdsl.report import Explanation, PlanComparison, Result, Sweep
from lrpdsl.report.folder import check_out, write_result
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.reporter import Listener
from lrpdsl.run.settings import RunSettings, settle
from lrpdsl.run.signals import catching_signals
from lrpdsl.verifier import read_plan
from lrpdsl.verifier import verify as judge

__all__ = ["SolverFaultWarning", "compare", "explain", "load", "loads", "solve", "sweep", "verify"]

Spec = str | os.PathLike[str]
Extension = type[Variant] | type[Stage] | str | os.PathLike[str]


class SolverFaultWarning(RuntimeWarning):
    """A back end failed, or the verifier contradicted it. The result does not rest on it."""


def load(
    path: str | os.PathLike[str],
    *,
    params: Mapping[str, Any] | None = None,
    tables: Mapping[str, Any] | None = None,
    extensions: Iterable[Extension] = (),
    uses: Iterable[str] = (),
) -> Problem:
    """Read and check a spec or a benchmark file. Bad input raises `SpecError`.

    `params` replaces parameters, and `tables` the rows of tables, with data frames or lists of
    dicts. `extensions` holds classes, files or module names. Each of `uses` acts as a `use` line.
    """
    return language.load(
        path, params=params, tables=tables, extensions=extensions, uses=uses, catalog=catalog()
    )


def loads(
    text: str,
    *,
    params: Mapping[str, Any] | None = None,
    tables: Mapping[str, Any] | None = None,
    extensions: Iterable[Extension] = (),
    uses: Iterable[str] = (),
) -> Problem:
    """Like `load`, for the text of a spec. Its paths are relative to the working directory."""
    return language.loads(
        text, params=params, tables=tables, extensions=extensions, uses=uses, catalog=catalog()
    )


def solve(
    problem: Problem,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    iterations: int | None = None,
    pipeline: str | None = None,
    formulation: str | None = None,
    bound: str | None = None,
    solver: str | None = None,
    scheduler: str | None = None,
    start: PlanSource | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Listener | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the cheapest plan that the time allows, and prove how good it is.

    The options are those of `lrpc solve`; None leaves one to the spec's `solve` block or to its
    default. `progress` is called on this thread with a `Progress`, at each improvement and about
    once a second. Setting `stop`, like Ctrl-C, ends the run as its time limit would.
    """
    started = time.monotonic()
    _check_is_problem(problem)
    settings = settle(
        problem,
        catalog(),
        method=method,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        iterations=iterations,
        pipeline=pipeline,
        formulation=formulation,
        bound=bound,
        solver=solver,
        scheduler=scheduler,
    )
    return _run(solve_from, problem, settings, start, out, progress, stop, started)


def explain(
    problem: Problem,
    *,
    depots: str | Iterable[str] | None = None,
    extra_time: float | None = None,
    start: PlanSource | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Listener | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Explanation:
    """Solve, and find what it would cost to reverse the choice of each of `depots`, or of all.

    `options` are those of `solve`. `extra_time` is in seconds, for all runs after the first.
    """
    started = time.monotonic()
    _check_is_problem(problem)
    settings = settle(problem, catalog(), 0, **options)
    is_lone = isinstance(depots, str) or not isinstance(depots, Iterable | None)
    names = [] if depots is None else [str(depots)] if is_lone else [*depots]
    question = Question(problem, names, extra_time)
    work = partial(explain_from, question=question)
    return Explanation(_run(work, problem, settings, start, out, progress, stop, started))


def _run(
    work: Callable[..., Result],
    problem: Problem,
    settings: RunSettings,
    start: PlanSource | None,
    out: str | os.PathLike[str] | None,
    progress: Listener | None,
    stop: threading.Event | None,
    started: float,
) -> Result:
    today = None if start is None else read_start(start, problem)
    if out is not None:
        check_out(Path(out), problem)
        settings = evolve(settings, writes_files=True)
    with all_back_ends(problem, settings) as ends, catching_signals():
        result = work(problem, settings, ends, today, progress=progress, stop=stop, started=started)
        try:
            remarks = [] if out is None else write_result(Path(out), problem, result, start=start)
        except SpecError as error:  # raising it would lose the result
            remarks = [str(error)]
            warnings.warn(str(error), stacklevel=3)
    result = evolve(result, warnings=(*result.warnings, *remarks))
    for fault in result.faults:
        warnings.warn(fault, SolverFaultWarning, stacklevel=3)
    return result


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
    batch = BatchRunner(
        workers, scheduler, folder, progress or (lambda *_: None), warnings.warn, stop
    )
    grid = ScenarioGrid(
        specs, params or {}, depots, tables=tables, extensions=extensions, uses=uses
    )
    outcome = run_sweep(grid, batch, options, lambda warning: None)
    for scenario in outcome.runs:
        for fault in scenario.result.faults:
            warnings.warn(f"{scenario.spec}: {fault}", SolverFaultWarning, stacklevel=2)
    return outcome


def verify(problem: Problem, plan: PlanSource) -> Verdict:
    """Price a plan, and list every rule that it breaks.

    `plan` is a `Plan`, a dict in the form of the JSON result, or the path of such a file or of
    a table of stops.
    """
    _check_is_problem(problem)
    check_is_plan(plan)
    return judge(problem, plan if isinstance(plan, Plan) else read_plan(plan, problem))


def compare(
    problem: Problem,
    first: PlanSource,
    second: PlanSource,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    iterations: int | None = None,
    progress: Listener | None = None,
) -> PlanComparison:
    """What differs between two plans, and what that costs.

    Each is completed and priced as the `start` of `solve` is, under the same options.
    """
    _check_is_problem(problem)
    options = {"time_limit": time_limit, "threads": threads, "seed": seed, "iterations": iterations}
    side = SideRuns(settle(problem, catalog(), 0, **options), progress)
    with catching_signals():
        return compare_plans(problem, first, second, side)


def _check_is_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        kind = type(problem).__name__
        raise SpecError(f"expected a problem from lrpdsl.load or lrpdsl.loads, not a {kind}")
