"""`lrpc sweep` and `lrpc bench`, in local processes."""

import csv
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import lrpdsl
from lrpdsl.batch.fingerprint import fingerprint
from lrpdsl.batch.grid import neighbour
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.settings import settle

TOWNS = """
param rent = 10
depots {
  | id | x   | y  |
  | A  | 0   | 0  |
  | B  | 100 | 0  |
  | C  | 50  | 90 |
  opening_cost = rent
}
customers {
  | id | x   | y | demand |
  | a1 | 0   | 1 | 1      |
  | a2 | 0   | 2 | 1      |
  | b1 | 100 | 0 | 1      |
}
vehicle van { capacity = 1 }
open at most 1 depots
"""
SWEEP = "sweep towns.lrp --method milp --workers 1"


@pytest.fixture(autouse=True)
def towns(lrpc):
    Path("towns.lrp").write_text(TOWNS)


def test_a_sweep_has_a_row_for_each_scenario_whatever_becomes_of_it(lrpc):
    outcome = lrpc(f"{SWEEP} --set rent=10,2.5,-1 --depots 1..2,4 --out out --json")
    runs = outcome.json["runs"]
    assert outcome.status == 0
    assert [(run["params"]["rent"], run["depots"], run["result"]["cost"]) for run in runs] == [
        *[(10, 1, 216), (10, 2, 26), (10, 4, None)],
        *[(2.5, 1, 208.5), (2.5, 2, 11), (2.5, 4, None)],
        *[(-1, 1, None), (-1, 2, None), (-1, 4, None)],
    ]
    assert runs[2]["result"]["status"] == "infeasible"
    assert "opening_cost" in runs[6]["result"]["reasons"][0]
    assert runs[1]["result"]["warnings"] == []  # though its warm start is invalid
    assert outcome.json["open_in"] == {
        "all": [],
        "some": ["A", "B"],
        "none": ["C"],
        "every_plan": ["A"],
    }
    assert json.loads(Path("out/sweep.json").read_text()) == outcome.json
    rows = list(csv.DictReader(Path("out/sweep.csv").read_text().splitlines()))
    assert (rows[1]["rent"], rows[1]["cost"], rows[1]["open_depots"]) == ("10", "26", "A, B")
    assert runs[0]["report"] in Path("out/sweep.html").read_text()
    assert Path("out", runs[0]["report"]).exists()

    again = lrpc(f"{SWEEP} --set rent=10,2.5,-1 --depots 1..2,4 --out out --json")
    assert again.json == outcome.json
    assert again.err.count("from an earlier run") == 6
    assert "Open in some: B" in lrpc(f"{SWEEP} --set rent=10 --depots 1..2 --out out").out


def test_open_in_all_is_said_only_if_every_scenario_has_a_plan(lrpc):
    assert "Open in all: A" in lrpc(f"{SWEEP} --depots 1,2").out
    printed = lrpc(f"{SWEEP} --depots 1,4,5 --out out").out
    assert "Open in every plan: A" in printed
    assert "only 1 of the 3 scenarios" in printed
    assert "pen in all" not in printed + Path("out/sweep.html").read_text()


