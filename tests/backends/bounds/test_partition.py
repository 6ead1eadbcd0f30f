import pytest

from lrpdsl.backends.bounds import columns, partition
from lrpdsl.backends.bounds.context import Context
from lrpdsl.backends.bounds.master import Master
from lrpdsl.backends.bounds.start import first_snapshot
from tests.backends.bounds.helpers import Recorder, case, prove


def test_shared_routes_are_put_together_into_a_plan(monkeypatch):
    problem, optimum = case("mixed/01.lrp")
    routes = prove(problem).best.plan.routes
    link = Recorder(problem, patience=10**6)
    monkeypatch.setattr(link, "routes", lambda since: routes[since:])
    monkeypatch.setattr(partition, "FIRST_AFTER", 0.0)
    monkeypatch.setattr(partition, "TIME_SHARE", 1e5)
    context = Context(columns.load(problem, link), link)
    limits = context.skeleton.lower, context.skeleton.upper
    partitioner = partition.Partitioner(context)
    master = Master(context.skeleton, first_snapshot(context), limits, context.scale, 1e4)
    partitioner.feed(master)
    master.solve(link.remaining)
    partitioner.consider(master)
    partitioner.close()
    assert link.best.cost == pytest.approx(optimum, abs=1e-3)
    assert link.bounds == []
