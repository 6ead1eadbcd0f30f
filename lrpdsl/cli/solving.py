"""`lrpc solve` and `lrpc verify`."""

from typing import Any

import click

from lrpdsl.cli.options import (
    FAILURE,
    SUCCESS,
    Session,
    Spec,
    json_option,
    warn,
    with_session,
    with_spec,
)


@click.command()
@with_spec
@click.option("--method", metavar="NAME", help="all (default), heuristic, milp or bound.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Wall time. Default: 60.")
@click.option("--gap", type=float, metavar="FRACTION", help="Stop once this gap is proved.")
@click.option("--threads", type=int, metavar="N", help="Cores to use. Default: all available.")
@click.option("--seed", type=int, metavar="N", help="For random choices. Default: 0.")
@click.option("--iterations", type=int, metavar="N", help="End the heuristic after this many.")
@click.option("--pipeline", metavar="NAME", help="The heuristic; see 'lrpc list'.")
@click.option("--formulation", metavar="NAME", help="The MILP; see 'lrpc list'.")
@click.option("--bound", metavar="NAME", help="The lower bound; see 'lrpc list'.")
@click.option("--solver", metavar="NAME", help="A MILP solver that Pyomo finds. Default: highs.")
@click.option("--start", metavar="PLAN", help="A JSON plan to improve on.")
@json_option
@with_session
def solve(session: Session, spec: Spec, start: str | None, as_json: bool, **options: Any) -> int:
    """Find a cheap plan, and prove how good it is.

    Ctrl-C ends the run as its time limit would.
    """
    from lrpdsl.report.progress import ProgressLines
    from lrpdsl.run.back_ends import back_ends, catalog
    from lrpdsl.run.runner import run
    from lrpdsl.run.settings import settle
    from lrpdsl.verify import read_plan

    problem = spec.load()
    settings = settle(problem, catalog(), **options)
    result = run(
        problem,
        settings,
        back_ends(problem, settings),
        start=None if start is None else read_plan(start),
        progress=ProgressLines(lambda line: warn([line])),
        started=session.started,
    )
    warn(f"WARNING: {fault}" for fault in result.faults)
    if as_json:
        warn(f"note: {note}" for note in result.notes)
    session.print(result.to_dict() if as_json else str(result))
    has_bound = settings.method == "bound" and result.lower_bound is not None
    return SUCCESS if result.plan is not None or has_bound else FAILURE


@click.command()
@with_spec
@click.argument("plan")
@json_option
@with_session
def verify(session: Session, spec: Spec, plan: str, as_json: bool) -> int:
    """Price a JSON plan, and list every rule that it breaks."""
    from lrpdsl.report.verdict import verdict_as_dict, verdict_as_text
    from lrpdsl.run import verify

    verdict = verify(spec.load(), plan)
    session.print(verdict_as_dict(verdict) if as_json else verdict_as_text(verdict))
    return SUCCESS if verdict.valid else FAILURE
