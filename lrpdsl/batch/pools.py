"""Where tasks run: in local processes, or on a Dask cluster."""

import os
import pickle
import subprocess
import sys
import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import lrpdsl
from lrpdsl.batch.task import RemoteRun, failure, perform
from lrpdsl.problem import Diagnostic, SpecError
from lrpdsl.report import Result

CONNECTION_SECONDS = 10


class WorkerPool(NamedTuple):
    submit: Callable[[RemoteRun], Future[Result]]
    slots: int  # how many tasks it runs at once


@contextmanager
def local_pool(workers: int) -> Iterator[WorkerPool]:
    """Plain subprocesses, since those of `multiprocessing` would run the user's script again."""
    processes: dict[int, subprocess.Popen[bytes]] = {}  # by the thread that talks to it
    starting, closed = threading.Lock(), threading.Event()

    def delegate(task: RemoteRun) -> Result:
        with starting:
            process = processes.get(threading.get_ident())
            if closed.is_set():
                return failure("the run was stopped")
            if process is None or process.returncode is not None:
                process = processes[threading.get_ident()] = _start_worker()
        assert process.stdin is not None
        assert process.stdout is not None
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(pickle.dumps(task), process.stdin)
            process.stdin.flush()
            result: Result = pickle.load(process.stdout)
            return result
        return failure(f"its process ended with status {_end(process)}")

    with ThreadPoolExecutor(workers, "lrpdsl-pool") as threads:
        try:
            yield WorkerPool(lambda task: threads.submit(delegate, task), workers)
        finally:
            with starting:
                closed.set()
            for process in processes.values():
                _end(process)


def _start_worker() -> subprocess.Popen[bytes]:
    paths = os.pathsep.join(path or os.getcwd() for path in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", "from lrpdsl.batch.task import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # a terminal's Ctrl-C is for the parent to handle
    )


def _end(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    return process.wait()


@contextmanager
def cluster_pool(address: str) -> Iterator[WorkerPool]:
    """The workers of a Dask scheduler, which gives a lost worker's tasks to the others."""
    with _connect(address) as client:
        slots, name = _count_slots(client, address), f"lrpdsl-{uuid.uuid4().hex}"
        executor = client.get_executor(pure=False)
        try:
            yield WorkerPool(
                lambda task: executor.submit(_perform_on_cluster, pickle.dumps(task), name), slots
            )
        finally:
            if client.status == "running":
                executor.shutdown(wait=False)
                _cancellation(name, client).set()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        advice = "install lrpdsl's extra 'cluster', or: pip install distributed"
        raise SpecError(Diagnostic("a scheduler needs Dask", suggestion=advice)) from None
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        return Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except Exception as error:  # each of Dask's transports has its own
        message = f"cannot reach the scheduler at '{address}': {error}"
        raise SpecError(Diagnostic(message, suggestion="is 'dask scheduler' running?")) from None


def _count_slots(client: Any, address: str) -> int:
    try:
        client.wait_for_workers(1, timeout=CONNECTION_SECONDS)
    except TimeoutError:
        message = f"the scheduler at '{address}' has no workers"
        raise SpecError(Diagnostic(message, suggestion=f"start 'dask worker {address}'")) from None
    versions = client.run(lambda: __import__("lrpdsl").__version__, on_error="return")
    for worker, version in versions.items():
        if version != lrpdsl.__version__:
            wanted = f"the worker at {worker} needs lrpdsl {lrpdsl.__version__}"
            raise SpecError(f"{wanted}, but answered: {version}")
    return int(sum(client.nthreads().values()))


def _cancellation(name: str, client: Any = None) -> Any:
    """A flag on the scheduler. Dask itself cannot stop a task that has begun."""
    from distributed import Event

    return Event(name, client)


def _perform_on_cluster(parcel: bytes, name: str) -> Result:
    return perform(parcel, _cancellation(name).is_set)
