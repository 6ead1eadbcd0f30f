import numpy as np
import pytest
from attrs import evolve

import lrpdsl
from lrpdsl import Stage
from lrpdsl.backends.search import pacing
from lrpdsl.backends.search.crossover import Crossover
from lrpdsl.backends.search.population import spread, survivors
from lrpdsl.backends.search.stages import evolve as evolving
from lrpdsl.problem import NodeRoute
from lrpdsl.testing import brute_force
from tests.backends.search.problems import VAN, scattered, searched
from tests.properties.specs import write_spec
from tests.properties.test_agreement import check

# Nodes 0 and 1 are the depots, and 2 to 9 the customers.
PAIRS = [(2, 3), (4, 5), (6, 7), (8, 9)]
CROSSED = [(2, 4), (3, 5), (6, 7), (8, 9)]
ALL_CROSSED = [(2, 4), (3, 5), (6, 8), (7, 9)]


@pytest.fixture(scope="module")
def search():
    found = []

    class Catch(Stage):
        def run(self, search):
            found.append(search)

    problem = scattered(f"{VAN}pipeline mine = catch", 8, 2, extensions=[Catch])
    searched(problem, pipeline="mine")
    return found[0]


def plan_of(search, routes, depot=0):
    search.engines[0].build(search.layout.customers, [NodeRoute(depot, 0, r) for r in routes])
    return search.engines[0].snapshot()


def test_plans_differ_by_the_customers_whose_neighbours_differ(search):
    pairs = plan_of(search, PAIRS)
    assert spread([pairs, plan_of(search, [route[::-1] for route in PAIRS[::-1]])]) == 0
    assert spread([pairs, plan_of(search, CROSSED)]) == 4
    assert spread([pairs, plan_of(search, PAIRS, depot=1)]) == 8


def test_a_cheap_plan_too_near_a_cheaper_one_gives_way_to_a_distant_one(search):
    plans = [plan_of(search, routes) for routes in (PAIRS, CROSSED, ALL_CROSSED)]
    for cost, plan in enumerate(plans):
        plan.tables["totals"]["cost"] = cost
    best, near, far = plans
    assert survivors(plans[::-1], 2, spacing=3) == [best, near]
    assert survivors(plans[::-1], 2, spacing=4) == [best, far]
    assert survivors(plans[::-1], 3, spacing=4) == plans


def test_no_copy_and_no_infeasible_plan_survives(search):
    plan, overloaded = plan_of(search, PAIRS), plan_of(search, [tuple(range(2, 10))])
    assert survivors([plan, evolve(plan), overloaded], 3, 0) == [plan]


def test_a_child_has_the_grafted_routes_and_keeps_those_that_they_do_not_touch(search):
    parents = [plan_of(search, PAIRS), plan_of(search, ALL_CROSSED)]
    crossover = Crossover(search.layout, search.depot_sets, np.random.default_rng(0))
    whole_swaps = 0
    for child in (crossover.child(parents) for _ in range(40)):
        if not child.routes:
            continue
        search.engines[0].restore(child.host)
        search.engines[0].graft(child.routes, child.orphans, child.depots)
        born = search.engines[0].snapshot()
        untouched = [r for r in child.host.routes if not set(r.stops) & set(child.affected)]
        assert {*child.routes, *untouched} <= set(born.routes)
        assert sorted(stop for route in born.routes for stop in route.stops) == [*range(2, 10)]
        # A second route completes the first one's four customers, so no route is left torn.
        whole_swaps += len(child.routes) == 2
        assert len(child.routes) == 1 or len(born.routes) == 4
    assert whole_swaps > 0


@pytest.fixture
def quick_maturing(monkeypatch):
    monkeypatch.setattr(evolving, "MATURING", 10)


@pytest.mark.parametrize("threads", [1, 2])
def test_evolution_does_not_depend_on_the_clock(threads, quick_maturing, monkeypatch):
    problem = scattered(customers=120, depots=12)
    first = searched(problem, 60_000, threads=threads)
    monkeypatch.setattr(pacing, "SLICE_SECONDS", 1e-4)
    assert searched(problem, 60_000, threads=threads).plan == first.plan


def test_children_better_their_founders(monkeypatch):
    problem = scattered(f"{VAN}pipeline mine = evolve", customers=120, depots=1)
    founders, found = [], evolving.Evolve._founders
    monkeypatch.setattr(
        evolving.Evolve, "_founders", lambda *given: founders.extend(found(*given)) or founders
    )
    result = searched(problem, 250_000, pipeline="mine")
    assert len(founders) == 5  # the best so far, and the root of 250,000 / (100 * 120)
    assert result.cost < min(plan.cost for plan in founders) - 1


def test_evolution_agrees_with_brute_force(spec_seed, tmp_path, quick_maturing):
    spec = write_spec(spec_seed, tmp_path)
    spec.write_text(f"{spec.read_text()}\npipeline mine = race -> evolve(share = 4, plans = 8)\n")
    problem = lrpdsl.load(spec)
    best = brute_force(problem)
    result = searched(problem, 40_000, pipeline="mine", seed=spec_seed)
    check(result, "heuristic", np.inf if best is None else best.cost)
