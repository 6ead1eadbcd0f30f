import math

import numpy as np
import pytest

import lrpdsl
from lrpdsl.backends import bounds
from lrpdsl.backends.bounds.shares import schedule
from lrpdsl.backends.bounds.shares.exact import cheapest_paths
from lrpdsl.backends.bounds.shares.graph import Charges, FleetGraph, SparseGraph
from lrpdsl.problem import SpecError
from lrpdsl.testing import brute_force
from tests.backends.bounds.helpers import prove, scattered
from tests.properties.ruling import write_ruled_spec
from tests.properties.specs import write_spec
from tests.properties.studies import write_study
from tests.properties.working import write_day_spec

WRITERS = write_spec, write_day_spec, write_ruled_spec, write_study


@pytest.fixture(autouse=True)
def few_steps(monkeypatch):
    monkeypatch.setattr(bounds, "MANY_STEPS", 25)
    monkeypatch.setattr(schedule, "MOST_STAGES", 3)
    monkeypatch.setattr(bounds, "_finish_quickly", lambda *_: None)


def draw_paths(seed):
    """A small fleet, and each of its paths with its cost."""
    random, count, top = np.random.default_rng(seed), 5, 8
    rises, costs = random.integers(1, 4, count), random.uniform(-9, 2, count)
    ends, arcs = random.uniform(0, 9, (2, count)), random.uniform(0, 9, (count, count))
    arcs[(random.random(arcs.shape) < 0.15) | np.eye(count, dtype=bool)] = np.inf
    if seed % 2:
        ends[1], arcs = ends[0], np.minimum(arcs, arcs.T)
    paths = [[node] for node in range(count)]
    for path in paths:
        fitting = (node for node in range(count) if rises[[*path, node]].sum() <= top)
        paths += [[*path, node] for node in fitting if node not in path[-2:]]
    totals = [
        3.0 + ends[0, path[0]] + costs[path].sum() + arcs[path[:-1], path[1:]].sum()
        + ends[1, path[-1]]
        for path in paths
    ]  # fmt: skip
    return (top, 3.0, rises, costs, ends, arcs), [*zip(paths, totals, strict=True)]


@pytest.mark.parametrize("seed", range(30))
def test_no_path_costs_less_than_its_shares_and_some_cost_no_more(seed):
    fleet, paths = draw_paths(seed)
    (top, _, rises, *_), found = fleet, cheapest_paths(*fleet)
    assert all(found.shares[path].sum() <= cost for path, cost in paths)
    for node, rise in enumerate(rises):
        own = [
            (cost, rises[path].sum() if cost < 0 else top) for path, cost in paths if node in path
        ]
        assert found.lowest[node] == pytest.approx(min(own)[0])
        assert found.shares[node] == pytest.approx(rise * min(cost / size for cost, size in own))


@pytest.mark.parametrize("seed", range(6))
def test_the_flows_are_those_of_every_path(seed):
    (top, fixed, rises, costs, ends, arcs), paths = draw_paths(seed)
    heads, tails = np.nonzero(~np.eye(5, dtype=bool))
    nodes, ends, arcs = (np.array([x, np.ones_like(x)]) for x in (costs, ends[:, None], arcs))
    by_node, by_arc = (np.arange(5), rises, nodes, ends), (heads, tails, arcs[:, tails, heads])
    graph = SparseGraph([FleetGraph((0, 0, 0), top, fixed, *by_node, *by_arc)], 5, 1)
    free = Charges(*map(np.zeros, [(1, 1, 1), (1, 1, 1), (1, 1, 1, 2, 1), 5, 10]))
    flows = graph.flows(free, np.zeros(5), 2.0)
    visits, driven = np.zeros(5), np.zeros((5, 5))
    for path, cost in paths:
        np.add.at(visits, path, math.exp(-cost / 2))
        np.add.at(driven, (path[:-1], path[1:]), math.exp(-cost / 2))
    assert flows.pairs == pytest.approx(visits)
    assert flows.times.sum() == pytest.approx(2 * visits.sum() + flows.ends.sum() / 2)
    assert flows.arcs == pytest.approx(driven[tails, heads])


def test_it_is_never_above_the_optimum(spec_seed, tmp_path, monkeypatch):
    write = WRITERS[spec_seed % len(WRITERS)]
    try:
        best = brute_force(problem := lrpdsl.load(write(spec_seed, tmp_path)))
    except SpecError:
        pytest.skip("brute force has no exact form for it")
    if spec_seed % 3 == 0:
        monkeypatch.setattr(schedule, "LEAST_REACH", 2)
        monkeypatch.setattr(schedule.Schedule, "reach", lambda self, _: self.least_reach)
    assert prove(problem, "shares").bound <= (best.cost + 1e-6 if best else math.inf)


@pytest.mark.parametrize(("longest", "vans"), [(130, 1), (100, 2), (50, 3), (30, 6)])
def test_trips_pay_for_whole_vehicles(longest, vans):
    # Six trips of 20 each.
    places = [(10, 0), (-10, 0), (0, 10), (0, -10), (6, 8), (-6, -8)]
    customers = [{"id": f"{x} {y}", "x": x, "y": y, "demand": 1} for x, y in places]
    tables = {"depots": [{"id": "A", "x": 0, "y": 0}], "customers": customers}
    van = f"vehicle van {{ capacity = 1, fixed_cost = 100, max_duration = {longest} }}"
    bound = prove(lrpdsl.loads(f"{van}\nreload at depot", tables=tables), "shares").bound
    assert 120 + 100 * math.ceil(120 / longest) - 1 < bound <= 120 + 100 * vans


@pytest.mark.parametrize(
    "rest",
    [
        "vehicle van { capacity = 30, fixed_cost = 20 }",
        "vehicle van { capacity = 30, fixed_cost = 90, max_duration = 300 }\nreload at depot",
    ],
)
def test_it_is_close_on_scattered_customers(rest):
    problem = scattered(60, 6, rest)
    cost = lrpdsl.solve(problem, method="heuristic", iterations=30_000, threads=1).cost
    assert 0.9 * cost < prove(problem, "shares").bound < cost
