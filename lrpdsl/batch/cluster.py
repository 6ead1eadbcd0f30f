"""The workers of a Dask scheduler, which gives a lost worker's runs to the others."""

import logging
import pickle
import sys
import threading
import time
import uuid
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any

from lrpdsl.batch.pools import Task, WorkerPool
from lrpdsl.batch.remote_run import RemoteRun, failure, perform
from lrpdsl.problem import Diagnostic, SpecError
from lrpdsl.report import Result
from lrpdsl.run.runner import TICK

CONNECTION_SECONDS = 10
ASKING_PAUSE = 0.5  # seconds between a task's questions whether it is cancelled
LOST = "the connection to the scheduler at '{}' was lost"
SAME_RELEASES = "install the same releases of Python, Dask and lrpdsl on every machine"


@contextmanager
def cluster_pool(address: str) -> Iterator[WorkerPool]:
    with _without_tracebacks(), _connect(address) as client:
        try:
            slots = _count_slots(client, address)
        except OSError:
            raise SpecError(LOST.format(address)) from None
        runs = _ClusterRuns(client, address)
        try:
            yield WorkerPool(runs.submit, slots, runs.call)
        finally:
            runs.close()


class _ClusterRuns:
    """Answers every run, even if the scheduler goes, when Dask would leave some unanswered."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._name = client, f"lrpdsl-{uuid.uuid4().hex}"
        self._connection = client.scheduler_comm
        self._lost = Result(status="unknown", reasons=(LOST.format(address),), stopped=True)
        self._running: dict[Future[Any], Any] = {}
        self._closed = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True, name="lrpdsl-cluster")
        self._watcher.start()

    def submit(self, run: RemoteRun) -> Future[Result]:
        return self._start(_perform, pickle.dumps(run))

    def call(self, task: Task) -> Future[Any]:
        import cloudpickle  # a model may hold an extension's class

        return self._start(_call, cloudpickle.dumps(task))

    def _start(self, function: Callable[[bytes, str], Any], parcel: bytes) -> Future[Any]:
        answer = Future[Any]()
        try:
            self._running[answer] = self._client.submit(function, parcel, self._name, pure=False)
        except Exception as error:
            answer.set_result(self._failure(error))
        return answer

    def close(self) -> None:
        self._closed.set()
        self._watcher.join()
        if not self._is_lost():
            with suppress(OSError):
                _cancellation(self._name, self._client).set()

    def _is_lost(self) -> bool:
        return bool(self._client.status != "running" or self._connection.closed())

    def _watch(self) -> None:
        while not self._closed.wait(TICK / 5):
            for answer, task in self._running.copy().items():
                if (lost := self._is_lost()) or task.done():
                    del self._running[answer]
                    try:
                        answer.set_result(self._lost if lost else task.result())
                    except (Exception, CancelledError) as error:
                        answer.set_result(self._failure(error))

    def _failure(self, error: BaseException) -> Result:
        return self._lost if self._is_lost() else failure(f"{type(error).__name__}: {error}")


def _connect(address: str) -> Any:
    try:
        from distributed import Client, __version__
    except ImportError:
        advice = "install lrpdsl's extra 'cluster', or: pip install distributed"
        raise SpecError(Diagnostic("a scheduler needs Dask", suggestion=advice)) from None
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        return Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        message = f"cannot reach the scheduler at '{address}': {error}"
        raise SpecError(Diagnostic(message, suggestion="is 'dask scheduler' running?")) from None
    except Exception as error:  # it answered, but in another way than this client expects
        message = f"the scheduler at '{address}' seems to run another version of Dask than "
        raise SpecError(
            Diagnostic(f"{message}{__version__}: {error}", suggestion=SAME_RELEASES)
        ) from None


def _count_slots(client: Any, address: str) -> int:
    def releases() -> str:  # local, so that it travels by value, to machines without lrpdsl too
        python, dask = ".".join(map(str, sys.version_info[:2])), __import__("distributed")
        own = __import__("lrpdsl").__version__
        return f"Python {python}, Dask {dask.__version__} and lrpdsl {own}"

    def check(machine: str, answer: object) -> None:
        if answer != releases():
            message = (
                f"{machine} needs the same versions as here, {releases()}, but answered: {answer}"
            )
            raise SpecError(Diagnostic(message, suggestion=SAME_RELEASES))

    try:
        answer = client.run_on_scheduler(releases)
    except OSError:
        raise
    except Exception as error:
        answer = error
    check(f"the scheduler at '{address}'", answer)
    try:
        client.wait_for_workers(1, timeout=CONNECTION_SECONDS)
    except TimeoutError:
        message = f"the scheduler at '{address}' has no workers"
        raise SpecError(Diagnostic(message, suggestion=f"start 'dask worker {address}'")) from None
    for worker, answer in client.run(releases, on_error="return").items():
        check(f"the worker at {worker}", answer)
    return int(sum(client.nthreads().values()))


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs pages of them when it loses a scheduler, which the result says in one line."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "utils")]
    for logger in loggers:
        logger.addFilter(is_plain)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(is_plain)


def _cancellation(name: str, client: Any = None) -> Any:
    """A flag on the scheduler. Dask itself cannot stop a task that has begun."""
    from distributed import Event

    return Event(name, client)


def _perform(parcel: bytes, name: str) -> Result:
    return perform(parcel, _cancellation(name).is_set)


def _call(parcel: bytes, name: str) -> Any:
    flag, asked, cancelled = _cancellation(name), time.monotonic(), False

    def is_cancelled() -> bool:
        nonlocal asked, cancelled
        if not cancelled and time.monotonic() > asked + ASKING_PAUSE:
            asked, cancelled = time.monotonic(), flag.is_set()
        return cancelled

    return pickle.loads(parcel)(is_cancelled)
