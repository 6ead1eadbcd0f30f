"""No row of a sweep is beaten by the plan of another."""

import json
import math
from concurrent.futures import Future
from contextlib import nullcontext

import pytest

import lrpdsl
from lrpdsl.batch.pools import WorkerPool
from tests.run.fakes import BEST, WORSE, offering, run_with

SPEC = "param room = 3\nvehicle van { capacity = room }"
TABLES = {
    "depots": [{"id": "D", "x": 0, "y": 0}],
    "customers": [{"id": f"c{x}", "x": x, "y": 0, "demand": 1} for x in (1, 2, 3)],
}


@pytest.fixture
def sweep(tmp_path, monkeypatch):
    """Sweeps the van's capacity, with a stand-in for the MILP at each."""

    def run(works):
        def submit(run):
            future, work = Future(), works[run.problem.params["room"]]
            future.set_result(run_with(run.problem, {"milp": work}, method="milp"))
            return future

        pool = nullcontext(WorkerPool(submit, 1))
        monkeypatch.setattr("lrpdsl.batch.running.local_pool", lambda workers: pool)
        (tmp_path / "line.lrp").write_text(SPEC)
        options = {"params": {"room": list(works)}, "tables": TABLES, "out": tmp_path / "out"}
        return lrpdsl.sweep(tmp_path / "line.lrp", **options).runs

    return run


def test_each_scenario_gets_the_cheapest_plan_that_is_valid_for_it(sweep, tmp_path):
    worse = offering((WORSE, 8), bound=5)
    runs = sweep({2: worse, 3: worse, 4: offering(), 5: offering((BEST, 6))})
    assert [(run.result.cost, run.result.gap) for run in runs] == [
        (8, 3 / 8),
        (6, 1 / 6),
        (6, None),
        (6, None),
    ]
    assert "room=5" in runs[1].result.notes[0]
    assert runs[1].result.methods[0].cost == 8
    saved = (tmp_path / "out" / runs[1].report).with_name("result.json")
    assert json.loads(saved.read_text()) == runs[1].result.to_dict()


@pytest.mark.parametrize("liar", [offering((WORSE, 8), bound=8), offering(bound=math.inf)])
def test_a_proof_that_another_scenarios_plan_contradicts_is_withdrawn(sweep, liar):
    with pytest.warns(lrpdsl.SolverFaultWarning, match="the MILP claimed"):
        result = sweep({3: liar, 4: offering((BEST, 6))})[0].result
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 6, None)
