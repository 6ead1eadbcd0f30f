"""`lrpc sweep` and `lrpc bench`."""

from __future__ import annotations

import re
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lrpdsl.cli.lists import split_list
from lrpdsl.cli.options import (
    BAD_INPUT,
    FAILURE,
    SUCCESS,
    Session,
    Spec,
    json_option,
    run_options,
    warn,
    with_loading,
    with_session,
)

if TYPE_CHECKING:
    from collections.abc import Iterable

    from lrpdsl.batch.running import BatchRunner
    from lrpdsl.problem import Problem
    from lrpdsl.report import Result

workers_option = click.option(
    "--workers", type=int, metavar="N", help="Local processes. Default: as the cores allow."
)


def _counts(_: click.Context, __: click.Parameter, text: str | None) -> Iterable[int] | None:
    if text is None:
        return None
    parts = split_list("--depots ", text)
    spans = [re.fullmatch(r"(\d{1,9})(?:\.\.(\d{1,9}))?", part) for part in parts]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]
    if len(ranges) < len(spans) or not all(ranges):
        raise click.BadParameter(f"'{text}' is not a range or a list, such as 1..4 or 2,5")
    return chain(*ranges)


@click.command()
@click.argument("specs", nargs=-1, required=True, metavar="SPEC...")
@with_loading
@click.option("--depots", metavar="1..4", callback=_counts, help="Numbers of open depots to try.")
@run_options
@workers_option
@json_option
@with_session
def sweep(
    session: Session,
    specs: tuple[str, ...],
    loading: dict[str, Any],
    depots: Iterable[int] | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Solve several specs, parameter values and numbers of depots.

    --set NAME=A,B,C gives a param several values. --set NAME=A..B finds where in that range the
    best network changes. With --out, running the command again does only what is missing or has
    changed.
    """
    from lrpdsl.batch.grid import ScenarioGrid
    from lrpdsl.batch.sweeping import run_sweep
    from lrpdsl.run.signals import catching_signals

    batch = _batch(options)
    params = {
        name: split_list(f"--set {name}=", text) for name, text in loading.pop("params").items()
    }
    grid = ScenarioGrid(specs, params, depots, **loading)
    with catching_signals():
        outcome = run_sweep(grid, batch, options, _warn)
        session.print(outcome.to_dict() if as_json else str(outcome))
    results = [run.result for run in outcome.runs]
    finished = not any(result.stopped for result in results)
    return _status(batch, finished and any(map(_has_answer, results)))


@click.command()
@click.argument("folder", type=Path)
@with_loading
@click.option("--seeds", type=click.IntRange(1), default=1, metavar="N", help="Runs of each file.")
@click.option("--match", default="*", metavar="PATTERN", help="Only such files, as in 'coord50*'.")
@run_options
@workers_option
@json_option
@with_session
def bench(
    session: Session,
    folder: Path,
    loading: dict[str, Any],
    seeds: int,
    match: str,
    as_json: bool,
    **options: Any,
) -> int:
    """Solve the files of a folder's best_known.csv, and compare."""
    from lrpdsl.batch.benching import run_bench
    from lrpdsl.run.signals import catching_signals

    def load(path: Path) -> Problem:
        if signals:
            raise click.Abort
        return Spec(str(path), loading).load()

    batch = _batch(options)
    with catching_signals() as signals:
        outcome = run_bench(folder, match, seeds, load, batch, options, _warn)
        session.print(outcome.to_dict() if as_json else str(outcome))
    results = [result for each in outcome.instances for result in each.results.values()]
    return _status(batch, all(map(_has_answer, results)))


def _batch(options: dict[str, Any]) -> BatchRunner:
    """Take from `options` those that are about the batch, and not about each run."""
    from lrpdsl.batch.running import BatchRunner
    from lrpdsl.report.layout import money, percent, printable

    quiet = options.pop("quiet")

    def report(label: str, result: Result, was_saved: bool) -> None:
        origin = "from an earlier run" if was_saved else f"in {result.seconds:.1f} s"
        figures = f"{result.status}, cost {money(result.cost)}, gap {percent(result.gap)}"
        warn([] if quiet else [printable(f"{label}: {figures}, {origin}")])
        warn(printable(f"WARNING: {label}: {fault}") for fault in result.faults)

    workers, scheduler, out = map(options.pop, ("workers", "scheduler", "out"))
    return BatchRunner(workers, scheduler, out, report, lambda remark: _warn(f"warning: {remark}"))


def _status(batch: BatchRunner, succeeded: bool) -> int:
    return BAD_INPUT if batch.write_errors else SUCCESS if succeeded else FAILURE


def _warn(line: str) -> None:
    warn([line])


def _has_answer(result: Result) -> bool:
    """A plan, or a bound where only that was looked for."""
    only_bound = [method.name for method in result.methods] == ["bound"]
    return result.plan is not None or (only_bound and result.lower_bound is not None)
