"""The heuristic on a cluster: a back end that spreads seeds and depot sets over its workers."""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import contextmanager
from itertools import cycle, islice

from attrs import evolve

from lrpdsl.problem import Link, Plan, Problem
from lrpdsl.run.back_ends import back_ends
from lrpdsl.run.batch import result_of
from lrpdsl.run.pools import Pool, cluster_pool
from lrpdsl.run.runner import TICK
from lrpdsl.run.settings import LARGEST_WHOLE, Settings
from lrpdsl.run.task import Task, with_opening
from lrpdsl.run.turn import BackEnd
from lrpdsl.verify import to_nodes

ROUND_TRIP = 0.5  # seconds, and a twentieth of a round, are left for the way there and back
LOADING = 5.0  # seconds; a worker that takes longer to get ready is compiling
SHORTEST_ROUND = 3.0


@contextmanager
def all_back_ends(problem: Problem, settings: Settings) -> Iterator[dict[str, BackEnd]]:
    """The local back ends, and the cluster's if there is a scheduler that the method can use."""
    local = back_ends(problem, settings)
    if settings.scheduler is None or settings.method not in ("all", "heuristic"):
        yield local
        return
    with cluster_pool(settings.scheduler) as pool:
        yield local | {"cluster": cluster_back_end(problem, settings, pool)}


def cluster_back_end(problem: Problem, settings: Settings, pool: Pool) -> BackEnd:
    remote = evolve(settings, method="heuristic", threads=1, scheduler=None, given=frozenset())

    def prepare(link: Link) -> None:
        trial = Task(problem, evolve(remote, iterations=1, time_limit=ROUND_TRIP))
        futures = [pool.submit(trial) for _ in range(pool.slots)]
        if wait(futures, LOADING).not_done:
            with link.compiling():
                while link.remaining() > 0 and wait(futures, TICK).not_done:
                    pass

    def run(link: Link, threads: int, seed: int) -> None:
        """Three rounds: afresh, then around the best plan's depots, then on from the best plan."""
        rounds = 1 if settings.iterations or link.remaining() < 3 * SHORTEST_ROUND else 3
        for number in range(rounds):
            seconds = max(0.95 * link.remaining() / (rounds - number) - ROUND_TRIP, TICK)
            best = link.incumbent()
            start = best.plan.named(problem) if best and number else None
            problems = _variations(problem, start) if number == 1 else cycle([problem])
            running = set()
            for variation in islice(problems, pool.slots):
                seed = (seed + 1) & LARGEST_WHOLE
                task = Task(variation, evolve(remote, seed=seed, time_limit=seconds), start)
                running.add(pool.submit(task))
            while running:
                if link.remaining() <= 0:
                    return
                done, running = wait(running, TICK, FIRST_COMPLETED)
                for result in map(result_of, done):
                    if result.plan is not None and result.cost is not None:
                        plan = to_nodes(problem, result.plan)
                        link.offer_plan(plan, result.cost)
                        link.offer_routes(plan.routes)
                    elif result.failed:
                        link.note(f"a task gave nothing, as {result.reasons[0]}")

    return BackEnd(run, prepare)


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
