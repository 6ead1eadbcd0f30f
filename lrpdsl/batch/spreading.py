"""The heuristic on a cluster: a back end that spreads seeds and depot sets over its workers."""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from itertools import cycle, islice
from typing import Any

from attrs import evolve

from lrpdsl.backends.search import Cluster
from lrpdsl.batch.cluster import cluster_pool
from lrpdsl.batch.pools import Task, WorkerPool
from lrpdsl.batch.remote_run import RemoteRun, with_opening
from lrpdsl.features.periods import identical_periods
from lrpdsl.problem import Link, Plan, Problem
from lrpdsl.report import Result
from lrpdsl.report.layout import counted
from lrpdsl.run.back_ends import back_ends
from lrpdsl.run.call import BackEnd
from lrpdsl.run.effort import Assisting
from lrpdsl.run.runner import TICK
from lrpdsl.run.settings import LARGEST_WHOLE, RunSettings
from lrpdsl.verifier import to_nodes

ROUND_TRIP = 0.5  # seconds, and a twentieth of a round, are left for the way there and back
SHORTEST_ROUND = 3.0


@contextmanager
def all_back_ends(problem: Problem, settings: RunSettings) -> Iterator[dict[str, BackEnd]]:
    """The local back ends, and the cluster's if there is a scheduler that the method can use."""
    if settings.scheduler is None or settings.method not in ("all", "heuristic"):
        yield back_ends(problem, settings)
        return
    with cluster_pool(settings.scheduler) as pool:
        if len(identical_periods(problem)) > 1:
            yield back_ends(problem, settings, _for_periods(pool))
        else:
            spread = cluster_back_end(problem, settings, pool)
            yield back_ends(problem, settings) | {"cluster": spread}


def _for_periods(pool: WorkerPool) -> Cluster:
    def submit(task: Task) -> Future[Any]:
        assert pool.call is not None
        return pool.call(task)

    return Cluster(
        submit, pool.slots, lambda answer: answer.reasons[0] if isinstance(answer, Result) else ""
    )


def cluster_back_end(problem: Problem, settings: RunSettings, pool: WorkerPool) -> BackEnd:
    remote = evolve(settings, method="heuristic", threads=1, scheduler=None, given=frozenset())

    def run(link: Link, threads: int, seed: int) -> None:
        """Three rounds: afresh, then around the best plan's depots, then on from the best plan."""
        rounds = 1 if settings.iterations or link.remaining() < 3 * SHORTEST_ROUND else 3
        running: list[Future[Result]] = []
        for number in range(rounds):
            length = link.remaining() / (rounds - number)
            later_rounds = length * (rounds - number - 1)
            limited = evolve(remote, time_limit=max(0.95 * length - ROUND_TRIP, TICK))
            best = link.incumbent()
            start = best.plan.named(problem) if best and number else None
            problems = _variations(problem, start) if number == 1 else cycle([problem])
            # A task that is late, as on a worker that is compiling, keeps its slot.
            for variation in islice(problems, pool.slots - len(running)):
                seed = (seed + 1) & LARGEST_WHOLE
                running.append(pool.submit(RemoteRun(variation, evolve(limited, seed=seed), start)))
            while running and link.remaining() > later_rounds:
                # Of equal plans the first is reported, so a repeatable run takes them in order.
                awaited = running[:1] if settings.iterations else running
                done = wait(awaited, TICK, FIRST_COMPLETED).done
                running = _unanswered(problem, running, done, link)
            if link.remaining() <= 0:
                break
        running = _unanswered(problem, running, wait(running, 0).done, link)
        if running:
            link.note(f"{counted(len(running), 'task')} had not answered when the run ended")

    return BackEnd(run, Assisting("heuristic"))


def _unanswered(
    problem: Problem, running: list[Future[Result]], done: set[Future[Result]], link: Link
) -> list[Future[Result]]:
    """Hand in the results of the tasks that are `done`, and return the other tasks."""
    for future in running:
        if future in done:
            _hand_in(problem, future.result(), link)
    return [future for future in running if future not in done]


def _hand_in(problem: Problem, result: Result, link: Link) -> None:
    if result.plan is not None and result.cost is not None:
        plan = to_nodes(problem, result.plan)
        link.offer_plan(plan, result.cost)
        link.offer_routes(plan.routes)
    if result.stopped:
        link.note(result.reasons[0] if result.reasons else "one task was stopped")
    for trouble in result.reasons[:1] if result.failed else result.faults:
        link.note(f"in one task, {trouble}")


def _variations(problem: Problem, best: Plan | None) -> Iterator[Problem]:
    """The problem without each open depot of `best`, and then with each of the others."""
    opening = problem.opening
    opened = {problem.depots.row_of[name] for name in (best.open_depots if best else ())}
    free = set(problem.depot_nodes) - opening.forced_open - opening.forced_closed
    for depot in sorted(free & opened):
        yield with_opening(problem, forced_closed=opening.forced_closed | {depot})
    for depot in sorted(free - opened):
        yield with_opening(problem, forced_open=opening.forced_open | {depot})
    yield from cycle([problem])
