"""Why these depots: the best plan with each choice reversed, and the next best sets."""

import threading
from collections.abc import Mapping

from attrs import evolve

from lrpdsl.answers.inquiry import Inquiry
from lrpdsl.answers.networks import Family
from lrpdsl.answers.rounds import EXTRA, LEAST_EXTRA, Question, Rounds
from lrpdsl.answers.solving import solve_from
from lrpdsl.answers.starts import Start
from lrpdsl.batch.repricing import with_cheapest
from lrpdsl.problem import Problem
from lrpdsl.report import Result
from lrpdsl.run.call import BackEnd
from lrpdsl.run.reporter import Listener
from lrpdsl.run.settings import RunSettings
from lrpdsl.run.signals import catching_signals


def explain_from(
    problem: Problem,
    settings: RunSettings,
    ends: Mapping[str, BackEnd],
    start: Start | None,
    *,
    question: Question,
    progress: Listener | None,
    stop: threading.Event | None = None,
    started: float,
) -> Result:
    """`solve_from`, with the result's `alternatives`."""
    with catching_signals() as signals:
        inquiry = Inquiry(problem, lambda: bool(signals or (stop and stop.is_set())))
        ends = inquiry.listening(ends)
        result = solve_from(
            problem, settings, ends, start, progress=progress, stop=stop, started=started
        )
        if result.plan is None:
            return result
        inquiry.take(Family(), result)
        if result.baseline and result.baseline.valid:
            inquiry.try_plan(result.baseline.plan)
        longest = EXTRA * settings.time_limit
        usual = longest if settings.iterations else max(EXTRA * result.seconds, LEAST_EXTRA)
        rounds = Rounds(inquiry, question, settings, question.seconds or min(usual, longest))
        rounds.run(progress, result)
    best = inquiry.networks.ranking[0].plan
    better = with_cheapest(problem, result, {best: rounds.labels.get(best, "other depots")})
    return evolve(
        better,
        alternatives=rounds.findings.alternatives(),
        faults=(
            *better.faults,
            *(f"with other depots, {x}" for x in dict.fromkeys(inquiry.faults)),
        ),
        seconds=result.seconds + rounds.spent,
        stopped=inquiry.is_stopped(),
    )
