"""The solver process: what it reports, what it accepts, and how it ends."""

import math
import os
import select
import signal
import subprocess
import sys
import time
from collections import deque

import highspy
import numpy as np
import pytest
from attrs import asdict, evolve

from lrpdsl.runtime.highs import Assignment, Program, Worker, solve
from lrpdsl.runtime.highs.worker import EXACT

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def program(costs, rows, lower, upper, *, binaries):
    rows = np.array(rows, float)
    is_binary = np.arange(len(costs)) < binaries
    return Program(
        np.array(costs, float),
        np.zeros(len(costs)),
        np.where(is_binary, 1.0, math.inf),
        is_binary,
        np.array(lower, float),
        np.array(upper, float),
        np.arange(len(rows) + 1) * len(costs),
        np.tile(np.arange(len(costs)), len(rows)),
        rows.ravel(),
    )


# The best of 5, 4 and 3 that weighs at most 5 is 4 + 3.
KNAPSACK = program([-5, -4, -3], [[4, 3, 2]], [-math.inf], [5], binaries=3)


def market_split():
    """A program that no solver finishes, with the planted solution that costs 0."""
    chance = np.random.default_rng(1)
    weights, planted = chance.integers(0, 100, (8, 70)), chance.integers(0, 2, 70)
    rows, targets = np.hstack([weights, np.eye(8), -np.eye(8)]), weights @ planted
    hard = program([0] * 70 + [1] * 16, rows, targets, targets, binaries=70)
    return hard, Assignment(np.arange(70), planted.astype(float))


def patience():
    end = time.monotonic() + 60
    return lambda: max(0.0, end - time.monotonic())


@pytest.fixture
def worker():
    with Worker() as started:
        yield started


def test_one_worker_solves_one_program_after_another_in_silence(worker, capfd):
    best = worker.solve(evolve(KNAPSACK, offset=10.0), patience(), options={"output_flag": True})
    assert (best.status, best.objective, best.values.round().tolist()) == ("optimal", 3, [0, 1, 1])
    assert best.bound == pytest.approx(3, abs=2e-5)
    none = worker.solve(
        evolve(KNAPSACK, row_lower=np.array([1.0]), row_upper=np.array([1.0])), patience()
    )
    assert (none.status, none.bound) == ("infeasible", math.inf)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("at_the_start", [True, False])
def test_a_suggested_solution_is_completed_and_taken(worker, at_the_start):
    hard, planted = market_split()
    found, unsent = [], [planted]
    outcome = worker.solve(
        hard,
        patience(),
        on_solution=lambda values, objective: found.append(objective),
        suggest=lambda: unsent.pop() if unsent and (at_the_start or found) else None,
    )
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(0, abs=1e-6))
    assert (len(found) == 1) == at_the_start


@posix
def test_the_end_of_the_time_kills_the_process_and_keeps_what_it_found(worker):
    found = []
    outcome = worker.solve(
        market_split()[0],
        lambda: 0 if found else 60,
        on_solution=lambda _, cost: found.append(cost),
    )
    assert (outcome.status, outcome.objective) == ("stopped", found[0])
    with pytest.raises(ProcessLookupError):
        os.kill(worker.pid, 0)


@posix
def test_a_crash_is_reported_with_what_was_found_before_it(worker):
    outcome = worker.solve(
        market_split()[0], patience(), on_solution=lambda *_: os.kill(worker.pid, signal.SIGKILL)
    )
    assert (outcome.status, outcome.message) == (
        "failed",
        "the solver's process was killed by signal 9",
    )
    assert outcome.objective < math.inf


def test_a_refused_option_or_model_is_a_failure_that_says_so(worker):
    assert "tyme_limit" in worker.solve(KNAPSACK, patience(), options={"tyme_limit": 1}).message
    huge = evolve(KNAPSACK, coefficients=np.array([1e16, 3, 2]))
    assert worker.solve(huge, patience()).message == "HiGHS refused the model"


@posix
def test_a_busy_process_ends_with_its_parent(tmp_path):
    # The process holds a named pipe open, so the pipe's end is the process's end.
    pipe, script = tmp_path / "pipe", tmp_path / "busy.py"
    os.mkfifo(pipe)
    script.write_text(
        "import time\n"
        "def solve(program, options, start, suggested, send):\n"
        f"    held = open({str(pipe)!r}, 'w')\n"
        "    send('bound', 0.0)\n"
        "    time.sleep(100)\n"
    )
    parent = (
        "import os, sys; from lrpdsl.runtime.highs import Program, Worker\n"
        "Worker(sys.argv[1]).solve(Program(*[0] * 9), lambda: 60, on_bound=lambda _: os._exit(7))"
    )
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    assert subprocess.run([sys.executable, "-c", parent, script], timeout=60).returncode == 7
    assert select.select([reader], [], [], 30)[0]
    assert os.read(reader, 1) == b""
    os.close(reader)


def test_a_proved_optimum_is_the_bound_even_if_highs_reports_a_lower_one(monkeypatch):
    # With whole costs it now and then ends at, say, 229.13 for an optimum of 230.
    class Unrounded(highspy.Highs):
        def getInfo(self):  # noqa: N802
            info = super().getInfo()
            info.mip_dual_bound = -7.9
            return info

    monkeypatch.setattr(highspy, "Highs", Unrounded)
    monkeypatch.setattr(solve._Progress, "bounded", lambda self, event: None)
    sent, options = [], EXACT | {"resume": False}
    solve.solve(asdict(KNAPSACK), options, None, deque(), lambda *message: sent.append(message))
    assert sent[-1] == ("bound", pytest.approx(-7, abs=2e-5))
