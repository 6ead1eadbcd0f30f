"""What only a real process shows: its imports, its signals and its children."""

import json
import os
import random
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

LRPC = [sys.executable, "-m", "lrpdsl"]
SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it finds processes in /proc")


@pytest.mark.parametrize("arguments", [["--help"], ["check", "spec.lrp"], ["list"]])
def test_quick_commands_import_no_solver(lrpc, arguments):
    command = [sys.executable, "-X", "importtime", *LRPC[1:], *arguments]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    packages = {line.split("|")[-1].strip().partition(".")[0] for line in imports.splitlines()}
    assert "click" in packages
    assert not packages & {"numba", "pyomo", "scipy", "highspy"}


@pytest.fixture
def busy(tmp_path):
    """A command whose MILP worker has reported and is far from done, with that worker's id."""
    draw = random.Random(1).randint
    places = {"depots": 4, "customers": 30}
    for name, count in places.items():
        rows = [f"{row},{draw(0, 99)},{draw(0, 99)},{draw(5, 20)}" for row in range(count)]
        (tmp_path / f"{name}.csv").write_text("\n".join(["id,x,y,demand", *rows]))
    tables = "".join(f'{name} from "{name}.csv"\n' for name in places)
    (tmp_path / "hard.lrp").write_text(tables + "vehicle van { capacity = 70 }")
    command = [*LRPC, "solve", "hard.lrp", "--json", "--method", "milp", "--time-limit", "600"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=heed_signals, **pipes) as process:
        try:
            next(line for line in process.stderr if " bound " in line)
            tasks = Path(f"/proc/{process.pid}/task").glob("*/children")
            (worker,) = [child for task in tasks for child in task.read_text().split()]
            yield process, worker
        finally:
            process.kill()


def heed_signals():
    for name in SIGNALS:  # a background job inherits some as ignored
        signal.signal(getattr(signal, name), signal.SIG_DFL)


def ends(process_id):
    for _ in range(1000):
        try:
            if Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2].startswith("Z"):
                return True
        except OSError:
            return True
        time.sleep(0.02)
    return False


@on_linux
@pytest.mark.parametrize("name", SIGNALS)
def test_a_signal_reports_what_is_known_and_leaves_no_process(busy, name):
    process, worker = busy
    process.send_signal(getattr(signal, name))
    out, err = process.communicate(timeout=60)
    result = json.loads(out)
    assert result["stopped"]
    assert (result["cost"], result["lower_bound"]) != (None, None)
    assert process.returncode == (1 if result["cost"] is None else 0)
    assert "Traceback" not in err
    assert ends(worker)


@on_linux
def test_a_killed_command_leaves_no_process(busy):
    process, worker = busy
    process.kill()
    assert ends(worker)


@on_linux
def test_a_solver_process_that_dies_costs_only_what_it_had_not_reported(busy):
    process, worker = busy
    os.kill(int(worker), signal.SIGKILL)
    result = json.loads(process.communicate(timeout=60)[0])
    assert (result["cost"], result["lower_bound"]) != (None, None)
    assert "killed" in " ".join(result["notes"])


@on_linux
def test_a_closed_terminal_costs_no_plan(tmp_path):
    terminal, screen = os.openpty()
    spec = Path(__file__).parents[2] / "examples" / "clrp.lrp"
    command = [*LRPC, "solve", spec, "--method", "heuristic", "--out", tmp_path]
    streams = {"stdout": screen, "stderr": screen, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen(command, preexec_fn=heed_signals, **streams) as process:
        os.close(screen)
        shown = b""
        while not re.search(rb"cost +\d", shown):
            shown += os.read(terminal, 4096)
        os.close(terminal)
        process.send_signal(signal.SIGHUP)
    result = json.loads((tmp_path / "result.json").read_text())
    assert result["stopped"]
    assert result["routes"]


@on_linux
@pytest.mark.parametrize(
    ("line", "name"),
    [("sweep spec.lrp --set far=1,2,3,4", "SIGTERM"), ("bench . --seeds 4", "SIGHUP")],
)
def test_a_signal_keeps_the_finished_runs_of_a_batch(lrpc, line, name):
    Path("best_known.csv").write_text("file,best_known\nspec.lrp,22\n")
    options = "--method heuristic --time-limit 1 --workers 1 --out out --json"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [*LRPC, *line.split(), *options.split()]
    with subprocess.Popen(command, preexec_fn=heed_signals, **pipes) as process:
        assert "feasible" in process.stderr.readline()
        process.send_signal(getattr(signal, name))
        out, _ = process.communicate(timeout=60)
    assert (process.returncode, '"feasible"' in out) == (1, True)
    assert Path("out", f"{line.split()[0]}.json").read_text() == out
