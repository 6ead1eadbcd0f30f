"""Fixing, listing, probing, two threads and the memory limit lose no best plan."""

import math
import threading
from collections import Counter

import pytest

import lrpdsl
from lrpdsl.backends.bounds import BOUNDS
from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.backends.bounds.pricing import narrowing
from lrpdsl.backends.bounds.tree import best_first, fixing, frontier, node
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.testing import brute_force
from tests.backends.bounds.helpers import lowered, prove, scattered, with_windows
from tests.backends.bounds.test_cuts import with_tight_depots
from tests.ir.drawing import draw_model
from tests.ir.meaning import ModelLink, optimum
from tests.properties.studies import write_study


@pytest.fixture
def narrowed(monkeypatch):
    """Runs the bound as if a plan a little above the `best` were known, and narrows each node."""
    seen, strengthen, true_cost = Counter(), best_first.strengthen, TreeContext.best_cost.fget
    monkeypatch.setattr(fixing, "WIDEST", math.inf)
    monkeypatch.setattr(fixing, "TIME_SHARE", math.inf)

    def narrow_first(generation, *rest):
        generation.converge(lambda: 0.01 * abs(generation.master.objective))
        generation.prove(0.0)
        if fixing.narrow(generation):
            for day in generation.master.days:
                seen.update(arcs=bool(day.domain.arcs), pools=bool(day.domain.pools))
        return strengthen(generation, *rest)

    def run(model, best):
        known = property(lambda context: min(true_cost(context), 1.03 * best + 2))
        monkeypatch.setattr(TreeContext, "best_cost", known)
        monkeypatch.setattr(best_first, "strengthen", narrow_first)
        link = ModelLink(model, 3000)
        BOUNDS["columns"].run(model, link)
        assert link.bound <= best + 1e-6 * (1 + abs(best))
        seen["proved"] += link.bound == pytest.approx(best, abs=1e-3)

    run.seen = seen
    return run


def test_narrowing_keeps_the_best_plan_under_every_construct(narrowed, tmp_path):
    for seed in range(36):
        model = draw_model(seed, tmp_path)
        if (best := optimum(model)) < math.inf:
            narrowed(model, best)
    assert min(narrowed.seen[each] for each in ("arcs", "pools", "proved")) > 8


def test_narrowing_keeps_the_best_plan_over_periods(narrowed, tmp_path):
    for seed in range(12):
        problem = lrpdsl.load(write_study(seed, tmp_path))
        if best := brute_force(problem):
            rewritten = lrpdsl.run.back_ends.lowered(problem)
            narrowed(rewritten.model, best.cost / rewritten.unit)
    assert min(narrowed.seen["pools"], narrowed.seen["proved"]) >= 3


@pytest.mark.parametrize("scarce", ["nothing", "MOST_PARTS", "MOST_WORK"])
def test_longer_routes_are_narrowed_safely_whatever_runs_out(scarce, narrowed, monkeypatch):
    problems = [with_tight_depots(seed) for seed in (0, 1, 3)] + [with_windows(1), with_windows(2)]
    with monkeypatch.context() as plain:
        plain.setattr(node, "narrow", lambda _: False)
        links = [prove(problem) for problem in problems]
    if scarce != "nothing":
        monkeypatch.setattr(narrowing, scarce, 40)
    for problem, link in zip(problems, links, strict=True):
        assert link.bound == pytest.approx(link.best.cost, abs=1e-3)
        narrowed(lowered(problem), link.best.cost)
    assert narrowed.seen["proved"] == len(problems)
    assert narrowed.seen["pools" if scarce == "nothing" else "arcs"] >= len(problems)


@pytest.fixture(scope="module")
def branchy():
    problem = scattered(26, 9, seed=3)
    return problem, prove(problem, patience=10**6).best.cost


def test_a_probe_leaves_the_master_as_it_was(branchy, monkeypatch):
    probe, gains = Master.probe, []

    def checked(master, *branch):
        before = master.objective
        gains.append(probe(master, *branch))
        master.lp.solve(lambda: 1.0)
        after = master.lp.highs.getObjectiveValue() * master.scale + master._constant
        assert after == pytest.approx(before, rel=1e-7)
        return gains[-1]

    monkeypatch.setattr(Master, "probe", checked)
    assert prove(branchy[0], patience=10**6).bound == pytest.approx(branchy[1], abs=1e-3)
    assert len(gains) > 8
    assert max(gains) > 0


def test_two_threads_share_the_nodes(branchy, monkeypatch):
    solve, threads = best_first.BranchingTree._solve, set()

    def noting(*arguments):
        threads.add(threading.get_ident())
        return solve(*arguments)

    monkeypatch.setattr(best_first.BranchingTree, "_solve", noting)
    link = prove(branchy[0], patience=10**6, threads=2)
    assert link.bound == pytest.approx(branchy[1], abs=1e-3)
    assert len(threads) == 2


def test_with_no_room_for_nodes_it_dives_and_still_proves(branchy, monkeypatch):
    lean, stripped = frontier.TreeNode.lean, []
    monkeypatch.setattr(frontier, "MOST_STORED", 1)
    monkeypatch.setattr(frontier.TreeNode, "lean", lambda n: stripped.append(n) or lean(n))
    link = prove(branchy[0], patience=10**6)
    assert link.bound == pytest.approx(branchy[1], abs=1e-3)
    assert stripped
    assert all(lean(each).size < each.size / 4 for each in stripped)
