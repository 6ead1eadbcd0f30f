"""Fixing, listing, probing, two threads and the memory limit lose no best plan."""

import math
import threading
from collections import Counter

import numpy as np
import pytest

import lrpdsl
from lrpdsl.backends.bounds import BOUNDS
from lrpdsl.backends.bounds.master import cuts
from lrpdsl.backends.bounds.master.day_routes import DatedRoute
from lrpdsl.backends.bounds.master.restricted import Master, WarmStart
from lrpdsl.backends.bounds.pricing import narrowing
from lrpdsl.backends.bounds.tree import best_first, fixing, node, store
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.problem import NodeRoute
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


def test_eased_links_are_true_again_for_cuts_branches_and_the_proof(branchy, monkeypatch):
    ease, cut, eased, excesses = Master.ease, node._cut, [], []

    def noting(master, is_eased):
        eased.append(ease(master, is_eased))
        return eased[-1]

    def checked(generation, *rest):
        master = generation.master
        excesses.append((master.lp.highs.getSolution().row_value - master.table.upper).max())
        return cut(generation, *rest)

    monkeypatch.setattr(cuts, "GIVE", 0.1)
    monkeypatch.setattr(Master, "ease", noting)
    monkeypatch.setattr(node, "_cut", checked)
    link = prove(branchy[0], patience=10**6)
    assert link.bound == pytest.approx(branchy[1], abs=1e-3)
    assert any(eased)
    assert max(excesses) < 1e-6


def test_a_branch_is_judged_against_its_parents_master_not_its_bound(branchy, monkeypatch):
    strengthen, leads = best_first.strengthen, []

    def noting(generation, turning_point, parent_value):
        leads.append(parent_value - generation.bound)
        return strengthen(generation, turning_point, parent_value)

    monkeypatch.setattr(best_first, "strengthen", noting)
    prove(branchy[0], patience=10**6)
    assert leads[0] == -math.inf
    assert max(leads) > 0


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
    lean, stripped = store.TreeNode.lean, []
    monkeypatch.setattr(store, "MOST_STORED", 1)
    monkeypatch.setattr(store.TreeNode, "lean", lambda n: stripped.append(n) or lean(n))
    link = prove(branchy[0], patience=10**6)
    assert link.bound == pytest.approx(branchy[1], abs=1e-3)
    assert stripped
    assert all(bytes_of(lean(each)) < bytes_of(each) / 4 for each in stripped)


def bytes_of(node):
    return sum(node.parts().values())


def nodes_that_share_routes(*bounds):
    routes = [DatedRoute(0, NodeRoute(0, 0, (stop,))) for stop in range(1, 500)]
    return [store.TreeNode(bound, WarmStart((), routes, np.zeros(0), ())) for bound in bounds]


def test_what_nodes_share_counts_once_until_the_last_has_gone():
    waiting, nodes = store.NodeStore(), nodes_that_share_routes(1, 2, 3)
    for each in nodes:
        waiting.push(each)
    assert waiting.size < 1.2 * bytes_of(nodes[0])
    assert [waiting.pop(), waiting.pop()] == nodes[:2]
    assert waiting.size == bytes_of(nodes[2])
    waiting.pop()
    assert waiting.size == 0


def test_a_full_store_gives_up_its_highest_nodes_and_then_goes_on_with_its_least(monkeypatch):
    waiting = store.NodeStore()
    for each in nodes_that_share_routes(2, 4, 1, 3):
        waiting.push(each)
    monkeypatch.setattr(store, "MOST_STORED", waiting.size - 1)
    assert [waiting.pop().bound for _ in range(4)] == [4, 1, 2, 3]
