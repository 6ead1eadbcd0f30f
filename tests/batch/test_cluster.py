"""Runs on a real Dask cluster. The last tests kill one of its workers, and then its scheduler."""

import socket
import sys
import threading
from concurrent.futures import Future
from pathlib import Path

import pytest

import lrpdsl
from lrpdsl.batch.pools import WorkerPool
from lrpdsl.batch.spreading import cluster_back_end
from lrpdsl.run.settings import RunSettings
from lrpdsl.testing import brute_force
from tests.run.fakes import on_a_line, plan_of, run_with

EXAMPLES = Path(__file__).parents[2] / "examples"
WEEK = Path(__file__).parents[1] / "cases" / "networks" / "one_network_for_the_week.lrp"
REPEATABLE = {"method": "heuristic", "iterations": 10_000}


def test_without_dask_a_scheduler_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(lrpdsl.SpecError, match="pip install distributed"):
        lrpdsl.sweep(EXAMPLES / "clrp.lrp", scheduler="tcp://127.0.0.1:0")


def test_an_unreachable_scheduler_is_refused_before_any_work(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("lrpdsl.batch.cluster.CONNECTION_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(lrpdsl.SpecError, match="cannot reach the scheduler"):
            lrpdsl.sweep(EXAMPLES / "clrp.lrp", scheduler=address, progress=pytest.fail)


def test_the_rounds_spread_seeds_and_then_depot_sets_around_the_best_plan():
    groups = EXAMPLES / "extensions" / "depot_groups"
    text = groups.with_suffix(".lrp").read_text() + "open Harbour"
    problem = lrpdsl.loads(text, extensions=[groups.with_suffix(".py")])
    best, tasks = brute_force(problem), []
    answer = lrpdsl.Result(status="feasible", plan=best.plan.named(problem), cost=best.cost)

    def submit(task):
        tasks.append(task)
        future = Future()
        future.set_result(answer)
        return future

    remote = cluster_back_end(problem, RunSettings(1), WorkerPool(submit, slots=4))
    assert run_with(problem, {"heuristic": remote.run}, method="heuristic").cost == best.cost
    assert len({task.settings.seed for task in tasks}) == 12
    assert [task.warm_start for task in tasks] == [None] * 4 + [answer.plan] * 8
    # Harbour, which must be open, and Mill are the best plan's.
    openings = [task.problem.opening for task in tasks[4:8]]
    assert [(each.forced_open, each.forced_closed) for each in openings] == [
        ({0}, {2}),
        ({0, 1}, set()),
        ({0, 3}, set()),
        ({0}, set()),
    ]


def test_of_equal_plans_a_repeatable_run_reports_the_first_tasks_however_late_it_answers():
    problem = on_a_line(3)
    plans = [plan_of(stops).named(problem) for stops in ([1, 2, 3], [3, 2, 1])]
    answers = iter(zip(plans, [0.3, 0.0], strict=True))

    def submit(task):
        future, (plan, delay) = Future(), next(answers)
        answer = lrpdsl.Result(status="feasible", plan=plan, cost=6)
        threading.Timer(delay, future.set_result, [answer]).start()
        return future

    remote = cluster_back_end(problem, RunSettings(1, iterations=10), WorkerPool(submit, slots=2))
    assert run_with(problem, {"heuristic": remote.run}, method="heuristic").plan == plans[0]


def test_solve_takes_plans_from_the_cluster_and_its_extension_travels(cluster, monkeypatch):
    monkeypatch.setattr(
        "lrpdsl.backends.search.run", lambda *_, **__: None
    )  # here, but not on the workers
    fuel = EXAMPLES / "extensions" / "fuel"
    problem = lrpdsl.load(fuel.with_suffix(".lrp"), extensions=[fuel.with_suffix(".py")])
    result = lrpdsl.solve(problem, scheduler=cluster.address, time_limit=600, **REPEATABLE)
    assert (result.cost, result.faults) == (52, ())
    assert [(each.name, each.cost) for each in result.methods] == [("heuristic", 52)]


def test_periods_are_routed_on_the_cluster(cluster, monkeypatch):
    problem = lrpdsl.load(WEEK)
    # Here, but not on the workers.
    monkeypatch.setattr("lrpdsl.backends.search.horizon.routing.Search", pytest.fail)
    result = lrpdsl.solve(problem, scheduler=cluster.address, time_limit=600, **REPEATABLE)
    assert (result.faults, result.notes) == ((), ())
    assert result.cost == pytest.approx(172.462, abs=1e-3)


def test_a_scheduler_of_another_version_is_named(cluster, monkeypatch):
    monkeypatch.setattr("distributed.__version__", "2099.1.0")
    with pytest.raises(lrpdsl.SpecError, match=r"scheduler at .* same versions .* Dask 2099\.1"):
        lrpdsl.sweep(EXAMPLES / "clrp.lrp", scheduler=cluster.address, progress=pytest.fail)


def test_a_scheduler_too_old_to_shake_hands_is_named(monkeypatch):
    def refuse(*_, **__):  # as Dask 2025.1 does
        raise TypeError("Scheduler.identity() got an unexpected keyword argument 'n_workers'")

    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", refuse)
    with pytest.raises(lrpdsl.SpecError, match="another version of Dask"):
        lrpdsl.sweep(EXAMPLES / "clrp.lrp", scheduler="tcp://127.0.0.1:0")


def test_a_sweep_that_loses_a_worker_gives_the_results_of_a_local_one(cluster):
    def kill_a_worker(*_):
        cluster.workers[0].kill()

    def plans(**where):
        spec = EXAMPLES / "clrp.lrp"
        sweep = lrpdsl.sweep(
            spec, params={"growth": [1, 0.9]}, depots=[3, 4], **REPEATABLE, **where
        )
        return [run.result.plan for run in sweep.runs]

    local = plans(workers=1)
    assert None not in local
    assert plans(scheduler=cluster.address, progress=kill_a_worker) == local
    assert cluster.workers[0].poll() is not None


def test_a_sweep_that_loses_its_scheduler_says_so_and_keeps_what_is_finished(cluster):
    def kill_the_scheduler(*_):
        cluster.scheduler.kill()
        cluster.scheduler.wait()

    where = {"scheduler": cluster.address, "progress": kill_the_scheduler}
    sweep = lrpdsl.sweep(EXAMPLES / "clrp.lrp", depots=range(2, 9), **REPEATABLE, **where)
    assert any(run.result.methods for run in sweep.runs)
    assert {run.result.reasons for run in sweep.runs if run.result.stopped} == {
        (f"the connection to the scheduler at '{cluster.address}' was lost",)
    }
