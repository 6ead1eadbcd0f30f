"""The parent's side of a solver process."""

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Self

from attrs import asdict, evolve

from lrpdsl.problem import Floats
from lrpdsl.runtime.highs.program import Assignment, Outcome, Program

POLL = 0.02  # seconds between looks at the clock
HIGHS_SCRIPT = Path(__file__).with_name("solve.py")

# The default relative gap would hide poor routes behind a large fixed cost, and the default
# tolerance would let a big-M row leak.
EXACT = {"mip_rel_gap": 1e-12, "mip_abs_gap": 1e-5, "mip_feasibility_tolerance": 1e-9}


class Worker:
    """A solver process. It solves one program after another, until it is stopped or closed.

    It is a plain subprocess, so that the user's script is not imported again, and has its own
    session, so that a terminal's Ctrl-C does not reach it. It exits when this process does.
    """

    def __init__(self, script: Path = HIGHS_SCRIPT) -> None:
        paths = os.pathsep.join(filter(None, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("serve.py")), str(script)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        # Threads do the reading and writing, since either may block for longer than is left.
        self._inbox: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
        self._outbox: SimpleQueue[tuple[Any, ...] | None] = SimpleQueue()
        for task in (self._read, self._write):
            threading.Thread(target=task, daemon=True, name="lrpdsl-worker-pipe").start()

    @property
    def pid(self) -> int:
        return self._process.pid

    def solve(
        self,
        program: Program,
        remaining: Callable[[], float],
        *,
        on_solution: Callable[[Floats, float], None] = lambda values, objective: None,
        on_bound: Callable[[float], None] = lambda bound: None,
        suggest: Callable[[], Assignment | None] = lambda: None,
        options: Mapping[str, Any] | None = None,
        resume: bool = False,
    ) -> Outcome:
        """Solve until the end, or until `remaining()` is 0, which kills the process.

        `suggest` is asked for a start, and then often for a further solution; None means that
        it has nothing new. `options` are HiGHS's own. With its `time_limit` the process lives on.
        With `resume`, a linear program that only adds rows to the last one starts from its basis.
        """
        if remaining() <= 0:
            self.close()
            return Outcome()
        if self._process.returncode is not None:
            return self._crashed(Outcome())
        start = suggest()
        settings = {"threads": 1, **EXACT, **(options or {}), "resume": resume}
        self._outbox.put(("solve", asdict(program, recurse=False), settings, start and (*start,)))
        outcome = Outcome()
        while remaining() > 0:
            match self._next():
                case ("solution", values, objective) if objective < outcome.objective:
                    outcome = evolve(outcome, values=values, objective=objective)
                    on_solution(values, objective)
                case ("bound", bound) if bound > outcome.bound:
                    outcome = evolve(outcome, bound=bound)
                    on_bound(bound)
                case ("done", "infeasible", _):
                    on_bound(math.inf)
                    return Outcome("infeasible", bound=math.inf)
                case ("done", status, message):
                    return evolve(outcome, status=status, message=message)
                case ("exited",):
                    return self._crashed(outcome)
                case () if (suggestion := suggest()) is not None:
                    self._outbox.put(("suggestion", *suggestion))
        self.close()
        return outcome

    def close(self) -> None:
        """Kill the process, and any that it started."""
        if self._process.returncode is None:
            with contextlib.suppress(OSError):
                if sys.platform != "win32":
                    os.killpg(self.pid, signal.SIGKILL)
            self._process.kill()
            self._process.wait()
        self._outbox.put(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _crashed(self, outcome: Outcome) -> Outcome:
        self.close()
        code = self._process.returncode
        cause = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
        return evolve(outcome, status="failed", message=f"the solver's process {cause}")

    def _next(self) -> tuple[Any, ...]:
        try:
            return self._inbox.get(timeout=POLL)
        except Empty:
            return ()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as pipe, contextlib.suppress(Exception):
            while True:
                self._inbox.put(pickle.load(pipe))
        self._inbox.put(("exited",))

    def _write(self) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()
