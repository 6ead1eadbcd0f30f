"""Many runs, side by side. Each is saved as it ends, and none that is saved is repeated."""

import hashlib
import json
import math
import re
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path

from attrs import field, frozen

from lrpdsl.batch.cluster import cluster_pool
from lrpdsl.batch.fingerprint import fingerprint
from lrpdsl.batch.pools import WorkerPool, local_pool
from lrpdsl.batch.remote_run import RemoteRun
from lrpdsl.problem import Plan, Problem, SpecError
from lrpdsl.report import Result
from lrpdsl.report.folder import check_folder, write_result
from lrpdsl.report.restoring import restore
from lrpdsl.run.runner import TICK
from lrpdsl.run.settings import MOST_THREADS, RunSettings, available_cores
from lrpdsl.run.signals import catching_signals
from lrpdsl.verifier import read_plan, verify

MOST_RUNS = 10_000
SEAL = "fingerprint.txt"  # written last, so it marks a run as finished

NOT_RUN = Result(status="unknown", reasons=("it was stopped before its end",), stopped=True)


@frozen
class PlannedRun:
    label: str
    problem: Problem
    settings: RunSettings
    neighbour: int | None = None  # an earlier run, whose plan is the warm start
    start: Plan | None = None  # the warm start, if it is known already

    @property
    def folder(self) -> str:
        """Of its files: a name for any file system, which depends on nothing but the label."""
        readable = re.sub(r"[^A-Za-z0-9.]+", "_", self.label)[-60:].strip("._")
        return f"runs/{readable}-{hashlib.sha256(ascii(self.label).encode()).hexdigest()[:8]}"


@frozen
class BatchRunner:
    """How runs are done. `report` gets each one's label and result, and whether it was saved."""

    workers: int | None
    scheduler: str | None
    out: Path | None
    report: Callable[[str, Result, bool], object]
    warn: Callable[[str], object]  # about files
    stop: threading.Event | None = None
    write_errors: list[SpecError] = field(factory=list, init=False)

    def __attrs_post_init__(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise SpecError("'workers' counts local processes, so it cannot go with a scheduler")
        if self.workers is not None and self.workers not in range(1, MOST_THREADS + 1):
            raise SpecError(f"the workers must be a whole number from 1 to {MOST_THREADS}")

    def run(self, runs: Sequence[PlannedRun]) -> list[Result]:
        with self.session() as run_all:
            return run_all(runs)

    @contextmanager
    def session(self) -> Iterator[Callable[[Sequence[PlannedRun]], list[Result]]]:
        """Gives `run`, for batch after batch on the same workers."""
        with ExitStack() as stack:
            pools: list[WorkerPool] = []

            def run_all(runs: Sequence[PlannedRun]) -> list[Result]:
                results = self._prepare(runs)
                pools[:] = pools or [stack.enter_context(self._pool(runs))]
                for index, saved in results.items():
                    self.report(runs[index].label, saved, True)
                self._run_missing(runs, results, pools[0])
                return [results.get(index, NOT_RUN) for index in range(len(runs))]

            yield run_all

    def _pool(self, runs: Sequence[PlannedRun]) -> AbstractContextManager[WorkerPool]:
        if self.scheduler is not None:
            return cluster_pool(self.scheduler)
        cores = available_cores() // max((run.settings.threads for run in runs), default=1)
        return local_pool(self.workers or max(1, cores))

    def _prepare(self, runs: Sequence[PlannedRun]) -> dict[int, Result]:
        """See that the runs' files can be written, and give the results that are saved."""
        results = {i: saved for i, run in enumerate(runs) if (saved := self._saved(run))}
        if self.out is not None:
            check_folder(self.out / "runs", {})
            for index, run in enumerate(runs):
                if index not in results and (self.out / run.folder).exists():
                    check_folder(self.out / run.folder)
        return results

    def _run_missing(
        self, runs: Sequence[PlannedRun], results: dict[int, Result], pool: WorkerPool
    ) -> None:
        waiting = [index for index in range(len(runs)) if index not in results]
        # Those that others may wait for go first.
        waiting.sort(key=lambda index: runs[index].neighbour is not None)
        running: dict[Future[Result], int] = {}
        with catching_signals() as signals:
            while (waiting or running) and not (signals or (self.stop and self.stop.is_set())):
                # Some more than the slots, so that a worker never waits, and a new one finds work.
                while waiting and len(running) < 2 * pool.slots:
                    ready = (i for i in waiting if (j := runs[i].neighbour) is None or j in results)
                    if (index := next(ready, None)) is None:
                        break
                    waiting.remove(index)
                    run = runs[index]
                    start = run.start if run.neighbour is None else results[run.neighbour].plan
                    running[pool.submit(RemoteRun(run.problem, run.settings, start))] = index
                for future in wait(running, TICK, FIRST_COMPLETED).done:
                    index = running.pop(future)
                    results[index] = future.result()
                    self.save(runs[index], results[index])
                    self.report(runs[index].label, results[index], False)

    def save(self, run: PlannedRun, result: Result) -> None:
        if not result.stopped:
            finished = not (result.failed or result.faults)
            self.write(
                lambda out: write_result(
                    out / run.folder,
                    run.problem,
                    result,
                    further={SEAL: fingerprint(run.problem, run.settings) if finished else None},
                )
            )

    def write(self, writer: Callable[[Path], list[str]]) -> None:
        """Write under `out`, if there is one. A failure must not lose the other runs."""
        try:
            remarks = [] if self.out is None else writer(self.out)
        except SpecError as error:
            self.write_errors.append(error)
            remarks = [str(error)]
        for remark in remarks:
            self.warn(remark)

    def _saved(self, run: PlannedRun) -> Result | None:
        if self.out is None:
            return None
        folder = self.out / run.folder
        # A damaged file only means that the run is done again.
        with suppress(OSError, ValueError, KeyError, TypeError):
            if (folder / SEAL).read_text() == fingerprint(run.problem, run.settings):
                document = json.loads((folder / "result.json").read_bytes())
                if document["cost"] is None:
                    return restore(document, run.problem, None)
                verdict = verify(run.problem, read_plan(document))
                if verdict.valid and math.isclose(verdict.cost, document["cost"]):
                    return restore(document, run.problem, verdict)
        return None


def check_size(runs: int) -> None:
    if runs > MOST_RUNS:
        raise SpecError(f"that would be {runs:,} runs, and the limit is {MOST_RUNS:,}")