def test_a_killed_sweep_repeats_no_finished_run(lrpc):
    line = f"{SWEEP} --set rent=1,2,3,4,5 --out out --json"
    command = [sys.executable, "-m", "lrpdsl", *line.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"optimal" in process.stderr.readline()
        process.kill()
        process.stderr.read()  # it ends only when the worker, which shares it, has gone too
    finished = {path.parent: path.stat().st_mtime_ns for path in Path().glob("**/fingerprint.txt")}
    outcome = lrpc(line)
    assert outcome.err.count("from an earlier run") == len(finished) > 0
    assert finished == {path: (path / "fingerprint.txt").stat().st_mtime_ns for path in finished}
    assert [run["result"]["cost"] for run in outcome.json["runs"]] == [207, 208, 209, 210, 211]


def test_a_damaged_result_is_made_again(lrpc):
    lrpc(f"{SWEEP} --out out")
    (saved,) = Path("out/runs").glob("*/result.json")
    saved.write_text(saved.read_text().replace('"cost": 216', '"cost": 1'))
    assert lrpc(f"{SWEEP} --out out --json").json["runs"][0]["result"]["cost"] == 216


def test_the_fingerprint_follows_what_decides_a_run_and_nothing_else():
    def digest(text=TOWNS, extensions=(), **options):
        problem = lrpdsl.loads(text, extensions=extensions)
        return fingerprint(problem, settle(problem, catalog(), **options))

    def with_rule(cost):
        Path("toll.py").write_text(
            f"import lrpdsl\nTOLL = {cost}\nclass Toll(lrpdsl.Variant):\n"
            "    route_cost = staticmethod(lambda route, nodes: TOLL)\n"
        )
        return digest(extensions=["toll.py"])

    assert digest() == digest("# A comment\n" + TOWNS) == digest(seed=0)
    rules = "\ntrack n { stop = n + 1 }\nrequire n <= 3 per route"
    assert digest(TOWNS + rules) == digest(f"# A comment\n{TOWNS}\n{rules}")
    assert digest(TOWNS + rules) != digest(TOWNS + rules.replace("3", "4"))
    assert with_rule(1.0) == with_rule(1.0)
    changes = [("| 90 |", "| 91 |"), ("a1", "a3"), ("at most 1", "at most 2"), ("= 1 }", "= 2 }")]
    digests = [digest(TOWNS.replace(*change)) for change in changes]
    digests += [digest(), digest(seed=1), digest(TOWNS + "travel manhattan")]
    digests += [with_rule(1.0), with_rule(2.0)]
    assert len(set(digests)) == len(digests)


def test_half_of_the_runs_start_from_a_neighbour_that_starts_afresh():
    assert [neighbour((1, 0, count)) for count in range(4)] == [None, (1, 0, 0), None, (1, 0, 2)]
    assert [neighbour((1, 1, count)) for count in range(3)] == [(1, 0, 0), None, (1, 1, 1)]


def test_a_worker_that_dies_costs_one_row():
    class Fatal(lrpdsl.Variant):
        def obstacles(self, problem):
            if problem.params["rent"] == 1:
                __import__("os")._exit(9)

    sweep = lrpdsl.sweep(
        "towns.lrp", params={"rent": [1, 2]}, extensions=[Fatal], workers=1, method="bound"
    )
    assert sweep.runs[0].result.reasons == ("it failed: its process ended with status 9",)
    assert sweep.runs[1].result.lower_bound > 0


def test_a_worker_gets_its_runs_by_another_way_than_standard_input():
    class Probe(lrpdsl.Variant):  # on Windows, SciPy hangs if a thread is reading that
        def obstacles(self, problem):
            yield f"{os.path.samestat(os.fstat(0), os.stat(os.devnull))}"

    sweep = lrpdsl.sweep("towns.lrp", extensions=[Probe], workers=1)
    assert sweep.runs[0].result.reasons == ("True",)


def test_a_stopped_sweep_keeps_what_is_finished():
    stop = threading.Event()
    sweep = lrpdsl.sweep(
        "towns.lrp",
        depots=[1, 2],
        method="milp",
        workers=1,
        stop=stop,
        progress=lambda *_: stop.set(),
    )
    assert [(run.result.cost, run.result.stopped) for run in sweep.runs] == [
        (216, False),
        (None, True),
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sweep towns.lrp --set rnet=1,2", "rent"),
        ("sweep towns.lrp absent.lrp", "absent.lrp"),
        ("sweep towns.lrp --depots 4..1", "1..4"),
        ("sweep towns.lrp --depots 1..999999999", "10,000"),
        ("sweep towns.lrp --depots 1..9000 --set rent=1,2", "18,000 runs"),
        ("sweep towns.lrp --workers 0", "workers"),
        ("sweep towns.lrp --method mlip", "milp"),
        ("sweep towns.lrp --out spec.lrp", "not a folder"),
        ("sweep towns.lrp --set rent=150,000", "may mean 150000, or the 2 values 150 and 0"),
        ("sweep towns.lrp --depots 1,000", '--depots "1, 0"'),
        ("bench .", "best_known.csv"),
    ],
)
def test_bad_input_is_refused_before_any_work(lrpc, line, words):
    outcome = lrpc(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_bench_gives_the_excess_and_the_gap_of_each_file(lrpc):
    Path("best_known.csv").write_text("file,best_known\nspec.lrp,20\ntowns.lrp,216\nother.dat,1\n")
    line = "bench . --match *.lrp --seeds 2 --seed 5 --method milp --workers 1 --out out"
    outcome = lrpc(f"{line} --json")
    first, second = outcome.json["instances"]
    assert (first["best_cost"], first["excess"], second["excess"]) == (22, 0.1, 0)
    assert [run["seed"] for run in second["runs"]] == [5, 6]
    assert (outcome.status, outcome.json["mean"]["excess"]) == (0, 0.05)
    assert json.loads(Path("out/bench.json").read_text()) == outcome.json
    assert lrpc(line).out.splitlines()[-1].split()[:4] == ["mean", "5.00%", "5.00%", "0.00%"]
    assert "matches" in lrpc("bench . --match nothing").err
    Path("best_known.csv").write_text("file,best_known\nspec.lrp,low\n")
    assert "best_known.csv:2" in lrpc("bench .").err
