"""The parent's side of a worker process, whose own side is `serve.py`."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Self


class WorkerProcess:
    """It runs the `solve` of `script` on one request after another, until it is closed.

    It is a plain subprocess, so that the user's script is not imported again, and has its own
    session, so that a terminal's Ctrl-C does not reach it. It exits when this process does.
    """

    def __init__(self, script: Path, *, silent: bool) -> None:
        paths = os.pathsep.join(path or os.getcwd() for path in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("serve.py")), str(script)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if silent else None,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        self.pid = self._process.pid
        # Threads do the reading and writing, since either may block for longer than is left.
        self._inbox: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
        self._outbox: SimpleQueue[tuple[Any, ...] | None] = SimpleQueue()
        for task in (self._read, self._write):
            threading.Thread(target=task, daemon=True, name="lrpdsl-worker-pipe").start()

    @property
    def exit_status(self) -> int | None:
        """None until it is closed."""
        return self._process.returncode

    def send(self, *message: Any) -> None:
        self._outbox.put(message)

    def receive(self, seconds: float | None = None) -> tuple[Any, ...]:
        """The next message: ("exited",) if there will be no more, or () if none comes in time."""
        try:
            return self._inbox.get(timeout=seconds)
        except Empty:
            return ()

    def close(self) -> None:
        """Kill the process, and any that it started."""
        if self.exit_status is None:
            with suppress(OSError):
                if sys.platform != "win32":
                    os.killpg(self.pid, signal.SIGKILL)
            self._process.kill()
            self._process.wait()
        self._outbox.put(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as pipe, suppress(Exception):
            while True:
                self._inbox.put(pickle.load(pipe))
        self._inbox.put(("exited",))

    def _write(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()
