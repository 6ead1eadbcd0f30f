import math

import numpy as np
import pytest

import lrpdsl
from lrpdsl.backends import bounds
from lrpdsl.backends.bounds.shares import outposts, schedule
from lrpdsl.backends.bounds.shares.exact import cheapest_paths
from lrpdsl.backends.bounds.shares.graph import Charges, FleetGraph, SparseGraph
from lrpdsl.problem import SpecError
from lrpdsl.testing import brute_force
from tests.backends.bounds.helpers import prove, scattered
from tests.properties.reloading import write_reload_spec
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
    graph = SparseGraph([FleetGraph((0, 0, 0, 0), top, fixed, *by_node, *by_arc)], 5, 1)
    free = Charges(*map(np.zeros, [(1, 1, 1), (1, 1, 1, 1), (1, 1, 1, 1, 2, 1), 5, 10]))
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


def test_it_is_never_above_the_optimum_of_several_trips(spec_seed, tmp_path):
    best = brute_force(problem := lrpdsl.load(write_reload_spec(spec_seed, tmp_path)))
    bound = prove(problem, "shares", patience=400).bound
    assert bound <= (best.cost + 1e-6 if best else math.inf)


def on_a_line(rest, **places):
    tables = {
        name: [{"id": f"{name[0]}{n}", "x": x, "y": 0} for n, x in enumerate(spots)]
        for name, spots in places.items()
    }
    return lrpdsl.loads(rest, tables=tables)


def test_trips_do_not_circle_at_a_facility_to_which_no_route_comes(monkeypatch):
    monkeypatch.setattr(bounds, "MANY_STEPS", 250)
    rest = """customers { demand = 1, service = if(x > 50, 100, 0) }
    vehicle van { capacity = 1, fixed_cost = 100, max_duration = 420 }
    reload at facilities"""
    problem = on_a_line(rest, depots=[0], facilities=[100], customers=[1, 2, 101, 101, 101])
    bound = prove(problem, "shares", patience=2000).bound
    monkeypatch.setattr(outposts, "MOST_STARTS", 0)
    without = prove(problem, "shares", patience=2000).bound
    assert without + 50 < bound <= brute_force(problem).cost


def test_branching_pays_for_whole_depots(tmp_path):
    # Each of three depots is near two of three customers, so half of each would do.
    far = {("d0", "c0"), ("d1", "c1"), ("d2", "c2")}
    ids = [kind + number for kind in "dc" for number in "012"]
    pairs = [(a, b) for a in ids for b in ids if a != b]
    lines = (f"{a},{b},{500 if far & {(a, b), (b, a)} else 1}\n" for a, b in pairs)
    (roads := tmp_path / "roads.csv").write_text("from,to,distance\n" + "".join(lines))
    rest = f"""depots {{ opening_cost = 100 }}\ncustomers {{ demand = 1 }}
    vehicle van {{ capacity = 1 }}\ntravel matrix {{ distance = "{roads.as_posix()}" }}"""
    problem = on_a_line(rest, depots=[0] * 3, customers=[0] * 3)
    assert 200 < prove(problem, "shares").bound <= 206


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
