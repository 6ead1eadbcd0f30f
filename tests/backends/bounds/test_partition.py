import pytest

from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.study import Study
from lrpdsl.backends.bounds.tree import partition
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.backends.bounds.tree.start import first_start
from tests.backends.bounds.helpers import Recorder, case, lowered, prove


def test_shared_routes_are_put_together_into_a_plan(monkeypatch):
    problem, optimum = case("mixed/01.lrp")
    routes = prove(problem).best.plan.routes
    link = Recorder(problem, patience=10**6)
    monkeypatch.setattr(link, "routes", lambda since: routes[since:])
    monkeypatch.setattr(partition, "FIRST_AFTER", 0.0)
    monkeypatch.setattr(partition, "TIME_SHARE", 1e5)
    study = Study(lowered(problem))
    context = TreeContext(study, [RouteSpace(study.days[0])], link)
    limits = context.layout.lower, context.layout.upper
    partitioner = partition.Partitioner(context)
    master = Master(context.layout, first_start(context), limits, context.scale, 1e4)
    partitioner.feed(master)
    master.solve(link.remaining)
    partitioner.consider(master)
    partitioner.close()
    assert link.best.cost == pytest.approx(optimum, abs=1e-3)
    assert link.bounds == []
