"""Many runs, side by side. Each is saved as it ends, and none that is saved is repeated."""

import hashlib
import json
import math
import re
import threading
from asyncio import CancelledError
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from pathlib import Path

from attrs import frozen

from lrpdsl.batch.fingerprint import fingerprint
from lrpdsl.batch.pools import WorkerPool, cluster_pool, local_pool
from lrpdsl.batch.task import RemoteRun, failure
from lrpdsl.problem import Problem, SpecError
from lrpdsl.report import Result
from lrpdsl.report.folder import check_folder, write_files, write_result
from lrpdsl.report.restoring import restore
from lrpdsl.run.runner import TICK, catching_interrupt
from lrpdsl.run.settings import MOST_THREADS, Settings, available_cores
from lrpdsl.verifier import read_plan, verify

MOST_RUNS = 10_000
SEAL = "fingerprint.txt"  # written last, so it marks a run as finished

NOT_RUN = Result(status="unknown", reasons=("it was stopped before its end",), stopped=True)


@frozen
class PlannedRun:
    label: str
    problem: Problem
    settings: Settings
    neighbour: int | None = None  # an earlier job, whose plan is the warm start

    @property
    def folder(self) -> str:
        """Of its files: a name for any file system, which depends on nothing but the label."""
        readable = re.sub(r"[^A-Za-z0-9.]+", "_", self.label)[-60:].strip("._")
        return f"runs/{readable}-{hashlib.sha256(ascii(self.label).encode()).hexdigest()[:8]}"


@frozen
class Batch:
    """How jobs are run. `report` gets each job's label and result, and whether it was saved."""

    workers: int | None = None
    scheduler: str | None = None
    out: Path | None = None
    report: Callable[[str, Result, bool], object] = lambda label, result, was_saved: None
    stop: threading.Event | None = None

    def __attrs_post_init__(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise SpecError("'workers' counts local processes, so it cannot go with a scheduler")
        if self.workers is not None and self.workers not in range(1, MOST_THREADS + 1):
            raise SpecError(f"the workers must be a whole number from 1 to {MOST_THREADS}")

    def run(self, jobs: Sequence[PlannedRun]) -> list[Result]:
        cores = available_cores() // max((job.settings.threads for job in jobs), default=1)
        local = local_pool(self.workers or max(1, cores))
        results: dict[int, Result] = {}
        if self.out is not None:
            check_folder(self.out / "runs", {})
        with local if self.scheduler is None else cluster_pool(self.scheduler) as pool:
            for index, job in enumerate(jobs):
                if (saved := self._saved(job)) is not None:
                    results[index] = saved
                    self.report(job.label, saved, True)
            self._run_missing(jobs, results, pool)
        return [results.get(index, NOT_RUN) for index in range(len(jobs))]

    def _run_missing(
        self, jobs: Sequence[PlannedRun], results: dict[int, Result], pool: WorkerPool
    ) -> None:
        waiting = [index for index in range(len(jobs)) if index not in results]
        # Those that others may wait for go first.
        waiting.sort(key=lambda index: jobs[index].neighbour is not None)
        running: dict[Future[Result], int] = {}
        with catching_interrupt() as interrupt:
            while (waiting or running) and not (interrupt or (self.stop and self.stop.is_set())):
                # Some more than the slots, so that a worker never waits, and a new one finds work.
                while waiting and len(running) < 2 * pool.slots:
                    ready = (i for i in waiting if (j := jobs[i].neighbour) is None or j in results)
                    if (index := next(ready, None)) is None:
                        break
                    waiting.remove(index)
                    job = jobs[index]
                    start = None if job.neighbour is None else results[job.neighbour].plan
                    running[pool.submit(RemoteRun(job.problem, job.settings, start))] = index
                for future in wait(running, TICK, FIRST_COMPLETED).done:
                    index = running.pop(future)
                    results[index] = result_of(future)
                    self._save(jobs[index], results[index])
                    self.report(jobs[index].label, results[index], False)

    def _save(self, job: PlannedRun, result: Result) -> None:
        if self.out is not None:
            folder = self.out / job.folder
            write_files(folder, {SEAL: None})
            write_result(folder, job.problem, result)
            if not (result.failed or result.faults or result.stopped):
                write_files(folder, {SEAL: fingerprint(job.problem, job.settings)})

    def _saved(self, job: PlannedRun) -> Result | None:
        if self.out is None:
            return None
        folder = self.out / job.folder
        # A damaged file only means that the run is done again.
        with suppress(OSError, ValueError, KeyError, TypeError):
            if (folder / SEAL).read_text() == fingerprint(job.problem, job.settings):
                document = json.loads((folder / "result.json").read_bytes())
                if document["cost"] is None:
                    return restore(document, job.problem, None)
                verdict = verify(job.problem, read_plan(document))
                if verdict.valid and math.isclose(verdict.cost, document["cost"]):
                    return restore(document, job.problem, verdict)
        return None


def result_of(future: Future[Result]) -> Result:
    try:
        return future.result()
    except (Exception, CancelledError) as error:  # a cluster gave up on it, or was lost
        return failure(f"{type(error).__name__}: {error}")


def check_size(runs: int) -> None:
    if runs > MOST_RUNS:
        raise SpecError(f"that would be {runs:,} runs, and the limit is {MOST_RUNS:,}")
