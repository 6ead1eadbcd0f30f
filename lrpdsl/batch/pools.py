"""A pool of workers, and the one of local processes."""

import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from lrpdsl.batch.remote_run import RemoteRun, failure
from lrpdsl.report import Result
from lrpdsl.run.call import summarise
from lrpdsl.runtime.process import WorkerProcess

Task = Callable[[Callable[[], bool]], Any]  # it is given a way to ask whether it is cancelled


class WorkerPool(NamedTuple):
    submit: Callable[[RemoteRun], Future[Result]]
    slots: int  # how many runs it does at once
    # On a cluster: the task's answer, or a `Result` that says why there is none.
    call: Callable[[Task], Future[Any]] | None = None


@contextmanager
def local_pool(workers: int) -> Iterator[WorkerPool]:
    processes: dict[int, WorkerProcess] = {}  # by the thread that talks to it
    starting, closed = threading.Lock(), threading.Event()

    def delegate(run: RemoteRun) -> Result:
        with starting:
            process = processes.get(threading.get_ident())
            if closed.is_set():
                return failure("the run was stopped")
            if process is None or process.exit_status is not None:
                script = Path(__file__).with_name("remote_run.py")
                process = processes[threading.get_ident()] = WorkerProcess(script, silent=False)
        try:
            process.send("solve", pickle.dumps(run))
        except Exception as error:  # an extension may hold what cannot be pickled
            return failure(summarise(error))
        match process.receive():
            case ("done", Result() as result):
                return result
            case ("done", "failed", cause):
                process.close()
                return failure(cause)
        process.close()
        return failure(f"its process ended with status {process.exit_status}")

    with ThreadPoolExecutor(workers, "lrpdsl-pool") as threads:
        try:
            yield WorkerPool(lambda run: threads.submit(delegate, run), workers)
        finally:
            with starting:
                closed.set()
            for process in processes.values():
                process.close()
