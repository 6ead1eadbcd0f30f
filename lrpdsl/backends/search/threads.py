"""The search's threads, each with an engine of its own."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np

from lrpdsl.backends.search.budget import WorkBudget
from lrpdsl.backends.search.part_engine import PartEngine

Task = TypeVar("Task")
Result = TypeVar("Result")


class SearchThreads:
    """Jobs are dealt out in turn, each with its own seed, so no result depends on the clock."""

    def __init__(
        self, engines: list[PartEngine], budget: WorkBudget, random: np.random.Generator
    ) -> None:
        self._engines, self._budget, self._random = engines, budget, random
        self._threads = [ThreadPoolExecutor(1, "lrpdsl search") for _ in engines]
        self._timed_until = 0.0
        self.works_ahead = len(engines) > 1

    def each(
        self, work: Callable[[PartEngine, Task], Result], tasks: Sequence[Task]
    ) -> list[Result]:
        return self._start(work, tasks, threaded=min(len(tasks), len(self._engines)) > 1)()

    def batches(
        self, work: Callable[[PartEngine, Task], Result], batches: Iterable[Sequence[Task]]
    ) -> Iterator[list[Result]]:
        """If it `works_ahead`, a batch runs while the caller looks at the one before."""
        waiting: list[Callable[[], list[Result]]] = []
        for tasks in batches:
            waiting.append(self._start(work, tasks, threaded=self.works_ahead))
            if len(waiting) > self.works_ahead:
                yield waiting.pop(0)()
        for finish in waiting:
            yield finish()

    def shut_down(self) -> None:
        for thread in self._threads:
            thread.shutdown(cancel_futures=True)

    def _start(
        self, work: Callable[[PartEngine, Task], Result], tasks: Sequence[Task], threaded: bool
    ) -> Callable[[], list[Result]]:
        """Returns a function that waits for the results, and books the work."""
        seeds = self._random.integers(2**63, size=len(tasks)).tolist()
        count, started = min(len(self._engines), len(tasks)), time.perf_counter()

        def share(thread: int) -> tuple[list[Result], int]:
            engine, results = self._engines[thread], []
            before = engine.iterations
            for task, seed in zip(tasks[thread::count], seeds[thread::count], strict=True):
                engine.reseed(seed)
                results.append(work(engine, task))
            return results, engine.iterations - before

        pending = [
            self._threads[row].submit(share, row).result if threaded else partial(share, row)
            for row in range(count)
        ]

        def finish() -> list[Result]:
            shares = [answer() for answer in pending]
            since, self._timed_until = max(started, self._timed_until), time.perf_counter()
            self._budget.spend(sum(done for _, done in shares), self._timed_until - since)
            return [shares[index % count][0][index // count] for index in range(len(tasks))]

        return finish
