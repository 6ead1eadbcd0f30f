"""One run as a parcel for another process."""

import pickle
import threading
from collections.abc import Callable
from typing import Any

from attrs import evolve, frozen

from lrpdsl.features import BUILT_IN, attach
from lrpdsl.problem import Plan, Problem, SpecError
from lrpdsl.report import Result
from lrpdsl.run.back_ends import back_ends
from lrpdsl.run.call import summarise
from lrpdsl.run.runner import run
from lrpdsl.run.settings import RunSettings


@frozen
class RemoteRun:
    problem: Problem
    settings: RunSettings
    warm_start: Plan | None = None


def perform(parcel: bytes, is_cancelled: Callable[[], bool] = lambda: False) -> Result:
    """Run a pickled task. What goes wrong becomes the result's reason."""
    stop = threading.Event()

    def listen(_: object) -> None:
        if is_cancelled():
            stop.set()

    try:
        task = pickle.loads(parcel)
        problem, settings = task.problem, task.settings
        ends = back_ends(problem, settings)
        result = run(problem, settings, ends, start=task.warm_start, progress=listen, stop=stop)
    except SpecError as error:
        return failure(error.diagnostics[0].message)
    except Exception as error:
        return failure(summarise(error))
    # The warm start is not the user's, and the settings were checked where the task was made.
    return evolve(result, warnings=())


def with_opening(problem: Problem, **changes: Any) -> Problem:
    """The problem under other rules on which depots are open."""
    days = dict.fromkeys(period.problem for period in problem.periods)
    changed_days = {day: with_opening(day, **changes) for day in days}
    periods = tuple(evolve(each, problem=changed_days[each.problem]) for each in problem.periods)
    extensions = [variant for variant in problem.variants if type(variant) not in BUILT_IN]
    changed = attach(evolve(problem, opening=evolve(problem.opening, **changes)), extensions)
    return evolve(changed, periods=periods, warnings=problem.warnings)


def failure(cause: str) -> Result:
    return Result(status="unknown", reasons=(f"it failed: {cause}",))


def solve(parcel: bytes, *_: object) -> tuple[Result]:
    """What a local worker process calls."""
    return (perform(parcel),)
