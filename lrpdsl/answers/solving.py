"""A run from today's network, and two plans side by side."""

import os
import threading
from collections.abc import Mapping

from attrs import evolve

from lrpdsl.answers.baseline import NO_DEPOT, price
from lrpdsl.answers.side_runs import SideRuns
from lrpdsl.answers.starts import PlanSource, Start, read_start
from lrpdsl.problem import Diagnostic, Location, Problem, SpecError
from lrpdsl.report import Result
from lrpdsl.report.compared import PlanComparison
from lrpdsl.run.call import BackEnd
from lrpdsl.run.reporter import Listener
from lrpdsl.run.runner import run
from lrpdsl.run.settings import RunSettings


def solve_from(
    problem: Problem,
    settings: RunSettings,
    ends: Mapping[str, BackEnd],
    start: Start | None,
    *,
    progress: Listener | None,
    stop: threading.Event | None = None,
    started: float,
) -> Result:
    """`run`, with the start completed and kept as the baseline."""
    side = SideRuns(settings, progress, stop)
    baseline = None if start is None else price(problem, start, side)
    plan = baseline.plan if baseline else start.plan if start else None
    started += side.compiling
    result = run(problem, settings, ends, start=plan, progress=progress, stop=stop, started=started)
    if start and not baseline:
        note = f"the start plan has no price, so there is no saving to show: {NO_DEPOT}"
        return evolve(result, notes=(*result.notes, note))
    return evolve(result, baseline=baseline)


def compare_plans(
    problem: Problem, first: PlanSource, second: PlanSource, side: SideRuns
) -> PlanComparison:
    starts, priced = [read_start(source, problem) for source in (first, second)], []
    for source, start, which in zip((first, second), starts, ("first", "second"), strict=True):
        if (plan := price(problem, start, side)) is None:
            place = Location(os.fspath(source)) if isinstance(source, str | os.PathLike) else None
            raise SpecError(Diagnostic(f"the {which} plan has no price: {NO_DEPOT}", place))
        priced.append(plan)
    return PlanComparison.of(*priced)
