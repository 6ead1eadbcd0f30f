"""`lrpc solve`, `lrpc explain`, `lrpc verify` and `lrpc compare`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lrpdsl.cli.options import (
    FAILURE,
    SUCCESS,
    Session,
    Spec,
    json_option,
    run_options,
    some_run_options,
    warn,
    with_session,
    with_spec,
)

if TYPE_CHECKING:
    from lrpdsl.problem import Problem
    from lrpdsl.report import Explanation, Result

start_option = click.option(
    "--start", metavar="PLAN", help="Today's plan, or each customer's depot."
)


@click.command()
@with_spec
@run_options
@start_option
@json_option
@with_session
def solve(session: Session, spec: Spec, **options: Any) -> int:
    """Find a cheap plan, and prove how good it is.

    Ctrl-C, SIGTERM or SIGHUP ends the run as its time limit would.
    """
    from lrpdsl.answers.solving import solve_from

    return _run(session, spec.load(), solve_from, lambda result: result, **options)


@click.command()
@with_spec
@click.option("--depot", "depots", multiple=True, metavar="NAME", help="Only this one; repeatable.")
@click.option(
    "--extra-time",
    type=float,
    metavar="SECONDS",
    help="For all runs after the first. Default: 1.8 times that.",
)
@run_options
@start_option
@json_option
@with_session
def explain(
    session: Session, spec: Spec, depots: tuple[str, ...], extra_time: float | None, **options: Any
) -> int:
    """Show why these depots, and what is second best.

    It solves the spec, and then again with the choice of each depot reversed.
    """
    from lrpdsl.answers.explaining import explain_from
    from lrpdsl.answers.rounds import Question
    from lrpdsl.report import Explanation

    problem = spec.load()
    work = partial(explain_from, question=Question(problem, depots, extra_time))
    return _run(session, problem, work, Explanation, **options)


def _run(
    session: Session,
    problem: Problem,
    work: Callable[..., Result],
    answer_of: Callable[[Result], Result | Explanation],
    *,
    start: str | None,
    out: Path | None,
    quiet: bool,
    as_json: bool,
    **options: Any,
) -> int:
    from attrs import evolve

    from lrpdsl.answers.starts import read_start
    from lrpdsl.batch.spreading import all_back_ends
    from lrpdsl.report.folder import START_KEPT, check_out, is_workbook, write_result
    from lrpdsl.report.progress import watching
    from lrpdsl.run.back_ends import catalog
    from lrpdsl.run.settings import settle
    from lrpdsl.run.signals import catching_signals
    from lrpdsl.runtime.garbage import uncollected

    settings = evolve(settle(problem, catalog(), **options), writes_files=out is not None)
    today = None if start is None else read_start(start, problem)
    if out is not None:
        check_out(out, problem)
    view = nullcontext() if quiet else watching(sys.stderr, settings.time_limit)
    with all_back_ends(problem, settings) as ends, catching_signals():
        with view as listener:
            result = work(
                problem, settings, ends, today, progress=listener, started=session.started
            )
        warn(f"warning: {warning}" for warning in result.warnings if quiet)
        warn(f"WARNING: {fault}" for fault in result.faults)
        warn(f"note: {note}" for note in result.notes if as_json and not quiet)
        with uncollected():
            answer = answer_of(result)
            text = answer.to_json() if as_json else ""
        try:
            if out is not None:
                document = text if answer is result else ""
                remarks = write_result(out, problem, result, start=start, document=document)
                warn(f"warning: {remark}" for remark in remarks)
                if not quiet and START_KEPT not in remarks:
                    files = f"{out / 'report.html'} and the files beside it"
                    warn([f"wrote {out if is_workbook(out) else files}"])
        finally:
            session.print(text or str(answer))
    has_bound = settings.method == "bound" and result.lower_bound is not None
    return SUCCESS if result.plan is not None or has_bound else FAILURE


@click.command()
@with_spec
@click.argument("plan")
@json_option
@with_session
def verify(session: Session, spec: Spec, plan: str, as_json: bool) -> int:
    """Price a plan, and list every rule that it breaks."""
    from lrpdsl.api import verify
    from lrpdsl.report.verdict import verdict_as_dict, verdict_as_text

    verdict = verify(spec.load(), plan)
    session.print(verdict_as_dict(verdict) if as_json else verdict_as_text(verdict))
    return SUCCESS if verdict.valid else FAILURE


@click.command()
@with_spec
@click.argument("first", metavar="PLAN")
@click.argument("second", metavar="PLAN")
@some_run_options("time_limit", "threads", "seed", "iterations")
@json_option
@with_session
def compare(
    session: Session, spec: Spec, first: str, second: str, as_json: bool, **options: Any
) -> int:
    """Show what differs between two plans, and what it costs.

    A plan that lacks routes or supply is completed first, as a start is.
    """
    from lrpdsl.api import compare
    from lrpdsl.report.progress import ProgressLines

    news = ProgressLines(lambda line: warn([line]))
    found = compare(spec.load(), first, second, progress=news, **options)
    session.print(found.to_dict() if as_json else str(found))
    return SUCCESS
